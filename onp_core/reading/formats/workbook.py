"""xlsx, xls and ods, through calamine."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any
from xml.parsers import expat

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted, listed
from onp_core.model.database import Array
from onp_core.reading.cells.kinds import ERROR_CELL, folded
from onp_core.reading.cells.objects import duration_text
from onp_core.reading.files.packing import is_project
from onp_core.reading.formats.foreign import cannot_read
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.formats.workbook_gaps import OdsSheet, column_number, xls_errors, xlsx_errors
from onp_core.reading.tables.grid import Grid, Merge, Place, Stored, from_grid
from onp_core.reading.tables.table import Table

_PIECE_ROWS = 2_000
_LAST_CELL = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"')
_ODS_DURATION = re.compile(r"(-?)P(?:(\d{1,6})D)?T(\d{1,7})H(?:(\d\d?)M)?(?:(\d\d?(?:\.\d+)?)S)?")
_STORED: dict[type, int] = {float: Stored.NUMBER, int: Stored.NUMBER, timedelta: Stored.DURATION}
_DOCUMENTS = {"word/document.xml": "a Word document", "ppt/presentation.xml": "a presentation"}
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    RuntimeError,
    LookupError,
    ValueError,
)


def _is_workbook(given: Input) -> bool:
    return given.source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@file_format("workbook", "Workbook", ".xlsx .xls .ods", Clue.BYTES, _is_workbook)
def open_workbook(given: Input) -> Table:
    data, options, notes = given.data, given.options, list[str]()
    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive:
            _refuse_other_documents(given, archive)
            _check_size(archive)
        is_ods = archive is not None and "content.xml" in archive.namelist()
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = _sheet_names(book)
        sheet = _chosen_sheet(book, options.sheet, is_ods)
        if sheet.start is None:
            raise InputError(
                f"The sheet {quote_for_message(sheet.name)} is empty. Choose another with ",
                Mention("sheet"),
                ".",
            )
        errors, merges = _errors_and_merges(data, archive, book, sheet, notes)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"The file is not a workbook, or it is damaged or locked: {quote_for_message(error)}."
        ) from None
    if len(names) > 1 and options.sheet is None:
        which = "hidden sheet" if sheet.name in _hidden(book) else "sheet"
        said = f"Read the {which} {quote_for_message(sheet.name)}, one of {listed(names)}"
        notes.append(Note(said, "sheet"))
    text, stored = _cells(sheet, is_ods, given.control)
    return from_grid(Grid(_marked(text, errors, notes), stored, merges), options, notes, names)


def _refuse_other_documents(given: Input, archive: zipfile.ZipFile) -> None:
    members = archive.namelist()
    if is_project(members):
        name = quote_for_message(given.source.name)
        raise InputError(f"{name} is a project: read it with open_project.")
    what = next((what for part, what in _DOCUMENTS.items() if part in members), None)
    if "mimetype" in members:
        with archive.open("mimetype") as kind:
            what = None if b"spreadsheet" in kind.read(100) else "a text document or presentation"
    if what:
        raise cannot_read(given.source, what, "Copy its table into a spreadsheet.")


def _check_size(archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.refuse_above(limits.UNPACKED_BYTES, unpacked, "unpacked bytes")
    # calamine sets aside memory for the whole rectangle, however few cells are filled.
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as sheet:
                corner = _LAST_CELL.search(sheet.read(4096))
            if corner:
                cells = column_number(corner[1]) * int(corner[2])
                cure = "Delete the empty rows and columns beyond the data."
                limits.refuse_above(limits.SHEET_CELLS, cells, "cells", cure)


def _hidden(book: CalamineWorkbook) -> list[str]:
    return [each.name for each in book.sheets_metadata if each.visible != SheetVisibleEnum.Visible]


def _sheet_names(book: CalamineWorkbook) -> tuple[str, ...]:
    """Hidden ones last, so that a sheet's number is that of its tab."""
    return tuple(sorted(book.sheet_names, key=_hidden(book).__contains__))


