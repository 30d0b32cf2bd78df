"""CSV that a spreadsheet opens as it was meant."""

from __future__ import annotations

import io
import math
import re
from typing import BinaryIO

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.late import pl
from onp_core.export.tables import Sheet
from onp_core.model.database import Array

FEW_ROWS = 2_000
"""So many are written in less time than importing polars takes."""
_FORMULA = r"^(?:[\t\r]|\s*[=+\-@＝＋－＠])"
_NEGATIVE_NUMBER = r"^-[0-9]+(?:\.[0-9]+)?$"


def _as_text(cells: pl.Expr) -> pl.Expr:
    is_formula = cells.str.contains(_FORMULA) & ~cells.str.contains(_NEGATIVE_NUMBER)
    return pl.when(is_formula).then("'" + cells).otherwise(cells).name.keep()


def _cells(frame: pl.DataFrame, separator: str) -> bytes:
    buffer = io.BytesIO()  # not the file itself, whose errors polars would reword
    frame.with_columns(_as_text(pl.col(pl.String))).write_csv(
        buffer, include_header=False, separator=separator, datetime_format="%Y-%m-%d %H:%M:%S%.f"
    )
    return buffer.getvalue()


def _text_cell(text: str, separator: str) -> str:
    if re.match(_FORMULA, text) and not re.match(_NEGATIVE_NUMBER, text):
        text = "'" + text
    is_plain = not any(mark in text for mark in (separator, '"', "\n", "\r"))
    return text if is_plain else '"' + text.replace('"', '""') + '"'


def _number_cell(number: float) -> str:
    if 1e-5 <= abs(number) < 1e-4:
        return f"{number:f}".rstrip("0")
    return "" if math.isnan(number) else repr(number).replace("e-0", "e-")


def _written(values: Array, separator: str) -> list[str]:
    """A column's cells as `_cells` writes them."""
    if values.dtype.kind == "O":
        return [_text_cell(text, separator) for text in values]
    if values.dtype.kind == "f":
        with np.errstate(over="ignore"):
            rounded = values.round(6)
        return list(map(_number_cell, np.where(np.isinf(rounded), values, rounded).tolist()))
    return [str(value).lower() for value in values.tolist()]


def write_rows(
    sheet: Sheet, stream: BinaryIO, control: Control = UNWATCHED, separator: str = ","
) -> None:
    if sheet.columns is not None and sheet.rows <= FEW_ROWS:
        control.check()
        columns = [[name, *_written(values, separator)] for name, values in sheet.columns().items()]
        lines = (separator.join(row) + "\n" for row in zip(*columns, strict=True))
        stream.write("".join(lines).encode())
        return
    for number, piece in enumerate(sheet.watched(control)):
        if not number:
            stream.write(_cells(pl.DataFrame([piece.columns], orient="row"), separator))
        stream.write(_cells(piece, separator))
