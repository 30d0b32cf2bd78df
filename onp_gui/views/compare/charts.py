"""Bars for one comparison, and curves for a scaling run."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPen

from onp_core.base.words import elapsed
from onp_core.baselines.methods import METHODS, MethodRun
from onp_gui.base import theme
from onp_gui.drawing.canvas import CENTRE, RIGHT, Picture, Target, draw_bar, write

MEASURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "seconds": ("Time", elapsed),
    "candidates": ("Candidates", "{:,.0f}".format),
    "positive": ("Positive", "{:,.0f}".format),
    "negative": ("Negative", "{:,.0f}".format),
}
_ROW = 22
_NAMES = 90
_INVITATION = "Press Run to time each on this data, on one thread, with the settings on the left."


def _colour(method: str) -> QColor:
    return theme.category_colour(list(METHODS).index(method))


class MethodList(Picture):
    """What each method is, in a line."""

    least_size = QSize(0, _ROW * (len(METHODS) + 1))

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        write(painter, QRectF(4, 0, area.width() - 4, _ROW), _INVITATION, colours.faint)
        targets = []
        for line, (method, about) in enumerate(METHODS.items(), 1):
            whole = QRectF(1, line * _ROW, area.width() - 2, _ROW - 1)
            write(painter, QRectF(4, whole.top(), _NAMES, _ROW), method, colours.ink)
            write(painter, whole.adjusted(_NAMES, 0, 0, 0), about, colours.faint)
            targets.append(Target(whole, line, f"{method}: {about}"))
        return targets


class MethodBars(Picture):
    def __init__(self, runs: list[MethodRun]) -> None:
        self.runs = runs
        self.least_size = QSize(0, _ROW * (len(runs) + 1))

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        width = (area.width() - _NAMES) / len(MEASURES)
        targets = []
        for at, (title, _) in enumerate(MEASURES.values()):
            write(painter, QRectF(_NAMES + at * width, 0, width, _ROW), title, colours.faint)
        for line, run in enumerate(self.runs, 1):
            whole = QRectF(1, line * _ROW, area.width() - 2, _ROW - 1)
            targets.append(Target(whole, run.method, f"{METHODS[run.method]}\n{run.note}"))
            write(painter, QRectF(4, whole.top(), _NAMES, _ROW), run.method, colours.ink)
            if run.seconds is None:
                write(
                    painter,
                    whole.adjusted(_NAMES, 0, 0, 0),
                    f"{run.status.capitalize()}. {run.note}",
                    colours.faint,
                )
                continue
            for at, (name, (_, form)) in enumerate(MEASURES.items()):
                value = getattr(run, name)
                most = max(getattr(each, name) or 0 for each in self.runs)
                draw_bar(
                    painter,
                    QRectF(_NAMES + at * width, whole.top(), width, _ROW),
                    value / (most or 1),
                    form(value),
                    _colour(run.method),
                )
        return targets


class MethodCurves(Picture):
    """Against the number of symbols, on logarithmic scales. Stopped runs leave no point."""

    least_size = QSize(0, 150)

    def __init__(self, runs: list[MethodRun]) -> None:
        self.runs = [run for run in runs if run.seconds is not None]
        self.methods = list(dict.fromkeys(run.method for run in runs))
        self.size = max(run.symbols for run in runs)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        width = (area.width() - _NAMES - 20) / len(MEASURES)
        targets = []
        for line, method in enumerate(self.methods):
            self._mark(painter, QPointF(10, (line + 1.5) * 18), method)
            write(painter, QRectF(22, (line + 1) * 18, _NAMES, 18), method, theme.current().ink)
        for at, name in enumerate(MEASURES):
            box = QRectF(
                _NAMES + 20 + at * width + 62, _ROW + 6, width - 72, area.height() - 2 * _ROW - 8
            )
            targets += self._draw_measure(painter, box, name)
        return targets

    def _mark(self, painter: QPainter, centre: QPointF, method: str) -> None:
        """Each has its own size too, so that curves that coincide all show."""
        painter.setPen(QPen(_colour(method), 1.6))
        painter.setBrush(theme.faded(_colour(method), 0))
        radius = 1.5 + 0.8 * self.methods.index(method)
        painter.drawEllipse(centre, radius, radius)

    def _draw_measure(self, painter: QPainter, box: QRectF, name: str) -> list[Target]:
        colours = theme.current()
        title, form = MEASURES[name]
        targets = []
        runs = [run for run in self.runs if getattr(run, name)]
        write(
            painter,
            QRectF(box.left() - 30, 0, box.width() + 40, _ROW),
            f"{title} (log scale)",
            colours.faint,
            CENTRE,
        )
        write(
            painter,
            QRectF(box.left(), box.bottom(), box.width(), _ROW),
            f"{self.size:,} symbols",
            colours.faint,
            RIGHT,
        )
        painter.setPen(QColor(colours.line))
        painter.drawPolyline([box.topLeft(), box.bottomLeft(), box.bottomRight()])
        if not runs:
            return []
        low, high = (pick(getattr(run, name) for run in runs) for pick in (min, max))
        axis_marks = [(low, box.bottom())]
        if high > low:
            axis_marks.append((high, box.top()))
        for value, y in axis_marks:
            write(
                painter, QRectF(box.left() - 64, y - 8, 60, 16), form(value), colours.faint, RIGHT
            )
        for method in self.methods:
            points = []
            for run in (run for run in runs if run.method == method):
                height = math.log(getattr(run, name) / low) / (math.log(high / low) or 1)
                points.append(
                    QPointF(
                        box.left() + box.width() * run.symbols / self.size,
                        box.bottom() - height * box.height(),
                    )
                )
                self._mark(painter, points[-1], method)
                tip = f"{method} on {run.symbols:,} symbols: {form(getattr(run, name))}"
                targets.append(
                    Target(
                        QRectF(points[-1].x() - 5, points[-1].y() - 5, 10, 10),
                        (method, run.symbols, name),
                        tip,
                    )
                )
            painter.drawPolyline(points)
        return targets
