"""xlsx, xls and ods, through calamine."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from onp_core import limits
from onp_core.errors import InputError, Mention, quote_for_message
from onp_core.late import pl
from onp_core.notes import Note
from onp_core.reading.cells.kinds import folded
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.tables.table import Table, from_text_grid, text_frame
from onp_core.words import listed

_PIECE_ROWS = 2_000
_LAST_CELL = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"')


def _is_workbook(given: Input) -> bool:
    return given.source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@file_format("workbook", "Workbook", ".xlsx .xls .ods", Clue.BYTES, _is_workbook)
def open_workbook(given: Input) -> Table:
    data, options, control = given.data, given.options, given.control
    try:
        if data.startswith(b"PK"):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = tuple(book.sheet_names)
        sheet = _chosen_sheet(book, options.sheet)
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(
            f"The file is not a workbook, or it is damaged or locked: {quote_for_message(error)}."
        ) from None
    if sheet.start is None:
        raise InputError(
            f"The sheet {quote_for_message(sheet.name)} is empty. Choose another with ",
            Mention("sheet"),
            ".",
        )
    frames: list[pl.DataFrame] = []
    rows, width = sheet.iter_rows(), sheet.start[1] + sheet.width
    while piece := list(islice(rows, _PIECE_ROWS)):
        control.report("Reading the sheet", len(frames) * _PIECE_ROWS, sheet.total_height)
        margin = [""] * (width - len(piece[0]))
        frames.append(text_frame([[*margin, *map(_text, row)] for row in piece], width))
    notes = []
    if len(names) > 1 and options.sheet is None:
        notes.append(
            Note(f"Read the sheet {quote_for_message(sheet.name)}, one of {listed(names)}", "sheet")
        )
    return from_text_grid(pl.concat(frames), options, notes, names)


def _check_size(archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.refuse_above(limits.UNPACKED_BYTES, unpacked, "unpacked bytes")
    # calamine sets aside memory for the whole rectangle, however few cells are filled.
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as sheet:
                corner = _LAST_CELL.search(sheet.read(4096))
            if corner:
                columns = sum((letter - 64) * 26**at for at, letter in enumerate(corner[1][::-1]))
                cure = "Delete the empty rows and columns beyond the data."
                limits.refuse_above(limits.SHEET_CELLS, columns * int(corner[2]), "cells", cure)


def _chosen_sheet(book: CalamineWorkbook, wanted: str | None) -> Any:
    names = book.sheet_names
    if wanted is None:
        # A cover sheet holds a few lines; take the first that could be a table.
        sheets = []
        for name in names:
            sheets.append(book.get_sheet_by_name(name))
            if sheets[-1].height >= 20:
                break
        if not sheets:
            raise InputError("The workbook has no sheets.")
        has_table = sheets[0].height > 3 and sheets[0].width > 1
        return sheets[0] if has_table else max(sheets, key=lambda sheet: sheet.height)
    for number, name in sorted(enumerate(names, 1), key=lambda each: each[1] != wanted):
        if folded(wanted) in (folded(name), str(number)):
            return book.get_sheet_by_name(name)
    raise InputError(
        f"There is no sheet {quote_for_message(wanted)}; ",
        Mention("sheet"),
        f" may be {listed(names)}.",
    )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # Fifteen digits are what a spreadsheet keeps and shows.
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, timedelta):
        return _text((datetime.min + cell % timedelta(days=1)).time())
    if isinstance(cell, datetime | time):
        return cell.isoformat().replace("T", " ")
    return str(cell)
