import gzip
import zipfile
from datetime import datetime

import pytest
import xlsxwriter

from onp_core import InputError, load
from onp_core.base import limits


@pytest.fixture
def read(write):
    def read_text(text, **options):
        return load(write(text.replace("|", "\n"), "data.csv"), **options)

    return read_text


def runs(database):
    parts = zip(database.offsets, database.offsets[1:], strict=False)
    if database.values is None:
        return [" ".join(database.sequence(index)) for index in range(len(database))]
    return [database.values[start:stop].tolist() for start, stop in parts]


HOURLY = "t,v|" + "|".join(
    f"2024-01-01 {hour:02}:00,{value}"
    for hour, value in [(0, 1), (1, 2), (1, 4), (2, 5), (4, 9), (5, "n/a"), (6, 1), (7, 2)]
)


@pytest.mark.parametrize(
    ("options", "expected", "note"),
    [
        ({}, [[1, 3, 5], [9], [1, 2]], "1 repeated hour averaged; 1 missing hour ends a sequence"),
        ({"holes": "skip"}, [[1, 3, 5, 9, 1, 2]], "1 unknown value skipped"),
        ({"holes": "fill"}, [[1, 3, 5, 7, 9, 5, 1, 2]], "1 missing hour filled in"),
        ({"sampling": "events"}, [[1, 2, 4, 5, 9], [1, 2]], "1 unknown value ends a sequence"),
        ({"missing": "9.0", "holes": "skip", "split": 2}, [[1, 3], [5, 1], [2]], "2 unknown"),
    ],
)
def test_repeats_and_holes(read, options, expected, note):
    database = read(HOURLY, time="t", value="v", cuts=[3], **options)
    assert runs(database) == expected
    assert note in database.account()


def test_filled_values_get_their_times(read):
    database = read(HOURLY, time="t", value="v", cuts=[3], holes="fill")
    assert [moment.hour for moment in database.times.tolist()] == list(range(8))


def test_averaging_equal_values_keeps_their_bin(read):
    database = read("t,v|1,0.1|1,0.1|1,0.1|2,0.2|3,0.1", time="t", value="v", cuts=[0.1])
    assert database.sequence(0) == list("aba")


@pytest.mark.parametrize("stray", ["1924-01-01", "9024-01-31"])
def test_a_stray_date_is_not_filled_up_to(read, stray):
    with pytest.raises(InputError, match=f"longest hole.*{stray}"):
        read(f"{HOURLY}|{stray} 00:00,1", time="t", value="v", cuts=[3], holes="fill")


def test_clock_changes(read):
    autumn = ["01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"]
    text = "t,v|" + "|".join(f"2024-10-27 {time},{value}" for value, time in enumerate(autumn))
    options = {"time": "t", "value": "v", "cuts": [1], "split": "day"}
    assert runs(read(text, **options)) == [[0, 1, 2, 3]]
    naive = text.replace("+02:00", "").replace("+01:00", "")
    assert runs(read(naive, **options)) == [[0, 1.5, 3]]
    assert runs(read(naive, timezone="Europe/Paris", **options)) == [[0, 1, 2, 3]]
    days = "t,v|2024-03-30T00:00+01:00,1|2024-03-31T00:00+01:00,2|2024-04-01T00:00+02:00,3"
    assert runs(read(days, time="t", value="v", cuts=[1])) == [[1, 2, 3]]
    assert runs(read(days, time="t", value="v", cuts=[1], split="week")) == [[1, 2], [3]]
    assert runs(read(days, time="t", value="v", cuts=[1], split="month")) == [[1, 2], [3]]
    with pytest.raises(InputError, match="Europe/Paris"):
        read(naive, timezone="Nowhere", **options)


def test_months_are_a_regular_step(read):
    text = "t,v|2023-12-31,1|2024-01-31,2|2024-02-29,3|2024-03-31,4|2024-05-31,5"
    database = read(text, time="t", value="v", cuts=[1])
    assert runs(database) == [[1, 2, 3, 4], [5]]
    assert "1 missing month" in database.account()


@pytest.mark.parametrize(
    "hours",
    [("6", "18"), ("06:00", "18.00.00"), ("6 AM", "6:00 pm"), ("0.25", "0.75"), ("600", "1800")],
)
def test_a_second_time_column(read, hours):
    text = "d,h,v|2024-01-02,{1},y|2024-01-02,{0},x".format(*hours)
    database = read(text, time="d,h", value="v")
    assert database.times.tolist() == [datetime(2024, 1, 2, 6), datetime(2024, 1, 2, 18)]


def test_year_month_and_day_columns(read):
    database = read("year,month,day,hour,v|2024,1,2,6,1|2024,1,2,7,2", cuts=[1])
    assert database.times.tolist() == [datetime(2024, 1, 2, 6), datetime(2024, 1, 2, 7)]


def test_event_log(read):
    text = "case,t,step|7,5,pay|007,1,order|NA,3,None|7,2,order|007,1,NA|,4,lost|7,,late"
    database = read(text, group="case", time="t", value="step")
    assert runs(database) == ["order NA", "order pay", "None"]
    assert list(database.names) == ["007", "7", "NA"]
    assert "1 row with no time left out; 1 row with no group left out" in database.account()


