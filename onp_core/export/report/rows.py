"""A few cases as rows of events, with the stretch shaded in which a symbol stayed away."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from onp_core.analysis.timeline import offset_text
from onp_core.colours import ink_on
from onp_core.export.report.chips import Chips
from onp_core.export.report.examples import Example
from onp_core.export.report.lettering import distinct_lines, width_of, wrapped
from onp_core.export.report.markup import picture, tag
from onp_core.export.report.style import WIDTH

_NAMES = 122  # the column of the cases' names
_SPACE = 6
_FOLD = 40  # stands for events that are not drawn
_EMPTY_WINDOW = 20
_PADDING = 4
_LINE = 12
_WIDEST_TILE = 100
_MOST_LINES = 3
_MOST_NEAR = 30


class _Cell(NamedTuple):
    """One event, a fold of several, or room for a window that holds none."""

    start: int
    stop: int
    left: float
    right: float
    is_event: bool


class EventRows:
    def __init__(self, chips: Chips, examples: list[Example]) -> None:
        self._database = database = chips.database
        self._colours = chips.colours
        self._examples = examples
        near = [place for each in examples for place in self._wishes(each)]
        labels = {database.label(database.alphabet[code]) for code in database.codes[near]}
        least = 30 if database.instants is None else 62
        widest = max(width_of(label) for label in labels) + 2 * _PADDING
        self._tile = min(max(widest, least), _WIDEST_TILE)
        self._rows = [self._fitted(each) for each in examples]
        drawn = [cell.start for row in self._rows for cell in row if cell.is_event]
        self._lines, self.key = distinct_lines(
            map(self._label, drawn), self._tile - 2 * _PADDING, _MOST_LINES
        )

    @property
    def is_crowded(self) -> bool:
        """Whether a row lacks the room even for the events that make its case."""
        return not all(self._rows)

    def _label(self, place: int) -> str:
        return self._database.label(self._database.alphabet[self._database.codes[place]])

    def _ends(self, example: Example) -> tuple[int, int]:
        first, end = self._database.offsets[example.sequence : example.sequence + 2]
        return int(first), int(end)

    def _elsewhere(self, example: Example) -> list[int]:
        """For each absent symbol, where it is nearest to its window without being in it."""
        first, end = self._ends(example)
        places = []
        for stretch in example.stretches:
            code = self._database.code_of[stretch.symbol]
            own = first + np.flatnonzero(self._database.codes[first:end] == code)
            if len(own) and not example.is_contrast:
                distances = np.maximum(stretch.start - own, own - stretch.stop)
                places.append(int(own[distances.argmin()]))
        return places

    def _wishes(self, example: Example) -> list[int]:
        """The places to draw, the most telling first."""
        first, end = self._ends(example)
        needed = [*example.matched, *example.intruders[:1]]
        near = {
            place
            for centre in needed
            for place in range(max(first, centre - _MOST_NEAR), min(end, centre + _MOST_NEAR))
        }

        def remoteness(place: int) -> tuple[int, int]:
            is_inside = any(each.start <= place < each.stop for each in example.stretches)
            distance = min(abs(place - centre) for centre in needed)
            return distance * (1 if is_inside else 2), place

        wishes = [*needed, *self._elsewhere(example), *sorted(near, key=remoteness)]
        return list(dict.fromkeys(wishes))

    def _fitted(self, example: Example) -> list[_Cell]:
        """As many of the wishes as there is room for; nothing if the needed ones have none."""
        wishes = self._wishes(example)
        needed = len({*example.matched, *example.intruders[:1]})
        for count in range(min(len(wishes), _MOST_NEAR), needed - 1, -1):
            cells = list(self._cells(example, sorted(wishes[:count])))
            if cells[-1].right <= WIDTH - _SPACE:
                return cells
        return []

    def _cells(self, example: Example, places: list[int]) -> Iterator[_Cell]:
        first, end = self._ends(example)
        windows = [self._window(example, at) for at in range(len(example.stretches))]
        # A fold never straddles the edge of a window.
        edges = {first, end, *places, *(place + 1 for place in places)}
        edges.update(edge for window in windows for edge in window)
        ordered = sorted(edges)
        left: float = _NAMES
        for start, stop in zip(ordered, [*ordered[1:], end], strict=True):
            if (start, start) in windows:
                yield _Cell(start, start, left, left + _EMPTY_WINDOW, False)
                left += _EMPTY_WINDOW + _SPACE
            if start < stop:
                is_event = start in places
                width = self._tile if is_event else max(_FOLD, width_of(f"{stop - start:,}") + 4)
                yield _Cell(start, stop, left, left + width, is_event)
                left += width + _SPACE

    @staticmethod
    def _window(example: Example, at: int) -> tuple[int, int]:
        """Without the pattern's own symbols at its edges."""
        stretch = example.stretches[at]
        start, stop = stretch.start, max(stretch.stop, stretch.start)
        if stretch.gap >= 0 and start == example.matched[stretch.gap] and start < stop:
            start += 1
        if start < stop and example.matched[stretch.gap + 1 :][:1] == [stop - 1]:
            stop -= 1
        return start, stop

    def picture(self, description: str) -> Element:
        height = max(map(len, self._lines.values())) * _LINE + 10
        pitch = height + (14 if self._database.instants is None else 26)
        parts = []
        top = 0
        for example, cells in zip(self._examples, self._rows, strict=True):
            if example.is_contrast:
                parts += [
                    tag("path.rule", d=f"M0 {top + 2}H{WIDTH}", stroke_dasharray="3 3"),
                    tag(
                        "text.faint", "For comparison, a case in which it did come", x=0, y=top + 16
                    ),
                ]
                top += 22
            row = self._row(example, cells, height, pitch - 6)
            parts.append(tag("g.case", *row, transform=f"translate(0 {top})"))
            top += pitch
        return picture(WIDTH, top - 4, description, *parts)

    def _row(
        self, example: Example, cells: list[_Cell], height: int, whole: int
    ) -> Iterator[Element]:
        name = wrapped(example.name, 0.9 * (_NAMES - _SPACE), 1 if example.detail else 2)
        lines = [*(("name", line) for line in name), ("faint", example.detail)]
        yield tag("title", f"{example.name} {example.detail}".rstrip())
        for at, (style, line) in enumerate(lines):
            if line:
                yield tag(f"text.{style}", line, x=0, y=14 + at * 13)
        for at in range(len(example.stretches)):
            start, stop = self._window(example, at)
            inside = [
                cell
                for cell in cells
                if start <= cell.start <= cell.stop <= stop
                and (cell.start < cell.stop or start == stop)
            ]
            left, right = inside[0].left - _SPACE / 2, inside[-1].right + _SPACE / 2
            yield tag("rect.window", x=left, y=0, width=right - left, height=whole, rx=3)
        for cell in cells:
            centre = (cell.left + cell.right) / 2
            if cell.is_event:
                yield self._event(example, cell, height)
            elif cell.start < cell.stop:
                middle = 4 + height / 2
                yield tag(
                    "text.faint.middle", f"{cell.stop - cell.start:,}", x=centre, y=middle - 1
                )
                yield tag("text.faint.middle", "more", x=centre, y=middle + 9)
        edges = self._database.case_edges
        if cells[-1].right + 30 < WIDTH and edges is not None and edges[example.sequence, 1]:
            yield tag("text.faint", "end", x=cells[-1].right + 8, y=8 + height / 2)

    def _event(self, example: Example, cell: _Cell, height: int) -> Element:
        database, place = self._database, cell.start
        code = int(database.codes[place])
        box = {"x": cell.left, "y": 4, "width": self._tile, "height": height, "rx": 4}
        is_absent_one = any(database.code_of[each.symbol] == code for each in example.stretches)
        ink = {}
        if place in example.matched:
            tile, style = tag("rect", fill=self._colours[code], **box), "text.middle"
            ink = {"fill": ink_on(self._colours[code])}
        elif is_absent_one:
            tile, style = tag("rect.event.came", **box), "text.middle.absent"
        else:
            tile, style = tag("rect.event", **box), "text.middle.faint"
        label = self._label(place)
        lines = self._lines[label]
        centre = (cell.left + cell.right) / 2
        top = 4 + (height - len(lines) * _LINE) / 2 + 10
        parts = [
            tag(style, line, x=centre, y=top + at * _LINE, **ink) for at, line in enumerate(lines)
        ]
        if database.instants is not None and place != example.matched[0]:
            seconds = float(database.micros[place] - database.micros[example.matched[0]]) / 1e6
            when = offset_text(seconds) if seconds else "same time"
            parts.append(tag("text.faint.middle", when, x=centre, y=height + 16))
        return tag("g", tag("title", label), tile, *parts)
