"""What is drawn along the data. Each strip paints only the places in view, in pixels.

Place p of the database's flat arrays spans x from p to p + 1.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from onp_core.model import overview
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.scheduled import Scheduled
from onp_core.results.sentence import distance_words
from onp_core.rules.stretches import NegatedStretch, negated_stretches
from onp_gui.base import theme
from onp_gui.document import Document, Tab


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

    def stretches(self) -> list[NegatedStretch]:
        """Where the current match's negations look."""
        matches = self.document.matches()
        if matches is None or not len(self.current_match()):
            return []
        return negated_stretches(matches, self.document.current_match())

    def _area_of(self, start: int, stop: int) -> QRectF:
        left = max(self.x_of(start), -9)
        right = min(self.x_of(stop), self.box.width() + 9)
        return QRectF(left, 0, max(right - left, 0), self.box.height())

    def shade_gaps(self, painter: QPainter) -> list[tuple[QRectF, str]]:
        """Shade the current match's gaps. Returns the negated ones, each with its caption."""
        places = self.current_match()
        matches = self.document.matches()
        colours = theme.current()
        if matches is None:
            return []
        if isinstance(matches.pattern, Scheduled):
            if matches.are_exceptions or not len(places):
                return []
            area = self._area_of(places[0], places[-1] + 1)
            painter.fillRect(area, theme.faded(colours.absent, 0.14))
            return self._in_sight([(area, f"no {matches.pattern.labels[1]}")])
        gap = matches.pattern.gap
        areas = {
            at: self._area_of(before + 1, after)
            for at, (before, after) in enumerate(pairwise(places))
        }
        for at, area in areas.items():
            if matches.pattern.absent[at] is None:
                painter.fillRect(area, theme.faded(colours.accent, 0.14))
        captions = []
        for stretch in self.stretches():
            name = matches.database.label(stretch.symbol)
            lack = matches.pattern.lack
            caption = f"{name} showed up" if len(stretch.intruders) else f"{lack} {name}"
            area = areas.get(stretch.gap, self._area_of(stretch.start, stretch.stop))
            painter.fillRect(area, theme.faded(colours.absent, 0.14))
            if stretch.gap not in areas:
                is_onward = stretch.gap >= 0
                caption += " " + distance_words(matches.database, gap, is_onward)
                if gap.high is not None:
                    x = self.x_of(stretch.stop if is_onward else stretch.start)
                    painter.setPen(QPen(QColor(colours.absent), 1.5, Qt.PenStyle.DashLine))
                    painter.drawLine(QLineF(x, 0, x, self.box.height()))
            captions.append((area, caption.strip()))
        return self._in_sight(captions)

    def _in_sight(self, captions: list[tuple[QRectF, str]]) -> list[tuple[QRectF, str]]:
        return [
            each for each in captions if each[0].right() > 0 and each[0].left() < self.box.width()
        ]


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
