"""An effect against its cause, with the usual curve and the misses."""

from collections.abc import Iterator

import numpy as np

from onp_core.export.miss_pictures import value_ticks
from onp_core.export.shapes import (
    Dots,
    Frame,
    Ink,
    Lettering,
    Line,
    Point,
    Shape,
    Text,
    fitted,
    labels_along,
)
from onp_core.model.database import Array
from onp_core.rules.series.unanswered import Scatter

_CELL = 2  # pixels; one dot stands for all the steps in such a square
_STRAYS = 0.0005  # of the steps at each end, which need not set the scale


def _range(usual: Array, missed: Array) -> tuple[float, float]:
    shown = np.append(np.quantile(usual, (_STRAYS, 1 - _STRAYS)) if len(usual) else [], missed)
    low, high = float(shown.min()), float(shown.max())
    margin = 0.04 * (high - low) or 1
    return low - margin, high + margin


def _key(
    entries: list[tuple[str, Ink]], right: float, y: float, lettering: Lettering
) -> list[Shape]:
    shapes: list[Shape] = []
    for text, ink in reversed(entries):
        right -= lettering.width_of(text)
        shapes.append(Text((right, y), text))
        mark = [(right - 14, y), (right - 4, y)]
        shapes.append(Line(mark, ink, 1.5) if ink == "ink" else Dots(mark[1:], ink, 5))
        right -= 24 if ink == "ink" else 14
    return shapes


def scatter_shapes(scatter: Scatter, frame: Frame, lettering: Lettering) -> Iterator[Shape]:
    line, (cause, effect) = lettering.height, scatter.names
    marked = np.vstack((scatter.missed, scatter.own))
    (left, right), (low, high) = (_range(scatter.others[:, at], marked[:, at]) for at in (0, 1))
    height = max(frame.height - 3 * line - 4, 1)
    ticks = value_ticks(low, high, min(int(height / line / 1.3), 4))
    margin = max(map(lettering.width_of, ticks.values()), default=0) + 6
    plot = Frame(frame.left + margin, frame.top + line + 2, max(frame.width - margin, 1), height)

    def placed(points: Array) -> Array:
        shares = (points - [left, low]) / [right - left, high - low]
        shares = shares[((shares >= 0) & (shares <= 1)).all(axis=1)]
        return np.asarray(shares * [plot.width, -plot.height] + [plot.left, plot.bottom])

    def thinned(points: Array) -> list[Point]:
        cells = np.unique((placed(points) / _CELL).round() @ [1, 1j]) * _CELL
        return list(zip(cells.real.tolist(), cells.imag.tolist(), strict=True))

    for value, text in ticks.items():
        y = plot.bottom - (value - low) / (high - low) * plot.height
        yield Line([(plot.left, y), (plot.right, y)], "line")
        yield Text((plot.left - 5 - lettering.width_of(text), y), text)
    yield Dots(thinned(scatter.others), "band", 2.5)
    yield Dots(thinned(scatter.missed), "absent", 2)
    if curve := placed(scatter.usual).tolist():
        yield Line(list(map(tuple, curve)), "ink", 1.5)
    own = thinned(scatter.own)
    yield Dots(own, "ink", 6)
    yield Dots(own, "absent" if scatter.is_missed else "line", 3.5)
    key = _key(
        [("usual", "ink"), ("missed", "absent")], frame.right, frame.top + line / 2, lettering
    )
    yield from key
    room = frame.width - lettering.width_of("usualmissed") - 50
    yield Text((frame.left, frame.top + line / 2), fitted(effect, room, lettering), "ink")
    along = value_ticks(left, right, max(int(plot.width / 70), 2))
    labels = [(plot.left + (at - left) / (right - left) * plot.width, along[at]) for at in along]
    yield from (Line([(x, plot.bottom), (x, plot.bottom + 3)], "faint") for x, _ in labels)
    yield from labels_along(labels, plot.bottom + line / 2 + 3, frame, lettering)
    name = fitted(cause, plot.width, lettering)
    middle = plot.left + (plot.width - lettering.width_of(name)) / 2
    yield Text((middle, frame.bottom - line / 2), name, "ink")
