"""Data that is in Python already: lists, arrays and data frames."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from onp_core.database import SequenceDatabase
from onp_core.errors import InputError
from onp_core.late import pl
from onp_core.reading.cells.columns import Column, categories
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.formats.registry import Opened
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.assembling import Readings
from onp_core.reading.tables.frames import from_frame, from_pandas


def open_object(data: Any, options: ReadOptions, as_numbers: bool | None) -> Opened:
    if hasattr(data, "iloc"):
        data = from_pandas(data)
    elif isinstance(data, pl.Series):
        data = data.to_frame(data.name or "value")
    elif isinstance(data, dict):
        data = pl.DataFrame(data, strict=False)
    if isinstance(data, pl.DataFrame | pl.LazyFrame):
        return Opened("table", from_frame(data.lazy()))
    if not isinstance(data, Iterable) or isinstance(data, bytes):
        raise InputError(
            f"Cannot read a {type(data).__name__}: give a path, list, array or data frame."
        )
    if isinstance(data, np.ndarray) and data.dtype.kind in "iuf":
        if data.ndim not in (1, 2):
            raise InputError(f"An array must have one or two dimensions, not {data.ndim}.")
        lengths = [data.size] if data.shape[1:] in ((), (1,)) else [data.shape[1]] * len(data)
        cells = pl.Series(data.ravel())
        cells = cells.cast(pl.String).cast(pl.Float64) if cells.dtype == pl.Float32 else cells
    else:
        rows = list(data)
        if all(isinstance(row, str) for row in rows) and not as_numbers:
            return Opened("characters", SequenceDatabase.from_sequences(rows))
        if not all(isinstance(row, Iterable) and not isinstance(row, str) for row in rows):
            rows = [rows]
        rows = [list(row) for row in rows]
        lengths, flat = list(map(len, rows)), [cell for row in rows for cell in row]
        if all(cell is None or isinstance(cell, Real) for cell in flat):
            cells = pl.Series(np.array(flat, float))
        else:
            cells = pl.Series(
                [None if cell is None or cell != cell else str(cell) for cell in flat],
                dtype=pl.String,
            )
    groups = np.repeat(np.arange(len(lengths)), lengths)
    column = Column(
        "", cells, pl.Series(groups + 1 if len(lengths) > 1 else np.arange(1, len(cells) + 1))
    )
    if as_numbers or (as_numbers is None and cells.dtype.is_numeric()):
        values = read_numbers(column, Spelling(options.decimal or ".", options.missing), [])
        return Opened("numbers", Readings(values=values, groups=groups))
    codes, symbols = categories(column.text(options.missing))
    return Opened("words", Readings(values=codes, symbols=symbols, groups=groups))