def test_one_sequence_a_row(read):
    text = "id,m1,m2,m3|x,1,2,3|y,4,,6|z,7,8,"
    assert runs(read(text, columns="m1:m3", cuts=[1])) == [[1, 2, 3], [4], [6], [7, 8]]
    assert runs(read(text, columns="4:3", cuts=[1], where="ID=x")) == [[3, 2]]
    assert list(read(text, columns="m1:m3", cuts=[1], group="id").names) == ["x", "y", "y (2)", "z"]
    years = "country,2019,2020,2021|x,5,1,3|y,2,2,9"
    assert runs(read(years, columns="2019:2021", cuts=[1])) == [[5, 1, 3], [2, 2, 9]]


def test_yes_no_columns(read):
    text = "a,b,c|Yes, no ,TRUE|NO,n,0|yes,,Y"
    assert runs(read(text, flags="a,b,c")) == ["a c", "a", "c"]
    assert runs(read("a,b,c|x,,x|,x,", flags="a:c")) == ["a c", "b"]


def test_blank_cell_is_unknown_but_an_empty_row_is_nothing(read):
    assert runs(read("k,v|x,1|,|x,2|x,|x,3", value="v", cuts=[1])) == [[1, 2], [3]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("k,v|x,1||x,2|x,12 kg", {"value": "v", "cuts": [1]}, "Row 5 of column 'v' holds '12 kg'"),
        ("k,v|x,oops|x,2|x,3", {"value": "v", "cuts": [1]}, "Row 2 .* 'oops'"),
        ("v|oops|2|3", {"value": "v", "cuts": [1]}, "Row 2 .* 'oops'"),
        ("a,b|1,2|3,four", {"columns": "a,b", "cuts": [1]}, "Row 3 of column 'b' holds 'four'"),
        ("k,v|x,1|x,inf", {"value": "v", "cuts": [1]}, "Row 3 .* 'inf'"),
        ("k,v|x,1|x,2,5|x,3", {"value": "v", "cuts": [1]}, "Row 3 has more cells"),
        ("k;v|x;1,5|x;2.5|x;3,5", {"value": "v", "cuts": [1]}, "Row 3 .* '2.5'"),
        ("k;v|x;1.234|x;2.500", {"value": "v", "cuts": [1]}, "decimal="),
        ("1,5|2,5", {"cuts": [1]}, "separator='comma' or decimal=','"),
        ("t,v|01/02/2024,a|01/03/2024,b", {"time": "t", "value": "v"}, "date_order='dmy' or"),
        ("t,v|2024-02-28,a|2024-02-30,b", {"time": "t", "value": "v"}, "Row 3 .* not a date"),
        ("t,v|13/02/2024,a|02/14/2024,b", {"time": "t", "value": "v"}, "Row 3 .* not a date"),
        ("a,b|yes,no|maybe,no|no,no", {"flags": "a,b"}, "Row 3 .* neither yes nor no"),
        ("k,v|x,1|x,2", {"value": "v"}, "need bins. Add bins='auto'"),
        ("k,volume|x,1", {"value": "volum"}, "Did you mean 'volume'"),
        ("v,v|1,2", {"value": "v"}, "Columns 1 and 2"),
        ("k,v|x,1|y,2", {}, "Perhaps: value='v'"),
        ("k,v|x,1", {"value": "v", "where": "k=z"}, "No row has 'z'"),
        ("k,v|x,1", {"value": "k", "split": "day"}, "needs dates"),
        ("k,v|x,1", {"value": "k", "split": "0"}, "split= must be"),
        ("k,v|x,NA", {"value": "v", "cuts": [1]}, "no value to read"),
        ("k,v|", {"value": "v"}, "no rows"),
        ("k,v|x,1", {"valeu": "v"}, "no keyword 'valeu'. Did you mean value"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_options_settle_ambiguity(read):
    dates = "t,v|01/02/2024,a|01/03/2024,b"
    assert read(dates, time="t", value="v", date_order="dmy").times[0].item().month == 2
    assert read(dates, time="t", value="v", date_order="mdy").times[0].item().month == 1
    assert runs(read("k;v|x;1.234", value="v", cuts=[1], decimal=",")) == [[1234]]
    assert runs(read("k;v|x;1.234", value="v", cuts=[1], decimal=".")) == [[1.234]]
    assert runs(read("1,5|2,5", cuts=[1], separator="comma")) == [[1, 5], [2, 5]]
    assert runs(read("x,y|z,w", value=2, header="none")) == ["y w"]


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("FILE_BYTES", "bytes in"),
        ("UNPACKED_BYTES", "unpacked"),
        ("SYMBOLS", "limit of 3"),
        ("ALPHABET", "different"),
    ],
)
def test_limits(write, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 3)
    for text in (b"abcdefgh", b"v\na\nb\nc\nd\n"):
        with pytest.raises(InputError, match=message):
            load(write(gzip.compress(text), "data.gz"), value="v" if b"\n" in text else None)


def test_workbook_limits(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(path := tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="cells are more than the limit"):
        load(path)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", zipfile.ZipFile(path).infolist()[0].file_size)
    with pytest.raises(InputError, match="unpacked"):
        load(path)


def test_weekends_are_no_holes_in_a_series_of_working_days(read):
    days = [day for day in range(1, 32) if datetime(2024, 1, day).weekday() < 5 and day != 17]
    database = read("t,v|" + "|".join(f"2024-01-{day:02},{day}" for day in days), cuts=[9])
    assert database.lengths.tolist() == [12, 10]
    assert "1 missing working day ends a sequence" in database.account()


def test_several_series_in_one_table_are_guessed_apart(read):
    rows = "|".join(f"{name},{year},{year % 17},0" for name in "xyz" for year in range(1990, 2010))
    with pytest.raises(InputError, match=r"time='Year', group='name', value='level', bins='auto'$"):
        read("name,Year,level,snow|" + rows)
