"""Dates and times written out, in a format that is worked out from the cells."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.time_formats import (
    DAY_AND_MONTH,
    END_OF_DAY,
    parsed,
    respelled,
    time_format,
)
from onp_core.reading.cells.time_order import FIRST_PART, date_order, refuse_swapped, with_centuries
from onp_core.reading.cells.time_periods import (
    first_day,
    first_days,
    has_short_year,
    refuse_days_without_years,
)
from onp_core.reading.cells.time_stand_ins import NO_DATE, placeholder_note
from onp_core.reading.cells.time_values import DAY, UNKNOWN, cure
from onp_core.reading.cells.time_worded import worded_dates
from onp_core.reading.options import ReadOptions

_MOST_FORMATS = 12
# As C and the date command write it: Mon Jan  8 04:10:44 2024, perhaps with a zone.
_YEAR_LAST = r"([A-Za-z]{3} +[0-9]{1,2}) ([0-9]{1,2}:[0-9:.]+(?: [-+A-Z0-9:]+)?) ([0-9]{4})\s*$"


def with_year_before_clock(text: pl.Series, sample: list[str]) -> pl.Series:
    if any(re.search(_YEAR_LAST, cell) for cell in sample):
        return text.str.replace(_YEAR_LAST, "${1} ${3} ${2}")
    return text


def read_dates(
    column: Column, text: pl.Series, groups: Array | None, options: ReadOptions, notes: list[str]
) -> Array:
    """Parse with the first cell's format, then what is left with the next one's."""
    order, left = options.date_order, None
    clock = np.full(0, UNKNOWN)
    ends_a_day, is_short = np.zeros(len(text), bool), np.zeros(len(text), bool)
    for attempt in range(_MOST_FORMATS):
        example = str(text.drop_nulls().first() if text[0] is None else text[0])
        if order is None and re.match(DAY_AND_MONTH, example) and not re.match(NO_DATE, example):
            order = date_order(column.name, text, notes)
        found, has_no_century = _like(example, column.name, text, order or "dmy")
        is_left = found == UNKNOWN
        if has_no_century:
            is_short[slice(None) if left is None else left] = ~is_left
        if left is None:
            clock, left = found, np.flatnonzero(is_left)
            text = text.gather(left)
        else:
            clock[left] = found
            left, text = left[is_left], text.filter(is_left)
        text = column._replace(cells=text).known_text(options.missing)
        if (is_none := text.str.contains(NO_DATE).fill_null(False)).any():
            notes.append(placeholder_note(int(is_none.sum()), text.filter(is_none)[0]))
            text = text.set(is_none, None)
        ends_a_day[left] |= text.str.contains(END_OF_DAY).fill_null(False).to_numpy()
        text = respelled(text)
        left, text = left[text.is_not_null().to_numpy()], text.drop_nulls()
        if not len(left) or (attempt and text[0] == example):
            break
    assert left is not None
    if len(left) and order and re.match(DAY_AND_MONTH, text[0]):
        problem = f"is not a date or time with the {FIRST_PART[order]} first"
        raise column.refusal(left[0], problem, *cure("check", "date_order"))
    if len(left):
        raise column.refusal(left[0], "is not a date or time", *cure())
    if is_short.any():
        clock = with_centuries(clock, is_short, False, notes)
    if ends_a_day.any():
        clock = clock + DAY * ends_a_day
    if order and not options.date_order:
        refuse_swapped(column, clock, groups, order)
    return clock


def _like(example: str, name: str, text: pl.Series, order: str) -> tuple[Array, bool]:
    """The cells that are spelled like the example, and whether their years have two digits."""
    if form := time_format(example, order):
        return parsed(text, form), "%y" in form
    if first_day(example) is None:
        return worded_dates(text, example), False
    if has_short_year(example):
        refuse_days_without_years(name, text)
    return first_days(text), has_short_year(example)
