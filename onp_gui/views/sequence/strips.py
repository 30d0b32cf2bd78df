"""What is drawn along the data. Each strip paints only the places in view, in pixels.

Place p of the database's flat arrays spans x from p to p + 1.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from onp_core.analysis import overview
from onp_core.analysis.families import intruders
from onp_core.database import Array, SequenceDatabase
from onp_gui.base import theme
from onp_gui.document import Document, Tab
from onp_gui.drawing import chips

_LEAST_TILE = 6  # pixels a place; narrower ones melt into a band of colour
_TILE_HEIGHT = 24
_MOST_ARCS = 600


class Strip(pg.GraphicsObject):
    def __init__(self, box: Any, document: Document) -> None:
        super().__init__(box)
        self.box = box
        self.document = document
        box.sigResized.connect(lambda: self.prepareGeometryChange())
        box.sigRangeChanged.connect(lambda: self.update())

    def boundingRect(self) -> QRectF:
        return QRectF(self.box.rect())

    @property
    def scale_x(self) -> float:
        left, right = self.box.viewRange()[0]
        return float(self.box.width() / (right - left))

    def x_of(self, place: Any) -> Any:
        return (place - self.box.viewRange()[0][0]) * self.scale_x

    def span(self, database: SequenceDatabase) -> tuple[int, int]:
        left, right = self.box.viewRange()[0]
        return max(math.floor(left), 0), min(math.ceil(right), database.size)

    def visible_matches(self) -> Array:
        """The places of the matches that reach into view, a row each."""
        matches = self.document.matches()
        if matches is None or matches.database is not self.document.database():
            return np.empty((0, 1), np.int64)
        start, stop = self.span(matches.database)
        return matches.places[matches.ends.searchsorted(start) : matches.starts.searchsorted(stop)]

    def current_match(self) -> Array:
        matches = self.document.matches()
        index = self.document.current_match()
        if matches is None or matches.database is not self.document.database():
            return np.empty(0, np.int64)
        return matches.places[index : index + 1].ravel()

    def paint(self, painter: QPainter, *_: object) -> None:
        database = self.document.database()
        if database is not None and database.size and self.box.width() >= 1:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw(painter, database)
            if self.document.tab() is Tab.WHAT_NEXT:
                self._veil_the_future(painter)

    def _veil_the_future(self, painter: QPainter) -> None:
        x = max(min(self.x_of(self.document.place_of_point + 1), self.box.width() + 9), -9)
        colours = theme.current()
        painter.fillRect(
            QRectF(x, 0, self.box.width() - x, self.box.height()), theme.faded(colours.paper, 0.6)
        )
        painter.setPen(QPen(QColor(colours.accent), 3))
        painter.drawLine(QLineF(x - 1, 0, x - 1, self.box.height()))

    def draw(self, painter: QPainter, database: SequenceDatabase) -> None:
        raise NotImplementedError

    def draw_band(self, painter: QPainter, database: SequenceDatabase, area: QRectF) -> None:
        start, stop = self.span(database)
        samples = np.linspace(start, stop, min(stop - start, 4000), endpoint=False).astype(int)
        pixels = theme.symbol_colours(database)[database.codes[samples]].tobytes()
        area = QRectF(self.x_of(start), area.top(), (stop - start) * self.scale_x, area.height())
        painter.drawImage(area, QImage(pixels, len(samples), 1, QImage.Format.Format_RGB32).copy())

    def draw_ticks(self, painter: QPainter, top: float, bottom: float) -> None:
        """One tick a match; where several share a pixel, height shows how many."""
        matches = self.document.matches()
        if matches is None or matches.database is not self.document.database():
            return
        left, right = self.box.viewRange()[0]
        counts = overview.density(matches.starts, left, right, int(self.box.width()))
        heights = (0.3 + 0.7 * counts / max(counts.max(), 1)) * (bottom - top)
        xs = np.flatnonzero(counts)
        ends = np.column_stack((bottom - heights[xs], np.full(len(xs), bottom - 1))).ravel()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(theme.faded(theme.current().accent, 0.8), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(pg.arrayToQPath(xs.repeat(2) + 0.5, ends, "pairs"))
        painter.restore()

    def draw_breaks(self, painter: QPainter, database: SequenceDatabase, top: float) -> None:
        start, stop = self.span(database)
        breaks = database.offsets[
            database.sequence_at(start) + 1 : database.sequence_at(stop - 1) + 1
        ]
        if len(breaks) * 12 < self.box.width():
            painter.setPen(QPen(theme.faded(theme.current().faint, 0.8), 1, Qt.PenStyle.DashLine))
            painter.drawLines([QLineF(x, top, x, self.box.height()) for x in self.x_of(breaks)])

    def shade_gaps(self, painter: QPainter) -> list[tuple[QRectF, str]]:
        """Shade the current match's gaps. Returns the negated ones, each with its caption."""
        places = self.current_match()
        matches = self.document.matches()
        colours = theme.current()
        captions = []
        for gap, (before, after) in enumerate(pairwise(places)):
            assert matches is not None
            absent = matches.pattern.absent[gap]
            left, right = (
                max(self.x_of(before + 1), -9),
                min(self.x_of(after), self.box.width() + 9),
            )
            area = QRectF(left, 0, max(right - left, 0), self.box.height())
            painter.fillRect(area, theme.faded(colours.absent if absent else colours.accent, 0.14))
            if absent is not None and right > 0 and left < self.box.width():
                name = matches.database.label(absent)
                is_there = len(self.intruders(gap)) > 0
                captions.append((area, f"{name} showed up" if is_there else f"no {name}"))
        return captions

    def intruders(self, gap: int) -> Array:
        matches = self.document.matches()
        assert matches is not None
        return intruders(matches, self.document.current_match(), gap)


