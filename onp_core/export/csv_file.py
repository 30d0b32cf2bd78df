"""CSV that a spreadsheet opens as it was meant."""

from __future__ import annotations

import io
from typing import BinaryIO

from onp_core.control import UNWATCHED, Control
from onp_core.export.tables import Sheet
from onp_core.late import pl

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


def write_rows(
    sheet: Sheet, stream: BinaryIO, control: Control = UNWATCHED, separator: str = ","
) -> None:
    for number, piece in enumerate(sheet.watched(control)):
        if not number:
            stream.write(_cells(pl.DataFrame([piece.columns], orient="row"), separator))
        stream.write(_cells(piece, separator))
