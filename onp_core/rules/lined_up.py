"""All the matches of a pattern, aligned on their first symbol. A step is one position."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.mining import windows
from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import names_in
from onp_core.rules.check import Checked
from onp_core.rules.narrowing import Narrowing

NOWHERE = -1
MOST_SUMMED_UP = 200_000
_MOST_CURVES = 30
_MOST_POINTS = 120
_MOST_SORTED = 20_000
_MOST_EVENTS = 60
_MOST_MEASURED = 2_000
_USUAL = 0.9
_ENDLESS = 12  # the steps shown of an open end that has no limit
_LEAST_REACHING = 0.1


def _sample(count: int, most: int) -> Array:
    """At random, since every nth match of a daily rhythm could be at one hour."""
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def places_around(database: SequenceDatabase, starts: Array, steps: Array) -> Array:
    """A row a start and a column a step, with NOWHERE beyond the start's own sequence."""
    sequences = database.sequence_at(starts)[:, None]
    places = starts[:, None] + steps
    is_inside = (database.offsets[sequences] <= places) & (places < database.offsets[sequences + 1])
    return np.where(is_inside, places, NOWHERE)


class Window(NamedTuple):
    """Where one negation looks in each of some matches: from a step up to another."""

    symbol: str
    starts: Array
    stops: Array


def _windows(found: Occurrences, rows: Array) -> list[Window]:
    """Without the match's own symbols at their edges."""
    pattern, places = found.pattern, found.places[rows]
    absences = windows.absences(found.database, pattern, places)
    trimmed = []
    for gap, (symbol, (starts, stops), _) in zip(pattern.negated_gaps, absences, strict=True):
        if gap >= 0:
            starts = starts + (starts == places[:, gap])
        if gap < pattern.length - 1:
            stops = stops - (stops == places[:, gap + 1] + 1)
        trimmed.append(Window(symbol, starts - places[:, 0], stops - places[:, 0]))
    return trimmed


def _reach(found: Occurrences) -> tuple[int, int]:
    """The first and the last step of nearly every match, with its open ends."""
    rows = _sample(len(found), _MOST_MEASURED)
    lengths = found.ends[rows] - found.starts[rows]
    firsts, lasts = np.zeros_like(lengths), lengths
    for window in _windows(found, rows):
        firsts, lasts = np.minimum(firsts, window.starts), np.maximum(lasts, window.stops - 1)
    if found.pattern.gap.high is None:
        firsts, lasts = np.maximum(firsts, -_ENDLESS), np.minimum(lasts, lengths + _ENDLESS)
    back, onward = np.quantile([-firsts, lasts], _USUAL, axis=1, method="higher")
    return -int(back), int(onward)


def _steps_with_data(found: Occurrences, first: int, last: int) -> tuple[int, int]:
    """Without the steps at either side that lie beyond nearly every sequence."""
    rows = _sample(len(found), _MOST_MEASURED)
    starts, sequences = found.starts[rows], found.sequences[rows]
    offsets = found.database.offsets
    room = [starts - offsets[sequences], offsets[sequences + 1] - 1 - starts]
    back, onward = np.quantile(room, _USUAL, axis=1, method="higher")
    return max(first, -int(back)), min(last, int(onward))


@dataclass(frozen=True, eq=False)
class Bundle:
    """The curves of the matches, or of the exceptions. Each has a value a step, or NaN."""

    found: Occurrences
    summed_up: int
    """How many of them the quartiles are of."""
    low: Array
    median: Array
    high: Array
    """`low` and `high` are the quartiles. A step that few curves reach has none."""
    reaching: Array
    examples: Array
    """A row for each of a few curves."""


@dataclass(frozen=True, eq=False)
class Curves:
    steps: Array
    bundles: list[Bundle]
    """The matches and then the exceptions, each only if there are any."""
    windows: list[tuple[str, int, int]]
    """For each negation: its symbol, and the median start and stop of its window."""

    def value_range(self) -> tuple[float, float]:
        """That of the bands and the examples. A stray value must not flatten the bands."""
        bands = np.concatenate([edge for each in self.bundles for edge in (each.low, each.high)])
        examples = np.concatenate([each.examples for each in self.bundles])
        low, high = np.nanmin(bands), np.nanmax(bands)
        reach = high - low or np.inf
        return (
            float(np.clip(np.nanmin(examples), low - reach, low)),
            float(np.clip(np.nanmax(examples), high, high + reach)),
        )


def curves_at(database: SequenceDatabase, starts: Array, steps: Array) -> Array:
    assert database.values is not None
    places = places_around(database, starts, steps)
    return np.where(places == NOWHERE, np.nan, database.values[places])


