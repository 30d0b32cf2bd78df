"""Several series on one time axis, with one occasion marked. Times are in seconds."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from onp_core.base.words import DAYS_A_MONTH, MONTHS, number
from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import round_span
from onp_core.model.lanes import codes_by_step, lane_index, months_a_step, step_length, steps_of
from onp_core.model.overview import place_text
from onp_core.rules.series.days import group_name
from onp_core.rules.series.measured import Measured
from onp_core.rules.series.unanswered import Unanswered
from onp_core.rules.series.words import date_words
from onp_core.rules.timeline import timeline_of

_LEAST_STEPS_SHOWN = 48
_DAY = 86_400
_FIRST_MONDAY = 4 * _DAY
_MONTH = DAYS_A_MONTH * _DAY
_ROUND_MONTHS = (1, 2, 3, 6, 12, 24, 60, 120)


class Shade(NamedTuple):
    """A time in which something should be, or stay, away."""

    lanes: tuple[int, ...]
    start: float
    stop: float
    words: str = ""
    is_absent: bool = True


class Curve(NamedTuple):
    seconds: Array
    values: Array
    joined: Array
    """Whether each point joins the next."""


def _month_ticks(start: float, stop: float, least: float) -> Iterator[tuple[float, str]]:
    """At the first of a month, in seconds since 1970. They are at least `least` apart."""
    apart = next((each for each in _ROUND_MONTHS if each * _MONTH >= least), None)
    apart = apart or _ROUND_MONTHS[-1] * math.ceil(least / _MONTH / _ROUND_MONTHS[-1])
    first, last = np.array([start - 1, stop], np.int64).astype("M8[s]").astype("M8[M]").view(int)
    for month in range((first // apart + 1) * apart, last + 1, apart):
        name = f"{MONTHS[month % 12][:3]} " * (apart < 12)
        second = np.datetime64(month, "M").astype("M8[s]").astype(np.int64)
        yield float(second), f"{name}{1970 + month // 12}"


class LaneChart:
    """The group that a place of the woven data lies in."""

    def __init__(self, database: SequenceDatabase, place: int) -> None:
        assert database.as_read is not None
        self.database, (self.steps, self._step_of) = database, database.as_read
        steps, codes = self.steps, self.steps.grouping.codes
        self._group = int(codes[steps.sequence_at(self._step_of[place])])
        sequences = np.flatnonzero(codes == self._group)
        self._own = slice(int(steps.offsets[sequences[0]]), int(steps.offsets[sequences[-1] + 1]))
        if steps.instants is None:
            self.seconds = steps_of(steps)[self._own] + 1.0
        else:
            self.seconds = (steps.micros[self._own] - steps.micros[self._own.start]) / 1e6
        self.step = step_length(steps) / 1e6
        self.shades: list[Shade] = []
        self.other_misses: list[Shade] = []
        self.matched: tuple[int, ...] = ()
        self.intruders: tuple[int, ...] = ()
        self.usual: tuple[int, Array] | None = None
        """A lane, and by step what it would usually be."""
        self.first_lanes: list[int] = []
        self._focus = (self.second_of(place),) * 2
        self.codes = cache(lambda lane: codes_by_step(database.binned[lane])[self._own])

    @property
    def group(self) -> str:
        return "" if self.steps.grouping.names is None else group_name(self.steps, self._group)

    @property
    def order(self) -> list[int]:
        """The occasion's own lanes come first."""
        return list(dict.fromkeys([*self.first_lanes, *range(len(self.database.lanes))]))

    def second_of(self, place: int) -> float:
        return float(self.seconds[self._step_of[place] - self._own.start])

    def lane_of(self, place: int) -> int:
        return int(self.database.lane_of[self.database.codes[place]])

    def value_of(self, place: int) -> float:
        return float(self.database.lanes[self.lane_of(place)].values[self._step_of[place]])

    def extent(self) -> tuple[float, float]:
        return float(self.seconds[0]), float(self.seconds[-1])

    def focus(self) -> tuple[float, float]:
        start, stop = self._focus
        around = max((stop - start) * 0.6, (_LEAST_STEPS_SHOWN * self.step - (stop - start)) / 2)
        first, last = self.extent()
        shift = max(first - self.step - (start - around), 0)
        shift = shift or min(last + self.step - (stop + around), 0)
        return start - around + shift, stop + around + shift

    def show_match(self, found: Occurrences, index: int) -> None:
        timeline, database = timeline_of(found, index), self.database
        origin, (first, last) = self.second_of(timeline.origin), self.extent()
        self.matched, self.intruders = timeline.matched, timeline.intruders
        for window, term in zip(timeline.windows, found.pattern.negated, strict=True):
            lanes = tuple(set(database.lane_of[window.codes].tolist()) - {-1})
            label = database.label(term)
            words = f"{label} showed up" if window.is_broken else f"{found.pattern.lack} {label}"
            span = max(origin + window.start, first), min(origin + window.stop, last)
            self.shades.append(Shade(lanes, *span, words))
        self.first_lanes = [*map(self.lane_of, self.matched)]
        self.first_lanes += [lane for each in self.shades for lane in each.lanes]
        times = [
            *map(self.second_of, self.matched),
            *(at for each in self.shades for at in each[1:3]),
        ]
        self._focus = min(times), max(times)

    def _spans_of(self, found: Occurrences, rows: Array) -> Iterator[tuple[float, float]]:
        starts = self.seconds[self._step_of[found.starts[rows]] - self._own.start]
        if found.spans is None:
            stops = self.seconds[self._step_of[found.ends[rows]] - self._own.start]
        else:
            stops = starts + np.diff(found.spans[rows])[:, 0] / np.timedelta64(1, "s")
        return zip(starts.tolist(), stops.tolist(), strict=True)

    def show_miss(self, checked: Measured, index: int, of_kept: bool) -> None:
        lanes = tuple(range(len(self.database.lanes)))
        if isinstance(checked, Unanswered):
            self._show_answer(checked)
            lanes, words = (self.first_lanes[-1],), checked.caption(index, of_kept)
        else:
            words = checked.comparison(index, of_kept).caption
            named = [self.database.lane_and_label(each)[0] for each in checked.rule.mentions]
            own = lane_index(self.database.lanes, checked.column or "")
            self.first_lanes = [each for each in (*named, own) if each is not None and each >= 0]
            lanes = tuple(self.first_lanes) or lanes
        steps = self._step_of[checked.misses.starts]
        rows = np.flatnonzero((self._own.start <= steps) & (steps < self._own.stop))
        self.other_misses = [Shade(lanes, *span) for span in self._spans_of(checked.misses, rows)]
        (self._focus,) = self._spans_of(
            checked.kept if of_kept else checked.misses, np.array([index])
        )
        self.shades = [Shade(lanes, *self._focus, words, not of_kept)]
        if isinstance(checked, Unanswered):
            start, stop = self._span_of_its_cause(checked, index, of_kept)
            self.shades.append(Shade((self.first_lanes[0],), start, stop, is_absent=False))
            self._focus = start, self._focus[1]

    def _span_of_its_cause(self, checked: Unanswered, index: int, of_kept: bool) -> list[float]:
        """By steps, since a lag may reach over a weekend or a short month."""
        stops, signals = checked.stops, checked.stops.signals
        steps = stops.steps[checked.rows_of(index, of_kept)]
        lag = signals.steps_in(stops.answer.lag)
        earlier = signals.ticks.searchsorted(signals.ticks[steps] - lag)
        return [float(self.seconds[step - self._own.start]) for step in earlier]

    def _show_answer(self, checked: Unanswered) -> None:
        stops = checked.stops
        pair = (
            stops.signals.lane_and_value(name)[0] for name in (stops.answer.cause, checked.column)
        )
        self.first_lanes = [self.database.lanes.index(lane) for lane in pair]
        if self.database.lanes[self.first_lanes[1]].symbols is None:
            usual = np.full(self.steps.size, np.nan)
            usual[stops.steps] = stops.usual
            self.usual = self.first_lanes[1], usual

    def _in_view(self, start: float, stop: float) -> slice:
        first, last = self.seconds.searchsorted([start, stop]).tolist()
        return slice(max(first - 1, 0), last + 1)

    def curve(self, values: Array, start: float, stop: float, most: int) -> Curve:
        """`values` are by step. Thinning keeps the extremes, and a hole leaves a gap."""
        view = self._in_view(start, stop)
        seconds, values = self.seconds[view], values[self._own][view]
        seconds, values = (each[~np.isnan(values)] for each in (seconds, values))
        width = (stop - start) / most
        apart = float(np.median(np.diff(seconds))) if len(seconds) > 1 else self.step
        if len(seconds) > 2 * most:
            firsts = np.flatnonzero(np.diff(seconds // width, prepend=-np.inf))
            extremes = [each.reduceat(values, firsts) for each in (np.minimum, np.maximum)]
            seconds, values = seconds[firsts].repeat(2), np.column_stack(extremes).ravel()
        longest = max(1.5 * apart, 2.5 * width) if self.steps.is_regular else 10 * max(apart, width)
        return Curve(seconds, values, np.diff(seconds, append=np.inf) <= longest)

    def runs(
        self, lane: int, start: float, stop: float, most: int
    ) -> list[tuple[int, float, float]]:
        """The code, start and stop of each run of one symbol."""
        view = self._in_view(start, stop)
        stride = -(-len(self.seconds[view]) // most) or 1
        seconds, codes = self.seconds[view][::stride], self.codes(lane)[view][::stride]
        is_new = (np.diff(codes, prepend=-2) != 0) | (
            np.diff(seconds, prepend=0) > 1.5 * stride * self.step
        )
        firsts = np.flatnonzero(is_new)
        ends = (
            seconds[np.append(firsts[1:], len(codes))[: len(firsts)] - 1]
            + (stride - 0.5) * self.step
        )
        found = zip(
            codes[firsts].tolist(),
            (seconds[firsts] - self.step / 2).tolist(),
            ends.tolist(),
            strict=True,
        )
        return [each for each in found if each[0] >= 0]

    def ticks(self, start: float, stop: float, most: float) -> list[tuple[float, str]]:
        """At round times of the local clock."""
        least, times = (stop - start) / max(most, 1), self.steps.times
        if times is None:
            unit = 10 ** math.floor(math.log10(max(least, 1)))
            apart = next(unit * each for each in (1, 2, 5, 10) if unit * each >= least)
            marks = range(max(math.ceil(start / apart), 0) * apart, math.floor(stop) + 1, apart)
            return [
                (at, f"step {at:,}" if self.steps.instants is None else f"{at:,} s") for at in marks
            ]
        near = min(self._in_view(start, stop).start, len(self.seconds) - 1)
        shift = times[self._own][near].astype(np.int64) / 1e6 - self.seconds[near]
        if least > _MONTH / 2 or months_a_step(self.steps):
            marks_by_month = _month_ticks(start + shift, stop + shift, least)
            return [(at - shift, text) for at, text in marks_by_month]
        span = round_span(least * 1e6).total_seconds()
        span *= math.ceil(least / span)
        first = math.ceil((start + shift - _FIRST_MONDAY) / span) * span + _FIRST_MONDAY
        moments = np.arange(first, stop + shift, span)
        texts = [date_words(np.datetime64(int(at), "s"), span < _DAY) for at in moments]
        if span < _DAY:  # the date is said where it changes
            dates = [text.partition(", ")[0] for text in texts]
            clocks = (
                str(np.datetime64(int(at), "s"))[-8 : None if span < 60 else -3] for at in moments
            )
            texts = [
                clock if at and dates[at - 1] == dates[at] else f"{dates[at][4:]}, {clock}"
                for at, clock in enumerate(clocks)
            ]
        return list(zip((moments - shift).tolist(), texts, strict=True))

    def words_at(self, lane: int, second: float) -> str:
        """The nearest step's value, bin and time."""
        step = int(np.abs(self.seconds - second).argmin())
        own, code = self.database.lanes[lane], int(self.codes(lane)[step])
        text = "blank" if code < 0 else self.database.binned[lane].alphabet[code]
        value = own.values[self._own][step]
        if own.symbols is None and not np.isnan(value):
            text = number(float(f"{value:.7g}")) + f" ({text})" * (code >= 0)
        return f"{own.name}: {text}\n{place_text(self.steps, self._own.start + step)}"
