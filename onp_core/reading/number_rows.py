"""Rows of numbers with no header, of any lengths. One number a line is one sequence."""

import numpy as np
import polars as pl

from onp_core.reading.assembling import Readings
from onp_core.reading.columns import Column, categories
from onp_core.reading.numbers import Spelling, read_numbers
from onp_core.reading.options import ReadOptions


def read_number_rows(
    text: bytes,
    separator: str | None,
    options: ReadOptions,
    as_numbers: bool | None,
    notes: list[str],
) -> Readings:
    line = pl.col("cell").str.strip_chars()
    if separator == " ":
        cells = line.str.extract_all(r"\S+")
    else:
        cells = line.str.strip_chars_end((separator or "") + " ").str.split(separator or "\n")
    lines = pl.Series("cell", [text]).cast(pl.String).str.split("\n").explode().to_frame()
    lines = lines.with_row_index("row", 1).filter(
        line.str.strip_chars((separator or "") + " ") != ""
    )
    frame = lines.with_columns(cells).explode("cell")
    column = Column("", frame["cell"].str.strip_chars('" '), frame["row"])
    is_one_column = len(frame) == len(lines)
    notes.append(
        "One number a line, read as one series"
        if is_one_column
        else "Each row of numbers is a sequence"
    )
    groups = None if is_one_column else frame["row"].to_numpy().astype(np.int64)
    if as_numbers is False:
        codes, symbols = categories(column.text(options.missing))
        return Readings(values=codes, symbols=symbols, groups=groups)
    values = read_numbers(column, Spelling(options.decimal, options.missing, separator), notes)
    return Readings(values=values, groups=groups)
