"""A workbook of one sheet, in which text is text, numbers are numbers and times are times."""

from __future__ import annotations

import io
import math
import tempfile
from datetime import date, datetime
from typing import Any, BinaryIO

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.late import xlsxwriter
from onp_core.export.tables import Sheet

_ROWS = 1_048_575  # below the header
_COLUMNS = 16_384
_CHARACTERS = 32_767
_LARGEST_EXACT = 10**15 - 1
_FIRST_TRUE_DAY = date(1900, 3, 1)  # Excel has no earlier years, and a 29 February 1900
_ROWS_A_STEP = 200
_CURE = "A workbook cannot hold that; write .csv or .parquet instead."


class _Cells:
    def __init__(self, book: Any) -> None:
        self.page = book.add_worksheet()
        self._bold = book.add_format({"bold": True})
        self._plain = book.add_format()
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def write_header(self, names: list[str], first_rows: list[tuple[Any, ...]]) -> None:
        limits.refuse_above(_COLUMNS, len(names), "columns", _CURE)
        self.page.freeze_panes(1, 0)
        for column, name in enumerate(names):
            widest = max(len(str(each)) for each in [name, *(row[column] for row in first_rows)])
            self.page.set_column(column, column, min(widest + 2, 60))
            self._write_text(0, column, name, self._bold)

    def _write_text(self, row: int, column: int, text: str, style: Any = None) -> None:
        limits.refuse_above(_CHARACTERS, len(text), "characters in a cell", _CURE)
        if text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter would take this for markup of its own, and not escape it.
            self.page.write_rich_string(row, column, text[0], self._plain, text[1:])
        else:
            self.page.write_string(row, column, text, style)

    def write(self, row: int, column: int, value: object) -> None:
        """What a cell cannot hold exactly is written as text."""
        match value:
            case None:
                pass
            case bool():
                self.page.write_boolean(row, column, value)
            case int() if abs(value) <= _LARGEST_EXACT:
                self.page.write_number(row, column, value)
            case float() if math.isfinite(value):
                self.page.write_number(row, column, value)
            case float() if math.isnan(value):
                pass
            case datetime():
                is_exact = value.tzinfo is None and value.microsecond % 1000 == 0
                if is_exact and value.date() >= _FIRST_TRUE_DAY:
                    self.page.write_datetime(row, column, value, self._moment)
                else:
                    self._write_text(row, column, str(value))
            case date() if value >= _FIRST_TRUE_DAY:
                self.page.write_datetime(row, column, value, self._day)
            case _:
                self._write_text(row, column, str(value))


def write_workbook(sheet: Sheet, stream: BinaryIO, control: Control) -> None:
    limits.refuse_above(_ROWS, sheet.rows, "rows", _CURE)
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory() as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        book = xlsxwriter.Workbook(packed, options)
        cells = _Cells(book)
        try:
            row = 0
            for number, piece in enumerate(sheet.watched(control, _ROWS_A_STEP)):
                records = piece.rows()
                if not number:
                    cells.write_header(piece.columns, records)
                for record in records:
                    row += 1
                    for column, value in enumerate(record):
                        cells.write(row, column, value)
            control.report("Packing the workbook")
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError, such as a full disk
        finally:
            cells.page.row_data_fh.close()
    control.check()
    stream.write(packed.getbuffer())
