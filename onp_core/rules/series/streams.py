"""The events of a stream, and which of its waits are silences beside the rest of the data."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import find_lane
from onp_core.model.scheduled import Stream
from onp_core.model.sequences import Sequences, as_read
from onp_core.rules.series.days import group_name
from onp_core.rules.series.waiting import (
    LEAST_WAITS,
    Waits,
    counts_in_like_times,
    even_wait,
    hidden_by_chance,
    period_for,
    waits_of,
)

_LONG_LIVED = 0.5  # of the data's time
_TURNS_SEEN = 100_000


class Watched(NamedTuple):
    """One stream with its waits."""

    places: Array
    """Its events in order of time, as places in the data as read."""
    waits: Waits
    is_missed: Array
    group: str | None = None


_NONE = np.zeros(0, np.int64)
NO_EVENTS = Watched(_NONE, Waits(_NONE, _NONE, np.zeros(0), 0, None), np.zeros(0, bool))


class Lives:
    """Each group's first and last instant, and its number of events."""

    def __init__(self, database: SequenceDatabase) -> None:
        data = as_read(database)
        codes = data.grouping.codes
        sizes = np.bincount(codes, data.lengths)
        firsts, lasts = np.full(len(sizes), np.inf), np.full(len(sizes), -np.inf)
        np.minimum.at(firsts, codes, data.micros[data.offsets[:-1]].astype(float))
        np.maximum.at(lasts, codes, data.micros[data.offsets[1:] - 1].astype(float))
        self.firsts, self.lasts = (each[sizes > 0].clip(*data.extent) for each in (firsts, lasts))
        self.sizes = sizes[sizes > 0]
        self._extent = data.extent

    @cached_property
    def are_cases(self) -> bool:
        """Cases come and go. Other groups go on, as devices do."""
        span = self.lasts.max() - self.firsts.min()
        is_long = (self.lasts - self.firsts >= _LONG_LIVED * span) & (self.sizes > LEAST_WAITS)
        return len(self.sizes) > 1 and bool(2 * self.sizes[is_long].sum() < self.sizes.sum())

    @property
    def overlap(self) -> bool:
        return bool((np.sort(self.firsts)[1:] < np.sort(self.lasts)[:-1]).any())

    @cached_property
    def full_flow(self) -> tuple[float, float]:
        """A log of cases is thin while the first cases get under way, and the last ones end."""
        if not self.are_cases:
            return -np.inf, np.inf
        start, end = self._extent
        usual = float(np.quantile(self.lasts - self.firsts, 0.9))
        first_ends, last_starts = np.quantile(self.lasts, 0.01), np.quantile(self.firsts, 0.99)
        return max(start + usual, float(first_ends)), min(end - usual, float(last_starts))


def in_order(data: Sequences, places: Array) -> Array:
    """Those that were observed, by time."""
    places = places[data.is_observed[places]]
    times = data.micros[places]
    return places[times.argsort()] if (times[1:] < times[:-1]).any() else places


def _watch(database: SequenceDatabase, lives: Lives, places: Array) -> Watched:
    data = as_read(database)
    places = in_order(data, places)
    times = data.micros[places]
    offsets = None
    if data.times is not None and data.times is not data.instants:
        offsets = data.times.view(np.int64)[places] - times
    if not len(times):
        return NO_EVENTS
    waits = waits_of(times, data.extent[1], data.size, offsets)
    start, end = lives.full_flow
    is_at_edge = (waits.starts < start) | (waits.stops >= end)
    waits.usual[is_at_edge & (waits.usual > waits.limit)] = np.nan
    return Watched(places, waits, waits.usual > waits.limit)


def _whole_stream(database: SequenceDatabase, lives: Lives) -> Watched:
    data = as_read(database)
    whole = _watch(database, lives, np.arange(data.size))
    if whole.waits.beat is None or not whole.is_missed.any():
        return whole
    # Where devices or symbols take turns, a gap shorter than a turn is one of them alone.
    places = whole.places[:_TURNS_SEEN]
    owners = data.grouping.codes[data.sequence_at(places)].astype(np.int64)
    owners *= not lives.are_cases
    if data is database and database.values is None:
        owners = owners * len(database.alphabet) + database.codes[places]
    order = owners.argsort(kind="stable")
    turn = even_wait(np.diff(data.micros[places[order]])[np.diff(owners[order]) == 0]) or 0
    is_of_all = whole.waits.stops - whole.waits.starts > turn + whole.waits.beat / 2
    return whole._replace(is_missed=whole.is_missed & is_of_all)


def _part_of(whole: Watched, part: Watched) -> Watched:
    """A symbol or a group is not blamed for the time in which all else was quiet too."""
    waits, rows = part.waits, np.flatnonzero(part.is_missed)
    if not len(rows):
        return part
    starts, stops, times = waits.starts[rows], waits.stops[rows], whole.waits.starts
    silent = np.column_stack((times, whole.waits.stops))[whole.is_missed]
    is_own = np.ones(len(rows), bool)
    if len(silent):
        so_far = np.append(0, np.diff(silent).cumsum()).repeat(2)[1:-1]
        shared = np.interp(stops, silent.ravel(), so_far) - np.interp(
            starts, silent.ravel(), so_far
        )
        is_own = 2 * shared < stops - starts
    if waits.beat is None:
        like = counts_in_like_times(times, starts, stops, period_for(times))
        others = np.nan_to_num(like).sum(axis=1) / np.isfinite(like).sum(axis=1).clip(min=1)
        others -= waits.usual[rows]
        seen = times.searchsorted(stops) - times.searchsorted(starts, "right")
        is_own &= (others <= waits.limit) | (waits.usual[rows] * seen > waits.limit * others)
        # Events that come in runs, with none of the others between, count once a run.
        runs = np.mean(np.diff(times.searchsorted(waits.starts)) > 1)
        by_chance = 1 - len(waits.starts) / len(times)
        is_own &= waits.usual[rows] * runs >= hidden_by_chance(len(times)) * by_chance
    is_missed = part.is_missed.copy()
    is_missed[rows] = is_own
    return part._replace(is_missed=is_missed)


def events_of(stream: Stream, matcher: Matcher) -> dict[str | None, Array]:
    """Places in the data as read: those of each group by its name, or all of them under None."""
    database, data = matcher.database, as_read(matcher.database)
    if data.times is None or data.instants is None:
        raise InputError("A silence needs dates. Name their column with ", Mention("time"), ".")
    places = np.arange(data.size) if stream.symbol is None else matcher.places_of(stream.symbol)
    if stream.symbol is not None and database.as_read is not None:
        places = database.as_read.places[places]
    if stream.column not in (None, data.quantity):
        places = places[find_lane(data, str(stream.column)).is_known]
    if not stream.of_each_group:
        return {None: places}
    codes = data.grouping.codes[data.sequence_at(places)]
    order = codes.argsort(kind="stable")
    groups, firsts = np.unique(codes[order], return_index=True)
    names, wanted = (group_name(data, code) for code in groups), set(stream.groups)
    every = zip(names, np.split(places[order], firsts[1:]), strict=False)
    return {name: own for name, own in every if not wanted or name in wanted}


def streams_of(stream: Stream, matcher: Matcher) -> Iterator[Watched]:
    events = events_of(stream, matcher)
    database, lives = matcher.database, matcher.derived(Lives)
    whole = matcher.derived(_whole_stream, lives)
    if stream == Stream():
        yield whole
        return
    for group, places in events.items():
        yield _part_of(whole, _watch(database, lives, places))._replace(group=group)
