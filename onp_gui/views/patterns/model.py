"""The listing as a flat Qt table. Opening a family only lengthens an index array."""

from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from onp_core.analysis.listing import Listing
from onp_core.database import Array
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
        "surprising one, or before scoring the highest.",
    ),
    Column(
        "surprise",
        "Surprise",
        "Standard deviations above shuffled copies of the data. A tick means significant.",
    ),
    Column("utility", "Utility", "Support times the mean weight of its present symbols."),
)


class PatternModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.listing: Listing | None = None
        self.expanded: set[int] = set()
        self.lines: Array = np.empty(0, np.int64)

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

    def member_count(self, line: int) -> int:
        return 0 if self.listing is None else len(self.listing.members_of(self.lines[line]))

    def is_member(self, line: int) -> bool:
        listing = self.listing
        row = self.lines[line]
        return bool(listing and listing.arrangement.grouped and listing.table.forms[row] != row)

    def is_open(self, line: int) -> bool:
        return int(self.lines[line]) in self.expanded

    def set_open(self, line: int, is_open: bool) -> None:
        members = self.member_count(line)
        if self.listing is None or not members or is_open == self.is_open(line):
            return
        begin = self.beginInsertRows if is_open else self.beginRemoveRows
        begin(QModelIndex(), line + 1, line + members)
        self.expanded ^= {int(self.lines[line])}
        self.lines = self.listing.lines(self.expanded)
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
            side = Qt.AlignmentFlag.AlignRight if section else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        column = COLUMNS[section]
        title = column.title
        if self.listing is not None and self.listing.arrangement.sort_by == column.name:
            title += " ▾" if self.listing.arrangement.descending else " ▴"
        return {Role.DisplayRole: title, Role.ToolTipRole: column.tip}.get(Role(role))

    def data(self, index: Index, role: int = 0) -> Any:
        if self.listing is None:
            return None
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return self.text(index.row(), index.column())
        if role == Role.ToolTipRole:
            return plain_tip(pattern_tip(self.listing.table, self.lines[index.row()]))
        return None

    def text(self, line: int, section: int) -> str:
        assert self.listing is not None
        table = self.listing.table
        row = self.lines[line]
        column = COLUMNS[section]
        if column.name == "pattern":
            return str(table.result[row].pattern)
        is_significant = column.name == "surprise" and table.text("significant", row)
        figure = table.text(column.name, row)
        return f"✓ {figure}" if is_significant else figure
