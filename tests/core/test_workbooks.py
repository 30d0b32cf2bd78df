"""What only workbooks and Parquet files have: errors, merged cells, hidden sheets and types."""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

import arro3.core
import arro3.io
import polars as pl
import pytest
import xlsxwriter
import xlwt
from odf import namespaces, opendocument, style, table, text

from onp_core import InputError, load
from tests.support import spelled

ERROR = object()
CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
namespaces.nsdict[CALC] = "calcext"


class Sheet(NamedTuple):
    rows: list
    merges: tuple = ()
    """Each as its top, bottom, left and right."""
    name: str = "Data"
    hidden: bool = False


def cells(sheet):
    for row, values in enumerate(sheet.rows):
        yield from ((row, at, cell) for at, cell in enumerate(values) if cell is not None)


def xlsx(stream, sheets):
    with xlsxwriter.Workbook(stream) as book:
        hours = book.add_format({"num_format": "[h]:mm"})
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            for top, bottom, left, right in sheet.merges:
                page.merge_range(top, left, bottom, right, "")
            for row, column, cell in cells(sheet):
                if cell is ERROR:
                    page.write_formula(row, column, "=1/0", None, "#DIV/0!")
                else:
                    page.write(row, column, cell, hours if isinstance(cell, timedelta) else None)
            page.hide() if sheet.hidden else page.activate()


def xls(stream, sheets):
    book, hours = xlwt.Workbook(), xlwt.easyxf(num_format_str="[h]:mm")
    for sheet in sheets:
        page = book.add_sheet(sheet.name, cell_overwrite_ok=True)
        page.visibility = int(sheet.hidden)
        for merge in sheet.merges:
            page.merge(*merge)
        for row, column, cell in cells(sheet):
            if cell is ERROR:
                page.row(row).set_cell_error(column, "#DIV/0!")
            elif isinstance(cell, timedelta):
                page.write(row, column, cell / timedelta(days=1), hours)
            else:
                page.write(row, column, cell)
    book.save(stream)


def ods_cell(value):
    if value is ERROR:
        cell = table.TableCell(valuetype="string", stringvalue="")
        cell.setAttrNS(CALC, "value-type", "error")
    elif isinstance(value, timedelta):
        minutes = int(value.total_seconds() // 60)
        stored = f"PT{minutes // 60:02}H{minutes % 60:02}M00S"
        cell = table.TableCell(valuetype="time", timevalue=stored)
    elif isinstance(value, str):
        cell = table.TableCell(valuetype="string")
        cell.addElement(text.P(text=value))
    else:
        cell = table.TableCell(**{} if value is None else {"valuetype": "float", "value": value})
    return cell


def ods(stream, sheets):
    book, hidden = opendocument.OpenDocumentSpreadsheet(), style.Style(name="h", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    for sheet in sheets:
        page = table.Table(name=sheet.name, **{"stylename": hidden} if sheet.hidden else {})
        made = [list(map(ods_cell, row)) for row in sheet.rows]
        for top, bottom, left, right in sheet.merges:
            made[top][left].setAttribute("numberrowsspanned", bottom - top + 1)
            made[top][left].setAttribute("numbercolumnsspanned", right - left + 1)
        for row in made:
            page.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(cell)
        book.spreadsheet.addElement(page)
    book.write(stream)


def saved(save, *sheets):
    save(stream := io.BytesIO(), [Sheet(each) if type(each) is list else each for each in sheets])
    return stream.getvalue()


@pytest.fixture(params=[xlsx, xls, ods])
def book(request, write):
    return lambda *sheets: write(saved(request.param, *sheets), "book")


def test_an_error_is_unknown(book):
    path = book([["cover"]], Sheet([[], *([None, v] for v in ("v", 1, ERROR, 5, 5))], name="Two"))
    assert spelled(load(path, cuts=[2])) == ["a", "b b"]
    assert "1 cell with an error" in load(path, cuts=[2]).account()
    path = book([["k", "v"], [1, "x"], [1, ERROR], [1, "#N/A"], [ERROR, "y"]])
    assert spelled(load(path, value="v", group="k")) == ["x", "#N/A"]


def test_an_error_is_not_a_no(book):
    path = book([["p", "q", "r"], ["x", None, "x"], ["x", ERROR, "x"], [None, "x", "x"]])
    assert spelled(load(path, flags="p:r")) == ["p r", "p", "r", "q r"]


def bare_xlsx(*cells):
    """One column, with no more parts and fields than a reader needs."""
    schemas = "http://schemas.openxmlformats.org"
    main = f'xmlns="{schemas}/spreadsheetml/2006/main"'
    office = f"{schemas}/officeDocument/2006/relationships"

    def link(kind, target):
        one = f'<Relationship Id="r1" Type="{office}/{kind}" Target="{target}"/>'
        return f'<Relationships xmlns="{schemas}/package/2006/relationships">{one}</Relationships>'

    rows = "".join(f"<row>{cell}</row>" for cell in cells)
    parts = {
        "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": f'<workbook {main} xmlns:r="{office}"><sheets>'
        '<sheet name="Data" sheetId="1" r:id="r1"/></sheets></workbook>',
        "xl/worksheets/sheet1.xml": f"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>",
    }
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', ["a", "b"]),
        ('<c r="A3"><f>1/0</f><v/></c>', ["a", "b"]),
        ('<c r="A3"><f>1/0</f></c>', ["a", "b"]),
        ('<c r="A3" t="str"><f>""</f><v></v></c>', ["a b"]),
    ],
    ids=["no references", "empty result", "no result", "empty text"],
)
def test_xlsx_from_other_writers(write, cell, expected):
    data = bare_xlsx('<c t="str"><v>v</v></c>', "<c><v>1</v></c>", cell, "<c><v>5</v></c>")
    assert spelled(load(write(data), cuts=[2])) == expected


