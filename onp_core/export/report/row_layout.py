"""Which events of a few cases get room in their rows, and where."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from onp_core.export.report.examples import Example
from onp_core.export.report.lettering import width_of
from onp_core.model.database import SequenceDatabase

SPACE = 6
_FOLD = 32
_EMPTY_WINDOW = 20
_MOST_EVENTS = 30


class Cell(NamedTuple):
    """One event, a fold of those that are not drawn, or room for a window that holds none."""

    start: int
    stop: int
    left: float
    right: float
    is_event: bool

    def moved(self, by: float) -> "Cell":
        return self._replace(left=self.left + by, right=self.right + by)


class Row:
    def __init__(self, database: SequenceDatabase, example: Example) -> None:
        self.example = example
        self.first, self.end = database.offsets[example.sequence : example.sequence + 2].tolist()
        self.needed = {*example.matched, *example.intruders[:1]}
        self.windows = [example.window(each) for each in example.stretches]
        near = {
            place
            for centre in self.needed
            for place in range(centre - _MOST_EVENTS, centre + _MOST_EVENTS)
            if self.first <= place < self.end
        }
        wishes = [*self._elsewhere(database), *sorted(near, key=self._remoteness)]
        self.wishes = [place for place in dict.fromkeys(wishes) if place not in self.needed]
        """The further places to draw, the most telling first."""
        del self.wishes[_MOST_EVENTS:]

    def _remoteness(self, place: int) -> tuple[int, int]:
        is_inside = any(start <= place < stop for start, stop in self.windows)
        return min(abs(place - centre) for centre in self.needed) * (1 if is_inside else 3), -place

    def _elsewhere(self, database: SequenceDatabase) -> Iterator[int]:
        """For each absent symbol, where it came nearest to its window."""
        for stretch in () if self.example.is_contrast else self.example.stretches:
            is_it = np.isin(
                database.codes[self.first : self.end], database.codes_of(stretch.symbol)
            )
            places = self.first + np.flatnonzero(is_it)
            if len(places):
                distances = np.maximum(stretch.start - places, places - stretch.stop)
                yield int(places[distances.argmin()])

    def cells(self, places: set[int], tile: float) -> list[Cell]:
        """With the pattern's first symbol at 0. A fold never straddles the edge of a window."""
        edges = {self.first, self.end, *places, *(place + 1 for place in places)}
        ordered = sorted(edges.union(*self.windows))
        cells = []
        left = origin = 0.0
        for start, stop in zip(ordered, [*ordered[1:], self.end], strict=True):
            if (start, start) in self.windows:
                cells.append(Cell(start, start, left, left + _EMPTY_WINDOW, False))
                left += _EMPTY_WINDOW + SPACE
            if start < stop:
                width = tile if start in places else max(_FOLD, width_of(f"{stop - start:,}") + 4)
                cells.append(Cell(start, stop, left, left + width, start in places))
                origin = left if start == self.example.matched[0] else origin
                left += width + SPACE
        return [cell.moved(-origin) for cell in cells]


def whole_rows(rows: list[Row], tile: float, width: float) -> list[list[Cell]] | None:
    """Every event, with the rows' starts under each other; None if they are too long."""
    if any((row.end - row.first) * (tile + SPACE) > width for row in rows):
        return None
    laid = [row.cells(set(range(row.first, row.end)), tile) for row in rows]
    laid = [[cell.moved(-cells[0].left) for cell in cells] for cells in laid]
    return laid if all(cells[-1].right <= width for cells in laid) else None


def aligned_rows(rows: list[Row], tile: float, width: float) -> list[list[Cell]] | None:
    """With the pattern's first symbols under each other; None if even its own events overflow."""

    def fits(laid: list[list[Cell]]) -> bool:
        return max(each[-1].right for each in laid) - min(each[0].left for each in laid) <= width

    drawn = [set(row.needed) for row in rows]
    laid = [row.cells(row.needed, tile) for row in rows]
    if not fits(laid):
        return None
    for wishes in zip_longest(*(row.wishes for row in rows)):
        for at, place in enumerate(wishes):
            if place is not None:
                tried = [*laid[:at], rows[at].cells(drawn[at] | {place}, tile), *laid[at + 1 :]]
                if fits(tried):
                    laid = tried
                    drawn[at].add(place)
    left = min(cells[0].left for cells in laid)
    return [[cell.moved(-left) for cell in cells] for cells in laid]
