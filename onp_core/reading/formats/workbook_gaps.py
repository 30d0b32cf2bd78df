"""What calamine does not tell: which blank cells hold errors, and an ods sheet's merged cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineWorkbook

from onp_core.base.errors import InputError
from onp_core.reading.tables.grid import Merge, Place

_PREFIX = rb"(?:\w+:)?"
_SHEET = re.compile(rb"<" + _PREFIX + rb"""sheet\s[^<]*?\s\w+:id=["']([^"']*)""")
_RELATION = re.compile(rb"<" + _PREFIX + rb"Relationship\s[^>]*>")
# An error, or a formula that was saved without its result.
_UNKNOWN = re.compile(rb"""t=["']e["']|f(?:>|\s[^<>]*/>)(?:</c>|<v ?/>|<v></v>)""")
_QUICK_MARKS = (b't="e"', b"t='e'", b"</f></c>", b"<v/>", b"<v />", b"<v></v>")
_ROW_OR_CELL = re.compile(rb"<" + _PREFIX + rb"(row|c)([\s/][^>]*)?>")
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d{1,9})["']""")

# The records of an xls file for a cell with an error, and for a formula that gives one.
_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a\x2b]"
_XLS_ERROR = re.compile(rb"(\x05\x02\x08\x00.{6})" + _CODE + rb"\x01", re.DOTALL)
_XLS_FORMULA_ERROR = re.compile(rb"(\x06\x00.{8})\x02\x00" + _CODE + rb"\0\0\0\xff\xff", re.DOTALL)


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1]))


def xlsx_errors(archive: zipfile.ZipFile, index: int) -> list[Place]:
    xml = archive.read(_sheet_part(archive, index))
    if not any(mark in xml for mark in _QUICK_MARKS):
        return []
    tags = {}
    for found in _UNKNOWN.finditer(xml):
        if (tag := _cell_tag(xml, found.start(), found[0].startswith(b"t="))) is not None:
            tags[tag.start()] = _REFERENCE.search(tag[0])
    places = [(int(at[2]) - 1, column_number(at[1]) - 1) for at in tags.values() if at]
    if len(places) == len(tags):
        return places
    return [place for start, place in _counted_places(xml) if start in tags]


def _cell_tag(xml: bytes, at: int, is_in_tag: bool) -> re.Match[bytes] | None:
    """The start tag of the cell whose own mark was found here, if it is one."""
    start = at
    for _ in range(1 if is_in_tag else 3):
        start = max(xml.rfind(b"<", 0, start), 0)
        if (tag := _ROW_OR_CELL.match(xml, start)) and tag[1] == b"c":
            # A formula may well give empty text.
            return tag if (tag.end() > at if is_in_tag else b"str" not in tag[0]) else None
    return None


def _counted_places(xml: bytes) -> Iterator[tuple[int, Place]]:
    """A row or cell that does not say where it is follows the one before."""
    row = column = 0
    for tag in _ROW_OR_CELL.finditer(xml):
        given = _REFERENCE.search(tag[0])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
        else:
            column = column_number(given[1]) if given else column + 1
            yield tag.start(), (row - 1, column - 1)


def _sheet_part(archive: zipfile.ZipFile, index: int) -> str:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    wanted = _SHEET.findall(archive.read(parts["xl/workbook.xml"]))[index]
    for relation in _RELATION.findall(archive.read(parts["xl/_rels/workbook.xml.rels"])):
        fields = dict(re.findall(rb"""(\w+)=["']([^"']*)""", relation))
        if fields.get(b"Id") == wanted:
            return parts["xl/" + fields[b"Target"].decode().lower().lstrip("/").removeprefix("xl/")]
    raise KeyError(wanted)


def xls_errors(data: bytes, sheet: Any) -> list[Place]:
    """Reads a copy in which each error is TRUE instead, and sees which blanks have changed."""
    changed = _XLS_ERROR.sub(lambda found: found[1] + b"\x01\x00", data)
    changed = _XLS_FORMULA_ERROR.sub(lambda found: found[1] + b"\x01\0\x01\0\0\0\xff\xff", changed)
    if changed == data:
        return []
    book = CalamineWorkbook.from_filelike(io.BytesIO(changed))
    other = book.get_sheet_by_name(sheet.name, load_merged_cells=False)
    rows = zip(sheet.to_python(False), other.to_python(False), strict=False)
    return [
        (row, column)
        for row, (before, after) in enumerate(rows)
        if before != after
        for column, (old, new) in enumerate(zip(before, after, strict=False))
        if old == "" and new is True
    ]


class OdsSheet:
    def __init__(self, archive: zipfile.ZipFile, name: str, height: int, width: int) -> None:
        self.errors: list[Place] = []
        self.merges: list[Merge] = []
        self._name, self._height, self._width = name, height, width
        self._is_inside = False
        self._rows = range(0)
        self._column = 0
        xml = archive.read("content.xml")
        if b"-spanned=" in xml or b'value-type="error"' in xml:
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EntityDeclHandler = self._start, _refuse_entity
            parser.Parse(xml, True)

    def _start(self, tag: str, fields: dict[str, str]) -> None:
        if tag == "table:table":
            self._is_inside = fields.get("table:name") == self._name
        elif self._is_inside and tag == "table:table-row":
            first = self._rows.stop
            self._rows = range(first, first + int(fields.get("table:number-rows-repeated", 1)))
            self._column = 0
        elif self._is_inside and tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(fields)

    def _cell(self, fields: dict[str, str]) -> None:
        top, left = self._rows.start, self._column
        self._column += int(fields.get("table:number-columns-repeated", 1))
        if fields.get("calcext:value-type") == "error":
            rows = range(top, min(self._rows.stop, self._height))
            self.errors += product(rows, range(left, min(self._column, self._width)))
        down = int(fields.get("table:number-rows-spanned", 1))
        across = int(fields.get("table:number-columns-spanned", 1))
        if down * across > 1:
            for row in range(top, min(self._rows.stop, self._height)):
                self.merges.append(((row, left), (row + down - 1, left + across - 1)))


def _refuse_entity(*_declaration: object) -> None:
    raise InputError("The workbook declares XML entities, which are never expanded or fetched.")
