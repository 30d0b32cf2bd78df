"""One value a period, by the local clock: a day with a clock change has 23 or 25 hours."""

from dataclasses import replace

import numpy as np

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.model.attributes import commonest
from onp_core.model.database import Array
from onp_core.reading.cells.time_values import (
    DAY,
    HOUR,
    UNKNOWN,
    Times,
    instants_in,
    local_clock,
    needs_dates,
)
from onp_core.reading.every import SUMMARIES, Every
from onp_core.reading.sequences.holes import filled_in, longest_hole, missing_steps
from onp_core.reading.sequences.readings import Places, Readings, firsts_of, tidied
from onp_core.reading.sequences.sampling import MONTH, Grid, find_grid, step_noun
from onp_core.reading.sequences.totals import differences

# Counts may have this many empty periods for each row, and a small file this many in all.
_MOST_EMPTY_RATIO, _ALWAYS_COUNTABLE = 100, 1_000_000
_FIRST_MONDAY = 4 * DAY
_REDUCERS = {"mean": np.add, "sum": np.add, "count": np.add, "min": np.minimum, "max": np.maximum}


class _Periods:
    """Numbers the periods, and says when each starts."""

    def __init__(self, every: Every, times: Times) -> None:
        self._months, self.length = every.months, every.micros or every.months * MONTH
        # A clock change moves whole periods that fit into an hour, so those go by the instant.
        self._by_instant = not HOUR % self.length
        first = int(times.local.min())
        self._origin = first - ((first - _FIRST_MONDAY) % (7 * DAY) if every.unit == "w" else 0)
        self._origin -= self._origin % DAY
        if self._by_instant:
            self._origin -= int(_offsets(times)[0]) % self.length

    def numbers(self, times: Times) -> Array:
        if self._months:
            months = times.local.view("datetime64[us]").astype("datetime64[M]")
            return months.view(np.int64) // self._months
        moments = times.instants if self._by_instant else times.local
        return (moments - self._origin) // self.length

    def _starts(self, numbers: Array) -> Array:
        if self._months:
            months = (numbers * self._months).view("datetime64[M]")
            return months.astype("datetime64[us]").view(np.int64)
        return self._origin + numbers * self.length

    def lengths(self, numbers: Array) -> Array:
        """Leaving aside clock changes."""
        return self._starts(numbers + 1) - self._starts(numbers)

    def time_left(self, numbers: Array, times: Times) -> Array:
        """From each time to the end of its period."""
        return self._starts(numbers + 1) - (times.instants if self._by_instant else times.local)

    def times(self, numbers: Array, near: Times) -> Times:
        """When these periods start. Without a zone, `near` tells each one's offset from UTC."""
        starts, offsets, zone = self._starts(numbers), _offsets(near), near.zone
        if self._by_instant:
            instants, clock = starts, local_clock(starts, zone) if zone else starts + offsets
        else:
            instants, clock = starts - offsets, starts
            if zone:
                exact = instants_in(zone, clock, "earliest")
                # A start that the clocks skipped is the moment at which they did.
                by_the_day_before = instants_in(zone, clock - DAY, "earliest") + DAY
                instants = np.where(exact == UNKNOWN, by_the_day_before, exact)
        return near._replace(
            instants=instants, clock=None if near.clock is None else clock, nanos=None
        )


def _offsets(times: Times) -> Array:
    return times.local - times.instants


def by_period(
    readings: Readings, every: Every, are_totals: bool, notes: list[str]
) -> tuple[Places, Grid, str]:
    """`readings` are in order. Gives the places, their grid, and what to call a step."""
    times = readings.times
    if times is None or not times.has_unit or (every.months and times.clock is None):
        raise needs_dates(Mention("every"))
    summary = _summary(readings, every, are_totals)
    periods = _Periods(every, times)
    grid = Grid(np.zeros(0, np.int64), periods.length, 1, 1, months=every.months)
    noun = step_noun(grid, has_unit=True)
    rows = Places(readings, periods.numbers(times))
    if summary == "count":
        ones = readings.is_known.astype(float)
        rows = rows._replace(
            readings=replace(readings, values=ones, symbols=None, quantity="count")
        )
    elif not (is_known := readings.is_known).all():
        notes.append(f"{counted(int((~is_known).sum()), 'unknown value')} left out")
        rows = rows.take(is_known)
    what = "The last value" if summary == "last" else f"The {SUMMARIES[summary].lower()}"
    notes.append(Note(f"{what} of each {noun} was taken", "every"))
    if are_totals and summary != "last":
        rows = _differences(rows, periods, notes)
    rows = _period_by_period(rows)
    firsts = firsts_of(rows.readings.same_group & (np.diff(rows.ticks) == 0))
    if summary == "sum":
        notes += _doubts_about_sums(rows, firsts, periods, are_totals)
    places = _summed_up(rows, firsts, summary)
    if summary == "count":
        places = _with_empty_periods(places, len(rows.ticks), noun)
    assert places.readings.times is not None
    starts = periods.times(places.ticks, places.readings.times)
    places = places._replace(readings=replace(places.readings, times=starts))
    if are_totals and summary == "last":
        places = differences(places, notes)
    if not places.readings.is_known.any():
        raise InputError(f"No {noun} has a known value. Check ", Mention("every"), ".")
    return places, grid._replace(ticks=places.ticks), noun


