"""One case on a time axis, with a row for each symbol."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QPolygonF

from onp_core.model import overview
from onp_core.model.database import Array
from onp_core.model.gaps import round_span
from onp_core.rules.timeline import Timeline, offset_text
from onp_gui.base import theme
from onp_gui.drawing.canvas import CENTRE, LEFT, RIGHT, Target, write
from onp_gui.drawing.names import fitted_names
from onp_gui.views.sequence.time_view import TimePicture

_TALLEST_LANE = 26
_LEAST_NAMES = 140
_TICK_SPACING = 90
_EDGE = 12  # room for the arrows that point to events out of view


class TimelinePicture(TimePicture):
    def __init__(self, timeline: Timeline) -> None:
        super().__init__()
        self.timeline = timeline
        self._rows: dict[int, float] = {}
        self._lane = 0.0
        self.show_with_margins(*timeline.focus())

    def extent(self) -> tuple[float, float]:
        return self.timeline.extent()

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        line = painter.fontMetrics().height()
        lanes = area.adjusted(0, 2, 0, -line - 3)
        names = self._draw_lanes(painter, lanes)
        self.plot = lanes.adjusted(names + _EDGE, 0, -_EDGE, 0)
        self._draw_axis(painter)
        painter.save()
        painter.setClipRect(
            self.plot.adjusted(-_EDGE, -2, _EDGE, 2), Qt.ClipOperation.IntersectClip
        )
        self._draw_windows(painter)
        self._draw_ties(painter)
        targets = self._draw_events(painter)
        self._draw_match(painter)
        painter.restore()
        timeline = self.timeline
        database = timeline.database
        title = f"{database.noun.capitalize()} {database.name(timeline.sequence)}"
        if not timeline.is_whole:
            title = f"Nearest {len(timeline.places):,} only"
        corner = QRectF(2, lanes.bottom() + 1, names - 4, line)
        write(painter, corner.adjusted(2, 0, 0, 0), title, theme.current().faint)
        return [Target(corner, title, title), *targets]

    def _draw_lanes(self, painter: QPainter, area: QRectF) -> float:
        """Returns the width that the names take."""
        timeline = self.timeline
        database = timeline.database
        colours = theme.current()
        plain = painter.font()
        bold = QFont(plain)
        bold.setWeight(QFont.Weight.DemiBold)
        metrics = QFontMetrics(bold)
        most = max(int(area.height() // (metrics.height() - 1)), 2)
        own, others = timeline.lanes(self.start, self.stop, most)
        labels = {code: database.label(database.alphabet[code]) for code in (*own, *others)}
        names = tuple(labels.values())
        widths = [
            (metrics if code in timeline.named else painter.fontMetrics()).horizontalAdvance(text)
            for code, text in labels.items()
        ]
        fitting = min(max(widths) + 2, int(area.width() * 0.45))
        room = max(fitting + 10, _LEAST_NAMES)
        self._lane = min(area.height() / (len(own) + bool(others)), _TALLEST_LANE)
        self._rows = {}
        negated = {code for window in timeline.windows for code in window.codes}
        for at, codes in enumerate(filter(None, [*([code] for code in own), others])):
            lane = QRectF(0, area.top() + at * self._lane, room - 4, self._lane)
            self._rows |= dict.fromkeys(codes, lane.center().y())
            is_named = codes is not others and codes[0] in timeline.named
            colour = colours.absent if codes[0] in negated else colours.ink
            painter.setFont(bold if is_named else plain)
            text = fitted_names(names, painter.font(), fitting)[labels[codes[0]]]
            if codes is others:
                text = f"{len(others):,} others"
            write(painter, lane, text, colour if is_named else colours.faint, RIGHT)
            painter.setPen(QPen(theme.faded(colours.line, 0.6), 1))
            painter.drawLine(QLineF(room, lane.center().y(), area.right(), lane.center().y()))
        painter.setFont(plain)
        return room

    def _y_of(self, place: int) -> float:
        return self._rows[int(self.timeline.database.codes[place])]

    def _point_of(self, place: int) -> QPointF:
        return QPointF(self.x_of(self.timeline.second(place)), self._y_of(place))

    def _draw_axis(self, painter: QPainter) -> None:
        colours = theme.current()
        plot = self.plot
        least = (self.stop - self.start) * _TICK_SPACING / max(plot.width(), 1)
        step = round_span(least * 1e6).total_seconds()
        step *= math.ceil(least / step)
        free_from = plot.left() - _EDGE
        for count in range(math.ceil(self.start / step), math.floor(self.stop / step) + 1):
            x = self.x_of(count * step)
            painter.setPen(QPen(theme.faded(colours.line, 0.6), 1))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom() + 2))
            text = offset_text(count * step, parts=4)
            width = painter.fontMetrics().horizontalAdvance(text) + 6
            box = QRectF(x - width / 2, plot.bottom() + 2, width, painter.fontMetrics().height())
            if box.left() >= free_from and box.right() <= plot.right() + _EDGE:
                write(painter, box, text, colours.faint, CENTRE)
                free_from = box.right()

    def _draw_windows(self, painter: QPainter) -> None:
        colours = theme.current()
        plot = self.plot
        for window in self.timeline.windows:
            left = max(self.x_of(window.start), plot.left() - _EDGE)
            right = min(self.x_of(window.stop), plot.right() + _EDGE)
            area = QRectF(left, plot.top(), max(right - left, 0), plot.height())
            painter.fillRect(area, theme.faded(colours.absent, 0.08))
            has_room = area.width() > painter.fontMetrics().horizontalAdvance(window.words)
            for middle in {self._rows[code] for code in window.codes}:
                lane = QRectF(left, middle - self._lane / 2, area.width(), self._lane)
                painter.fillRect(lane, theme.blended(QColor(colours.absent), 0.22))
                if has_room and not window.is_broken:
                    write(painter, lane, window.words, colours.absent, CENTRE)
            if window.deadline is not None:
                x = self.x_of(window.deadline)
                painter.setPen(QPen(QColor(colours.absent), 1.5, Qt.PenStyle.DashLine))
                painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))

    def _in_view(self) -> Array:
        seconds = self.timeline.seconds(self.timeline.places)
        return self.timeline.places[(self.start <= seconds) & (seconds <= self.stop)]

    def _moments(self) -> list[list[int]]:
        """The places in view, grouped by their time."""
        places = self._in_view()
        changes = np.flatnonzero(np.diff(self.timeline.seconds(places))) + 1
        return [part.tolist() for part in np.split(places, changes) if len(part)]

    def _draw_ties(self, painter: QPainter) -> None:
        painter.setPen(QPen(QColor(theme.current().faint), 1))
        painter.setBrush(theme.faded(theme.current().faint, 0.12))
        for tied in self._moments():
            if len(tied) > 1:
                heights = [self._y_of(place) for place in tied]
                x = self._point_of(tied[0]).x()
                box = QRectF(QPointF(x - 7, min(heights) - 7), QPointF(x + 7, max(heights) + 7))
                painter.drawRoundedRect(box, 7, 7)

    def _draw_events(self, painter: QPainter) -> list[Target]:
        timeline = self.timeline
        database = timeline.database
        targets = []
        painter.setPen(QPen(theme.faded(theme.current().ink, 0.5), 0.8))
        for tied in self._moments():
            when = offset_text(timeline.second(tied[0]))
            if len(tied) > 1:
                when += f", one of {len(tied):,} at the same time"
            for place in tied:
                point = self._point_of(place)
                code = database.codes[place]
                painter.setBrush(theme.symbol_colour(database, code))
                painter.drawEllipse(point, 4.5, 4.5)
                name = database.label(database.alphabet[code])
                tip = f"{name} at {when}\n{overview.place_text(database, place)}"
                targets.append(Target(QRectF(point.x() - 6, point.y() - 6, 12, 12), place, tip))
        self._point_out_of_view(painter)
        return targets

    def _point_out_of_view(self, painter: QPainter) -> None:
        places = self.timeline.places
        seconds = self.timeline.seconds(places)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.current().faint))
        for beyond, tip, back in (
            (seconds < self.start, self.plot.left() - _EDGE + 1, 5),
            (seconds > self.stop, self.plot.right() + _EDGE - 1, -5),
        ):
            for y in set(map(self._y_of, places[beyond])):
                corners = [(tip, y), (tip + back, y - 3.5), (tip + back, y + 3.5)]
                painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def _draw_match(self, painter: QPainter) -> None:
        timeline = self.timeline
        colours = theme.current()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor(colours.accent), 2))
        for before, after in pairwise(map(self._point_of, timeline.matched)):
            link = QLineF(before, after)
            if link.length() > 14:
                inset = 7 / link.length()
                painter.drawLine(link.pointAt(inset), link.pointAt(1 - inset))
        for places, colour in (
            (timeline.matched, colours.accent),
            (timeline.intruders, colours.absent),
        ):
            painter.setPen(QPen(QColor(colour), 2))
            for place in places:
                painter.drawEllipse(self._point_of(place), 6.5, 6.5)
        for place in timeline.matched[1:][-1:]:
            self._write_time(painter, place, "", colours.accent)
        for place in timeline.intruders[:1]:
            self._write_time(painter, place, "came at ", colours.absent)
        if timeline.latecomer is not None:
            self._write_time(painter, timeline.latecomer, "came at ", colours.absent)

    def _write_time(self, painter: QPainter, place: int, lead: str, colour: str) -> None:
        """Beside the event, or at the edge if it lies beyond."""
        text = lead + offset_text(self.timeline.second(place))
        point = self._point_of(place)
        width = painter.fontMetrics().horizontalAdvance(text) + 4
        left = point.x() + 10
        if left + width > self.plot.right() + _EDGE:
            left = min(point.x() - 10, self.plot.right()) - width
        box = QRectF(left, point.y() - 6, width, 12)
        painter.fillRect(box, theme.faded(theme.current().paper, 0.85))
        write(painter, box.adjusted(2, -6, 0, 6), text, colour, LEFT)
