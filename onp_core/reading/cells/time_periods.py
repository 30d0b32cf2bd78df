"""Months, quarters, half-years and weeks, each read as its first day."""

from __future__ import annotations

import re
from datetime import date

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.words import MONTHS
from onp_core.model.database import Array
from onp_core.reading.cells.time_values import UNKNOWN, micros_of

_YEAR, _SHORT_YEAR = r"(?P<year>\d{4})", r"(?P<short>\d\d)"
_NAMED = r"(?P<name>[a-z]{3,9})\.?"
_MARKED = r"(?P<unit>[mqhsw]|[ck]w|wk|week|quarter) ?(?P<count>\d\d?)"
_SHAPES = [
    re.compile(shape, re.IGNORECASE)
    for shape in (
        rf"{_YEAR}[-/.:_ ]?{_MARKED}",
        rf"{_YEAR}-?(?P<unit>w)(?P<count>\d\d)-?(?P<weekday>[1-7])",
        rf"{_MARKED}[-/.,_' ]+(?:{_YEAR}|{_SHORT_YEAR})",
        rf"(?P<count>\d)(?P<unit>[qh])[-/' ]?(?:{_YEAR}|{_SHORT_YEAR})",
        rf"{_YEAR}[-/.](?P<count>\d\d?)",
        rf"(?P<count>\d\d?)[-/.]{_YEAR}",
        rf"{_YEAR}[-/._ ]*{_NAMED}",
        rf"{_NAMED}[-/.,_' ]*(?:{_YEAR}|{_SHORT_YEAR})",
    )
]
_MONTHS_IN = {"m": 1, "q": 3, "quarter": 3, "h": 6, "s": 6}


def month_number(name: str) -> int | None:
    name = name.lower().rstrip(".")
    fitting = (at for at, month in enumerate(MONTHS, 1) if month.lower().startswith(name))
    return next(fitting, None) if len(name) >= 3 else None


def _parts(cell: str) -> dict[str, str]:
    found = next(filter(None, (shape.fullmatch(cell) for shape in _SHAPES)), None)
    return {key: part for key, part in found.groupdict().items() if part} if found else {}


def first_day(cell: str) -> date | None:
    parts = _parts(cell)
    if not parts:
        return None
    short = int(parts.get("short", 0))
    year = int(parts.get("year", short + (1900 if short >= 69 else 2000)))
    count = month_number(parts["name"]) if "name" in parts else int(parts["count"])
    months = _MONTHS_IN.get(parts.get("unit", "m").lower())
    if not count or year < 1000:
        return None
    try:
        if months is None:
            return date.fromisocalendar(year, count, int(parts.get("weekday", 1)))
        return date(year, (count - 1) * months + 1, 1)
    except ValueError:
        return None


def has_short_year(cell: str) -> bool:
    return "short" in _parts(cell)


def first_days(text: pl.Series) -> Array:
    """Microseconds, and UNKNOWN for a cell that names no period."""
    cells = text.filter(text.str.len_bytes() <= len("September, 2024 ")).unique(maintain_order=True)
    days = pl.Series([first_day(cell) for cell in cells], dtype=pl.Date).cast(pl.Datetime("us"))
    starts = text.replace_strict(cells, micros_of(days), default=UNKNOWN, return_dtype=pl.Int64)
    return starts.fill_null(UNKNOWN).to_numpy(writable=True)


def refuse_days_without_years(name: str, text: pl.Series) -> None:
    """Jan-24 is a month, but Jan-24, Jan-25, Jan-26 may well be days."""
    cells = text.drop_nulls().unique(maintain_order=True).head(1000)
    months = [parts["name"] for parts in map(_parts, cells) if {"name", "short"} <= set(parts)]
    if 2 * sum(map(str.__eq__, months, months[1:])) >= len(months) > 1:
        raise InputError(
            f"In {quote_for_message(name)}, {quote_for_message(cells[0])} may be a day with no "
            "year, or a month of a year. Settle it with ",
            Mention("time_format"),
            ", in which %d is a day and %y a year.",
        )
