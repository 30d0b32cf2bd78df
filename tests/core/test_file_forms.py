"""One small table, saved in each of the ways that people save it."""

import gzip
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlwt

from onp_core import InputError, load
from onp_core.reading.formats import delimited_rows

TIMES = [datetime(2024, 3, 12, 22) + timedelta(hours=hour) for hour in range(6)]
VALUES = [950.5, 1200.25, 12500.0, 3.0, 1000.0, 2000.75]
PLACES = ["Zürich", "Café", "NA", "007", "None", "7"]
OPTIONS = {"time": "when", "value": "amount", "cuts": [1000, 2000], "split": "day"}


def table(separator=",", time=str, number=str, header=("when", "amount", "place"), quote=False):
    rows = [header, *zip(map(time, TIMES), map(number, VALUES), PLACES, strict=True)]

    def cell(text):
        return f'"{text}"' if quote or separator in text else text

    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def stamped(form):
    return table(time=lambda moment: moment.strftime(form))


def swapped(text):
    return text.translate(str.maketrans(",.", ".,"))


HEADER, *ROWS = table().splitlines(keepends=True)
FORMS = {
    "clean": table(),
    "mark": table().encode("utf-8-sig"),
    "utf-16": table("\t").encode("utf-16"),
    "utf-16 unmarked": table().encode("utf-16-le"),
    "utf-16 big-endian": ("\ufeff" + table()).encode("utf-16-be"),
    "code page": table().encode("cp1252"),
    "gzip": gzip.compress(table().encode()),
    "crlf": table().replace("\n", "\r\n"),
    "cr": table().replace("\n", "\r"),
    "no last line end": table().rstrip(),
    "semicolon": table(";"),
    "tab": table("\t"),
    "bar": table("|"),
    "spaces": table(" "),
    "aligned spaces": table("   "),
    "sep line": "sep=;\r\n" + table(";"),
    "all quoted": table(quote=True),
    "quoted after a space": table(", ", quote=True),
    "decimal comma": table(";", number=lambda value: swapped(str(value))),
    "quoted decimal comma": table(number=lambda value: swapped(str(value))),
    "thousands": table(number="{:,}".format),
    "thousands points": table(";", number=lambda value: swapped(f"{value:,}")),
    "thousands spaces": table(";", number=lambda value: swapped(f"{value:,}").replace(".", "\xa0")),
    "thousands apostrophes": table(number=lambda value: f"{value:,}".replace(",", "'")),
    "exponent": table(number="{:E}".format),
    "title": "Amounts by hour, March\nExported today\n\n" + table(),
    "padded title": "Amounts,,\n,,\n" + table(),
    "comments": "# made by a logger\n" + table(),
    "header above": ",X1,X2\n" + table(),
    "units below": HEADER + "(local),EUR,\n" + "".join(ROWS),
    "empty rows": "\n" + HEADER + ",,\n" + "\n".join(ROWS) + " , , \n\n",
    "empty columns": "".join(f",{line.replace(',', ',,', 1)},,\n" for line in table().splitlines()),
    "trailing separator": HEADER + "".join(ROWS).replace("\n", ",\n"),
    "stray spaces and case": table(" , ", header=("WHEN", "Amount", " place")),
    "newest first": HEADER + "".join(reversed(ROWS)),
    "iso": stamped("%Y-%m-%dT%H:%M:%S.000Z"),
    "offset": stamped("%Y-%m-%d %H:%M:%S-05:00"),
    "day first": stamped("%d/%m/%Y %H:%M"),
    "dotted": stamped("%d.%m.%y %H.%M.%S"),
    "month first": stamped("%m/%d/%Y %I:%M:%S %p"),
    "month name": stamped("%d %b %Y %H:%M"),
    "date with spaces": table(time=lambda t: f"{t:%d %b %Y %H:%M}").replace("when", "When_"),
    "long date": stamped("%A, %B %d, %Y %I:%M %p"),
    "hour and half of day": stamped("%m/%d/%Y %I %p"),
    "midnight as 24:00": table().replace("03-13 00:00", "03-12 24:00"),
    "bare midnight": table().replace(" 00:00:00", ""),
    "compact": stamped("%Y%m%d%H%M"),
    "serial": table(time=lambda t: f"{(t - datetime(1899, 12, 30)) / timedelta(days=1):.6f}"),
    "unix": table(time=lambda t: str(int(t.replace(tzinfo=UTC).timestamp()))),
    "unix milliseconds": table(time=lambda t: str(int(t.replace(tzinfo=UTC).timestamp()) * 1000)),
}


def check(source, **options):
    database = load(source, **OPTIONS, **options)
    assert [database.sequence(index) for index in range(len(database))] == [
        list("ab"),
        list("caac"),
    ]
    assert database.values.tolist() == VALUES
    assert database.times.tolist() == TIMES
    names = load(source, time="when", value="place", **options)
    assert names.sequence(0) == PLACES


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["data.csv", "data.txt"])
def test_text_forms(write, form, name):
    check(write(FORMS[form], name))


@pytest.mark.parametrize("form", ["clean", "all quoted", "empty rows", "title", "crlf"])
def test_reading_in_many_pieces(write, monkeypatch, form):
    monkeypatch.setattr(delimited_rows, "_PIECE_BYTES", 10)
    check(write(FORMS[form], "data.csv"))


def test_spaces_in_dates_do_not_outvote_commas(write):
    text = "day,v\n" + "".join(f"{day} Jan 2024,{day}\n" for day in (1, 2, 3))
    assert load(write(text), time="day", value="v", cuts=[1]).values.tolist() == [1, 2, 3]