def _summary(readings: Readings, every: Every, are_totals: bool) -> str:
    if readings.symbols is None:
        return every.summary or ("sum" if are_totals else "mean")
    if every.summary not in (None, "last", "count"):
        raise InputError(
            f"The values are categories, which have no {every.summary}. Let ",
            Mention("every"),
            " take the last, or count them.",
        )
    return every.summary or "last"


def _differences(rows: Places, periods: _Periods, notes: list[str]) -> Places:
    """What was added while a meter was silent past a period's end belongs to neither side."""
    times, same_group = rows.readings.times, rows.readings.same_group
    later = differences(rows, notes, are_summed=True)
    assert times is not None
    longest = max(1.5 * np.quantile(times.gaps()[same_group], 0.75), periods.length / 10)
    ends_early = periods.time_left(rows.ticks, times)[:-1] > longest
    crosses = same_group & (np.diff(rows.ticks) > 0) & ends_early
    is_spoilt = crosses | np.append(crosses[1:], False)
    later.readings.values[is_spoilt[same_group]] = np.nan
    return later


def _period_by_period(rows: Places) -> Places:
    """When the clocks go back, a period such as 45 minutes may come round again."""
    same_group = rows.readings.same_group
    if not (same_group & (np.diff(rows.ticks) < 0)).any():
        return rows
    return rows.take(np.lexsort((rows.ticks, np.append(0, (~same_group).cumsum()))))


def _summed_up(rows: Places, firsts: Array, summary: str) -> Places:
    readings, edges = rows.readings, np.append(firsts, len(rows.ticks))
    if summary == "last":
        values = readings.values[edges[1:] - 1]
    else:
        with np.errstate(over="ignore"):
            values = _REDUCERS[summary].reduceat(readings.values, firsts)
        values[np.isinf(values)] = np.nan
    if summary in ("mean", "sum"):
        sizes = np.maximum(np.maximum.reduceat(np.abs(readings.values), firsts), np.abs(values))
        counts = np.diff(edges) if summary == "mean" else 1
        values = tidied(values / counts, sizes / counts)
    places = rows.take(firsts)
    attributes = tuple(
        replace(each, codes=commonest(each.codes, edges)) for each in readings.attributes
    )
    return places._replace(readings=replace(places.readings, values=values, attributes=attributes))


def _with_empty_periods(places: Places, rows: int, noun: str) -> Places:
    empty = missing_steps(places)
    if empty > min(_MOST_EMPTY_RATIO * rows + _ALWAYS_COUNTABLE, limits.SYMBOLS - rows):
        raise InputError(
            f"{counted(empty, noun)} would be empty, for {counted(rows, 'row')}."
            f"{longest_hole(places)} Give ",
            Mention("every"),
            " a longer period, or keep a span with ",
            Mention("from_"),
            " and ",
            Mention("to"),
            ".",
        )
    return filled_in(places, None, number=0)


def _doubts_about_sums(
    rows: Places, firsts: Array, periods: _Periods, are_totals: bool
) -> list[str]:
    """In a regular series, a reading that is missing or comes twice falsifies its sum."""
    readings, times = rows.readings, rows.readings.times
    assert times is not None
    grid = find_grid(times, readings.same_group)
    if grid is None or grid.evenness < 0.8 or grid.skips_weekends or grid.steps_differ:
        return []
    doubts = []
    edges, offsets = np.append(firsts, len(rows.ticks)), _offsets(times)
    lengths = periods.lengths(rows.ticks[firsts]) + offsets[firsts] - offsets[edges[1:] - 1]
    is_short = np.diff(edges) < np.floor(lengths / grid.step + 0.05)
    if are_totals:  # a total makes up for a missing reading, except at either end
        starts = firsts_of(readings.same_group[firsts[1:] - 1])
        is_short &= np.isin(np.arange(len(firsts)), [*starts, *(starts - 1) % len(firsts)])
    if short := int(is_short.sum()):
        day = times.local[firsts[is_short.argmax()]].view("datetime64[us]").astype("datetime64[D]")
        when = "" if times.clock is None else f", {'first ' if short > 1 else ''}on {day}"
        doubts.append(
            f"Readings are lacking in {counted(short, 'period')}{when}, so the sum is too low"
        )
    is_copy = readings.same_group & (times.gaps() == 0) & (np.diff(readings.values) == 0)
    if (copies := int((is_copy & (readings.values[1:] != 0)).sum())) and not are_totals:
        doubts.append(f"Added again: {counted(copies, 'row')} with the time and value of another")
    return doubts
