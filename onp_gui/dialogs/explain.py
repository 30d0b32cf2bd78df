"""MatchDB's moves, drawn one at a time."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QDialog, QWidget

from onp_core.mining.matching import Occurrences
from onp_core.mining.trace import Trace, open_windows
from onp_core.model.gaps import ClockGap
from onp_core.results.sentence import quoted
from onp_core.rules.timeline import offset_text
from onp_gui.base import theme
from onp_gui.base.values import Value, watch
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, RIGHT, Canvas, Picture, Target, Words, write
from onp_gui.drawing.names import symbol_texts
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import ShortLabel, label
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.stepper import Stepper

_ROW = 36
_RADIUS = 8
_WIDEST_TILE = 96
_WIDEST_MARGIN = 220


class _MovePicture(Picture):
    """The stretch as tiles and, below it, a row of nodes for each symbol of the pattern."""

    def __init__(self, found: Occurrences, trace: Trace, step: int, metrics: QFontMetrics) -> None:
        self.found = found
        self.trace = trace
        self.moves = trace.moves[: step + 1]
        database = found.database
        self._shows_times = isinstance(found.pattern.gap, ClockGap)
        longest = max(map(metrics.horizontalAdvance, database.alphabet[:100]))
        least = _WIDEST_TILE if self._shows_times else 28
        self._width = max(min(longest + 10, _WIDEST_TILE), least)
        self._lines = min(longest // (self._width - 6) + 1, 4)
        self._tiles = QRectF(0, 20, self._width - 2, self._lines * metrics.height() + 8)
        self._top = self._tiles.bottom() + 8 + self._shows_times * metrics.height()
        named = max(map(metrics.horizontalAdvance, found.pattern.symbols))
        self._margin = min(named + 50, _WIDEST_MARGIN)
        rows = found.pattern.length + found.pattern.has_open_end
        self.least_size = QSize(0, int(self._top) + _ROW * rows + 8)

    def _draw_tiles(self, painter: QPainter, places: range, used: frozenset[int]) -> None:
        database = self.found.database
        colours = theme.current()
        first = database.offsets[database.sequence_at(places.start)]
        codes = database.codes[places.start : places.stop].tolist()
        texts = symbol_texts(database, codes, painter.font(), self._width - 6, self._lines)
        for place, code in zip(places, codes, strict=True):
            tile = self._tiles.translated(self._x(place) - self._tiles.width() / 2, 0)
            above = QRectF(tile.left(), 0, tile.width(), tile.top())
            write(painter, above, str(place - first + 1)[-4:], colours.faint, CENTRE)
            if self._shows_times:
                since = offset_text((database.micros[place] - database.micros[first]) / 1e6)
                write(painter, above.translated(0, tile.bottom()), since, colours.faint, CENTRE)
            colour = theme.blended(theme.symbol_colour(database, code), 0.3 if place in used else 1)
            chips.draw_chip(painter, tile, texts[database.alphabet[code]], colour)
            if place == self.moves[-1].culprit:
                painter.setPen(QPen(QColor(colours.absent), 3))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(tile.adjusted(-1, -1, 1, 1), 5, 5)

    def _draw_open_ends(self, painter: QPainter, area: QRectF) -> None:
        colour = theme.current().absent
        for at, (symbol, spans, _) in enumerate(open_windows(self.found, self.moves[-1])):
            left = max(self._x(spans.starts[0]) - self._width / 2, self._margin)
            right = self._x(spans.stops[0]) - self._width / 2
            bottom = self._y(self.found.pattern.length) - _ROW / 2
            window = QRectF(left, self._top, max(right - left, 2), bottom - self._top)
            painter.fillRect(window, theme.faded(colour, 0.14))
            caption = QRectF(left, bottom + at * _ROW / 2, area.right() - left, _ROW / 2)
            name = quoted(self.found.database, symbol)
            write(painter, caption, f"{name} must be absent here", colour)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        database = self.found.database
        move = self.moves[-1]
        colours = theme.current()
        sequence = database.sequence_at(move.place)
        first, end = database.offsets[sequence : sequence + 2]
        fitting = max(int((area.width() - self._margin) // self._width), 1)
        last_needed = max(move.place, move.culprit or 0)
        self._start = max(
            first, min(self.trace.moves[0].place - 2, end - fitting), last_needed - fitting + 2
        )
        self._start = min(self._start, move.place)
        accepted = [each.path for each in self.moves if each.kind == "accept"]
        used = self.trace.used_before.union(*accepted)
        self._draw_tiles(painter, range(self._start, min(self._start + fitting, end)), used)
        for element, symbol in enumerate(self.found.pattern.symbols):
            name = QRectF(0, self._y(element) - 10, self._margin - 12, 20)
            write(painter, name, f"{element + 1}. {symbol}", colours.ink, RIGHT)
        self._draw_open_ends(painter, area)
        painter.setClipRect(area.adjusted(self._margin, 0, 0, 0))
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
        return self._margin + max(min(place - self._start + 0.5, 300), -300) * self._width

    def _y(self, element: int) -> float:
        return self._top + (element + 0.5) * _ROW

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
        self.resize(1000, min(280 + _ROW * found.pattern.length, 640))
        stepper.buttons["Next"].setFocus()
        watch(self._show, self._step)

    def _show(self) -> None:
        if not self._trace.moves:
            self.picture.show_picture(Words("The pattern's first symbol is not in this stretch."))
            return
        self.move_text.setText(self._trace.moves[self._step()].text)
        self.picture.show_picture(
            _MovePicture(self._found, self._trace, self._step(), self.fontMetrics())
        )
