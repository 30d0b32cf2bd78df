"""A first guess at a table's shape, from its names and first rows."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from onp_core.errors import InputError
from onp_core.late import pl
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import IDENTIFIER, NO, YES
from onp_core.reading.cells.numbers import Spelling
from onp_core.reading.cells.times import DAY, UNKNOWN, TimeReader
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.sampling import find_grid
from onp_core.reading.tables.table import Table

# Each list holds patterns for a column's name, the most telling first.
_TIME = ["timestamp", "^(date.?time|time|date|datum|zeit|ts|epoch)$", "start|date|time"]
_HOUR = ["^(hr|hour|hours|stunde|heure|hora)$"]
_GROUP = [
    "^case:concept:name$",
    r"^case.?(id|no|number)?$",
    r"^(order|session|user|customer|patient|client|trace|ticket|sensor|device).?(id|no|number)?$",
]
_EVENT = ["^concept:name$", "^(activity|event|action|step|state|status|symbol)", "name$"]
_MEASURE = ["^(value|values|count|cnt|volume|total|close|reading)$"]
_NOT_A_MEASURE = re.compile(
    r"(^|[^a-z])(id|no|index|instant|year|yr)$|latitude|longitude", re.IGNORECASE
)
_SENTINEL = re.compile(r"-(200|9{2,5})([.,]0+)?")


def guess_shape(table: Table, options: ReadOptions) -> ReadOptions:
    """`options` with a shape filled in."""
    names, kinds = table.names, table.kinds
    times = _time_columns(table)
    rest = [at for at in range(table.width) if at not in times and kinds[at] != "empty"]
    numbers = [
        at
        for at in rest
        if kinds[at] == "number" and not any(map(IDENTIFIER.fullmatch, table.cells(at)))
    ]
    texts = [at for at in rest if at not in numbers and kinds[at] not in ("date", "clock")]
    if not times and len(rest) > 1:
        flags = [at for at in rest if {cell.lower() for cell in table.cells(at)} <= YES | NO | {""}]
        if len(flags) >= 3 and 2 * len(flags) >= len(rest):
            return replace(options, flags=tuple(names[at] for at in flags))
        if run := _numbered_run(table, rest):
            return replace(options, columns=tuple(names[at] for at in run))
    group = _best_named(table, rest, _GROUP)
    if group is not None and len(set(table.cells(group))) == len(table.head):
        group = None
    group = _series_names(table, texts, times) if group is None and numbers else group
    is_series, rows_a_day = _rhythm(table, times, options)
    texts = [at for at in texts if at != group and len(set(table.cells(at))) > 1] or texts
    numbers = [at for at in numbers if at != group]
    event = _best_named(table, texts, _EVENT if times and not is_series else _EVENT[:2])
    if numbers and (event is None or is_series):
        value = _measure(table, numbers)
    else:
        value = next(iter(texts or rest or [0])) if event is None else event
    counts = Counter(filter(_SENTINEL.fullmatch, table.cells(value)))
    return replace(
        options,
        value=names[value],
        time=tuple(names[at] for at in times),
        group=None if group in (None, value) else names[group or 0],
        split=options.split or ("day" if group is None and 8 <= rows_a_day <= 2000 else None),
        missing=options.missing
        or tuple(cell for cell, count in counts.most_common(1) if count > 1),
    )


def _best_named(table: Table, indexes: list[int], patterns: list[str]) -> int | None:
    for pattern in patterns:
        for index in indexes:
            if re.search(pattern, table.names[index], re.IGNORECASE):
                return index
    return None


def _time_columns(table: Table) -> list[int]:
    def of_kind(kind: str) -> list[int]:
        return [at for at, each in enumerate(table.kinds) if each == kind]

    dates, numbers = of_kind("date"), of_kind("number")
    parts = [
        _best_named(table, numbers, [f"^{unit}$"]) for unit in ("year", "month", "day", "hour")
    ]
    if not dates and None not in parts[:3]:
        return [at for at in parts if at is not None]
    date = (
        _best_named(table, dates, _TIME)
        if dates
        else _best_named(table, numbers, [*_TIME[:2], "^year$"])
    )
    if date is None and not dates:
        return []
    date = dates[0] if date is None else date
    clocks = of_kind("clock")
    hour = clocks[0] if clocks else _best_named(table, numbers, _HOUR)
    has_own_clock = any(re.search(r"[1-9]:|:\d*[1-9]", cell) for cell in table.cells(date))
    return [date] if hour is None or has_own_clock else [date, hour]


def _series_names(table: Table, texts: list[int], times: list[int]) -> int | None:
    """The column that tells several series apart, where each time comes once in each."""
    moments = [tuple(row[at] for at in times) for row in table.head]
    if not times or 3 * len(set(moments)) > 2 * len(moments):
        return None
    for index in texts:
        names = table.cells(index)
        if 5 * len(set(names)) <= len(names) == len(set(zip(names, moments, strict=True))):
            return index
    return None


def _numbered_run(table: Table, indexes: list[int]) -> list[int]:
    """The first three or more columns named like PAY_1, PAY_2, PAY_3, or like months."""
    runs: dict[tuple[str, bool], list[int]] = {}
    for index in indexes:
        stem = re.sub(
            r"\d+|^(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*",
            "#",
            table.names[index],
        )
        runs.setdefault((stem, table.kinds[index] == "number"), []).append(index)
    return next((run for run in runs.values() if len(run) >= 3), [])


def _measure(table: Table, numbers: list[int]) -> int:
    """What was measured tends to stand last and to vary."""
    named = _best_named(table, numbers, _MEASURE)
    if named is not None:
        return named

    def likelihood(index: int) -> tuple[bool, bool, int]:
        counts = Counter(table.cells(index))
        varies = len(counts) > 10 and 2 * max(counts.values()) < counts.total()
        return not _NOT_A_MEASURE.search(table.names[index]), varies, index

    return max(numbers, key=likelihood)


def _rhythm(table: Table, indexes: list[int], options: ReadOptions) -> tuple[bool, float]:
    """Whether the first rows are evenly spaced in time, and how many there are a day."""
    rows = pl.Series(range(len(table.head)))
    columns = [Column("", pl.Series(table.cells(at), dtype=pl.String), rows) for at in indexes]
    for order in (options.date_order, "dmy") if columns and table.head else ():
        with suppress(InputError):
            reader = TimeReader(
                replace(options, date_order=order), Spelling(options.decimal, ()), []
            )
            times = reader.read(columns)
            times = times.take(np.unique(times.instants, return_index=True)[1])
            times = times.take(times.instants != UNKNOWN)
            grid = find_grid(times, np.ones(max(len(times.instants) - 1, 0), bool))
            days = 0 if times.clock is None else len(np.unique(times.clock // DAY))
            return bool(grid and grid.evenness >= 0.5), len(
                times.instants
            ) / days if days > 2 else 0
    return False, 0
