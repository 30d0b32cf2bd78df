"""Times with no date: the time of day, and durations."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.errors import Mention
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.time_formats import clock_format, parsed, respelled
from onp_core.reading.cells.time_values import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    UNKNOWN,
    cure,
    scaled,
    steps_in_file,
)

_SECONDS = r"(?P<second>[0-5][0-9](?:\.[0-9]+)?)"
# 36:00, -0:30:00, "1 day, 12:00:00" and "-1 days +23:30:00"
_WITH_COLONS = (
    r"^(?:(?P<day>-?[0-9]{1,6}) ?d(?:ays?)?,? \+?|(?P<minus>-))?"
    rf"(?P<hour>[0-9]{{1,7}}):(?P<minute>[0-5][0-9])(?::{_SECONDS})?$"
)
_ISO = (
    r"^(?P<minus>-)?P(?:(?P<day>[0-9]{1,6})D)?(?:T(?:(?P<hour>[0-9]{1,7})H)?"
    r"(?:(?P<minute>[0-9]{1,9})M)?(?:(?P<second>[0-9]{1,11}(?:\.[0-9]+)?)S)?)?$"
)
DURATION = re.compile("|".join(re.sub(r"\?P<\w+>", "?:", each) for each in (_WITH_COLONS, _ISO)))


def read_clocks(column: Column, missing: tuple[str, ...], notes: list[str]) -> Array:
    """Microseconds since midnight, or since the start."""
    text = column.known_text(missing).str.replace(r"^[0-9]{4}-[0-9-]{5}[ T]", "")
    text = respelled(text)
    micros, left = np.full(len(text), UNKNOWN), np.flatnonzero(text.is_not_null())
    text = text.drop_nulls()
    tried: set[str | None] = set()
    while len(left):
        example = text[0]
        if (form := clock_format(example)) and form not in tried:
            found = parsed("1970-01-01 " + text, f"%Y-%m-%d {form}")
            tried.add(form)
        else:
            found = _durations(text.str.replace(r"^24\.00(\.00)?$", "24:00"), example)
            if found[0] == UNKNOWN:
                raise column.refusal(left[0], "is not a time of day", *cure())
            if found[0] > DAY and example.count(":") == 1:
                notes.append(Note("Times were read as hours and minutes", "time_format"))
        micros[left] = found
        left, text = left[found == UNKNOWN], text.filter(found == UNKNOWN)
    return micros


def _durations(text: pl.Series, example: str) -> Array:
    def part(name: str, unit: int) -> pl.Expr:
        # Decimals past the microsecond are cut off, as they are from dates.
        count = pl.col(name).str.replace(r"(\.[0-9]{6})[0-9]+", "${1}").cast(pl.Float64)
        return (count.fill_null(0) * unit).round().cast(pl.Int64)

    shape = _ISO if "P" in example else _WITH_COLONS
    parts = text.str.extract_groups(shape).struct.unnest()
    is_known = pl.any_horizontal(pl.exclude("minus").is_not_null())
    total = part("day", DAY) + part("hour", HOUR) + part("minute", MINUTE) + part("second", SECOND)
    signed = pl.when(pl.col("minus").is_null()).then(total).otherwise(-total)
    return parts.select(pl.when(is_known).then(signed).otherwise(UNKNOWN)).to_series().to_numpy()


def padded_width(sample: list[str]) -> int:
    """4 or 6 for clock times like 0930 or 093000, if a leading zero shows it."""
    widths = {len(cell) if cell.isdecimal() else 0 for cell in sample}
    is_padded = widths in ({4}, {6}) and any(cell.startswith("0") for cell in sample)
    return widths.pop() if is_padded else 0


def clocks_from_numbers(column: Column, numbers: Array, width: int) -> Array:
    """Hours, fractions of a day, or digits like 1830 and 183000."""
    most = np.nanmax(numbers, initial=0)
    is_bad = numbers < 0
    if width == 6 or most >= 10_000:
        minutes, seconds = numbers // 100 % 100, numbers % 100
        is_bad |= (minutes >= 60) | (seconds >= 60)
        seconds = numbers // 10_000 * 3_600 + minutes * 60 + seconds
    elif width == 4 or most >= 100:
        is_bad |= numbers % 100 >= 60
        seconds = numbers // 100 * 3_600 + numbers % 100 * 60
    else:
        seconds = (numbers * (86_400 if most < 1 else 3_600)).round()
    if (is_bad := is_bad | (seconds > 86_400)).any():
        raise column.refusal(int(is_bad.argmax()), "is not an hour of the day", *cure())
    return scaled(column, seconds, SECOND)


def past_midnight(column: Column, clock: Array, groups: Array | None, notes: list[str]) -> Array:
    """With a day added each time that a group's clock starts again."""
    rows, sizes, same_group = steps_in_file(clock, groups)
    if not len(rows) or clock[rows].min() < 0 or clock[rows].max() > DAY:
        return clock
    is_small = np.abs(sizes) < 12 * HOUR
    direction = -1 if np.sign(sizes[is_small]).sum() < 0 else 1
    onward = direction * sizes
    if not (onward < 0).any():
        return clock
    goes_back = is_small & (onward < 0)
    if np.count_nonzero(goes_back) > 0.3 * np.count_nonzero(sizes):
        notes.append("The clock times have no dates, and were taken to be of one day")
        return clock
    _refuse_second_round(column, clock, rows, goes_back & (onward < -HOUR), same_group)
    days = (~is_small & (onward < 0)).astype(np.int64)
    # A row from just before midnight may be written just after it.
    days[1:-1] -= (onward[1:-1] > 23 * HOUR) & (days[:-2] > 0) & (days[2:] > 0)
    if not days.any():
        return clock
    notes.append(
        f"The clock times pass midnight {counted(int(days.sum()), 'time')}, and go on into "
        "the next day"
    )
    passed = np.append(0, days.cumsum())
    firsts = np.flatnonzero(np.append(True, ~same_group))
    origins = passed[firsts] if direction > 0 else np.maximum.reduceat(passed, firsts)
    clock = clock.copy()
    clock[rows] += (
        direction * DAY * (passed - np.repeat(origins, np.diff(firsts, append=len(rows))))
    )
    return clock


def _refuse_second_round(
    column: Column, clock: Array, rows: Array, goes_back: Array, same_group: Array
) -> None:
    """08:00 to 16:00 and then the same again is two days, or two series."""
    if not goes_back.any():
        return
    times = pl.DataFrame({"group": np.append(0, (~same_group).cumsum()), "clock": clock[rows]})
    is_new = times.select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    starts_again = goes_back[:-1] & ~is_new[1:-1] & ~is_new[2:] & (np.diff(clock[rows[1:]]) != 0)
    if starts_again.any():
        raise column.refusal(
            rows[starts_again.argmax() + 1],
            "starts the same clock times again, perhaps after midnight",
            "Name a date column first in ",
            Mention("time"),
            ", or the column that tells series apart in ",
            Mention("group"),
            ".",
        )