def _chosen_sheet(book: CalamineWorkbook, wanted: str | None, is_ods: bool) -> Any:
    # calamine refuses to look for merged cells in ods.
    read = partial(book.get_sheet_by_name, load_merged_cells=not is_ods)
    names = _sheet_names(book)
    if wanted is None:
        grids = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        hidden = _hidden(book)
        shown = _likeliest(read, [name for name in grids if name not in hidden])
        if shown is not None and shown.start is not None:
            return shown
        if (sheet := _likeliest(read, grids)) is None:
            raise InputError("The workbook has no sheets.")
        return sheet
    for number, name in sorted(enumerate(names, 1), key=lambda each: each[1] != wanted):
        if folded(wanted) in (folded(name), str(number)):
            return read(name)
    raise InputError(
        f"There is no sheet {quote_for_message(wanted)}; ",
        Mention("sheet"),
        f" may be {listed(names)}.",
    )


def _likeliest(read: Callable[[str], Any], names: list[str]) -> Any:
    """A cover sheet holds a few lines; take the first that could be a table."""
    sheets = []
    for name in names:
        sheets.append(read(name))
        if sheets[-1].height >= 20 or (sheets[0].height > 3 and sheets[0].width > 1):
            break
    return max(sheets, key=lambda sheet: sheet.height, default=None)


def _errors_and_merges(
    data: bytes,
    archive: zipfile.ZipFile | None,
    book: CalamineWorkbook,
    sheet: Any,
    notes: list[str],
) -> tuple[list[Place], Sequence[Merge]]:
    if archive is None:
        return xls_errors(data, sheet), sheet.merged_cell_ranges or ()
    if "content.xml" in archive.namelist():
        found = OdsSheet(archive, sheet.name, sheet.end[0] + 1, sheet.end[1] + 1)
        return found.errors, found.merges
    if "xl/workbook.bin" in archive.namelist():
        notes.append("In xlsb, errors look blank and merged cells are not filled: save it as xlsx")
        return [], ()
    return xlsx_errors(archive, book.sheet_names.index(sheet.name)), sheet.merged_cell_ranges or ()


def _cells(sheet: Any, is_ods: bool, control: Control) -> tuple[pl.DataFrame, Array]:
    rows, margin = sheet.iter_rows(), sheet.start[1]
    stored = np.zeros((sheet.end[0] + 1, sheet.end[1] + 1), np.uint8, order="F")
    frames, done = [], 0
    while piece := list(islice(rows, _PIECE_ROWS)):
        control.report("Reading the sheet", done, sheet.total_height)
        columns = [pl.repeat("", len(piece), eager=True)] * margin
        for at, cells in enumerate(zip(*piece, strict=True), margin):
            if is_ods:
                cells = tuple(map(_with_ods_duration, cells))
            text, stored[done : done + len(piece), at] = _column(cells)
            columns.append(text)
        frames.append(pl.DataFrame({str(at): text for at, text in enumerate(columns)}))
        done += len(piece)
    return pl.concat(frames), stored


def _column(cells: Sequence[Any]) -> tuple[pl.Series, int | list[int]]:
    kinds = set(map(type, cells))
    if kinds == {str}:
        return pl.Series(cells, dtype=pl.String), Stored.OTHER
    if kinds == {float}:
        numbers = np.array(cells)
        if (np.abs(numbers) < 1e15).all() and (numbers == np.rint(numbers)).all():
            return pl.Series(numbers.astype(np.int64)).cast(pl.String), Stored.NUMBER
    text = pl.Series(list(map(_text, cells)), dtype=pl.String)
    if len(kinds) == 1:
        return text, _STORED.get(kinds.pop(), Stored.OTHER)
    return text, [_STORED.get(type(cell), 0) for cell in cells]


def _with_ods_duration(cell: Any) -> Any:
    """calamine leaves a day or more as it is stored: PT30H15M00S."""
    found = _ODS_DURATION.fullmatch(cell) if isinstance(cell, str) else None
    if found is None:
        return cell
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if found[1] else 1)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # Fifteen digits are what a spreadsheet keeps and shows.
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, timedelta):
        return duration_text(cell)
    if isinstance(cell, datetime | time):
        return cell.isoformat().replace("T", " ")
    return str(cell)


def _marked(text: pl.DataFrame, errors: list[Place], notes: list[str]) -> pl.DataFrame:
    rows_of = defaultdict[int, list[int]](list)
    for row, column in sorted(errors):
        if 0 <= row < text.height and 0 <= column < text.width:
            rows_of[column].append(row)
    if count := sum(map(len, rows_of.values())):
        cells = counted(count, "cell")
        notes.append(f"{cells} with an error, or a formula with no result, taken for unknown")
    return text.with_columns(
        text[str(column)].clone().scatter(rows, ERROR_CELL) for column, rows in rows_of.items()
    )
