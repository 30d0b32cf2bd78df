"""Parquet files and the data frames of polars and pandas, as tables."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.reading.cells.objects import (
    UnreadableError,
    array_cells,
    items_of,
    list_types,
    typed_cells,
)
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.records import column_name, unnested
from onp_core.reading.tables.table import HEAD_ROWS, Table
from onp_core.reading.tables.typed import typed_table

# A pandas period counts its own steps from 1970. Each is so many of a NumPy unit.
_PERIOD_STEPS = {
    "Y-DEC": (1, "Y"),
    "A-DEC": (1, "Y"),
    "Q-DEC": (3, "M"),
    "M": (1, "M"),
    "D": (1, "D"),
    "h": (1, "h"),
    "H": (1, "h"),
    "min": (1, "m"),
    "T": (1, "m"),
    "s": (1, "s"),
    "S": (1, "s"),
    "W-SUN": (7, "D"),
}
_FIRST_WEEK = np.timedelta64(-10, "D")


def from_frame(source: pl.LazyFrame) -> Table:
    try:
        schema = source.collect_schema()
        rows = source.select(pl.len()).collect().item()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(
            f"The table is damaged or cut off: {quote_for_message(error, 90)}."
        ) from None
    fields = [
        field
        for at, (name, kind) in enumerate(schema.items())
        for field in _fields(name, pl.nth(at), kind)
    ]

    def read(indexes: list[int], count: int) -> list[pl.Series]:
        wanted = (fields[index][1].alias(str(index)) for index in indexes)
        try:
            return list(map(_without_wrapping, source.head(count).select(wanted).collect()))
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise UnreadableError(
                f"damaged or unusual data ({quote_for_message(error, 90)})"
            ) from None

    return typed_table([name for name, _ in fields], rows, read)


def _fields(name: str, column: pl.Expr, kind: Any) -> Iterator[tuple[str, pl.Expr]]:
    """A record's fields are columns of their own, also where the records are in lists."""
    if isinstance(kind, pl.Struct) and kind.fields:
        for at, field in enumerate(kind.fields):
            yield from _fields(f"{name}.{field.name}", column.struct[at], field.dtype)
    elif isinstance(kind, pl.List) and isinstance(kind.inner, pl.Struct) and kind.inner.fields:
        for at, field in enumerate(kind.inner.fields):
            inner = column.list.eval(pl.element().struct[at])
            yield from _fields(f"{name}.{field.name}", inner, pl.List(field.dtype))
    else:
        yield name, column


def _without_wrapping(cells: pl.Series) -> pl.Series:
    kind = cells.dtype
    if kind == pl.Object:
        return typed_cells(cells.to_list())
    if not isinstance(kind, pl.BaseExtension) or kind.ext_name() != "pandas.period":
        return cells
    try:
        steps, unit = _PERIOD_STEPS[json.loads(kind.ext_metadata() or "")["freq"]]
    except (KeyError, TypeError, ValueError):
        return cells  # The count of steps still gives the order.
    counts = cells.ext.storage()
    starts = (counts.fill_null(0).to_numpy() * steps).astype(f"M8[{unit}]")
    starts = starts + _FIRST_WEEK if steps == 7 else starts
    return array_cells(np.ma.array(starts, mask=counts.is_null().to_numpy()))


def from_pandas(frame: Any) -> Table:
    """Column by column, since polars' own conversion needs pyarrow."""
    is_series_of_lists = frame.ndim == 1 and bool(list_types(frame.iloc[:HEAD_ROWS]))
    if frame.ndim == 1:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    levels = [frame.index.get_level_values(at) for at in range(frame.index.nlevels)]
    times = [at for at, level in enumerate(levels) if level.dtype.kind in "mM" or _is_period(level)]
    if any(frame.index.names) or times:
        frame = frame.reset_index(allow_duplicates=True)
    columns: list[tuple[str, Any]] = []
    for at, (key, column) in enumerate(frame.items()):
        name = column_name(key)
        if at < len(levels) and key == levels[at].name and list(frame.columns).count(key) > 1:
            name += " (index)"  # after set_index(drop=False)
        is_nested = column.dtype == object and {dict, list} & set(
            map(type, column.iloc[:HEAD_ROWS])
        )
        columns += unnested([(name, column.tolist())]) if is_nested else [(name, column)]

    def read(indexes: list[int], count: int) -> list[pl.Series]:
        return [_pandas_cells(columns[index][1], count) for index in indexes]

    table = typed_table([name for name, _ in columns], len(frame), read)
    if is_series_of_lists and table.width == 2 and len(levels) == 1 and not times:
        return replace(table, own_shape=_named_by_index)
    if len(times) != 1:
        return table
    return replace(table, own_shape=partial(_timed_by_index, times[0], len(levels)))


def _is_period(column: Any) -> bool:
    return type(column.dtype).__name__ == "PeriodDtype"


def _pandas_cells(column: Any, count: int) -> pl.Series:
    if isinstance(column, list):
        return typed_cells(column[:count])
    column = column.iloc[:count]
    if _is_period(column):
        column = column.dt.start_time
    if isinstance(column.dtype, np.dtype):
        return array_cells(column.to_numpy())
    if column.dtype.kind in "iuf":  # with NA among them, to_numpy would give floats
        numbers = column.to_numpy(getattr(column.dtype, "numpy_dtype", None), na_value=0)
        return array_cells(np.ma.array(numbers, mask=column.isna().to_numpy()))
    return typed_cells(items_of(column.to_numpy(object, na_value=None)))


def _named_by_index(table: Table, options: ReadOptions, notes: list[str]) -> ReadOptions:
    """For what groupby(…).apply(list) gives."""
    if options.named_columns:
        return options
    return replace(options, group=table.names[0], value=table.names[1])


def _timed_by_index(
    level: int, levels: int, table: Table, options: ReadOptions, notes: list[str]
) -> ReadOptions:
    """With other levels in the index, a time comes once in each group, so those must be given."""
    if options.time or level in table.indexes(options.named_columns):
        return options
    if levels > 1 and not (options.group or options.where):
        notes.append(Note("The times in the index are not used without a group", "group", "time"))
        return options
    notes.append("The index is the time")
    return replace(options, time=(table.names[level],))
