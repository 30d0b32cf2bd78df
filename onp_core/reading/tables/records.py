"""Tables from records, as in JSON or a list of dicts. A nested field is a column like user.id."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise, zip_longest
from typing import Any

from onp_core.base import limits
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.words import is_unknown, own_text
from onp_core.reading.cells.objects import is_list_type, items_of, typed_cells
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.table import Table, padded, split_top
from onp_core.reading.tables.time_columns import are_moments, has_times_and_values
from onp_core.reading.tables.typed import typed_table

_DEEPEST = 8

Columns = list[tuple[str, Sequence[Any]]]


def column_name(key: object) -> str:
    return ".".join(filter(None, map(str, key))) if isinstance(key, tuple) else str(key)


class Records:
    """Takes records a batch at a time and keeps only their values, which need less memory."""

    def __init__(self) -> None:
        self._columns: dict[object, list[Any]] = {}
        self.count = 0

    def add(self, records: Sequence[Mapping[Any, Any]]) -> None:
        keys = dict.fromkeys(chain(self._columns, chain.from_iterable(records)))
        limits.refuse_above(limits.COLUMNS, len(keys), "different fields")
        limits.refuse_above(limits.SHEET_CELLS, len(keys) * (self.count + len(records)), "cells")
        for key in keys:
            if key not in self._columns:
                self._columns[key] = [None] * self.count
            self._columns[key] += [record.get(key) for record in records]
        self.count += len(records)

    @property
    def columns(self) -> Columns:
        return [(column_name(key), values) for key, values in self._columns.items()]


def from_records(records: Sequence[Mapping[Any, Any]]) -> Table:
    return from_values(_fields(records))


def from_values(columns: Columns) -> Table:
    """From equally long columns of Python's values."""
    if len({len(values) for _, values in columns}) > 1:
        raise InputError("The columns are not equally long.")
    columns = list(unnested(columns))

    def read(indexes: list[int], count: int) -> list[pl.Series]:
        return [typed_cells(columns[index][1][:count]) for index in indexes]

    return typed_table([name for name, _ in columns], len(columns[0][1]) if columns else 0, read)


def _fields(records: Sequence[Mapping[Any, Any]]) -> Columns:
    gathered = Records()
    gathered.add(records)
    return gathered.columns


def unnested(columns: Columns, depth: int = 0) -> Iterable[tuple[str, Sequence[Any]]]:
    for name, values in columns:
        fields = _inner_fields(values) if depth < _DEEPEST else []
        if fields:
            yield from unnested([(f"{name}.{key}", inner) for key, inner in fields], depth + 1)
        else:
            yield name, values


def _inner_fields(values: Sequence[Any]) -> Columns:
    """A column of records gives plain columns, and one of lists of records gives lists."""
    kinds = set(map(type, values)) - {type(None)}
    try:
        if kinds == {dict}:
            return _fields([value or {} for value in values])
        if kinds == {list} and set(map(type, chain.from_iterable(filter(None, values)))) == {dict}:
            return _listed_fields([value or [] for value in values])
        if kinds == {list} and (names := _names_of_pairs(next(filter(None, values), []))):
            records = [
                [dict(zip(names, pair, strict=True)) for pair in each or ()] for each in values
            ]
            return _listed_fields(records)
    except (ValueError, TypeError):
        pass  # With too many keys it stays one column, which is refused only if it is used.
    return []


def _names_of_pairs(rows: list[Any]) -> tuple[str, ...]:
    """For lists like [time, value], which monitoring systems write either way round."""
    if not are_timed_rows(rows) or len(rows[0]) != 2:
        return ()
    is_time_first = are_moments([row[0] for row in _top_cells(rows)])
    return ("time", "value") if is_time_first else ("value", "time")


def _listed_fields(lists: list[list[dict[Any, Any]]]) -> Columns:
    ends = list(accumulate(map(len, lists), initial=0))
    return [
        (name, [values[start:end] for start, end in pairwise(ends)])
        for name, values in _fields(list(chain.from_iterable(lists)))
    ]


def _top_cells(rows: Sequence[Any]) -> list[list[str]]:
    top = map(items_of, rows[:200])
    return [["" if is_unknown(cell) else own_text(cell) or "" for cell in row] for row in top]


def are_timed_rows(rows: Sequence[Any]) -> bool:
    """Whether lists are like [time, value], and so are the rows of a table and no sequences."""
    are_short = all(is_list_type(type(row)) and len(items_of(row)) < 50 for row in rows[:200])
    return are_short and has_times_and_values(_top_cells(rows))


def from_rows(rows: Sequence[Any], options: ReadOptions) -> Table:
    """From lists of cells, of which the first may be the names."""
    if not all(is_list_type(type(row)) for row in rows):
        raise InputError("Columns are named, but not every row is a list of cells.")
    rows = list(map(items_of, rows))
    width = max(map(len, rows))
    limits.refuse_above(limits.SHEET_CELLS, width * len(rows), "cells")
    header, headers, _ = split_top(padded(_top_cells(rows)), options)
    columns = list(zip_longest(*rows[header.data_start :]))
    names = [*(headers[0] if headers else []), *[""] * width]
    table = from_values(list(zip(names, columns, strict=False)))
    return replace(table, notes=(header.note(),))
