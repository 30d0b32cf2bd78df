"""A few cases as stretches of the curve, with a box where the curve stayed out."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from onp_core.export.report.chips import Chips
from onp_core.export.report.examples import SHOWN, Example, moment_at
from onp_core.export.report.lettering import BOLD, width_of, wrapped
from onp_core.export.report.markup import picture, tag
from onp_core.export.report.style import WIDTH
from onp_core.rules.stretches import NegatedStretch

_TOP = 34
_HEIGHT = 96
_BETWEEN = 14
_MOST_POINTS = 120
_MOST_DOTTED = 40
_MOST_MARKED = 12
_ENDLESS = 12  # the steps shown of an open end that has no limit


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"


class Curves:
    """All panels have the same scales."""

    def __init__(self, chips: Chips, examples: list[Example], is_endless: bool) -> None:
        self._database = database = chips.database
        assert database.values is not None
        self._values = database.values
        self._colours = chips.colours
        self._examples = examples
        reaches = [self._reach(each, is_endless) for each in examples]
        self._steps = max(last - first for first, last in reaches)
        margin = max(self._steps // 3, 2)
        self._steps += 2 * margin
        self._firsts = [(first + last - self._steps) // 2 for first, last in reaches]
        self._places = [
            np.arange(
                max(first, database.offsets[each.sequence]),
                min(first + self._steps + 1, database.offsets[each.sequence + 1]),
            )
            for first, each in zip(self._firsts, examples, strict=True)
        ]
        shown = self._values[np.concatenate(self._places)]
        self._low, self._high = self._scale(float(shown.min()), float(shown.max()))
        self._ticks = self._spaced_ticks()
        self._left = max(width_of(_short(tick)) for tick in self._ticks) + 8
        self._width = (WIDTH - self._left - SHOWN * _BETWEEN) / (SHOWN + 1)

    @property
    def is_crowded(self) -> bool:
        return self._steps > _MOST_POINTS or len(self._examples[0].matched) > _MOST_MARKED

    @staticmethod
    def _reach(example: Example, is_endless: bool) -> tuple[int, int]:
        first, last = example.matched[0], example.matched[-1]
        edges = [edge for each in example.stretches for edge in (each.start, each.stop - 1)]
        if is_endless:
            edges = [min(max(edge, first - _ENDLESS), last + _ENDLESS) for edge in edges]
        edges += [first, last, *example.intruders[:1]]
        return min(edges), max(edges)

    def _bands(self, stretch: NegatedStretch) -> list[tuple[float, float]]:
        """The values that the absent symbol stands for. A rise or a fall can be at any."""
        database = self._database
        if database.cuts is None:
            return [(-np.inf, np.inf)]
        edges = (-np.inf, *database.cuts, np.inf)
        bins = [at for at, name in enumerate(database.bins) if name == stretch.symbol]
        return [(edges[at], edges[at + 1]) for at in bins]

    def _scale(self, low: float, high: float) -> tuple[float, float]:
        """Wide enough to show a part of each box, even one that no curve comes near."""
        least, most = self._database.value_range
        for stretch in self._examples[0].stretches:
            for bottom, top in self._bands(stretch):
                middle = (max(bottom, least) + min(top, most)) / 2
                low, high = min(low, middle), max(high, middle)
        margin = 0.07 * (high - low) or abs(high) * 0.1 or 1
        return low - margin, high + margin

    def _y(self, value: float) -> float:
        share = (value - self._low) / (self._high - self._low)
        return _TOP + _HEIGHT * (1 - min(max(share, 0), 1))

    def _spaced_ticks(self) -> list[float]:
        """The cuts that have room for their figures, or else two plain values."""
        ticks: list[float] = []
        for cut in self._database.cuts or ():
            is_clear = not ticks or self._y(ticks[-1]) - self._y(cut) >= 11
            if self._low < cut < self._high and is_clear:
                ticks.append(cut)
        return ticks or [self._low + share * (self._high - self._low) for share in (0.1, 0.9)]

    def picture(self, description: str) -> Element:
        parts = [
            tag("text.faint.end", _short(tick), x=self._left - 5, y=self._y(tick) + 4)
            for tick in self._ticks
        ]
        for at in range(len(self._examples)):
            left = self._left + at * (self._width + _BETWEEN)
            parts.append(tag("g.case", *self._panel(at), transform=f"translate({left:.1f} 0)"))
        return picture(WIDTH, _TOP + _HEIGHT + 18, description, *parts)

    def _panel(self, at: int) -> Iterator[Element]:
        example, places, width = self._examples[at], self._places[at], self._width

        def x(place: float) -> float:
            return min(max((place - self._firsts[at] + 0.5) / (self._steps + 1), 0), 1) * width

        detail = "For comparison: it did come" if example.is_contrast else example.detail
        yield tag("title", example.name)
        yield tag("text.faint", wrapped(detail, width, 1)[0], x=0, y=_TOP - 20)
        yield tag("text.name", wrapped(example.name, width / BOLD, 1)[0], x=0, y=_TOP - 7)
        yield tag("rect.quiet", x=0, y=_TOP, width=width, height=_HEIGHT, opacity="0.6")
        for stretch in example.stretches:
            left, right = (x(edge - 0.5) for edge in example.window(stretch))
            for bottom, top in self._bands(stretch):
                box = {"y": self._y(top), "height": self._y(bottom) - self._y(top)}
                yield tag("rect.window", x=left, width=max(right - left, 2), **box)
        for tick in self._ticks:
            yield tag("path.rule", d=f"M0 {self._y(tick):.1f}h{width:.1f}")
        points = (f"{x(place):.1f},{self._y(self._values[place]):.1f}" for place in places)
        yield tag("polyline.curve", points=" ".join(points))
        if self._steps <= _MOST_DOTTED:  # the line may cross a box between two values
            dots = (f"M{x(place):.1f} {self._y(self._values[place]):.1f}h0" for place in places)
            yield tag("path.values", d="".join(dots))
        for place in np.intersect1d(example.intruders, places)[:_MOST_MARKED]:
            yield self._dot(place, x(place), 3)
        for place in example.matched:
            yield self._dot(place, x(place), 4.5)
        first, last = example.matched[0], example.matched[-1]
        free = -np.inf
        for place in (first, last if last > first else int(places[-1])):
            text = self._tick_text(example, place)
            half = width_of(text) / 2
            centre = min(max(x(place), half), width - half)
            if centre - half > free:
                yield tag("text.faint.middle", text, x=centre, y=_TOP + _HEIGHT + 14)
                free = centre + half + 2

    def _dot(self, place: int, x: float, radius: float) -> Element:
        colour = self._colours[self._database.codes[place]]
        return tag("circle.matched", cx=x, cy=self._y(self._values[place]), r=radius, fill=colour)

    def _tick_text(self, example: Example, place: int) -> str:
        database = self._database
        moment = moment_at(database, place)
        if moment is None:
            return f"{place - database.offsets[example.sequence] + 1:,}"
        step = database.step or 60
        return f"{moment:{'%Y-%m-%d' if step >= 86_400 else '%H:%M' if step >= 60 else '%M:%S'}}"
