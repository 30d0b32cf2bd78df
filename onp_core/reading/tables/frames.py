"""Tables whose columns have types already: Parquet files and data frames."""

from __future__ import annotations

from typing import Any

from onp_core import limits
from onp_core.control import Control
from onp_core.errors import InputError, quote_for_message
from onp_core.late import pl
from onp_core.reading.tables.table import HEAD_ROWS, ROW, Table


def from_frame(source: pl.LazyFrame) -> Table:
    def collect(query: pl.LazyFrame) -> pl.DataFrame:
        try:
            return query.collect()
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise InputError(
                f"The table is damaged or cut off: {quote_for_message(error, 90)}."
            ) from None

    schema = collect(source.head(0)).schema
    limits.refuse_above(limits.COLUMNS, len(schema), "columns")
    rows = collect(source.select(pl.len())).item()
    if not rows or not schema:
        raise InputError("The table is empty.")
    limits.refuse_above(limits.SYMBOLS, rows, "rows")
    columns = [_plain(at, kind).alias(str(at)) for at, kind in enumerate(schema.dtypes())]
    head = collect(source.head(HEAD_ROWS).select(columns)).cast(pl.String).fill_null("").rows()

    def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
        limits.refuse_above(limits.SYMBOLS, rows * (len(indexes) // 3), "cells")
        return collect(source.select(columns[at] for at in set(indexes))).with_row_index(ROW, 1)

    return Table([schema.names()], len(schema), head, fetch, separator=",")


def _plain(index: int, kind: pl.DataType) -> pl.Expr:
    """Numbers and clock times as they are; everything else as the text it would be in a file."""
    column = pl.nth(index)
    if kind.is_nested() or kind in (pl.Object, pl.Binary):
        return pl.repeat(None, pl.len(), dtype=pl.String)
    if kind == pl.Float32:
        return column.cast(pl.String).cast(pl.Float64)  # so that 0.1 is not above a cut at 0.1
    if (
        kind.is_integer()
        or kind.is_float()
        or (isinstance(kind, pl.Datetime) and not kind.time_zone)
    ):
        return column
    if kind == pl.Duration:
        return column.dt.total_microseconds() / 1e6
    return column.cast(pl.String)


def from_pandas(frame: Any) -> pl.DataFrame:
    """Column by column, since polars' own conversion needs pyarrow."""
    if frame.ndim == 1:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    if any(frame.index.names) or frame.index.dtype.kind == "M":
        frame = frame.reset_index(allow_duplicates=True)
    columns: dict[str, pl.Series] = {}
    for name, column in frame.items():
        values = column.to_numpy()
        if values.dtype.kind == "M":
            values = values.astype("datetime64[us]")
        elif values.dtype.kind not in "iufb":
            texts = zip(column, column.isna(), strict=True)
            values = pl.Series(
                [None if unknown else str(cell) for cell, unknown in texts], dtype=pl.String
            )
        if str(name) in columns:
            raise InputError(f"Two columns are called {quote_for_message(name)}. Rename one.")
        columns[str(name)] = pl.Series(values, nan_to_null=True)
    return pl.DataFrame(columns)
