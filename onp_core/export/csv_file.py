"""CSV that a spreadsheet opens as it was meant."""

from __future__ import annotations

import codecs
import io
from typing import BinaryIO

from onp_core.control import UNWATCHED, Control
from onp_core.export.tables import Sheet
from onp_core.files import PathLike, replacing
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
    done = 0
    for number, piece in enumerate(sheet.pieces):
        control.report(f"Writing row {done:,} of {sheet.rows:,}", done, sheet.rows)
        if not number:
            stream.write(_cells(pl.DataFrame([piece.columns], orient="row"), separator))
        stream.write(_cells(piece, separator))
        done += len(piece)
    control.check()


def write_csv(sheet: Sheet, path: PathLike, control: Control = UNWATCHED) -> None:
    """With a byte-order mark, without which Excel garbles ¬."""
    with replacing(path) as stream:
        stream.write(codecs.BOM_UTF8)
        write_rows(sheet, stream, control)
