"""The curves of the matches and of the exceptions, laid over each other."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from onp_core.base.words import number
from onp_core.export.shapes import round_step
from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array
from onp_core.model.pattern import names_in
from onp_core.results.sentence import quoted
from onp_core.rules.lined_up import Bundle, Curves, curves_at
from onp_gui.base import theme
from onp_gui.drawing.canvas import CENTRE, RIGHT, Picture, Target, write
from onp_gui.views.sequence.legend import noun_for, step_text, step_unit

_KEY_WIDTH = 186
_SAMPLE = 24  # the length of a line in the key
_TICK_SPACING = 44


def _colour(bundle: Bundle) -> QColor:
    if bundle.found.are_exceptions:
        return theme.readable(theme.category_colour(1))
    return QColor(theme.current().accent)


def _median_pen(bundle: Bundle) -> QPen:
    style = Qt.PenStyle.DashLine if bundle.found.are_exceptions else Qt.PenStyle.SolidLine
    return QPen(_colour(bundle), 2.6, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def _short(value: float) -> str:
    return number(float(f"{value:.6g}"))


class CurvesPicture(Picture):
    def __init__(self, curves: Curves, stepped: Occurrences) -> None:
        self.curves = curves
        self.stepped = stepped
        self.current = 0
        """Which of `stepped` is drawn in ink."""
        self._database = stepped.database
        self._plot = QRectF()
        low, high = curves.value_range()
        margin = 0.05 * (high - low) or 0.1 * abs(high) or 1
        self._low, self._high = low - margin, high + margin

    def _x_of(self, step: float) -> float:
        first, last = self.curves.steps[0] - 0.2, self.curves.steps[-1] + 0.2
        return float(self._plot.left() + (step - first) / (last - first) * self._plot.width())

    def _y_of(self, value: float) -> float:
        share = max(min((value - self._low) / (self._high - self._low), 50), -50)
        return self._plot.bottom() - share * self._plot.height()

    def _points(self, values: Array) -> list[QPointF]:
        pairs = zip(self.curves.steps.tolist(), values.tolist(), strict=True)
        return [QPointF(self._x_of(x), self._y_of(y)) for x, y in pairs if not math.isnan(y)]

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        line = painter.fontMetrics().height()
        self._plot = area.adjusted(0, 6, -_KEY_WIDTH - 14, -line - 4)
        self._draw_values(painter)
        self._draw_steps(painter)
        painter.save()
        painter.setClipRect(self._plot, Qt.ClipOperation.IntersectClip)
        boxes = self._draw_windows(painter)
        self._draw_curves(painter)
        for box, text in boxes:
            self._caption(painter, box, text)
        painter.restore()
        self._draw_key(painter, QRectF(area.right() - _KEY_WIDTH, area.top() + 3, _KEY_WIDTH, line))
        return [self._target(at) for at in range(len(self.curves.steps))]

    def _draw_values(self, painter: QPainter) -> None:
        """Also moves the plot's left edge, to make room for the figures."""
        colours = theme.current()
        plot, metrics = self._plot, painter.fontMetrics()
        step = round_step((self._high - self._low) * 26 / max(plot.height(), 26))
        step = max(step, 1) if self._database.has_whole_values else step
        counts = range(math.ceil(self._low / step), math.floor(self._high / step) + 1)
        texts = {count * step: number(float(f"{count * step:.12g}")) for count in counts}
        plot.setLeft(max(map(metrics.horizontalAdvance, ["0000", *texts.values()])) + 12)
        for value, text in texts.items():
            y = round(self._y_of(value))
            painter.fillRect(
                QRectF(plot.left(), y, plot.width(), 1), theme.faded(colours.line, 0.5)
            )
            write(painter, QRectF(0, y - 10, plot.left() - 6, 20), text, colours.faint, RIGHT)

    def _draw_steps(self, painter: QPainter) -> None:
        colours = theme.current()
        plot, steps, line = self._plot, self.curves.steps.tolist(), painter.fontMetrics().height()
        stride = int(round_step(max(_TICK_SPACING / max(self._x_of(1) - self._x_of(0), 1e-9), 1)))
        for step in range(-(-steps[0] // stride) * stride, steps[-1] + 1, stride):
            x = round(self._x_of(step))
            colour = colours.faint if step else colours.ink
            top = plot.bottom() if step else plot.top()
            painter.fillRect(QRectF(x, top, 1, plot.bottom() + 3 - top), theme.faded(colour, 0.6))
            box = QRectF(x - _TICK_SPACING, plot.bottom() + 3, 2 * _TICK_SPACING, line)
            write(painter, box, step_text(self._database, step), colour, CENTRE)
        painter.fillRect(QRectF(plot.left(), plot.bottom(), plot.width(), 1), QColor(colours.line))
        first = quoted(self._database, self.stepped.pattern.symbols[0])
        title = QRectF(plot.right() + 14, plot.bottom() + 3, _KEY_WIDTH, line)
        write(painter, title, f"{step_unit(self._database)} from {first}", colours.faint)

    def _draw_windows(self, painter: QPainter) -> list[tuple[QRectF, str]]:
        """The values that stay away, over the steps in which they do in the median match."""
        database, absent = self._database, theme.current().absent
        boxes = []
        windows = [
            (name, start, stop)
            for term, start, stop in self.curves.windows
            for name in names_in(term)
        ]
        for name, start, stop in windows:
            low, high = -math.inf, math.inf
            if database.cuts is not None and name in database.bins:
                at = database.bins.index(name)
                low, high = (low, *database.cuts, high)[at : at + 2]
            corners = (start - 0.5, high), (stop - 0.5, low)
            box = QRectF(*(QPointF(self._x_of(x), self._y_of(y)) for x, y in corners))
            box = box.intersected(self._plot)
            if start < stop and not box.isEmpty():
                painter.setPen(QPen(theme.faded(absent, 0.7), 1))
                painter.setBrush(theme.faded(absent, 0.1))
                painter.drawRect(box)
                boxes.append((box, f"no {database.label(name)}"))
        return boxes

    def _caption(self, painter: QPainter, box: QRectF, text: str) -> None:
        metrics = painter.fontMetrics()
        width = metrics.horizontalAdvance(text) + 8
        top = min(box.top() + 1, self._plot.bottom() - metrics.height())
        area = QRectF(min(box.left() + 1, self._plot.right() - width), top, width, metrics.height())
        painter.fillRect(area, theme.faded(theme.current().paper, 0.8))
        write(painter, area, text, theme.current().absent, CENTRE)

    def _draw_curves(self, painter: QPainter) -> None:
        bundles = self.curves.bundles[::-1]
        for bundle in bundles:
            # Qt strokes many jagged lines quickly only when they are one pixel wide.
            painter.setPen(QPen(theme.faded(_colour(bundle), 0.16), 0))
            for values in bundle.examples:
                painter.drawPolyline(self._points(values))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.faded(_colour(bundle), 0.24))
            painter.drawPolygon(
                QPolygonF(self._points(bundle.low) + self._points(bundle.high)[::-1])
            )
        for bundle in bundles:
            painter.setPen(_median_pen(bundle))
            painter.drawPolyline(self._points(bundle.median))
        self._draw_current(painter)

    def _draw_current(self, painter: QPainter) -> None:
        colours = theme.current()
        places = self.stepped.places[self.current]
        painter.setPen(QPen(QColor(colours.ink), 1.1))
        painter.drawPolyline(
            self._points(curves_at(self._database, places[:1], self.curves.steps)[0])
        )
        painter.setPen(QPen(QColor(colours.paper), 1))
        painter.setBrush(QColor(colours.ink))
        steps = places - places[0]
        for step, value in zip(steps, curves_at(self._database, places[:1], steps)[0], strict=True):
            painter.drawEllipse(QPointF(self._x_of(step), self._y_of(value)), 3.5, 3.5)

    @property
    def notes(self) -> list[str]:
        """What the lines are, and of how many."""
        bundles = self.curves.bundles
        notes = ["Thick line: the median", "Band: the middle half"]
        if any(each.summed_up < len(each.found) for each in bundles):
            notes.append(f"Both of a sample of {max(each.summed_up for each in bundles):,}")
        if any(len(each.examples) < len(each.found) for each in bundles):
            notes.append(f"Thin lines: a sample of {max(len(each.examples) for each in bundles)}")
        return notes

    def _draw_key(self, painter: QPainter, area: QRectF) -> None:
        colours = theme.current()
        entries: list[tuple[str, QPen]] = []
        for bundle in self.curves.bundles:
            count = len(bundle.found)
            entries.append((f"{count:,} {noun_for(bundle.found, count)}", _median_pen(bundle)))
        current = f"{noun_for(self.stepped, 1).capitalize()} {self.current + 1:,}"
        for text, pen in (*entries, (current, QPen(QColor(colours.ink), 1.1))):
            painter.setPen(pen)
            y = area.center().y()
            painter.drawLine(QLineF(area.left(), y, area.left() + _SAMPLE, y))
            write(painter, area.adjusted(_SAMPLE + 6, 0, 0, 0), text, colours.ink)
            area.translate(0, area.height() + 2)
        for at, note in enumerate(self.notes):
            write(painter, area.translated(0, 6 + at * area.height()), note, colours.faint)

    def _target(self, at: int) -> Target:
        steps = self.curves.steps
        step = int(steps[at])
        lines = [f"{step_text(self._database, step)} {step_unit(self._database)}"]
        for each in self.curves.bundles:
            if not math.isnan(each.median[at]):
                low, median, high = (
                    _short(part[at]) for part in (each.low, each.median, each.high)
                )
                which = f"{each.reaching[at]:,} {noun_for(each.found, each.reaching[at])}"
                lines.append(f"{which}: median {median}, middle half {low} to {high}")
        half = (steps[-1] - steps[0]) / max(len(steps) - 1, 1) / 2 or 0.5
        left, right = self._x_of(step - half), self._x_of(step + half)
        area = QRectF(left, self._plot.top(), right - left, self._plot.height())
        return Target(area.intersected(self._plot), step, "\n".join(lines))
