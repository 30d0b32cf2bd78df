"""A series laid out as days by times of day. Without the calendar, a day is one period."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import alone, find_lane, steps_of
from onp_core.model.pattern import written
from onp_core.model.scheduled import LAST, MINUTES_A_DAY, MonthDay, Routine
from onp_core.model.sequences import Sequences, as_read
from onp_core.reading.cells.time_values import DAY, MINUTE

_SLOT_MINUTES = (5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, MINUTES_A_DAY)
_MOST_SLOTS = MINUTES_A_DAY // _SLOT_MINUTES[0]
_MOST_SLOTS_A_VALUE = 6  # sparser readings get wider slots, which also bounds the memory
_LONGEST_HOLE = 366  # days; a longer one is more likely a stray date, and its days are no occasions
_THURSDAY = 3  # day 0 is 1 January 1970


def places_in(database: SequenceDatabase, read_places: Array) -> Array:
    """From places in `as_read`. One that binning dropped gives the next that is left."""
    if database.as_read is None:
        return read_places
    places = database.as_read.places
    return places.searchsorted(read_places.astype(places.dtype)).clip(max=database.size - 1)


def group_codes(data: Sequences, names: tuple[str, ...]) -> dict[str, int]:
    """Of those that the data has."""
    known = [] if data.grouping.names is None else data.grouping.names.to_list()
    wanted = set(names)
    return {name: code for code, name in enumerate(known) if name in wanted}


def refuse_unknown_groups(data: Sequences, names: tuple[str, ...]) -> None:
    if unknown := sorted(set(names) - group_codes(data, names).keys()):
        raise InputError(f"The data has no group {unknown[0]!r}. Check ", Mention("group"), ".")


def group_name(data: Sequences, code: int) -> str:
    names = data.grouping.names
    return str(code + 1 if names is None else names[int(code)])


def month_day_flags(days: Array, month_day: MonthDay) -> Array:
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    first, following = ((months + more).astype("datetime64[D]") for more in (0, 1))
    start, stop = (dates, following) if month_day.number == LAST else (first, dates + 1)
    if month_day.of_workdays:
        return np.is_busday(dates) & (np.busday_count(start, stop) == abs(month_day.number))
    return np.asarray((stop - start).astype(np.int64) == abs(month_day.number))


class Days(NamedTuple):
    """A row for each group's day that has a reading, by group and then by day."""

    keys: Array
    """They rise, by one from a day to the next. `Slots` makes groups and days of them."""
    curves: Array
    """A column a slot, with NaN for a hole."""
    shift: int
    """The slot of the day at which a row starts."""

    def at(self, keys: Array) -> Array:
        """The curves of these days, which need not have a reading."""
        rows = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        curves = self.curves[rows]
        curves[self.keys[rows] != keys] = np.nan
        return curves


def _column_of(database: SequenceDatabase, column: str | None) -> tuple[Sequences, Array | None]:
    """Its values as read and, for one of several series, the step of each."""
    data = as_read(database)
    if column is None and data.lanes:
        example = f"!peak in {written(data.lanes[0].name)}"
        raise InputError(f"Several columns are read together, so name the routine's: {example}.")
    if column in (None, data.quantity):
        return data, None
    lane = find_lane(data, str(column))
    if lane.symbols is not None:
        held = "holds text" if lane.symbols else "is blank throughout"
        raise InputError(f"A routine is judged on numbers, and {quote_for_message(column)} {held}.")
    return alone(data, lane), np.flatnonzero(lane.is_known)


