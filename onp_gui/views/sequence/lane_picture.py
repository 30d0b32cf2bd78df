"""A lane for each of several series, over its own bins, on one time axis."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from onp_core.model.database import Array, SequenceDatabase
from onp_core.rules.lane_chart import LaneChart, Shade
from onp_core.rules.series.words import figure
from onp_gui.base import theme
from onp_gui.drawing.canvas import CENTRE, LEFT, RIGHT, Target, write
from onp_gui.drawing.names import fitted_names
from onp_gui.views.sequence.time_view import TimePicture

LEAST_LANE = 34
_BETWEEN = 4
_WIDEST_NAMES = 120
_TICK_SPACING = 125


class LanePicture(TimePicture):
    def __init__(self, chart: LaneChart) -> None:
        super().__init__()
        self.chart = chart
        self.start, self.stop = chart.focus()
        self.first = 0
        """How many lanes are scrolled out of sight above."""
        self.boxes: dict[int, QRectF] = {}
        """Where each lane was last drawn."""

    def extent(self) -> tuple[float, float]:
        return self.chart.extent()

    def show_with_margins(self, start: float, stop: float) -> None:
        self.start, self.stop = start - self.chart.step, stop + self.chart.step

    @staticmethod
    def room_in(height: float, line: int) -> int:
        """For how many lanes, under a caption and above the axis."""
        return max(int((height - 2 * line - 4) // LEAST_LANE), 1)

    def tip_at(self, point: QPointF) -> str:
        share = (point.x() - self.plot.left()) / max(self.plot.width(), 1)
        second = self.start + share * (self.stop - self.start)
        for lane, box in self.boxes.items():
            if box.top() <= point.y() <= box.bottom():
                name = self.chart.database.lanes[lane].name
                return self.chart.words_at(lane, second) if share >= 0 else name
        return ""

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        metrics, database = painter.fontMetrics(), self.chart.database
        line = metrics.height()
        shown = self.chart.order[self.first :][: self.room_in(area.height(), line)]
        names = min(
            max(metrics.horizontalAdvance(each.name) for each in database.lanes) + 12, _WIDEST_NAMES
        )
        scales = [text for lane in shown for text in _scale(database.binned[lane])]
        left = names + max(map(metrics.horizontalAdvance, scales), default=0) + 12
        self.plot = area.adjusted(left, line + 2, -4, -line - 2)
        height = self.plot.height() / len(shown)
        self.boxes = {
            lane: QRectF(left, self.plot.top() + at * height, self.plot.width(), height - _BETWEEN)
            for at, lane in enumerate(shown)
        }
        for lane, box in self.boxes.items():
            self._write_name(painter, lane, box, names)
            painter.save()
            painter.setClipRect(box.adjusted(0, -2, 0, 2), Qt.ClipOperation.IntersectClip)
            self._draw_lane(painter, lane, box)
            painter.restore()
        self._draw_axis(painter, QRectF(2, self.plot.bottom(), left - 6, line))
        self._write_captions(painter, QRectF(left, area.top(), self.plot.width(), line))
        return []

    def _write_name(self, painter: QPainter, lane: int, box: QRectF, width: int) -> None:
        colours, database, plain = theme.current(), self.chart.database, painter.font()
        line, is_own = painter.fontMetrics().height(), lane in self.chart.first_lanes
        font = QFont(plain)
        font.setWeight(QFont.Weight.DemiBold if is_own else plain.weight())
        names = tuple(each.name for each in database.lanes)
        text = fitted_names(names, font, width, min(int(box.height() // line), 2))[names[lane]]
        painter.setFont(font)
        painter.setPen(
            QColor(colours.ink if is_own or not self.chart.first_lanes else colours.faint)
        )
        painter.drawText(QRectF(2, box.top(), width + 4, box.height()), LEFT, text)
        painter.setFont(plain)
        # In a low lane, its least value would touch the greatest of the next.
        tops = (box.top() - 2, box.bottom() - line + 1)[: 1 + (box.height() > 2.5 * line)]
        for top, number in zip(tops, _scale(database.binned[lane])[::-1], strict=False):
            write(
                painter,
                QRectF(width, top, box.left() - width - 4, line),
                number,
                colours.faint,
                RIGHT,
            )

    def _xs(self, seconds: Array) -> Array:
        shares = ((seconds - self.start) / (self.stop - self.start)).clip(-9, 9)
        return np.asarray(self.plot.left() + shares * self.plot.width())

    def _draw_lane(self, painter: QPainter, lane: int, box: QRectF) -> None:
        chart, colours = self.chart, theme.current()
        own = chart.database.binned[lane]
        painter.fillRect(box, theme.faded(colours.line, 0.25))
        if own.values is None:
            self._draw_symbols(painter, lane, box)
        elif own.cuts is not None:
            edges = [
                box.bottom(),
                *_y_of(np.array(own.cuts), own, box).clip(box.top(), box.bottom()),
                box.top(),
            ]
            for index, (bottom, top) in enumerate(pairwise(edges)):
                band = QRectF(box.left(), top, box.width(), bottom - top)
                painter.fillRect(band, theme.blended(theme.bin_colour(own, index), 0.24))
        for shade in (*chart.other_misses, *chart.shades):
            if lane in shade.lanes and shade.stop >= self.start and shade.start <= self.stop:
                self._draw_shade(painter, shade, box)
        if own.values is not None:
            if chart.usual is not None and chart.usual[0] == lane:
                dashed = QPen(QColor(colours.accent), 1.3, Qt.PenStyle.DashLine)
                self._draw_curve(painter, chart.usual[1], own, box, dashed)
            self._draw_curve(
                painter, chart.database.lanes[lane].values, own, box, QPen(QColor(colours.ink), 1.3)
            )
        painter.setPen(QPen(QColor(colours.paper), 1))
        for places, colour in ((chart.matched, colours.accent), (chart.intruders, colours.absent)):
            painter.setBrush(QColor(colour))
            for place in (each for each in places if chart.lane_of(each) == lane):
                y = (
                    box.center().y()
                    if own.values is None
                    else _y_of(chart.value_of(place), own, box)
                )
                painter.drawEllipse(QPointF(self.x_of(chart.second_of(place)), y), 5, 5)

    def _draw_curve(
        self, painter: QPainter, values: Array, own: SequenceDatabase, box: QRectF, pen: QPen
    ) -> None:
        seconds, shown, joined = self.chart.curve(
            values, self.start, self.stop, max(int(box.width()), 1)
        )
        xs, ys = self._xs(seconds), _y_of(shown, own, box)
        # Qt strokes a long jagged path quickly only when it is one pixel wide and not smoothed.
        is_sparse = len(xs) < 1.5 * box.width()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_sparse)
        painter.setPen(pen if is_sparse else QPen(pen.color(), 0))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(pg.arrayToQPath(xs, ys, joined))
        is_alone = ~joined & ~np.roll(joined, 1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(pen.color(), 2))
        painter.drawPoints(
            [QPointF(*point) for point in zip(xs[is_alone], ys[is_alone], strict=True)]
        )

    def _draw_symbols(self, painter: QPainter, lane: int, box: QRectF) -> None:
        own = self.chart.database.binned[lane]
        for code, start, stop in self.chart.runs(
            lane, self.start, self.stop, max(int(box.width()), 1)
        ):
            left, right = max(self.x_of(start), box.left()), min(self.x_of(stop), box.right())
            tile = QRectF(left, box.top(), max(right - left, 0.5), box.height())
            painter.fillRect(tile, theme.blended(theme.symbol_colour(own, code), 0.55))
            if tile.width() > painter.fontMetrics().horizontalAdvance(own.alphabet[code]) + 4:
                write(painter, tile, own.alphabet[code], theme.current().ink, CENTRE)

    def _edges(self, shade: Shade) -> tuple[float, float]:
        half = self.chart.step / 2
        return self.x_of(shade.start - half), self.x_of(shade.stop + half)

    def _draw_shade(self, painter: QPainter, shade: Shade, box: QRectF) -> None:
        colours, (left, right) = theme.current(), self._edges(shade)
        colour = colours.absent if shade.is_absent else colours.faint
        area = QRectF(left, box.top(), max(right - left, 1.5), box.height())
        if shade not in self.chart.shades:
            painter.fillRect(area.adjusted(0, box.height() - 4, 0, 2), QColor(colour))
            return
        painter.fillRect(area, theme.faded(colour, 0.22 if shade.is_absent else 0.08))
        painter.setPen(QPen(QColor(colour), 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)

    def _write_captions(self, painter: QPainter, area: QRectF) -> None:
        colours, metrics = theme.current(), painter.fontMetrics()
        if self.chart.usual is not None:
            area.setRight(area.right() - metrics.horizontalAdvance("usual"))
            write(painter, area.translated(area.width(), 0), "usual", colours.faint)
            painter.setPen(QPen(QColor(colours.accent), 1.3, Qt.PenStyle.DashLine))
            painter.drawLine(
                QLineF(area.right() - 20, area.center().y(), area.right() - 4, area.center().y())
            )
            area.setRight(area.right() - 26)
        free = 2.0
        for shade in (each for each in self.chart.shades if each.words):
            width = metrics.horizontalAdvance(shade.words) + 2
            left = max(min(sum(self._edges(shade)) / 2 - width / 2, area.right() - width), free)
            box = QRectF(left, area.top(), min(width, area.right() - left), area.height())
            write(painter, box, shade.words, colours.absent if shade.is_absent else colours.faint)
            free = box.right() + 12

    def _draw_axis(self, painter: QPainter, corner: QRectF) -> None:
        colours, plot = theme.current(), self.plot
        write(painter, corner, self.chart.group, colours.ink)
        free = corner.left() + min(
            painter.fontMetrics().horizontalAdvance(self.chart.group), corner.width()
        )
        for second, text in self.chart.ticks(self.start, self.stop, plot.width() / _TICK_SPACING):
            x, width = self.x_of(second), painter.fontMetrics().horizontalAdvance(text) + 8
            painter.setPen(QPen(QColor(colours.faint), 1))
            painter.drawLine(QLineF(x, plot.bottom() - _BETWEEN, x, plot.bottom()))
            box = QRectF(
                min(x - width / 2, plot.right() + 4 - width), corner.top(), width, corner.height()
            )
            if box.left() >= free:
                write(painter, box, text, colours.faint, CENTRE)
                free = box.right()


def _scale(own: SequenceDatabase) -> list[str]:
    return [] if own.values is None else list(map(figure, own.value_range))


def _y_of(values: Any, own: SequenceDatabase, box: QRectF) -> Any:
    low, high = own.value_range
    return box.bottom() - 2 - (values - low) / ((high - low) or 1) * (box.height() - 4)