class FailedFormula:
    """A cell for xlwt, which by itself saves no formula's result."""

    def get_biff_data(self):
        formula_record, division_by_zero = 6, (2, 7)
        result = struct.pack("<HI", *division_by_zero) + b"\xff\xff"
        body = struct.pack("<3H8sHI", 2, 0, 15, result, 0, 0) + xlwt.Formula("1/0").rpn()
        return struct.pack("<2H", formula_record, len(body)) + body


def test_an_xls_formula_that_gives_an_error(write):
    book = xlwt.Workbook()
    page = book.add_sheet("Data")
    for row, value in {0: "v", 1: 1, 3: 5}.items():
        page.write(row, 0, value)
    page.row(2).insert_cell(0, FailedFormula())
    book.save(stream := io.BytesIO())
    assert spelled(load(write(stream.getvalue()), cuts=[2])) == ["a", "b"]


def test_typed_numbers_have_no_spelling(book):
    numbers = [1.125, 2.375, 100, *(whole + 0.625 for whole in range(1, 11))]
    path = book([["v", "w"], *([each, 1.125] for each in numbers), ["2,5", "n/a"]])
    for decimal in (None, ","):
        assert load(path, value="v", cuts=[2], decimal=decimal).values.tolist() == [*numbers, 2.5]
    assert load(path, columns="w,v", cuts=[2]).values[:4].tolist() == [1.125] * 3 + [2.375]
    assert load(path, value="v", cuts=[2], missing=100).size == len(numbers)
    assert load(path, value="v", bins="categories").sequence(0)[:3] == ["1.125", "2.375", "100"]


def test_merged_cells_fill_their_range(book):
    rows = [
        ["Shifts in May", None, None, None],
        ["team", "mon", "tue", "wed"],
        ["red", 1.125, None, 5],
        [None, 5, 1, 1],
        ["blue", 5, 5, 1],
        [None, None, None, None],
        ["Made by hand on Friday", None, None, None],
    ]
    merges = [(0, 0, 0, 3), (2, 3, 0, 0), (2, 2, 1, 2), (6, 6, 0, 3)]
    path = book(Sheet(rows, [*merges, *((4, 5, at, at) for at in range(4))]))
    database = load(path, group="team", columns="mon:wed", cuts=[2], decimal=",")
    assert spelled(database) == ["a a b b a a", "b b a"]
    assert list(database.names) == ["red", "blue"]


def test_hidden_sheets_come_last(book):
    lookup = Sheet([["v", "n"], *[["old", 1]] * 30], name="Lookup", hidden=True)
    path = book(lookup, [["v"], ["new"]])
    for sheet, expected in {None: "new", 1: "new", 2: "old", "lookup": "old"}.items():
        assert load(path, value="v", sheet=sheet).alphabet == (expected,)
    assert "hidden sheet 'Lookup'" in load(book(lookup, [[None]]), value="v").account()


