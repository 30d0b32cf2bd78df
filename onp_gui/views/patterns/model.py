"""The listing as a flat Qt table. Opening a family only lengthens an index array."""

from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from onp_core.base.words import counted
from onp_core.model.database import Array
from onp_core.results.folding import Fold
from onp_core.results.listing import RANKED_BY_BEST_MEMBER, Listing
from onp_core.results.pattern_rates import RATE_TITLES
from onp_gui.drawing.canvas import LEFT, RIGHT
from onp_gui.drawing.chips import pattern_tip
from onp_gui.widgets.grid_model import Index, Role
from onp_gui.widgets.labels import plain_tip


class Column(NamedTuple):
    name: str
    title: str
    tip: str


COLUMNS = (
    Column("pattern", "Pattern", "Symbols in order. An outlined “no …” is absent in between."),
    Column("support", "Support", "How often it occurs, using no position twice."),
    Column("sequences", "Sequences", "How many sequences contain it."),
    Column("length", "Length", "How many symbols are present in it."),
    Column("negations", "Negations", "How many of its gaps name an absent symbol."),
    Column(
        "held",
        "Held",
        "How often the absence held where it could have failed. Of several negations, the least "
        "surprising one, or before scoring the highest. “all +5” is every occasion and five more, "
        "which fit in since the absence changes which symbols pair up.",
    ),
    Column(
        "surprise",
        "Surprise",
        "Standard deviations above shuffled copies of the data. A tick means significant, "
        "and “slight” significant but tiny.",
    ),
    Column("utility", "Utility", "Support times the mean weight of its present symbols."),
    Column("with_rate", "With it", "Of the sequences with the pattern, the share that {outcome}."),
    Column(
        "otherwise_rate",
        "Otherwise",
        "Of the other sequences, the share that {outcome}. For a pattern with an absence, only "
        "those with its positive form count.",
    ),
)

_MOST_NAMES = 40


class PatternModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.listing: Listing | None = None
        self.expanded: set[int] = set()
        self.lines: Array = np.empty(0, np.int64)
        """As `Listing` gives them: rows of the table, and negative numbers for folds."""

    def show(self, listing: Listing | None) -> bool:
        """Returns whether the lines changed. New figures alone keep scroll and selection."""
        is_same_result = bool(
            listing and self.listing and listing.table.result is self.listing.table.result
        )
        expanded = self.expanded if is_same_result else set()
        lines = np.empty(0, np.int64) if listing is None else listing.lines(expanded)
        if is_same_result and np.array_equal(lines, self.lines):
            self.listing = listing
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(COLUMNS) - 1)
            return False
        self.beginResetModel()
        self.listing = listing
        self.expanded = expanded
        self.lines = lines
        self.endResetModel()
        return True

    def row_at(self, line: int) -> int:
        """For a fold, that of its first pattern."""
        entry = int(self.lines[line])
        return max(entry, ~entry)

    def fold_at(self, line: int) -> Fold | None:
        entry = int(self.lines[line])
        return self.listing.fold(entry) if self.listing and entry < 0 else None

    def member_count(self, line: int) -> int:
        if fold := self.fold_at(line):
            return len(fold.rows)
        return 0 if self.listing is None else len(self.listing.members_of(self.lines[line]))

    def parents(self, line: int) -> list[int]:
        """The entries of `lines` that this one is listed under, from the top down."""
        if self.listing is None:
            return []
        above = self.listing.lines_above(self.row_at(line))
        return above[:1] if self.lines[line] < 0 else above

    def is_open(self, line: int) -> bool:
        return int(self.lines[line]) in self.expanded

    def set_open(self, line: int, is_open: bool) -> None:
        if self.listing is None or not self.member_count(line) or is_open == self.is_open(line):
            return
        expanded = self.expanded ^ {int(self.lines[line])}
        lines = self.listing.lines(expanded)
        begin = self.beginInsertRows if is_open else self.beginRemoveRows
        begin(QModelIndex(), line + 1, line + abs(len(lines) - len(self.lines)))
        self.expanded = expanded
        self.lines = lines
        (self.endInsertRows if is_open else self.endRemoveRows)()

    def line_of(self, row: int) -> int | None:
        lines = np.flatnonzero(self.lines == row)
        return int(lines[0]) if len(lines) else None

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.lines)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if section else LEFT
        column = COLUMNS[section]
        title = column.title
        if self.listing is not None and column.name == "sequences":
            title = f"{self.listing.table.result.database.noun.capitalize()}s"
        if self.listing is not None and self.listing.arrangement.sort_by == column.name:
            title += " ▾" if self.listing.arrangement.descending else " ▴"
        rates = self.listing.table.rates if self.listing else None
        tip = plain_tip(
            column.tip.format(outcome=rates.outcome.words if rates else "had the outcome")
        )
        return {Role.DisplayRole: title, Role.ToolTipRole: tip}.get(Role(role))

    def data(self, index: Index, role: int = 0) -> Any:
        if self.listing is None:
            return None
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return self.text(index.row(), index.column())
        return (
            plain_tip(self._tip(index.row(), index.column())) if role == Role.ToolTipRole else None
        )

    def _tip(self, line: int, section: int) -> str:
        assert self.listing is not None
        if fold := self.fold_at(line):
            about = f"{len(fold.rows):,} patterns in which these absences make no difference."
            return f"{self.text(line, 0)}\n{about}"
        rates = self.listing.table.rates
        if rates is not None and COLUMNS[section].name in RATE_TITLES:
            return f"Sequences that {rates.outcome.words}.\n{rates[self.row_at(line)]}"
        return pattern_tip(self.listing.table, self.row_at(line))

    def fold_words(self, fold: Fold, most: int = _MOST_NAMES) -> str:
        """With at most so many names for each gap."""
        assert self.listing is not None
        alphabet = self.listing.table.result.database.alphabet
        parts = []
        for gap, codes in fold.idle.items():
            names = ", ".join(alphabet[code] for code in codes[:most])
            rest = f" and {len(codes) - most:,} more" if len(codes) > most else ""
            parts.append(
                f"{fold.place(gap)}: {names + rest if most else counted(len(codes), 'symbol')}"
            )
        return "; ".join(parts)

    def text(self, line: int, section: int) -> str:
        assert self.listing is not None
        listing = self.listing
        result = listing.table.result
        row = self.row_at(line)
        name = COLUMNS[section].name
        fold = self.fold_at(line)
        if name == "pattern":
            if fold is None:
                return str(result[row].pattern)
            shared = result.database.pattern_of(fold.terms, result.settings.rules.gap)
            return (
                f"{shared}, {self.fold_words(fold)}" if shared.negations else self.fold_words(fold)
            )
        is_sorted_by = name == listing.arrangement.sort_by
        if fold is not None and name in listing.table.column_names:
            figures = listing.table.column(name)[fold.rows]
            if (figures != figures[0]).any():
                return self._leading(name, row) if is_sorted_by else ""
        elif is_sorted_by and name in RANKED_BY_BEST_MEMBER and listing.leaders[row] != row:
            return self._leading(name, listing.leaders[row])
        return self._figure(name, row)

    def _figure(self, name: str, row: int) -> str:
        assert self.listing is not None
        table = self.listing.table
        figure = table.text(name, row)
        if name != "surprise" or not table.text("significant", row):
            return figure
        return f"{figure} slight" if table.slight[row] else f"✓ {figure}"

    def _leading(self, name: str, row: int) -> str:
        """The figure of the pattern that gives a family or a fold its place in the order."""
        assert self.listing is not None
        figure = self._figure(name, row)
        return figure and f"{'up to' if self.listing.arrangement.descending else 'from'} {figure}"
