"""Dates of only digits, such as 202401, 20240131, 31012024 or 2401311830."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.time_formats import parsed
from onp_core.reading.cells.time_periods import first_days
from onp_core.reading.cells.time_text import read_dates
from onp_core.reading.cells.time_values import UNKNOWN, sample_of
from onp_core.reading.options import ReadOptions

_YEAR, _MONTH, _DAY = (
    "(?:(?:1[6-9]|2[01])[0-9]{2}|9999)",
    "(?:0[1-9]|1[0-2])",
    "(?:0[1-9]|[12][0-9]|3[01])",
)
_CLOCK = "(?:(?:[01][0-9]|2[0-4])(?:[0-5][0-9]){0,2})?"
# Where a date's second and third part start, where it ends, and its shapes. The likeliest first.
_LAYOUTS = (
    ((4, 6, 8), [_YEAR + _MONTH + _DAY]),
    ((2, 4, 8), [_DAY + _MONTH + _YEAR, _MONTH + _DAY + _YEAR]),
    (
        (2, 4, 6),
        [f"[0-9]{{2}}{_MONTH}{_DAY}", f"{_DAY}{_MONTH}[0-9]{{2}}", f"{_MONTH}{_DAY}[0-9]{{2}}"],
    ),
)
_NAMES_A_DATE = re.compile(r"date|datum|day|fecha|yy|(^|[^a-z])(dt|tag)$", re.IGNORECASE)
# So many different Unix times or counters cannot all look like dates.
_NO_CHANCE = 61


def dates_in_digits(
    column: Column, numbers: Array, groups: Array | None, options: ReadOptions, notes: list[str]
) -> Array | None:
    """None if the numbers are something else. A 0 is a placeholder."""
    known = numbers[numbers > 0]
    if not len(known) or not 1e5 <= known.max() < 1e14 or (numbers < 0).any() or (known % 1).any():
        return None
    digits = pl.Series(numbers, nan_to_null=True).cast(pl.Int64).cast(pl.String)
    width = len(str(int(np.quantile(known, 0.75, method="higher"))))
    if (
        not options.date_order
        and (clock := _with_year_first(digits, known, width, notes)) is not None
    ):
        return clock
    width += width % 2  # a spreadsheet drops the 0 in front
    sample = [cell.zfill(width) for cell in sample_of(digits) if cell.strip("09")]
    for places, shapes in _LAYOUTS:
        fitting = max(
            sum(bool(re.fullmatch(each + _CLOCK, cell)) for cell in sample) for each in shapes
        )
        # One that does not fit among many that do is a fault, which reading reports.
        if fitting <= 0.95 * len(sample):
            continue
        if (
            options.date_order
            or places[0] == 4
            or _are_surely_dates(column.name, set(sample), width)
        ):
            text = _with_marks(digits.str.zfill(width), places, width)
            return read_dates(column, text, groups, options, notes)
        said = f"Times like {sample[0]} were read as numbers, though they may be dates"
        notes.append(Note(said, "date_order"))
    return None


def _are_surely_dates(name: str, cells: set[str], width: int) -> bool:
    """A few counters, clock times or Unix times can look like dates by chance."""
    if width in (8, 14) or (width != 10 and _NAMES_A_DATE.search(name)):
        return True
    is_one_hour = (
        width == 6
        and len({cell[:2] for cell in cells}) == 1
        and max(cell[4:] for cell in cells) > "31"
    )
    return len(cells) >= _NO_CHANCE and not is_one_hour


def _with_marks(digits: pl.Series, places: tuple[int, int, int], width: int) -> pl.Series:
    """As 31-01-2024 18:30."""
    second, third, end = places
    text = digits.str.slice(0, second)
    text += "-" + digits.str.slice(second, 2) + "-" + digits.str.slice(third, end - third)
    for mark, start in zip(" ::", range(end, width, 2), strict=False):
        text += mark + digits.str.slice(start, 2)
    text = text + ":00" if width == end + 2 else text
    text = text.set(digits.str.contains("^0+$").fill_null(False), "0000-00-00")
    return text.set((digits.str.len_bytes() > width).fill_null(False), "?!")


def _with_year_first(digits: pl.Series, known: Array, width: int, notes: list[str]) -> Array | None:
    """A year and its month, week or day, if every one is that."""
    if width not in (6, 7) or not re.match("19|20", str(int(np.median(known)))):
        return None
    years, counts = np.divmod(known, 10 ** (width - 4))
    unit = "day" if width == 7 else "month" if counts.max() <= 12 else "week"
    # Within one year, weeks and days cannot be told from a counter, and need not be.
    if counts.min() < 1 or (unit != "month" and (np.ptp(years) == 0 or counts.max() <= 31)):
        return None
    if unit == "day":
        clock = parsed(digits, "%Y%j")
    else:
        clock = first_days(digits.str.head(-2) + unit[0] + digits.str.tail(2))
    if np.count_nonzero(clock != UNKNOWN) < len(known):
        return None
    notes.append(Note(f"Times like {int(known[0])} were read as year and {unit}", "time_format"))
    return clock