def _bundle(found: Occurrences, steps: Array, control: Control) -> Bundle:
    database = found.database
    assert database.values is not None
    rows = _sample(len(found), MOST_SUMMED_UP)
    starts, sequences = found.starts[rows], found.sequences[rows]
    firsts, ends = database.offsets[sequences], database.offsets[sequences + 1]
    quartiles = np.full((3, len(steps)), np.nan)
    reaching = np.zeros(len(steps), np.int64)
    for at, step in enumerate(steps):
        control.check()
        places = starts + step
        places = places[(firsts <= places) & (places < ends)]
        reaching[at] = len(places)
        if len(places) >= _LEAST_REACHING * len(rows):
            quartiles[:, at] = np.quantile(database.values[places], (0.25, 0.5, 0.75))
    examples = curves_at(database, found.starts[_sample(len(found), _MOST_CURVES)], steps)
    low, median, high = quartiles
    return Bundle(found, len(rows), low, median, high, reaching, examples)


def line_up_curves(checked: Checked, narrowing: Narrowing | None, control: Control) -> Curves:
    """The narrowing leaves at least one match or exception."""
    whole = (checked.misses, checked.kept)
    groups = list(filter(len, whole if narrowing is None else map(narrowing.of, whole)))
    first, last = _reach(groups[0])
    margin = max((last - first) // 2, 3)
    first, last = _steps_with_data(groups[0], first - margin, last + margin)
    stride = (last - first) // _MOST_POINTS + 1
    steps = np.arange(-(-first // stride), last // stride + 1) * stride
    usual = [
        (symbol, int(np.median(starts)), int(np.median(stops)))
        for symbol, starts, stops in _windows(groups[0], _sample(len(groups[0]), _MOST_MEASURED))
    ]
    return Curves(steps, [_bundle(each, steps, control) for each in groups], usual)


class Row(NamedTuple):
    match: int
    places: list[int]
    """One for each step, or NOWHERE."""
    matched: list[int]
    """The steps of the pattern's present symbols."""
    windows: list[tuple[str, int, int]]
    """For each negation: its symbol, and the start and stop of its window."""

    def is_intruder(self, step: int, name: str) -> bool:
        """Whether this symbol at this step breaks a negation."""
        return step not in self.matched and any(
            name in names_in(absent) and start <= step < stop
            for absent, start, stop in self.windows
        )


@dataclass(frozen=True, eq=False)
class Cases:
    """The events around each match."""

    found: Occurrences
    steps: Array
    order: Array
    """The matches, or a sample of very many, with those that go on alike side by side."""
    windows: list[Window]
    """Of all the matches."""

    def rows(self, most: int, including: int) -> list[Row]:
        """Evenly spread over the order, so that each kind of case keeps its share."""
        found = self.found
        count = min(most, len(self.order))
        chosen = self.order[(2 * np.arange(count) + 1) * len(self.order) // (2 * count)]
        if including not in chosen:
            # It takes the row of a neighbour, so that the others stay where they are.
            among = _alike_together(found, np.append(chosen, including), self.steps)
            chosen[min(int((among == including).argmax()), count - 1)] = including
        places = places_around(found.database, found.starts[chosen], self.steps)
        return [
            Row(
                match,
                around,
                (found.places[match] - found.starts[match]).tolist(),
                [
                    (symbol, int(starts[match]), int(stops[match]))
                    for symbol, starts, stops in self.windows
                ],
            )
            for match, around in zip(chosen.tolist(), places.tolist(), strict=True)
        ]


def _alike_together(found: Occurrences, rows: Array, steps: Array) -> Array:
    """By the match's length, then by what follows its first symbol, then by what came before."""
    outward = np.concatenate([steps[steps > 0], steps[steps < 0][::-1]])
    places = places_around(found.database, found.starts[rows], outward)
    codes = np.where(places == NOWHERE, NOWHERE, found.database.codes[places])
    return rows[np.lexsort([rows, *codes.T[::-1], found.ends[rows] - found.starts[rows]])]


def line_up_cases(found: Occurrences) -> Cases:
    """`found` holds at least one match."""
    first, last = _reach(found)
    first, last = _steps_with_data(found, first - 4, last + 5)
    first = max(first, min(last - _MOST_EVENTS, -_MOST_EVENTS // 4))
    steps = np.arange(first, min(last, first + _MOST_EVENTS) + 1)
    order = _alike_together(found, _sample(len(found), _MOST_SORTED), steps)
    return Cases(found, steps, order, _windows(found, np.arange(len(found))))
