"""Cells that are not one time: a placeholder for no date at all, or a range."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.errors import quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import kind_of
from onp_core.reading.cells.time_values import DAY, UNKNOWN, Times, sample_of

NO_DATE = r"^(?:0000[-/.]?00[-/.]?00|0001-01-01|0?[01][-/.]0?[01][-/.]000[01])"
"""Placeholders that no parser takes."""
# Where the calendars of spreadsheets, databases and programming languages begin or end.
_PLACEHOLDERS = np.array(
    [
        *("0001-01-01", "1601-01-01", "1753-01-01", "1800-01-01", "1899-12-30", "1899-12-31"),
        *("1900-01-01", "1901-01-01", "1904-01-01", "1969-12-31", "1970-01-01", "2099-12-31"),
        *("2100-01-01", "2999-01-01", "2999-12-31", "3000-01-01", "4712-12-31", "9999-01-01"),
        *("9999-09-09", "9999-12-30", "9999-12-31"),
    ],
    "datetime64[D]",
).view(np.int64)
_LEAST_DAYS_APART, _LEAST_GAPS_APART = 5 * 365, 10
_HALF_OF_DAY = re.compile(r"(?i)[0-9] ?[ap]\.?m\b")
_RANGE_MARKS = (
    r"\s+(?:to|until|bis|à|-)\s+",
    r"\s*[–—~]\s*",
    r"/[0-9]{4}-",
    r"-[0-9]{1,2}:[0-9:]+$",
)


def placeholder_note(count: int, example: str) -> str:
    return (
        f"{counted(count, 'placeholder date')} like {quote_for_message(example)} taken for no date"
    )


def without_placeholders(times: Times, column: Column, notes: list[str]) -> Times:
    """A series may really start on such a day, so it must also lie far from the other dates."""
    if times.clock is None:
        return times
    ends = np.array([times.clock.min(), times.clock.max()]) // DAY
    if _PLACEHOLDERS.searchsorted(ends[0]) == _PLACEHOLDERS.searchsorted(ends[1], "right"):
        return times
    days = times.clock // DAY
    is_suspect = np.isin(days, _PLACEHOLDERS)
    if not is_suspect.any() or not len(
        others := np.unique(days[~is_suspect & (times.clock != UNKNOWN)])
    ):
        return times
    usual_gap = np.median(np.diff(others)) if len(others) > 1 else 0
    apart = max(_LEAST_DAYS_APART, _LEAST_GAPS_APART * usual_gap)
    far = [day for day in _PLACEHOLDERS if np.abs(others - day).min() > apart]
    if not (is_none := np.isin(days, far)).any():
        return times
    example = str(column.cells[int(is_none.argmax())])
    notes.append(Note(placeholder_note(int(is_none.sum()), example), "every_row"))
    instants = np.where(is_none, UNKNOWN, times.instants)
    is_same = times.clock is times.instants
    return times._replace(
        instants=instants, clock=instants if is_same else np.where(is_none, UNKNOWN, times.clock)
    )


def starts_of_ranges(column: Column, notes: list[str]) -> Column:
    """From "08:00 to 09:00", the 08:00."""
    if column.cells.dtype != pl.String:
        return column
    sample = sample_of(column.cells)
    for mark in _RANGE_MARKS:
        ranges = [found for cell in sample if (found := _as_range(cell, mark))]
        if 2 * len(ranges) <= len(sample):
            continue
        # In "08:00-05:00" the end may be an offset from UTC. That hardly varies.
        if (
            mark.endswith("$")
            and len({end for _, end in ranges}) < 3
            and kind_of(ranges[0][0]) == "date"
        ):
            continue
        notes.append(f"Ranges like {quote_for_message(sample[0])} were read as their start")
        return column._replace(
            cells=column.cells.str.strip_chars().str.replace(f"(?:{mark}).*", "")
        )
    return column


def _as_range(cell: str, mark: str) -> tuple[str, str] | None:
    """Not "2024-01-08 - 04:10", which is a date and its clock time."""
    found = re.search(mark, cell)
    if not found:
        return None
    start, end = cell[: found.start()], cell[found.start() :]
    is_like_the_end = (":" in start) == (":" in end) and any(map(str.isdigit, end))
    # In "1:00 - 2:00 PM" the start alone would be misread.
    is_like_the_end &= bool(_HALF_OF_DAY.search(start)) == bool(_HALF_OF_DAY.search(end))
    is_like_the_end &= len(end) <= len(start) + len(" until  (CET/CEST)")
    has_offset = "T" in start and mark.endswith("$")
    is_range = is_like_the_end and not has_offset and kind_of(start) in ("date", "clock")
    return (start, end) if is_range else None