DURATIONS = [timedelta(hours=hours) for hours in (36, 0, 12, 24, 108)]
LEVELS = [5, 1, 1, 5, 5]


def check_durations(path):
    assert spelled(load(path, time="t", value="v", cuts=[2])) == ["a a b b", "b"]
    values = load(path, value="t", cuts=[1]).values.tolist()
    assert values == [each.total_seconds() for each in DURATIONS]


def test_durations_in_workbooks(book):
    check_durations(book([["t", "v"], *zip(DURATIONS, LEVELS, strict=True)]))


@pytest.mark.parametrize("unit", ["ms", "ns"])
def test_durations_in_parquet(tmp_path, unit):
    frame = pl.DataFrame({"t": pl.Series(DURATIONS, dtype=pl.Duration(unit)), "v": LEVELS})
    frame.write_parquet(tmp_path / "t")
    check_durations(tmp_path / "t")


def extension(name, values, metadata=None):
    stored = pl.Series(values)
    return stored.ext.to(pl.Extension(name, stored.dtype, metadata))


def test_unused_parquet_columns_do_no_harm(tmp_path):
    odd = {
        "month": extension("pandas.period", [650, 648, 649], '{"freq": "M"}'),
        "own": extension("made.up", [{"left": 1}] * 3),
        "bytes": [b"\xff", b"", None],
        "record": [{"id": 3, "tags": [{"raw": b"\xff"}]}] * 3,
        "lists": [[[timedelta(1)]], [], None],
        "far": pl.Series([2**62] * 3).cast(pl.Datetime("ms")),
        "far date": pl.Series([2**31 - 1] * 3).cast(pl.Date),
        "long": pl.Series([2**62] * 3).cast(pl.Duration("ms")),
        "uuid": [b"\xff" * 16] * 3,
        "nothing": [None] * 3,
        **{type(each).__name__: [each] * 3 for each in (Decimal("1.5"), time(1), date(2020, 1, 1))},
    }
    pl.DataFrame({**odd, "v": [5, 1, 1]}).write_parquet(path := tmp_path / "odd")
    assert spelled(load(path, value="v", cuts=[2], group="record.id")) == ["b a a"]
    assert load(path, value="uuid").alphabet == ("ff" * 16,)
    by_month = load(path, value="v", cuts=[2], time="month")
    assert (spelled(by_month), by_month.times[0]) == (["a a b"], datetime(2024, 1, 1))
    with pytest.raises(InputError, match="Column 'bytes' holds values of type Binary"):
        load(path, value="bytes")


@pytest.mark.parametrize(
    ("zone", "note"), [("+05:30", "offset +05:30 are read in UTC"), ("Atlantis", "is not known")]
)
def test_a_zone_that_polars_does_not_know(write, zone, note):
    kind = arro3.core.DataType
    hours = arro3.core.Array([3_600_000 * hour for hour in (2, 1, 0)], kind.int64())
    columns = {
        "t": hours.cast(kind.timestamp("ms", tz=zone)),
        "v": arro3.core.Array([5, 1, 1], kind.int64()),
    }
    arro3.io.write_parquet(arro3.core.Table.from_pydict(columns), stream := io.BytesIO())
    database = load(write(stream.getvalue()), time="t", value="v", cuts=[2])
    assert (spelled(database), database.times[0]) == (["a a b"], datetime(1970, 1, 1))
    assert note in database.account()


def test_typed_columns_of_several_types_have_no_spelling():
    frame = pl.DataFrame({"p": [1.125, 2.375], "q": [100, 200]})
    assert load(frame, columns="p,q", cuts=[2], decimal=",").values[:2].tolist() == [1.125, 100]


@pytest.mark.parametrize(
    ("members", "name"),
    [
        ({"[Content_Types].xml": "", "word/document.xml": ""}, "a Word document"),
        ({"mimetype": "application/vnd.oasis.opendocument.text"}, "a text document"),
        ({"project.json": "{}"}, "a project"),
    ],
)
def test_other_zipped_documents_are_named(tmp_path, members, name):
    with zipfile.ZipFile(tmp_path / "x", "w") as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    with pytest.raises(InputError, match=name):
        load(tmp_path / "x")