class Slots:
    """The readings, each in a slot of a day. `period` is in steps; None goes by the local clock."""

    def __init__(
        self, database: SequenceDatabase, period: float | None, column: str | None
    ) -> None:
        data, self._steps = _column_of(database, column)
        self.data = data
        if data.values is None:
            raise InputError("A routine is judged on numbers, and this data was read as symbols.")
        self.period = period
        self.length = period or MINUTES_A_DAY
        """Of a day, in minutes or steps."""
        self.count, cells = _by_clock(data) if period is None else _by_steps(data, period)
        # The days between two groups are more than any look at nearby days can span.
        self._first_day = int(cells.min()) // self.count - 2
        self._stride = int(cells.max()) // self.count - self._first_day + 2 * _LONGEST_HOLE
        days_before = data.grouping.codes.astype(np.int64) * self._stride - self._first_day
        cells += (days_before * self.count).repeat(data.lengths)
        self._order = cells.argsort(kind="stable") if (cells[1:] < cells[:-1]).any() else None
        self._cells = cells if self._order is None else cells[self._order]
        self.days = cache(self._days)

    def groups_of(self, keys: Array) -> Array:
        return keys // self._stride

    def days_of(self, keys: Array) -> Array:
        """Since 1970, or since the group's first step."""
        return keys % self._stride + self._first_day

    def weekdays_of(self, keys: Array, week: int) -> Array:
        return (self.days_of(keys) + (_THURSDAY if self.period is None else 0)) % week

    def start_of(self, slot: int) -> int:
        """In minutes or steps of the day."""
        return math.ceil(slot * self.length / self.count)

    def window_of(self, routine: Routine) -> tuple[int, int]:
        """Its first and last slot."""
        if routine.window is None:
            return 0, self.count - 1
        if self.count == 1:
            raise InputError("The data has one value a day or fewer, so leave the times out.")
        first, last = (int(edge * self.count // self.length) for edge in routine.window)
        return first, min(last, first + self.count - 1)

    def around(self, routine: Routine) -> tuple[Days, slice]:
        """Rows that hold the routine's whole window, and its columns in them."""
        first, last = self.window_of(routine)
        is_within_a_date = self.period is None and last < self.count
        shift = 0 if is_within_a_date else (first + last + 1 - self.count) // 2
        return self.days(shift), slice(first - shift, last + 1 - shift)

    def occasions(self, routine: Routine, days: Days) -> Array:
        """The keys of the routine's days, with those that lie in a hole."""
        keys = days.keys
        if routine.groups:
            codes = np.array([*group_codes(self.data, routine.groups).values()], np.int64)
            keys = keys[np.isin(self.groups_of(keys), codes, kind="table")]
        spans = np.diff(keys, append=keys[-1:] + 1)
        spans[spans > _LONGEST_HOLE] = 1
        keys = np.arange(spans.sum()) + (keys - spans.cumsum() + spans).repeat(spans)
        keys = keys[np.isin(self.weekdays_of(keys, routine.week), routine.weekdays, kind="table")]
        if routine.month_day is not None:
            keys = keys[month_day_flags(self.days_of(keys), routine.month_day)]
        return keys

    def places(self, keys: Array, first: int, last: int) -> Array:
        """The first and last reading in these slots of each day; in a hole, the one before."""
        lasts = (self._cells.searchsorted(keys * self.count + last, "right") - 1).clip(min=0)
        firsts = np.minimum(self._cells.searchsorted(keys * self.count + first), lasts)
        places = np.column_stack((firsts, lasts))
        places = places if self._order is None else self._order[places]
        return places if self._steps is None else self._steps[places]

    def _days(self, shift: int) -> Days:
        assert self.data.values is not None
        values = self.data.values if self._order is None else self.data.values[self._order]
        cells = self._cells - shift
        keys = cells // self.count
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        keys = keys[starts]
        cells -= ((keys - np.arange(len(keys))) * self.count).repeat(
            np.diff(starts, append=len(cells))
        )
        size = len(keys) * self.count
        curves: Array = np.bincount(cells, values, size)
        with np.errstate(invalid="ignore"):
            curves /= np.bincount(cells, minlength=size)
        return Days(keys, curves.reshape(-1, self.count), shift)


def slots_for(routine: Routine, matcher: Matcher) -> Slots:
    slots: Slots = matcher.derived(Slots, routine.period, routine.column)
    return slots


def usual_step(data: Sequences) -> float:
    """In minutes. Of uneven readings, so long that nearly every stretch of it has one."""
    if data.step is not None:
        return data.step / 60
    gaps = np.diff(data.micros[:1_000_000])
    gaps = gaps[gaps > 0]
    return float(np.quantile(gaps, 0.9, method="lower")) / MINUTE if len(gaps) else math.inf


def _by_clock(data: Sequences) -> tuple[int, Array]:
    if data.times is None:
        raise InputError("This routine needs dates. Name their column with ", Mention("time"), ".")
    step = min(usual_step(data), MINUTES_A_DAY)
    micros = data.times.view(np.int64)
    days = np.count_nonzero(np.diff(micros // DAY)) + 1
    least = max(0.99 * step, MINUTES_A_DAY * days / (_MOST_SLOTS_A_VALUE * data.size))
    minutes = next(each for each in _SLOT_MINUTES if each >= least)
    early = int(min(step, 60) * MINUTE / 10)  # a reading at 06:59:58 is that of 07:00
    return MINUTES_A_DAY // minutes, (micros + early) // (minutes * MINUTE)


def _by_steps(data: Sequences, period: float) -> tuple[int, Array]:
    count = min(int(period), _MOST_SLOTS)
    if len(data) * count > _MOST_SLOTS_A_VALUE * data.size + 1_000_000:
        raise InputError("The sequences are much shorter than this routine's period.")
    return count, (steps_of(data) * count // period).astype(np.int64)
