"""The symbols with their shares, and renaming, merging and leaving them out."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QInputDialog, QTableView, QToolButton, QWidget

from onp_core.base.errors import quote_for_message
from onp_core.base.words import percent
from onp_core.model.database import SequenceDatabase
from onp_core.symbols.symbol_edits import with_fate
from onp_gui.base import theme
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.grid_model import GridModel, Index, Role
from onp_gui.widgets.labels import named, plain_tip
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.list_table import list_table
from onp_gui.widgets.prompts import open_dialog

# Each wrapped row has to be measured.
_MOST_WRAPPED = 300
_MOST_LINES = 4
_ROW = 20
# Of the name's column, with its swatch, and of the range's.
_MARGINS = (30, 8)


class _Line(NamedTuple):
    name: str
    olds: tuple[str, ...]
    """Its names as read or binned. A symbol that was only declared has none."""
    bins: tuple[int, ...] = ()
    is_left_out: bool = False

    @property
    def is_changed(self) -> bool:
        return self.is_left_out or self.olds not in ((), (self.name,))


def _lines(database: SequenceDatabase) -> list[_Line]:
    """Bins from low to high; or categories, commonest first, and then those that are left out."""
    if database.bins:
        olds = database.old_bins
        places: dict[tuple[str, bool], list[int]] = {}
        for index, name in enumerate(database.bins):
            places.setdefault((name or olds[index], not name), []).append(index)
        return [
            _Line(name, tuple(olds[index] for index in bins), tuple(bins), is_left_out)
            for (name, is_left_out), bins in places.items()
        ]
    lines = []
    for code in np.argsort(-database.counts, kind="stable"):
        name = database.alphabet[code]
        olds = database.members.get(name, (name,)) if database.counts[code] else ()
        lines.append(_Line(name, olds))
    return lines + [_Line(old, (old,), is_left_out=True) for old in database.members.get("", ())]


class _SymbolModel(GridModel):
    renamed = Signal(object, str)

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[_Line] = []

    def show_symbols(self, database: SequenceDatabase) -> None:
        lines = self.lines = _lines(database)

        def text(at: int, part: int) -> str:
            line = lines[at]
            if part == 0:
                return line.name
            if part == 1:
                return ", ".join(database.ranges[index] for index in line.bins if database.ranges)
            code = database.code_of.get(line.name)
            share = 0 if code is None else database.counts[code] / max(database.size, 1)
            return "left out" if line.is_left_out else percent(share)

        def tip(at: int, part: int) -> str:
            line = lines[at]
            was = line.olds if line.is_changed and not line.is_left_out else ()
            parts = (line.name, text(at, 1), *(f"was {old}" for old in was[:20]))
            return plain_tip("\n".join(filter(None, parts)))

        def swatch(at: int, part: int) -> QColor | None:
            line = lines[at]
            if part:
                return None
            if line.is_left_out:
                return QColor(theme.current().line)
            if line.bins:
                return theme.bin_colour(database, line.bins[0])
            return theme.symbol_colour(database, database.code_of[line.name])

        def ink(at: int, part: int) -> QColor | None:
            return QColor(theme.current().faint) if lines[at].is_left_out else None

        roles: dict[Role, Callable[[int, int], Any]] = {
            Role.DecorationRole: swatch,
            Role.EditRole: text,
            Role.ToolTipRole: tip,
            Role.ForegroundRole: ink,
        }
        self.show(["Symbol", "Range", "Share"], len(lines), text, [2], roles)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if index.column() == 0 and (line := self.lines[index.row()]).olds and not line.is_left_out:
            flags |= Qt.ItemFlag.ItemIsEditable
        return flags

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        line = self.lines[index.row()]
        if value != line.name:
            self.renamed.emit(line, str(value).strip())
        return True


def _tool(text: str, clicked: Callable[[], object], tip: str) -> QToolButton:
    tool = named(QToolButton(autoRaise=True), text.rstrip("…"), tip)
    tool.setText(text)
    tool.setMinimumWidth(40)  # or the row would not fit beside a scroll bar
    tool.clicked.connect(lambda: clicked())
    return tool


class SymbolList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._model = _SymbolModel()
        self._model.setParent(self)
        table = self.table = list_table(QTableView(), "Symbols", _ROW)
        table.setModel(self._model)
        table.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        table.horizontalHeader().hide()
        table.setMinimumHeight(60)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._rename = _tool("Rename", self._start_renaming, "Give the symbol a new name (F2)")
        self._merge = _tool(
            "Merge…", self._ask_to_merge, "Make the selected symbols one. Ctrl selects several."
        )
        self._leave_out = _tool(
            "Leave out", self._leave_out_chosen, "Take the selected symbols out of the data (Del)"
        )
        self._restore = _tool(
            "Restore", self._restore_chosen, "Take back their renaming, merging or leaving out."
        )
        tools = row(self._rename, self._merge, self._leave_out, self._restore, spacing=0)
        self.setLayout(column((table, 1), tools, spacing=2))
        delete = QShortcut(QKeySequence(QKeySequence.StandardKey.Delete), table)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(self._leave_out.click)
        self._model.renamed.connect(lambda line, name: self._name([line], name))
        table.selectionModel().selectionChanged.connect(self._enable_tools)
        # While the signal is under way, a stretched column still has its old width.
        refit = QTimer(self, singleShot=True, interval=0)
        refit.timeout.connect(self._fit_rows)
        table.horizontalHeader().sectionResized.connect(lambda: refit.start())
        document.data_shown.connect(table.scrollToTop)
        watch(self._show, document.database, document.bins.column)

    def _show(self) -> None:
        database = self.document.bins.database()
        if database is None:
            self._model.clear()
            return
        table = self.table
        scrolled = table.verticalScrollBar().value()
        self._model.show_symbols(database)
        lines = self._model.lines
        table.setWordWrap(len(lines) <= _MOST_WRAPPED)
        has_ranges = bool(database.ranges) and database.ranges != database.bins
        table.setColumnHidden(1, not has_ranges)
        for section in (0, 1):
            table.horizontalHeader().setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        widest = "left out" if "" in database.members else "100%"
        table.setColumnWidth(2, self.fontMetrics().horizontalAdvance(widest) + 12)
        self._fit_rows()
        table.verticalScrollBar().setValue(scrolled)
        self._enable_tools()

    def _fit_rows(self) -> None:
        """Long names and ranges take as many lines as they need."""
        table = self.table
        if not table.wordWrap() or not self._model.rowCount():
            return
        least = table.verticalHeader().defaultSectionSize()
        for at in range(self._model.rowCount()):
            height = max(self._text_height(at, part) for part in (0, 1)) + 4
            table.setRowHeight(at, max(min(height, _MOST_LINES * least), least))

    def _text_height(self, at: int, part: int) -> int:
        if self.table.isColumnHidden(part):
            return 0
        room = QRect(0, 0, max(self.table.columnWidth(part) - _MARGINS[part], 1), 0)
        text = self._model.index(at, part).data()
        return self.table.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()

    @property
    def _chosen(self) -> list[_Line]:
        selection = self.table.selectionModel().selection()
        spans = map(selection.at, range(selection.size()))
        rows = {at for span in spans for at in range(span.top(), span.bottom() + 1)}
        return [line for at in sorted(rows) if (line := self._model.lines[at]).olds]

    def _enable_tools(self) -> None:
        chosen = self._chosen
        are_present = not any(line.is_left_out for line in chosen)
        self._rename.setEnabled(are_present and len(chosen) == 1)
        self._merge.setEnabled(are_present and len(chosen) > 1)
        self._leave_out.setEnabled(any(not line.is_left_out for line in chosen))
        self._restore.setEnabled(any(line.is_changed for line in chosen))

    def _change(self, lines: list[_Line], new: str | None, names: set[str]) -> None:
        """`names` are those that the lines will have. A merge is never made by accident."""
        document = self.document
        others = {line.name for line in set(self._model.lines) - set(lines) if not line.is_left_out}
        document.binning_problem.set("")
        if taken := names & others:
            document.binning_problem.set(
                f"Another symbol is called {quote_for_message(min(taken))}. "
                "Rename that one first, or select both and merge them."
            )
            return
        olds = [old for line in lines for old in line.olds]
        document.bins.set(with_fate(document.bins.binning(), olds, new))

    def _name(self, lines: list[_Line], name: str) -> None:
        if name:
            self._change(lines, name, {name})
        else:
            self._restore_lines(lines)

    def _restore_lines(self, lines: list[_Line]) -> None:
        self._change(lines, None, {old for line in lines for old in line.olds})

    def _restore_chosen(self) -> None:
        self._restore_lines(self._chosen)

    def _leave_out_chosen(self) -> None:
        self._change(self._chosen, "", set())

    def _start_renaming(self) -> None:
        index = self._model.index(self._model.lines.index(self._chosen[0]), 0)
        self.table.setCurrentIndex(index)
        self.table.edit(index)

    def _ask_to_merge(self) -> None:
        lines = self._chosen
        first, second, *more = (line.name for line in lines)
        dialog = QInputDialog(self.window())
        dialog.setWindowTitle("Merge symbols")
        dialog.setLabelText(f"One name for these {len(lines):,} symbols")
        dialog.setTextValue(
            f"{first} or {len(more) + 1:,} more" if more else f"{first} or {second}"
        )
        dialog.setOkButtonText("Merge")
        dialog.resize(420, dialog.sizeHint().height())
        dialog.accepted.connect(lambda: self._name(lines, dialog.textValue().strip() or first))
        open_dialog(dialog)
