"""A stream, checked: the times at which it fell silent."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from onp_core.base.words import counted
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array
from onp_core.model.gaps import MICROSECOND, ROUND_SPANS, span_words
from onp_core.model.scheduled import Stream
from onp_core.model.sequences import as_read
from onp_core.reading.cells.time_values import DAY
from onp_core.results.sentence import quoted
from onp_core.rules.check import check_occasions
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import refuse_unknown_groups
from onp_core.rules.series.measured import Calendar, Comparison, Measured, occurrences
from onp_core.rules.series.streams import NO_EVENTS, Watched, streams_of
from onp_core.rules.series.usual_waits import streams_by
from onp_core.rules.series.waiting import counts_in_like_times, period_for
from onp_core.rules.series.words import date_words, group_words, length_words
from onp_core.rules.usual import longest_wait

_POINTS = 120
_EVENTS_A_POINT = 4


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

    @property
    def sequence_names(self) -> list[str] | None:
        if not self.stream.of_each_group or self.rule.usual is None:
            return None
        return [str(self._wait(index)[0].group) for index in range(self.broken)]

    @property
    def what(self) -> str:
        if self.stream.symbol:
            return quoted(self.database, self.stream.symbol)
        if self.stream.column is not None:
            return f"reading of “{self.stream.column}”"
        return "reading of any column" if self.database.lanes else "event"

    @property
    def occasion(self) -> str:
        return "wait"

    @property
    def _longest(self) -> str:
        assert self.misses.spans is not None
        watched, wait = self._wait(self.leading)
        where = f" in {group_words((watched.group,))}" if watched.group is not None else ""
        since = date_words(self.misses.spans[self.leading, 0], self._has_clock)
        text = f"No {self.what} came{where} for {self._length(watched, wait)} from {since}"
        return f"{text} to the end of the data" if wait + 1 == len(watched.places) else text

    @property
    def brief(self) -> str:
        others = f", the longest of {self.broken:,} silences" if self.broken > 1 else ""
        return f"{self._longest}{others}."

    @property
    def sentence(self) -> str:
        if not self.broken:
            return f"No {self.what} was overdue in {counted(self.out_of, self.occasion)}."
        watched, wait = self._wait(self.leading)
        text = self._longest
        usual = max(float(f"{self.usual[self.leading]:.2g}"), 1)
        if span := longest_wait(self.rule.usual):
            text += f", where {span_words(span)} is the limit."
        elif beat := watched.waits.beat:
            due = self.usual[self.leading]
            every = length_words(beat)
            every = every if " and " in every else every.removeprefix("1 ")
            text += f", when {due:,} {'was' if due == 1 else 'were'} due"
            length = watched.waits.stops[wait] - watched.waits.starts[wait]
            is_due_throughout = watched.waits.is_even and 2 * (due + 1) * beat > length
            text += f", at one every {every}." if is_due_throughout else "."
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
        group = self._wait(index, of_kept)[0].group
        return (f"{group}, " if group else "") + date_words(spans[index, 0], self._has_clock)

    def comparison(self, index: int, of_kept: bool = False) -> Comparison:
        """Events in even stretches around the wait, and in the same stretches of near weeks."""
        watched, wait = self._wait(index, of_kept)
        waits, times = watched.waits, watched.waits.starts
        start, stop = int(times[wait]), int(waits.stops[wait])
        spacing = (stop - start) / max(np.nan_to_num(waits.usual[wait]), 1)
        if longest_wait(self.rule.usual):  # its limit says nothing of how often events come
            spacing = float(np.median(waits.stops - waits.starts))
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
        seen[(edges[1:] <= times[0] + 1) | (edges[:-1] > waits.stops[-1])] = np.nan
        like = counts_in_like_times(times, edges[:-1] - 1, edges[1:], period_for(times))
        band = np.full((2, len(seen)), np.nan)
        # A file of a day or two cannot show what is usual for a rule that was made elsewhere.
        has_band = self.rule.usual is None or period_for(times) >= DAY
        is_known = np.isfinite(like).any(axis=1) & has_band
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
    if rule.usual is None:
        watched = list(streams_of(stream, matcher)) or [NO_EVENTS]
        refuse_unknown_groups(data, stream.groups)
    else:
        watched = list(streams_by(rule.usual, stream, matcher)) or [NO_EVENTS]
    assert data.times is not None
    firsts = np.concatenate([each.places for each in watched])
    lasts = np.concatenate([np.append(each.places[1:], each.places[-1:]) for each in watched])
    lengths = np.concatenate([each.waits.stops - each.waits.starts for each in watched])
    head_starts = data.micros[firsts] - np.concatenate([each.waits.starts for each in watched])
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
        spans[:, 0] -= head_starts[rows].astype("m8[us]")
        is_at_an_edge = places[:, 0] == places[:, 1]
        spans[is_at_an_edge, 1] = (spans[:, 0] + lengths[rows].astype("m8[us]"))[is_at_an_edge]
        is_elsewhere = np.diff(data.sequence_at(places))[:, 0] != 0
        places[is_elsewhere, 1] = places[is_elsewhere, 0]
        found.append(occurrences(rule, database, places, spans, undecided))
    levels = usual[missed].round().astype(np.int64), np.zeros(len(missed), np.int64)
    return Silences(rule, found[0], found[1], *levels, stream, watched, missed, kept)
