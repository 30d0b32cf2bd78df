"""The table itself: drawing rows, opening families, and keeping the one selection."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from onp_core.database import Array
from onp_core.pattern import Pattern
from onp_core.project.stars import Vocabulary
from onp_gui.base import theme
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing import chips
from onp_gui.views.patterns.model import COLUMNS, PatternModel
from onp_gui.widgets.controls import silenced
from onp_gui.widgets.grid_model import Index
from onp_gui.widgets.list_table import list_table

_INDENT = 20
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _Delegate(QStyledItemDelegate):
    def __init__(self, table: "PatternTableView") -> None:
        super().__init__(table)
        self._model = table.patterns
        self._document = table.document
        self._view = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours = theme.current()
        line = index.row()
        area = QRectF(option.rect)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, QColor(colours.selected))
        if self._document.is_stale:
            painter.setOpacity(0.5)
        if index.column():
            painter.setPen(QColor(colours.ink))
            painter.drawText(
                area.adjusted(0, 0, -8, 0), _RIGHT, self._model.text(line, index.column())
            )
        else:
            self._paint_pattern(painter, area, line)
        painter.restore()

    def _paint_pattern(self, painter: QPainter, area: QRectF, line: int) -> None:
        model = self._model
        assert model.listing is not None
        result = model.listing.table.result
        if members := model.member_count(line):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.current().faint), 1.6))
            centre = QPointF(area.left() + _INDENT / 2, area.center().y())
            corners = (
                [(-4, -2), (0, 2), (4, -2)] if model.is_open(line) else [(-2, -4), (2, 0), (-2, 4)]
            )
            painter.drawPolyline([centre + QPointF(x, y) for x, y in corners])
            painter.drawText(area, _RIGHT, f"+{members:,}")
            area.setRight(area.right() - painter.fontMetrics().horizontalAdvance(f"+{members:,} "))
        if self._view.starred and result[model.lines[line]].pattern in self._view.starred:
            painter.setPen(QColor(theme.current().accent))
            painter.drawText(area, _RIGHT, "★ ")
            area.setRight(area.right() - _INDENT)
        if model.is_member(line):
            indent = 2 * _INDENT
        else:
            indent = _INDENT if model.listing.arrangement.grouped else 4
        area.setLeft(area.left() + indent)
        chips.draw_pattern(painter, area, result.database, result.terms(model.lines[line]))


class PatternTableView(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.patterns = PatternModel()
        self._following = False
        list_table(self, "Patterns", 26)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.setModel(self.patterns)
        self.setItemDelegate(_Delegate(self))
        header = self.horizontalHeader()
        # With the table's own selection, the header would ask every row whether it is selected.
        header.setSelectionModel(QItemSelectionModel(self.patterns, header))
        header.setSectionsClickable(True)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.sectionClicked.connect(lambda section: document.sort_by(COLUMNS[section].name))
        self.selectionModel().currentRowChanged.connect(self._pick)
        self.doubleClicked.connect(self._toggle)
        self.starred: set[Pattern] = set()
        watch(self._find_starred, document.listing, document.stars)
        watch(self._show_listing, document.listing)
        watch(self._show_selection, document.selection)
        watch(self._repaint, document.request, document.database, document.mined, document.stars)

    def _find_starred(self) -> None:
        """By the result's own bins, which are not the document's if it is out of date."""
        listing = self.document.listing()
        stars = self.document.stars()
        self.starred = set()
        if listing is not None and stars:
            self.starred = set(Vocabulary(listing.table.result.database).starred(stars))

    def selected_rows(self) -> Array:
        selection = self.selectionModel().selection()
        spans = sorted(
            (each.top(), each.bottom()) for each in map(selection.at, range(selection.size()))
        )
        parts = [self.patterns.lines[top : bottom + 1] for top, bottom in spans]
        return np.concatenate(parts) if parts else self.patterns.lines[:0]

    def _repaint(self) -> None:
        self.viewport().update()

    def _show_listing(self) -> None:
        listing = self.document.listing()
        before = self.patterns.listing
        has_new_lines = self.patterns.show(listing)
        for section, column in enumerate(COLUMNS[1:], 1):
            self.setColumnWidth(
                section, self.fontMetrics().horizontalAdvance(column.title + " ▾") + 13
            )
            self.setColumnHidden(
                section, not listing or column.name not in listing.table.column_names
            )
        # After a new order or filter the user wants the top, not where the selection went.
        rearranged = bool(listing and before and listing.arrangement != before.arrangement)
        if has_new_lines:
            self._show_selection(reveal=not rearranged)
        self._repaint()
        if rearranged:
            self.scrollToTop()

    def _show_selection(self, reveal: bool = True) -> None:
        model = self.patterns
        pattern = self.document.selection_as_mined
        if self._following:
            return
        row = model.listing.table.row_of(pattern) if model.listing and pattern else None
        line = None if row is None else model.line_of(row)
        if reveal and line is None and row is not None and model.listing is not None:
            form = model.listing.table.forms[row]
            if row in model.listing.members_of(form) and (head := model.line_of(form)) is not None:
                model.set_open(head, True)
                line = model.line_of(row)
        with silenced(self.selectionModel()):
            if line is None:
                self.selectionModel().clear()
            else:
                flags = self.selectionModel().SelectionFlag
                self.selectionModel().setCurrentIndex(
                    model.index(line, 0), flags.ClearAndSelect | flags.Rows
                )
        if line is not None and reveal:
            self.scrollTo(model.index(line, 0))
        self._repaint()

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid() and self.patterns.listing is not None:
            self._following = True
            result = self.patterns.listing.table.result
            self.document.select_mined(result[self.patterns.lines[index.row()]].pattern)
            self._following = False

    def _toggle(self, index: QModelIndex) -> None:
        self.patterns.set_open(index.row(), not self.patterns.is_open(index.row()))
        self._repaint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index = self.indexAt(event.position().toPoint())
        is_first_click = event.type() == QEvent.Type.MouseButtonPress
        if index.isValid() and event.position().x() < _INDENT and is_first_click:
            self._toggle(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        model = self.patterns
        line = self.currentIndex().row()
        key = event.key()
        if line < 0 or key not in (Qt.Key.Key_Left, Qt.Key.Key_Right) or model.listing is None:
            super().keyPressEvent(event)
        elif key == Qt.Key.Key_Left and model.is_member(line):
            self.selectRow(model.line_of(model.listing.table.forms[model.lines[line]]) or 0)
        else:
            model.set_open(line, key == Qt.Key.Key_Right)
            self._repaint()

    def keyboardSearch(self, search: str) -> None:
        """Qt's own would read every row's text; the Find box does this job."""
