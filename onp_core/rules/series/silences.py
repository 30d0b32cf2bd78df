"""A stream, checked: the times at which it fell silent."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.base.words import counted
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND, ROUND_SPANS
from onp_core.model.scheduled import Stream
from onp_core.reading.cells.time_values import DAY
from onp_core.results.sentence import quoted
from onp_core.rules.check import check_occasions
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import as_read, group_codes
from onp_core.rules.series.measured import Calendar, Comparison, Measured, occurrences
from onp_core.rules.series.waiting import (
    LEAST_WAITS,
    Waits,
    counts_in_like_times,
    even_wait,
    hidden_by_chance,
    period_for,
    waits_of,
)
from onp_core.rules.series.words import date_words, group_words, length_words

_LONG_LIVED = 0.5  # of the data's time
_TURNS_SEEN = 100_000
_POINTS = 120
_EVENTS_A_POINT = 4


class Watched(NamedTuple):
    """One stream with its waits."""

    places: Array
    """Its events in order of time, as places in the data as read."""
    waits: Waits
    is_missed: Array
    group: int | None = None


_NONE = np.zeros(0, np.int64)
_NO_EVENTS = Watched(_NONE, Waits(_NONE, _NONE, np.zeros(0), 0, None), np.zeros(0, bool))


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


def _watch(database: SequenceDatabase, lives: Lives, places: Array) -> Watched:
    data = as_read(database)
    places = places[data.is_observed[places]]
    times = data.micros[places]
    if (times[1:] < times[:-1]).any():
        places = places[times.argsort()]
        times = data.micros[places]
    offsets = None
    if data.times is not None and data.times is not data.instants:
        offsets = data.times.view(np.int64)[places] - times
    if not len(times):
        return _NO_EVENTS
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


def streams_of(stream: Stream, matcher: Matcher) -> Iterator[Watched]:
    database, lives = matcher.database, matcher.derived(Lives)
    data, whole = as_read(database), matcher.derived(_whole_stream, lives)
    if stream.symbol is None and not stream.of_each_group:
        yield whole
        return
    places = np.arange(data.size) if stream.symbol is None else matcher.places_of(stream.symbol)
    if stream.symbol is not None and database.as_read is not None:
        places = database.as_read.places[places]
    if not stream.of_each_group:
        yield _part_of(whole, _watch(database, lives, places))
        return
    codes = data.grouping.codes[data.sequence_at(places)]
    order = codes.argsort(kind="stable")
    groups, firsts = np.unique(codes[order], return_index=True)
    wanted = set(group_codes(data, stream.groups))
    for group, own in zip(groups.tolist(), np.split(places[order], firsts[1:]), strict=False):
        if not wanted or group in wanted:
            yield _part_of(whole, _watch(database, lives, own))._replace(group=group)


@dataclass(frozen=True, eq=False)
class Silences(Measured):
    stream: Stream
    watched: list[Watched]
    missed_waits: Array
    kept_waits: Array
    """Both count through the waits of all `watched`, one stream after the other."""

    @cached_property
    def _firsts(self) -> Array:
        return np.cumsum([0, *(len(each.places) for each in self.watched)])

    def _wait(self, index: int, of_kept: bool = False) -> tuple[Watched, int]:
        wait = int((self.kept_waits if of_kept else self.missed_waits)[index])
        which = int(self._firsts.searchsorted(wait, "right")) - 1
        return self.watched[which], wait - int(self._firsts[which])

    @property
    def leading(self) -> int:
        """The longest."""
        assert self.misses.spans is not None
        return int(np.lexsort((self.misses.spans[:, 0], -np.diff(self.misses.spans)[:, 0]))[0])

    def _length(self, watched: Watched, wait: int) -> str:
        return length_words(watched.waits.stops[wait] - watched.waits.starts[wait])

    def _group(self, watched: Watched) -> str:
        names = as_read(self.database).grouping.names
        if watched.group is None:
            return ""
        return str(watched.group + 1 if names is None else names[watched.group])

    @property
    def what(self) -> str:
        return quoted(self.database, self.stream.symbol) if self.stream.symbol else "event"

    @property
    def sentence(self) -> str:
        if not self.broken:
            return f"No {self.what} was overdue in {counted(self.out_of, 'wait')}."
        assert self.misses.spans is not None
        watched, wait = self._wait(self.leading)
        where = f" in {group_words((self._group(watched),))}" if watched.group is not None else ""
        since = date_words(self.misses.spans[self.leading, 0], self._has_clock)
        text = f"No {self.what} came{where} for {self._length(watched, wait)} from {since}"
        if wait + 1 == len(watched.places):
            text += " to the end of the data"
        usual = max(float(f"{self.usual[self.leading]:.2g}"), 1)
        if beat := watched.waits.beat:
            due = self.usual[self.leading]
            every = length_words(beat)
            every = every if " and " in every else every.removeprefix("1 ")
            text += f", when {due:,} {'was' if due == 1 else 'were'} due"
            text += f", at one every {every}." if watched.waits.is_even else "."
        else:
            text += f", when about {usual:,.0f} usually do."
        return text + (
            f" That is the longest of {self.broken:,} silences." if self.broken > 1 else ""
        )

    @cached_property
    def _has_clock(self) -> bool:
        assert self.misses.spans is not None and self.kept.spans is not None
        some = np.append(self.misses.spans, self.kept.spans[:100]).view(np.int64)
        return bool((some % DAY).any())

    @cached_property
    def calendar(self) -> Calendar:
        assert self.misses.spans is not None and self.kept.spans is not None
        kept = self.kept.spans[:, 0].view(np.int64) // DAY
        first = int(kept.min(initial=0))
        days = first + np.flatnonzero(np.bincount(kept - first))
        return Calendar(days, self.misses.spans.view(np.int64) // DAY, 7, True)

    def name(self, index: int, of_kept: bool = False) -> str:
        spans = (self.kept if of_kept else self.misses).spans
        assert spans is not None
        group = self._group(self._wait(index, of_kept)[0])
        return (f"{group}, " if group else "") + date_words(spans[index, 0], self._has_clock)

    def comparison(self, index: int, of_kept: bool = False) -> Comparison:
        """Events in even stretches around the wait, and in the same stretches of near weeks."""
        watched, wait = self._wait(index, of_kept)
        waits, times = watched.waits, watched.waits.starts
        start, stop = int(times[wait]), int(waits.stops[wait])
        spacing = (stop - start) / max(np.nan_to_num(waits.usual[wait]), 1)
        least = waits.beat or max(
            3 * (stop - start) / _POINTS, min(_EVENTS_A_POINT * spacing, (stop - start) / 4)
        )
        if not self._has_clock:
            least = max(least, DAY)
        spans = (span // MICROSECOND for span in ROUND_SPANS)
        width = waits.beat or next((span for span in spans if span >= least), int(least))
        width *= -(-3 * (stop - start) // (_POINTS * width)) or 1
        around = max((stop - start) // width, 8)
        first = start + width // 2 if waits.beat else start + 1
        edges = first + width * np.arange(-around, (stop - start) // width + around + 1)
        seen = np.diff(times.searchsorted(edges)).astype(float)
        seen[(edges[1:] < times[0]) | (edges[:-1] > waits.stops[-1])] = np.nan
        like = counts_in_like_times(times, edges[:-1] - 1, edges[1:], period_for(times))
        band = np.full((2, len(seen)), np.nan)
        is_known = np.isfinite(like).any(axis=1)
        if is_known.any():
            band[:, is_known] = np.nanquantile(like[is_known], (0.25, 0.75), axis=1)
        spans_of = (self.kept if of_kept else self.misses).spans
        assert spans_of is not None
        window = ((start - edges[0]) / width - 0.5, (stop - edges[0]) / width - 0.5)
        ticks = [
            (at, date_words(moment, self._has_clock))
            for at, moment in zip(window, spans_of[index], strict=True)
        ]
        return Comparison(
            self.name(index, of_kept),
            f"events in {length_words(width)}",
            seen,
            band[0],
            band[1],
            window,
            ticks,
            f"no {self.what} for {self._length(watched, wait)}",
            ("seen", "usual"),
            not of_kept,
        )


@check_occasions.register
def _at_its_waits(stream: Stream, rule: Rule, matcher: Matcher) -> Silences:
    database = matcher.database
    data = as_read(database)
    if data.times is None or data.instants is None:
        raise InputError("A silence needs dates. Name their column with ", Mention("time"), ".")
    watched = list(streams_of(stream, matcher)) or [_NO_EVENTS]
    firsts = np.concatenate([each.places for each in watched])
    lasts = np.concatenate([np.append(each.places[1:], each.places[-1:]) for each in watched])
    lengths = np.concatenate([each.waits.stops - each.waits.starts for each in watched])
    usual = np.concatenate([each.waits.usual for each in watched])
    is_missed = np.concatenate([each.is_missed for each in watched])
    order = firsts.argsort(kind="stable")
    order = order[lengths[order] > 0]
    is_undecided = np.isnan(usual[order])
    missed, kept = order[is_missed[order]], order[~is_missed[order] & ~is_undecided]
    found = []
    for rows, undecided in ((missed, firsts[order[is_undecided], None].repeat(2, 1)), (kept, None)):
        places = np.column_stack((firsts[rows], lasts[rows]))
        spans = data.times[places]
        spans[:, 1] += np.where(places[:, 0] == places[:, 1], lengths[rows], 0).astype("m8[us]")
        is_elsewhere = np.diff(data.sequence_at(places))[:, 0] != 0
        places[is_elsewhere, 1] = places[is_elsewhere, 0]
        found.append(occurrences(rule, database, places, spans, undecided))
    levels = usual[missed].round().astype(np.int64), np.zeros(len(missed), np.int64)
    return Silences(rule, found[0], found[1], *levels, stream, watched, missed, kept)