def test_one_damaged_byte_is_reported_and_not_taken_for_a_code_page(write):
    with pytest.raises(InputError, match="Line 5 is not utf-8"):
        load(write("k\nébène\nçà\nZürich\n".encode() + b"x\xff\n"), value="k")


def test_line_ends_and_stray_quotes_inside_cells(write, monkeypatch):
    monkeypatch.setattr(delimited_rows, "_PIECE_BYTES", 4)
    assert load(write('a,b\n"x\n\ny",1\nz,2\n'), value="a").sequence(0) == ["x\n\ny", "z"]
    assert load(write('a,b\n5" nail,x\n7" nail,y\n'), value="b").sequence(0) == ["x", "y"]
    with pytest.raises(InputError, match="row 3 is never closed"):
        load(write('a,b\nx,1\n"y,2\nz,3\n'), value="a")


FRAME = {"when": TIMES, "amount": VALUES, "place": PLACES}


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks(tmp_path, suffix):
    path = tmp_path / f"book.{suffix}"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["a cover"]}).to_excel(book, sheet_name="Cover", index=False)
        pd.DataFrame(FRAME).to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
    for sheet in (None, "data", 2):
        check(path, sheet=sheet)
    assert load(path, value=3, cuts=[1]).values.tolist() == VALUES
    with pytest.raises(InputError, match="'Cover', 'Data'"):
        load(path, sheet="Third")
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        load(path)


def test_old_excel(tmp_path):
    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for column, (name, cells) in enumerate(FRAME.items()):
        for row, cell in enumerate([name, *cells]):
            sheet.write(row, column, cell, *[dated] * isinstance(cell, datetime))
    book.save(tmp_path / "book.xls")
    check(tmp_path / "book.xls")


def test_parquet_and_data_frames(tmp_path):
    pl.DataFrame(FRAME).write_parquet(path := tmp_path / "data.parquet")
    zoned = pd.DataFrame(FRAME).set_index("when").tz_localize("Europe/Paris")
    for source in (path, pl.DataFrame(FRAME), pd.DataFrame(FRAME), zoned, FRAME):
        check(source)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="damaged"):
        load(path, **OPTIONS)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ([1, 5, None, 5.5], ["ab", "b"]),
        (np.array([1, 5, np.nan, 2], np.float32), ["ab", "a"]),
        (np.array([[1, 5], [5, 1]]), ["ab", "ba"]),
        ([[1, 5, 1], [5]], ["aba", "b"]),
        (pd.Series([1, 5, pd.NA, 1]), ["ab", "a"]),
    ],
)
def test_python_numbers(source, expected):
    database = load(source, cuts=[2])
    assert ["".join(database.sequence(index)) for index in range(len(database))] == expected


def test_python_symbols():
    assert load(["AC", "G"]).sequence(0) == ["A", "C"]
    assert load([["in", "out"], ["in"]]).sequence(0) == ["in", "out"]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", ["Größe", "façade", "São João"]),
        ("cp1251", ["заказ получен", "оплата прошла", "доставка товара"]),
        ("cp1250", ["zamówienie złożone", "płatność przyjęta", "wysyłka"]),
        ("cp932", ["注文を受け付けました", "支払いが完了しました", "商品を発送しました"]),
    ],
)
def test_code_pages_are_guessed_aloud(write, encoding, words):
    database = load(write("\n".join(["step", *words]).encode(encoding), "log.csv"), value="step")
    assert database.sequence(0) == words
    assert "--encoding" in database.account()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-6.095\n2\n\n3.5\n", [[-6.095, 2, 3.5]]),
        ("-6,095\n2,5\n", [[-6.095, 2.5]]),
        ("level\n1,5\n2,5\n", [[1.5, 2.5]]),
        ("1,2,3\n4,5\n", [[1, 2, 3], [4, 5]]),
        ("1,5;2\n3;4,5;\n", [[1.5, 2], [3, 4.5]]),
        ("1.5  2\n3 4.5\n", [[1.5, 2], [3, 4.5]]),
        ("1,5 2,5\n3,5 4,5\n", [[1.5, 2.5], [3.5, 4.5]]),
        ("1,2,3,4\n", [[1, 2, 3, 4]]),
        ("-1,-2,-1,-2\n2,-1,-1,-2\n", [[-1, -2, -1, -2], [2, -1, -1, -2]]),
    ],
)
def test_bare_numbers(write, text, expected):
    database = load(write(text, "numbers.csv"), cuts=[0])
    assert [part.tolist() for part in np.split(database.values, database.offsets[1:-1])] == expected


def test_fasta_and_spmf(write):
    fasta = load(write("; old comment\n>x first\nAC\ngt\n>none\n>x again\nA A\n"))
    assert (fasta.sequence(0), list(fasta.names)) == (list("ACGT"), ["x", "x (2)"])
    spmf = load(write("@ITEM=1=tea\n@ITEM=-1=|\n1 -1 2 -1 -2\n2 -1 -2\n"))
    assert (spmf.sequence(0), len(spmf)) == (["tea", "2"], 2)
    assert load(write("ACNGTA"), missing="N", split=4).lengths.tolist() == [2, 1, 2]
    assert load(write("login pay\nlogin yes\nx no\n")).sequence(0) == ["login", "pay"]
    assert load(write("0110\n1001\n")).alphabet == ("0", "1")
    assert load(write("10 2 10\n2 3\n")).alphabet == ("2", "3", "10")
