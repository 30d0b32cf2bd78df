"""The symbols as tiles, with arcs that join each match."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from onp_core.model import overview
from onp_core.model.database import Array, SequenceDatabase
from onp_gui.base import theme
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, write
from onp_gui.drawing.names import fitted_names, initials, symbol_texts
from onp_gui.views.sequence.strips import Strip

_LEAST_TILE = 6  # pixels a place; narrower ones melt into a band of colour
_TILE_HEIGHT = 24
_ARCS_AND_CAPTIONS = 40
_MOST_LINES = 5
_MOST_ARCS = 600


class TileStrip(Strip):
    def draw(self, painter: QPainter, database: SequenceDatabase) -> None:
        line = painter.fontMetrics().height()
        below = line if database.has_timed_events else 3
        room = self.box.height() - _ARCS_AND_CAPTIONS - below
        texts = self.texts(database, min(int((room - 2) // line), _MOST_LINES))
        lines = max((text.count("\n") + 1 for text in texts.values()), default=1)
        height = max(min(room, 1.3 * self.scale_x, 36), _TILE_HEIGHT, lines * line + 4)
        tiles = QRectF(0, self.box.height() - height - below, self.box.width(), height)
        gaps = self.shade_gaps(painter)
        visible = self.visible_matches()
        is_close = self.scale_x >= _LEAST_TILE
        if is_close:
            self._draw_tiles(painter, database, tiles, visible, texts)
            self._draw_ties(painter, database, tiles.bottom(), line)
        else:
            self.draw_band(painter, database, tiles)
        self.draw_breaks(painter, database, tiles.top() - 8)
        accent = theme.current().accent
        if is_close and visible.size <= _MOST_ARCS:
            self._draw_arcs(painter, visible, tiles.top(), QPen(theme.faded(accent, 0.55), 1.2), 11)
        else:
            self.draw_ticks(painter, tiles.top() - 14, tiles.top() - 2)
        current = self.current_match()
        self._draw_arcs(painter, current[None], tiles.top(), QPen(QColor(accent), 2.4), 17)
        self._outline(painter, current, tiles, QPen(QColor(theme.current().ink), 2))
        for stretch in self.stretches():
            pen = QPen(QColor(theme.current().absent), 3)
            self._outline(painter, stretch.intruders[:_MOST_ARCS], tiles, pen)
        self._draw_captions(painter, gaps, tiles.top() - 23)

    def texts(self, database: SequenceDatabase, lines: int) -> dict[str, str]:
        """What the tiles say, by the symbol's name."""
        if self.scale_x < _LEAST_TILE:
            return {}
        codes = database.codes[slice(*self.span(database))].tolist()
        font = self.scene().font()
        padding = 5 if self.scale_x < 60 else 8
        width = int(self.scale_x - padding)
        texts = symbol_texts(database, codes, font, width, lines)
        is_cut = any(text.split() != name.split() for name, text in texts.items())
        if is_cut and (short := initials(database)):
            fitted = fitted_names(tuple(short.values()), font, width)
            return {name: fitted[text] for name, text in short.items()}
        return texts

    def _outline(self, painter: QPainter, places: Array, tiles: QRectF, pen: QPen) -> None:
        painter.setPen(pen)
        for x in self.x_of(places):
            tile = QRectF(x + 1, tiles.top(), max(self.scale_x - 2, 1), tiles.height())
            painter.drawRoundedRect(tile, 4, 4)

    def _draw_tiles(
        self,
        painter: QPainter,
        database: SequenceDatabase,
        tiles: QRectF,
        visible: Array,
        texts: dict[str, str],
    ) -> None:
        places = np.arange(*self.span(database))
        strengths = np.ones(len(places))
        if self.document.matches() is not None:
            strengths[~np.isin(places, visible)] = 0.4
        is_aside = np.zeros(len(places), bool)
        if database.case_edges is not None and len(current := self.current_match()):
            in_case = database.sequence_at(places) == database.sequence_at(current[0])
            is_aside = ~in_case & in_case.any()
            strengths[is_aside] = 0.4
        for place, strength, aside in zip(places, strengths, is_aside, strict=True):
            code = database.codes[place]
            tile = QRectF(self.x_of(place) + 1, tiles.top(), self.scale_x - 2, tiles.height())
            colour = theme.blended(theme.symbol_colour(database, code), strength)
            painter.setOpacity(0.45 if aside else 1)
            chips.draw_chip(painter, tile, texts[database.alphabet[code]], colour)
        painter.setOpacity(1)

    def _draw_ties(
        self, painter: QPainter, database: SequenceDatabase, top: float, height: int
    ) -> None:
        """A bracket under the events that share a time, whose order means nothing."""
        colours = theme.current()
        middle = top + height / 2
        words = painter.fontMetrics().horizontalAdvance("same time") + 8
        for start, stop in overview.tied_runs(database, *self.span(database)):
            left, right = self.x_of(start + 0.15), self.x_of(stop - 0.15)
            centre = (max(left, 0) + min(right, self.box.width())) / 2
            hole = words / 2 if right - left > words + 12 else 0
            painter.setPen(QPen(QColor(colours.faint), 1.2))
            for end, inner in ((left, centre - hole), (right, centre + hole)):
                painter.drawPolyline(
                    [QPointF(end, top + 2), QPointF(end, middle), QPointF(inner, middle)]
                )
            if hole:
                box = QRectF(centre - hole, top, words, height)
                write(painter, box, "same time", colours.faint, CENTRE)

    def _draw_arcs(
        self, painter: QPainter, matches: Array, base: float, pen: QPen, rise: int
    ) -> None:
        path = QPainterPath()
        limit = 3 * self.box.width()
        for xs in self.x_of(matches + 0.5).clip(-limit, limit).tolist():
            for x in xs[:1]:
                path.moveTo(x, base)
                path.lineTo(x, base - 3)
            for before, after in pairwise(xs):
                top = base - rise * 4 / 3
                path.cubicTo(QPointF(before, top), QPointF(after, top), QPointF(after, base))
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(path)

    def _draw_captions(
        self, painter: QPainter, captions: list[tuple[QRectF, str]], base: float
    ) -> None:
        metrics = painter.fontMetrics()
        free_from = 0.0
        painter.setPen(QColor(theme.current().absent))
        for area, caption in captions:
            room = int(self.box.width() / len(captions)) - 12
            text = metrics.elidedText(caption, Qt.TextElideMode.ElideMiddle, room)
            width = metrics.horizontalAdvance(text)
            left = max(min(area.center().x() - width / 2, self.box.width() - width), free_from)
            behind = QRectF(left - 3, base - metrics.ascent(), width + 6, metrics.height())
            painter.fillRect(behind, theme.faded(theme.current().paper, 0.85))
            painter.drawText(QPointF(left, base), text)
            free_from = left + width + 12