class TileStrip(Strip):
    """The symbols as tiles, with arcs that join each match."""

    def draw(self, painter: QPainter, database: SequenceDatabase) -> None:
        height = max(min(self.box.height() - 44, 1.3 * self.scale_x, 36), _TILE_HEIGHT)
        tiles = QRectF(0, self.box.height() - height - 3, self.box.width(), height)
        gaps = self.shade_gaps(painter)
        visible = self.visible_matches()
        is_close = self.scale_x >= _LEAST_TILE
        if is_close:
            self._draw_tiles(painter, database, tiles, visible)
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
        painter.setPen(QPen(QColor(theme.current().ink), 2))
        for x in self.x_of(current):
            painter.drawRoundedRect(
                QRectF(x + 1, tiles.top(), max(self.scale_x - 2, 1), height), 4, 4
            )
        painter.setPen(QPen(QColor(theme.current().absent), 2.5))
        for gap in range(len(current) - 1):
            for x in self.x_of(self.intruders(gap)[:_MOST_ARCS]):
                painter.drawEllipse(QPointF(x + self.scale_x / 2, tiles.center().y()), 13, 13)
        self._draw_captions(painter, gaps, tiles.top() - 23)

    def _draw_tiles(
        self, painter: QPainter, database: SequenceDatabase, tiles: QRectF, visible: Array
    ) -> None:
        start, stop = self.span(database)
        width = self.scale_x
        metrics = painter.fontMetrics()
        is_marked = np.isin(np.arange(start, stop), visible)
        looks = {}
        for code in np.unique(database.codes[start:stop]):
            name = database.alphabet[code]
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(width - 5))
            looks[code] = text if text != "…" else "", theme.symbol_colour(database, code)
        left = self.x_of(start)
        has_matches = self.document.matches() is not None
        for offset, code in enumerate(database.codes[start:stop]):
            tile = QRectF(left + offset * width + 1, tiles.top(), width - 2, tiles.height())
            text, colour = looks[code]
            if has_matches and not is_marked[offset]:
                colour = theme.blended(colour, 0.4)
            chips.draw_chip(painter, tile, text, colour)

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
            painter.drawText(QPointF(left, base), text)
            free_from = left + width + 12


class SeriesStrip(Strip):
    """The numbers over their bins' bands, with the matched points marked."""

    def y_of(self, value: Any) -> Any:
        low, high = self.box.viewRange()[1]
        return (high - value) / (high - low) * self.box.height()

    def draw(self, painter: QPainter, database: SequenceDatabase) -> None:
        if database.values is None:
            return
        colours = theme.current()
        height = self.box.height()
        if database.cuts is not None:
            edges = [height, *self.y_of(np.array(database.cuts)).clip(0, height), 0]
            for index, (bottom, top) in enumerate(pairwise(edges)):
                band = QRectF(0, top, self.box.width(), bottom - top)
                painter.fillRect(band, theme.faded(theme.bin_colour(database, index), 0.22))
        self.shade_gaps(painter)
        self.draw_breaks(painter, database, 0)
        start, stop = self.span(database)
        start, stop = max(start - 1, 0), min(stop + 1, database.size)
        places, values, joined = overview.curve(
            database, start, stop, 2 * int(self.box.width()) + 2
        )
        is_sparse = len(places) * 3 < self.box.width()
        # Qt strokes a long jagged path quickly only when it is one pixel wide and not smoothed.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_sparse)
        painter.setPen(QPen(theme.faded(colours.ink, 0.75), 1.3 if is_sparse else 0))
        painter.drawPath(pg.arrayToQPath(self.x_of(places + 0.5), self.y_of(values), joined))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colours.paper), 1))
        painter.setBrush(QColor(colours.accent))
        visible = self.visible_matches()
        for marked, radius in (
            (visible.ravel() if is_sparse else (), 3),
            (self.current_match(), 5.5),
        ):
            for place in marked:
                centre = QPointF(self.x_of(place + 0.5), self.y_of(database.values[place]))
                painter.drawEllipse(centre, radius, radius)


class OverviewStrip(Strip):
    """All the data, with one tick a match."""

    def draw(self, painter: QPainter, database: SequenceDatabase) -> None:
        height = self.box.height()
        self.draw_band(painter, database, QRectF(0, height - 6, self.box.width(), 6))
        self.draw_ticks(painter, 2, height - 8)
