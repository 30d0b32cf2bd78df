"""MatchDB's moves, drawn one at a time."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QDialog, QWidget

from onp_core.mining.matching import Occurrences
from onp_core.mining.trace import Trace
from onp_gui.base import theme
from onp_gui.base.values import Value, watch
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, RIGHT, Canvas, Picture, Target, Words, write
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import ShortLabel, label
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.stepper import Stepper

_MARGIN = 120
_TOP = 52
_ROW = 36
_RADIUS = 8


class _MovePicture(Picture):
    """The stretch as tiles and, below it, a row of nodes for each symbol of the pattern."""

    def __init__(self, found: Occurrences, trace: Trace, step: int) -> None:
        self.found = found
        self.trace = trace
        self.moves = trace.moves[: step + 1]
        self.least_size = QSize(0, _TOP + _ROW * found.pattern.length + 8)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        database = self.found.database
        move = self.moves[-1]
        colours = theme.current()
        sequence = database.sequence_at(move.place)
        first, end = database.offsets[sequence : sequence + 2]
        self._width = 28 if database.compact else 64
        fitting = max(int((area.width() - _MARGIN) // self._width), 1)
        self._start = max(
            first, min(self.trace.moves[0].place - 2, end - fitting), move.place - fitting + 2
        )
        self._start = min(self._start, move.place)
        accepted = [each.path for each in self.moves if each.kind == "accept"]
        used = self.trace.used_before.union(*accepted)
        for place in range(self._start, min(self._start + fitting, end)):
            tile = QRectF(self._x(place) - self._width / 2 + 1, 20, self._width - 2, 24)
            code = database.codes[place]
            write(
                painter, tile.translated(0, -21), str(place - first + 1)[-4:], colours.faint, CENTRE
            )
            colour = theme.symbol_colour(database, code)
            name = painter.fontMetrics().elidedText(
                database.alphabet[code], Qt.TextElideMode.ElideRight, self._width - 6
            )
            chips.draw_chip(
                painter, tile, name, theme.blended(colour, 0.3) if place in used else colour
            )
            if place == move.culprit:
                painter.setPen(QPen(QColor(colours.absent), 3))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(tile.adjusted(-1, -1, 1, 1), 5, 5)
        for element, symbol in enumerate(self.found.pattern.symbols):
            write(
                painter,
                QRectF(0, self._y(element) - 10, _MARGIN - 12, 20),
                f"{element + 1}. {symbol}",
                colours.ink,
                RIGHT,
            )
        painter.setClipRect(area.adjusted(_MARGIN, 0, 0, 0))
        for each in self.moves:
            if each.kind == "backtrack":
                self._draw_path(painter, each.path[-1:], colours.line, each.element)
        for path in accepted:
            self._draw_path(painter, path, colours.faint)
        self._draw_path(painter, move.path, colours.accent)
        if move.kind in ("reject", "backtrack"):
            centre = QPointF(self._x(move.place), self._y(move.element))
            painter.setPen(QPen(QColor(colours.absent), 3))
            for slant in (QPointF(8, 8), QPointF(8, -8)):
                painter.drawLine(centre - slant, centre + slant)
        painter.setClipping(False)
        return []

    def _x(self, place: int) -> float:
        return _MARGIN + max(min(place - self._start + 0.5, 300), -300) * self._width

    def _y(self, element: int) -> float:
        return _TOP + (element + 0.5) * _ROW

    def _draw_path(
        self, painter: QPainter, path: tuple[int, ...], colour: str, first: int = 0
    ) -> None:
        nodes = [
            QPointF(self._x(place), self._y(element)) for element, place in enumerate(path, first)
        ]
        painter.setPen(QPen(QColor(colour), 2))
        painter.setBrush(QColor(colour))
        for before, after in pairwise(nodes):
            painter.drawLine(before, after)
        for node in nodes:
            painter.drawEllipse(node, _RADIUS, _RADIUS)


class ExplainDialog(QDialog):
    def __init__(self, parent: QWidget, found: Occurrences, trace: Trace) -> None:
        super().__init__(parent)
        self.setWindowTitle("How the matches are found")
        self._found = found
        self._trace = trace
        self._step = Value(self, 0)
        pattern = ShortLabel("heading")
        self.move_text = ShortLabel(lines=2)
        pattern.setText(str(found.pattern))
        self.picture = Canvas("Search")
        stepper = Stepper(self._step, "Move")
        stepper.set_count(len(trace.moves), "Move")
        key = "Blue: under way. Dark: accepted, with its tiles paled. Light: a dead end."
        if trace.is_cut_short:
            key += " Only the first moves are shown."
        closing = row(stepper, None, button("Close", self.reject))
        self.setLayout(
            column(
                pattern,
                (self.picture.in_scroll_area(), 1),
                label(key, "faint"),
                self.move_text,
                closing,
                margin=12,
            )
        )
        self.resize(880, min(230 + _ROW * found.pattern.length, 640))
        stepper.buttons["Next"].setFocus()
        watch(self._show, self._step)

    def _show(self) -> None:
        if not self._trace.moves:
            self.picture.show_picture(Words("The pattern's first symbol is not in this stretch."))
            return
        self.move_text.setText(self._trace.moves[self._step()].text)
        self.picture.show_picture(_MovePicture(self._found, self._trace, self._step()))
