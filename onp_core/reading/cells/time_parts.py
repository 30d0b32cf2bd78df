"""A time that is spread over columns, such as year, month and day."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import MONTHS
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.time_formats import parsed
from onp_core.reading.cells.time_periods import first_days
from onp_core.reading.cells.time_values import HOUR, MINUTE, SECOND, UNKNOWN, scaled

_UNIT_NAMES = {
    "month": r"^(month|mon|mo|mm|mnth|monat|mois|mes)",
    "quarter": r"^(quart|qtr|q$|trim)",
    "week": r"week|^(wk|[ck]w|woche|semaine|semana)",
    "day": r"day|^(doy|julian)",
}
_MONTH_NUMBERS = {
    name[:length].lower(): str(number)
    for number, name in enumerate(MONTHS, 1)
    for length in (3, 4, 9)
}
_CLOCK_PARTS = (("an hour", HOUR, 24), ("a minute", MINUTE, 59.999), ("a second", SECOND, 60.999))


def are_years(sample: list[str]) -> bool:
    years = sum(bool(re.fullmatch(r"[12][0-9]{3}(\.0)?", cell)) for cell in sample)
    return 2 * years > len(sample)


def dates_from_parts(columns: list[Column], missing: tuple[str, ...], notes: list[str]) -> Array:
    """From year, month and day, or from a year and a part of it."""
    year, part, *day = (_text(column, missing) for column in columns)
    if day:
        if not part.str.contains("^[0-9]+$").all():
            part = part.str.to_lowercase().str.strip_suffix(".").replace(_MONTH_NUMBERS)
        clock = parsed(year + "-" + part + "-" + day[0], "%Y-%m-%d")
    elif not part.str.contains("^[0-9]+$").all():
        clock = first_days(year + " " + part)
    elif (unit := _unit_of(columns[1], part, notes)) == "day":
        clock = parsed(year + "-" + part.str.zfill(3), "%Y-%j")
    else:
        clock = first_days(year + unit[0] + part)
    is_known = np.logical_and.reduce([each.is_not_null().to_numpy() for each in (year, part, *day)])
    if (is_bad := is_known & (clock == UNKNOWN)).any():
        others = "year and month" if day else "year"
        raise columns[-1].refusal(
            int(is_bad.argmax()), f"makes no date with its {others}", "Mend it."
        )
    return clock


def _text(column: Column, missing: tuple[str, ...]) -> pl.Series:
    return column.known_text(missing).str.strip_suffix(".0")


def _unit_of(column: Column, counts: pl.Series, notes: list[str]) -> str:
    for unit, shape in _UNIT_NAMES.items():
        if re.search(shape, column.name, re.IGNORECASE):
            return unit
    numbers = counts.cast(pl.Float64)
    if (numbers > 12).any() or not (numbers > 4).any():
        raise InputError(
            Mention("time"),
            f" cannot tell what part of a year {quote_for_message(column.name)} counts. Call "
            "the column month, quarter, week or day.",
        )
    notes.append(Note(f"{quote_for_message(column.name)} was taken for the month", "time"))
    return "month"


def clock_from_parts(columns: list[Column], numbers_of: Callable[[Column], Array]) -> Array:
    """From hour, minute and perhaps second."""
    total = np.zeros(len(columns[0].cells), np.int64)
    for column, (what, unit, most) in zip(columns, _CLOCK_PARTS, strict=False):
        numbers = numbers_of(column)
        if (is_bad := (numbers < 0) | (numbers > most)).any():
            raise column.refusal(
                int(is_bad.argmax()),
                f"is not {what}",
                "Mend it, or give it as ",
                Mention("missing"),
                ".",
            )
        total = added(total, scaled(column, numbers, unit))
    return total


def added(one: Array, other: Array) -> Array:
    return np.where((one == UNKNOWN) | (other == UNKNOWN), UNKNOWN, one + other)
