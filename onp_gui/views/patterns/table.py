"""The table itself: drawing rows, opening families, and keeping the one selection."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.results.folding import Fold
from onp_core.rules.named import starred
from onp_gui.base import theme
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import RIGHT, write
from onp_gui.views.patterns.model import COLUMNS, PatternModel
from onp_gui.widgets.controls import silenced
from onp_gui.widgets.grid_model import Index
from onp_gui.widgets.list_table import list_table

_INDENT = 20
_NAMES_TRIED = (30, 20, 12, 8, 6, 5, 4, 3, 2, 1)
_LINES_MEASURED = 30
_WIDEST_LEADING = {"held": "up to 100%", "surprise": "up to 00.0 slight"}
# In this order, these give up their room to patterns that would be cut.
_YIELDING = ("negations", "length", "sequences")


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
                area.adjusted(0, 0, -8, 0), RIGHT, self._model.text(line, index.column())
            )
        else:
            self._paint_pattern(painter, area, line)
        painter.restore()

    def _paint_pattern(self, painter: QPainter, area: QRectF, line: int) -> None:
        model = self._model
        assert model.listing is not None
        result = model.listing.table.result
        depth = len(model.parents(line))
        if members := model.member_count(line):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.current().faint), 1.6))
            centre = QPointF(area.left() + _INDENT * (depth + 0.5), area.center().y())
            corners = (
                [(-4, -2), (0, 2), (4, -2)] if model.is_open(line) else [(-2, -4), (2, 0), (-2, 4)]
            )
            painter.drawPolyline([centre + QPointF(x, y) for x, y in corners])
            painter.drawText(area, RIGHT, f"+{members:,}")
            area.setRight(area.right() - painter.fontMetrics().horizontalAdvance(f"+{members:,} "))
        area.setLeft(
            area.left() + (_INDENT * (depth + 1) if model.listing.arrangement.grouped else 4)
        )
        if fold := model.fold_at(line):
            self._paint_fold(painter, area, result.database, fold)
            return
        if self._view.starred and result[model.row_at(line)].pattern in self._view.starred:
            painter.setPen(QColor(theme.current().accent))
            painter.drawText(area, RIGHT, "★ ")
            area.setRight(area.right() - _INDENT)
        chips.draw_pattern(painter, area, result.database, result.terms(model.row_at(line)))

    def _paint_fold(
        self, painter: QPainter, area: QRectF, database: SequenceDatabase, fold: Fold
    ) -> None:
        """The negations that do make a difference, if any, and then as many names as fit."""
        width_of = painter.fontMetrics().horizontalAdvance
        if (fold.terms[1::2] != NO_NEGATION).any():
            room = min(width_of(self._model.fold_words(fold, 0)), area.width() / 3)
            right = chips.draw_pattern(painter, area.adjusted(0, 0, -room, 0), database, fold.terms)
            area.setLeft(right + 8)
        texts = (self._model.fold_words(fold, most) for most in _NAMES_TRIED)
        fitting = next((text for text in texts if width_of(text) <= area.width()), None)
        write(painter, area, fitting or self._model.fold_words(fold, 0), theme.current().faint)


class PatternTableView(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.patterns = PatternModel()
        self._following = False
        self._wanted_width = 0.0
        self._widths: dict[str, int] = {}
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
            result = listing.table.result
            rules = starred(stars, result.database)
            self.starred = {each.pattern for each in rules if each.counts_as(result.settings.rules)}

    def selected_rows(self) -> Array:
        selection = self.selectionModel().selection()
        spans = sorted(
            (each.top(), each.bottom()) for each in map(selection.at, range(selection.size()))
        )
        parts = [self.patterns.lines[top : bottom + 1] for top, bottom in spans]
        listing = self.patterns.listing
        if not parts or listing is None:
            return self.patterns.lines[:0]
        lines = np.concatenate(parts)
        # A fold stands for its patterns, which may be selected beneath it as well.
        rows = listing.lines(set(lines[lines < 0].tolist()), lines)
        rows = rows[rows >= 0]
        return rows[np.sort(np.unique(rows, return_index=True)[1])] if (lines < 0).any() else rows

    def _repaint(self) -> None:
        self.viewport().update()

    def _measure(self) -> None:
        """How wide the first lines' patterns and figures are."""
        model = self.patterns
        metrics = self.fontMetrics()
        lines = range(min(len(model.lines), _LINES_MEASURED))
        for section, column in enumerate(COLUMNS[1:], 1):
            texts = [column.title + " ▾", *(model.text(line, section) for line in lines)]
            if model.listing is not None and column.name == model.listing.arrangement.sort_by:
                texts.append(_WIDEST_LEADING.get(column.name, ""))
            self._widths[column.name] = max(map(metrics.horizontalAdvance, texts)) + 13
        if model.listing is not None:
            result = model.listing.table.result
            rows = (*model.listing.heads[:_LINES_MEASURED], *model.listing.rows[:_LINES_MEASURED])
            widths = (
                chips.named_width(result.database, result.terms(row), metrics) for row in rows
            )
            self._wanted_width = max(widths, default=0) + 3 * _INDENT

    def _share_width(self) -> None:
        listing = self.patterns.listing
        known = listing.table.column_names if listing else []
        widths = {name: width for name, width in self._widths.items() if name in known}
        for name in _YIELDING if listing else ():
            is_cut = self.viewport().width() - sum(widths.values()) < self._wanted_width
            if is_cut and listing and name != listing.arrangement.sort_by:
                del widths[name]
        for section, column in enumerate(COLUMNS[1:], 1):
            self.setColumnHidden(section, column.name not in widths)
            self.setColumnWidth(section, self._widths.get(column.name, 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _show_listing(self) -> None:
        listing = self.document.listing()
        before = self.patterns.listing
        has_new_lines = self.patterns.show(listing)
        self._measure()
        self._share_width()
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
        if line is None and row is not None:
            line = model.line_of(~row)  # a closed fold stands for its first pattern
        if reveal and line is None and row is not None and model.listing is not None:
            for parent in model.listing.lines_above(row):
                if (above := model.line_of(parent)) is not None:
                    model.set_open(above, True)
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
            self.document.select_mined(result[self.patterns.row_at(index.row())].pattern)
            self._following = False

    def _toggle(self, index: QModelIndex) -> None:
        self.patterns.set_open(index.row(), not self.patterns.is_open(index.row()))
        self._repaint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index = self.indexAt(event.position().toPoint())
        is_first_click = event.type() == QEvent.Type.MouseButtonPress
        if index.isValid() and is_first_click:
            depth = len(self.patterns.parents(index.row()))
            if event.position().x() < _INDENT * (depth + 1):
                self._toggle(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        model = self.patterns
        line = self.currentIndex().row()
        key = event.key()
        if line < 0 or key not in (Qt.Key.Key_Left, Qt.Key.Key_Right) or model.listing is None:
            super().keyPressEvent(event)
        elif key == Qt.Key.Key_Left and not model.is_open(line) and model.parents(line):
            self.selectRow(model.line_of(model.parents(line)[-1]) or 0)
        else:
            model.set_open(line, key == Qt.Key.Key_Right)
            self._repaint()

    def keyboardSearch(self, search: str) -> None:
        """Qt's own would read every row's text; the Find box does this job."""
