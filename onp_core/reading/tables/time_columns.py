"""Which columns of a table tell the time, and what their first rows say."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import column_kind
from onp_core.reading.cells.numbers import Spelling
from onp_core.reading.cells.time_values import Times
from onp_core.reading.cells.times import TimeReader
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.header import Rows
from onp_core.reading.tables.table import Table

# Patterns for a column's name, the most telling first.
_TIME = ["timestamp", "^(date.?time|time|date|datum|zeit|ts|epoch)$", "start|date|time"]
_MOMENT = ["stamp|time|date|datum|epoch|unix|(^|[^a-z])(t|ts|dt|at|day|hour)([^a-z]|$)"]
# A Unix time from 2001 to 2039, in seconds or finer; or a date that starts with its year.
IN_DIGITS = re.compile(
    r"(?:1[0-9]|2[01])[0-9]{8}(?:[0-9]{3}){0,3}(?:\.[0-9]+)?"
    r"|(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])[0-3][0-9](?:[0-9]{2}){0,3}"
)
_HOUR = "^(hr|hh|hour|hours|stunde|heure|hora)$"
_PARTS = [
    "^#? ?(year|yr|yy|yyyy|jahr|année|año)$",
    "^(month|mo|mon|mnth|mm|monat|mois|mes)$",
    "^(day|dy|dd|tag|jour|día|dia)$",
    _HOUR,
    "^(minute|minutes|min|mn|mi|mm|minuto)$",
    "^(second|seconds|sec|ss|sekunde|seconde|segundo)$",
]


def time_columns(table: Table) -> list[int]:
    def of_kind(kind: str) -> list[int]:
        return [at for at, each in enumerate(table.kinds) if each == kind]

    dates, numbers, clocks = of_kind("date"), of_kind("number"), of_kind("clock")
    if not dates and len(parts := _parts(table, numbers)) > 1:
        return parts
    dates = dates or [at for at in numbers if _is_time_in_digits(table, at)]
    date = table.best_named(dates or numbers, _TIME if dates else [*_TIME[:2], "^year$"])
    if date is None and not dates:
        return clocks[:1] if table.best_named(clocks[:1], _TIME) is not None else []
    date = dates[0] if date is None else date
    hour = clocks[0] if clocks else table.best_named(numbers, [_HOUR])
    has_own_clock = any(re.search(r"[1-9]:|:\d*[1-9]", cell) for cell in table.cells(date))
    if hour is None or has_own_clock:
        return [date]
    return [date, hour] if clocks else [date, *_parts(table, numbers, first=3)]


def _is_time_in_digits(table: Table, index: int) -> bool:
    """An id may look like a Unix time, so a column with a name needs one that fits."""
    cells = [cell for cell in table.cells(index) if cell]
    if table.headers and table.headers[0][index]:
        fitting = (bool(IN_DIGITS.fullmatch(cell)) for cell in cells)
        return table.is_named(index, _MOMENT) and 10 * sum(fitting) > 9 * len(cells)
    return are_moments(cells)


def are_moments(cells: Sequence[str]) -> bool:
    """Dates, or numbers like Unix times that are in order."""
    if not all(map(IN_DIGITS.fullmatch, cells)):
        return column_kind(cells) == "date"
    numbers = list(map(float, cells))
    return len(set(numbers)) > 1 and sorted(numbers) in (numbers, numbers[::-1])


def has_times_and_values(rows: Rows) -> bool:
    """For rows with no names: one column of times beside a few others, perhaps under a header."""
    if len(rows) < 2 or len({*map(len, rows)}) > 1 or len(rows[0]) < 2:
        return False
    body = rows[1:] if len(rows) > 2 else rows
    return sum(map(are_moments, zip(*body, strict=True))) == 1


def _parts(table: Table, numbers: list[int], first: int = 0) -> list[int]:
    """Year, month, day and so on, as far as there is a column for each."""
    found: list[int] = []
    for most, pattern in list(zip((9999, 12, 31, 2400, 59, 61), _PARTS, strict=True))[first:]:
        named = (at for at in numbers if re.search(pattern, table.names[at], re.IGNORECASE))
        # A column called min may be the day's lowest temperature.
        fitting = [at for at in named if at not in found and _is_within(table.cells(at), most)]
        if not fitting:
            break
        found.append(fitting[0])
    return found


def _is_within(cells: list[str], most: int) -> bool:
    wholes = {cell.removesuffix(".0") for cell in cells if re.search("[0-9]", cell)}
    return most > 100 or all(cell.isdecimal() and int(cell[:9]) <= most for cell in wholes)


def first_times(table: Table, indexes: list[int], options: ReadOptions) -> list[Times]:
    """The times of the first rows, in each way that they can be read."""
    rows = pl.Series(range(len(table.head)))
    columns = [
        Column(table.names[at], pl.Series(table.cells(at), dtype=pl.String), rows) for at in indexes
    ]
    return possible_times(columns, options) if table.head else []


def possible_times(columns: list[Column], options: ReadOptions) -> list[Times]:
    readings = []
    for order in (options.date_order, "dmy", "mdy") if columns else ():
        with suppress(InputError):
            settled = replace(options, date_order=order)
            readings.append(TimeReader(settled, Spelling(options.decimal, ()), []).read(columns))
            if order == options.date_order:
                break
    return readings
