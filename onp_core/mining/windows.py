"""Which places a gap reaches from a given place, whether it counts positions or time."""

from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND, AnyGap, ClockGap
from onp_core.model.pattern import Pattern

# Further than any gap, and small enough to add to a place or a time.
_FAR = 1 << 61
NOWHERE = -1


class Spans(NamedTuple):
    """Runs of places, each from its start up to its stop."""

    starts: Array
    stops: Array

    def tally(self, places: Array) -> Array:
        """How many of these sorted places each run holds."""
        return np.maximum(places.searchsorted(self.stops) - places.searchsorted(self.starts), 0)


def first_from(database: SequenceDatabase, places: Array, later: int) -> Array:
    """The first place of each one's sequence that is `later` microseconds on, or more."""
    found = np.empty(len(places), np.int64)
    rows = np.require(places, np.int64, ("C", "W"))
    kernels.find_moments(database.micros, database.offsets, rows, later, found)
    return found


def distances(gap: AnyGap) -> tuple[int, int]:
    """The least and the greatest distance between neighbours, in microseconds or positions."""
    if isinstance(gap, ClockGap):
        return gap.low // MICROSECOND, _FAR if gap.high is None else gap.high // MICROSECOND
    return min(gap.low + 1, _FAR), _FAR if gap.high is None else min(gap.high + 1, _FAR)


def within(
    database: SequenceDatabase, places: Array, gap: AnyGap, nearest: int, furthest: int
) -> Spans:
    """The places at these distances, both included. The gap says what they are measured in."""
    if isinstance(gap, ClockGap):
        return Spans(
            first_from(database, places, nearest), first_from(database, places, furthest + 1)
        )
    sequences = database.sequence_at(places)
    first = database.offsets[sequences]
    end = database.offsets[sequences + 1]
    return Spans((places + nearest).clip(first, end), (places + furthest + 1).clip(first, end))


def ties(database: SequenceDatabase, places: Array, gap: AnyGap) -> Spans:
    """The events at the same time as each. Counted by positions, each stands alone."""
    if isinstance(gap, ClockGap):
        return within(database, places, gap, 0, 0)
    return Spans(places, places + 1)


class Absence(NamedTuple):
    """Where one negation of a pattern looks, for each occurrence."""

    symbol: str
    spans: Spans
    own: Array
    """A row an occurrence, of its places that border the gap. They never count as the symbol."""

    def tally(self, showings: Array) -> Array:
        """How often the symbol, which stands at these sorted places, is in each window."""
        own = Spans(
            np.maximum(self.own, self.spans.starts[:, None]),
            np.minimum(self.own + 1, self.spans.stops[:, None]),
        )
        return self.spans.tally(showings) - own.tally(showings).sum(axis=1)

    def nearest(self, showings: Array, onward: bool) -> Array:
        """For an open end: the first of these sorted places in each window, or the last."""
        padded = np.concatenate((showings, [NOWHERE]))  # so that both ends lead to it
        starts, stops = self.spans
        rows = showings.searchsorted(starts) if onward else showings.searchsorted(stops) - 1
        rows[padded[rows] == self.own[:, 0]] += 1 if onward else -1
        found = padded[rows]
        return np.where((starts <= found) & (found < stops), found, NOWHERE)


def open_end(
    database: SequenceDatabase, places: Array, gap: AnyGap, symbol: str, onward: bool
) -> Absence:
    """The absence of a symbol after each place or, if not `onward`, before it."""
    low, high = distances(gap)
    limits = (low, high) if onward else (-high, -low)
    return Absence(symbol, within(database, places, gap, *limits), places[:, None])


def between(database: SequenceDatabase, borders: Array, gap: AnyGap, symbol: str) -> Absence:
    """The absence of a symbol between the two columns of `borders`."""
    starts = ties(database, borders[:, 0], gap).starts
    return Absence(symbol, Spans(starts, ties(database, borders[:, 1], gap).stops), borders)


def absences(database: SequenceDatabase, pattern: Pattern, places: Array) -> list[Absence]:
    """One for each negation of the pattern, in order. `places` has a row an occurrence."""
    if pattern.by:
        sequences = database.sequence_at(places[:, 0])
        whole = Spans(database.offsets[sequences], database.offsets[sequences + 1])
        return [Absence(pattern.negated[0], whole, places)]
    found = []
    if pattern.before is not None:
        found.append(open_end(database, places[:, 0], pattern.gap, pattern.before, onward=False))
    for at, symbol in enumerate(pattern.absent):
        if symbol is not None:
            found.append(between(database, places[:, at : at + 2], pattern.gap, symbol))
    if pattern.after is not None:
        found.append(open_end(database, places[:, -1], pattern.gap, pattern.after, onward=True))
    return found


def observed_beyond(
    database: SequenceDatabase, places: Array, in_time: bool, onward: bool
) -> Array:
    """How far on from each place, or back, the data was observed: microseconds or positions."""
    sequences = database.sequence_at(places)
    if in_time:
        firsts, lasts = database.observed
        here = database.micros[places]
        return lasts[sequences] - here if onward else here - firsts[sequences]
    offsets = database.offsets
    return offsets[sequences + 1] - 1 - places if onward else places - offsets[sequences]


def runs_past_the_data(
    database: SequenceDatabase, places: Array, gap: AnyGap, onward: bool
) -> Array:
    """Whether each place's open end reaches beyond what was observed."""
    if gap.high is None:
        return np.zeros(len(places), bool)
    return observed_beyond(database, places, isinstance(gap, ClockGap), onward) < distances(gap)[1]


def is_unseen(
    database: SequenceDatabase, places: Array, gap: AnyGap, symbol: str, onward: bool
) -> Array:
    """Whether the symbol could have come in each place's open end without being seen."""
    is_past = runs_past_the_data(database, places, gap, onward)
    if not len(blanks := database.blanks_hiding(symbol)):
        return is_past
    return is_past | (open_end(database, places, gap, symbol, onward).spans.tally(blanks) > 0)
