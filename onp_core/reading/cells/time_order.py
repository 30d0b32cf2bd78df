"""What a date like 01/02/24 leaves open: the order of its parts, and its century."""

from __future__ import annotations

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column, first_true
from onp_core.reading.cells.time_formats import DAY_AND_MONTH
from onp_core.reading.cells.time_stand_ins import NO_DATE
from onp_core.reading.cells.time_values import DAY, micros_of, sample_of, steps_in_file

FIRST_PART = {"dmy": "day", "mdy": "month", "ymd": "year"}


def date_order(name: str, text: pl.Series, notes: list[str]) -> str:
    """For a column with dates that begin with two small numbers."""
    for cells in (pl.Series(sample_of(text), dtype=pl.String), text):
        trimmed = cells.str.strip_chars()
        dates = trimmed.filter(trimmed.str.contains(DAY_AND_MONTH) & ~trimmed.str.contains(NO_DATE))
        parts = dates.str.extract_groups(DAY_AND_MONTH).struct.unnest().cast(pl.Int32)
        first, second, third = (part.to_numpy() for part in parts.get_columns())
        days_first, days_second = np.count_nonzero(first > 12), np.count_nonzero(second > 12)
        if len(dates) and not days_second and _year_may_be_first(first, second, third):
            if not _is_sorted(_day_count(first, second, third)) and first.max() <= 31:
                raise _undecided(name, dates[0], "dmy", "ymd")
            order = "ymd"
        elif days_first or days_second:
            order = "dmy" if days_first >= days_second else "mdy"
        else:
            continue
        notes.append(Note(f"Dates were read {FIRST_PART[order]} first", "date_order", chosen=order))
        return order
    if (first == second).all():
        return "dmy"
    raise _undecided(name, dates[first_true(pl.Series(first != second)) or 0], "dmy", "mdy")


def _undecided(name: str, example: str, one: str, other: str) -> InputError:
    return InputError(
        f"Every date like {quote_for_message(example)} in {quote_for_message(name)} fits both "
        f"{FIRST_PART[one]}-first and {FIRST_PART[other]}-first order. Settle it with ",
        Mention("date_order", one),
        " or ",
        Mention("date_order", other),
        ".",
    )


def _day_count(year: Array, month: Array, day: Array) -> Array:
    """Rough, but in the right order."""
    return ((year + 31) % 100 * 12 + month) * 31 + day


def _is_sorted(moments: Array) -> bool:
    steps = np.diff(moments)
    return bool(min(np.sum(steps < 0), np.sum(steps > 0)) <= 0.2 * np.count_nonzero(steps))


def _year_may_be_first(first: Array, second: Array, third: Array) -> bool:
    """Whether it must be, or that brings the dates much closer together."""
    if third.min() < 1 or third.max() > 31:
        return False
    if np.mean((first > 31) | (first == 0)) > 0.1:
        return True
    if ((first == 1) | (first >= 28)).all() or ((second == 1) & (first <= 12)).all():
        return False  # the starts or ends of months, over some years
    as_year, as_day = _day_count(first, second, third), _day_count(third, second, first)
    return bool(2 * np.abs(np.diff(as_year)).sum() < np.abs(np.diff(as_day)).sum())


def refuse_swapped(column: Column, clock: Array, groups: Array | None, order: str) -> None:
    """Refuse dates that break the file's order, and would keep it with day and month swapped."""
    if (clock[1:] >= clock[:-1]).all():
        return
    rows, sizes, same_group = steps_in_file(clock, groups)
    rises, falls = np.count_nonzero(sizes > 0), np.count_nonzero(sizes < 0)
    if not 0 < min(rises, falls) <= 0.2 * (rises + falls) or rises + falls < 8:
        return
    sign = 1 if rises > falls else -1
    read, swapped = sign * clock[rows], sign * _swapped(clock[rows])
    suspects = _lone_strays(read, swapped, same_group)
    if 10 * len(suspects) < min(rises, falls):  # among many strays, one may fit by chance
        suspects = suspects[:0]
    if not len(suspects) and (np.diff(swapped) >= 0)[same_group].all():
        suspects = np.flatnonzero(read != swapped)
    if len(suspects):
        raise column.refusal(
            rows[suspects[0]],
            "fits among its neighbours only with day and month swapped",
            "Mend it, or give ",
            Mention("date_order", order),
            " to read it as it stands.",
        )


def _swapped(clock: Array) -> Array:
    """With day and month changing places, where they can."""
    days = (clock // DAY).view("datetime64[D]")
    months, years = days.astype("datetime64[M]"), days.astype("datetime64[Y]")
    day, month = (days - months).view(np.int64), (months - years).view(np.int64)
    other = (years.astype("datetime64[M]") + day).astype("datetime64[D]") + month
    return np.where(day < 12, other.view(np.int64) * DAY + clock % DAY, clock)


def _lone_strays(read: Array, swapped: Array, same_group: Array) -> Array:
    """The places that lie between their neighbours only when swapped."""
    has_before, has_after = np.append(False, same_group), np.append(same_group, False)
    # At the end of a group, the missing neighbour is taken to be a few usual steps away.
    reach = 3 * max(int(np.median(np.abs(np.diff(read))[same_group])), DAY)
    before, after = np.roll(read, 1), np.roll(read, -1)
    low, high = (
        np.where(has_before, before, after - reach),
        np.where(has_after, after, before + reach),
    )
    is_astray = (has_before & (read < before)) | (has_after & (read > after))
    return np.flatnonzero(is_astray & (low <= swapped) & (swapped <= high))


def with_centuries(clock: Array, is_short: Array, is_given: bool, notes: list[str]) -> Array:
    """Two-digit years are 1969 to 2068, unless they run on from before 1969."""
    stamps = pl.Series((clock if is_short.all() else clock[is_short]).view("datetime64[us]"))
    first, last = (
        stamps.to_frame().select(pl.first().min().dt.year(), last=pl.first().max().dt.year()).row(0)
    )
    if first is None:
        return clock
    if not is_given and first <= 1972 and last >= 2065:
        years = stamps.dt.year().unique().sort().to_numpy()
        gaps = np.diff(years)
        if gaps.max() > first + 100 - last:
            last, turn = years[gaps.argmax() :][:2]
            first = turn - 100
            earlier = stamps.dt.offset_by("-100y").zip_with(stamps.dt.year() >= turn, stamps)
            clock[is_short] = micros_of(earlier)
    span = f"{first} to {last}" if first < last else str(first)
    notes.append(f"Two-digit years were read as {span}")
    return clock
