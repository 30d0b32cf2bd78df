"""Spellings of times, and what is assumed where they leave something open."""

import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import polars as pl
import pytest
import xlsxwriter

from onp_core import InputError, load


@pytest.fixture
def read(write):
    """Each row's value is its place in the file, so the values tell the order."""

    def read_times(cells, names="t", **options):
        cells = cells.split("|") if isinstance(cells, str) else cells
        rows = [f"{cell};{place}" for place, cell in enumerate(cells)]
        time = [name for name in names.split(";") if name != options.get("group")]
        path = write("\n".join([f"{names};v", *rows]), "data.csv")
        return load(path, time=time, value="v", cuts=[1], header=1, separator=";", **options)

    return read_times


def runs(database):
    parts = zip(database.offsets, database.offsets[1:], strict=False)
    return [database.values[start:stop].tolist() for start, stop in parts]


def stamps(database):
    return [str(moment).removesuffix(" 00:00:00") for moment in database.times.tolist()]


def hours(database):
    return (database.micros / 3.6e9).tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        *(
            (cells, "2023-12-01 2024-01-01")
            for cells in (
                *("2023-12|2024-01", "2023/12|2024/1", "12/2023|1/2024", "12.2023|01.2024"),
                *("2023.12|2024.01", "202312|202401", "2023M12|2024M01", "Dec-23|Jan-24"),
                *("December 2023|Jan. 2024", "2023 Dec|2024-JAN", "Dec2023|Jan '24"),
            )
        ),
        *(
            (cells, "2023-10-01 2024-01-01")
            for cells in ("2023-Q4|2024 q1", "Q4 2023|Q1/2024", "4Q23|1Q24", "Q4-23|Q1-24")
        ),
        *(
            (cells, "2020-12-28 2021-01-04")
            for cells in ("2020-W53|2021W01", "KW 53/2020|KW 1/2021", "202053|202101")
        ),
        ("2020-W53-7|2021-W01-1", "2021-01-03 2021-01-04"),
        ("2023H2|H1 2024", "2023-07-01 2024-01-01"),
        ("Aug 2023|Sept 2023", "2023-08-01 2023-09-01"),
    ],
)
def test_periods(read, cells, expected):
    database = read(cells)
    assert (stamps(database), runs(database)) == (expected.split(), [[0, 1]])


def test_a_missing_quarter_is_a_hole(read):
    assert runs(read("2023Q3|2023Q4|2024Q1|2024Q3|2024Q4")) == [[0, 1, 2], [3, 4]]
    filled = read("2024Q1|2024Q2|2024Q3|2025Q1", holes="fill")
    assert stamps(filled)[3] == "2024-10-01"
    assert "1 missing 3-month step" in filled.account()


def test_four_weeks_are_no_month(read):
    filled = read("2024-01-01|2024-01-29|2024-02-26|2024-04-22", holes="fill")
    assert stamps(filled)[3] == "2024-03-25"


@pytest.mark.parametrize(
    ("names", "cell", "expected"),
    [
        ("t", "Mon Jan  8 04:10:44 2024", "2024-01-08 04:10:44"),
        ("t", "Mon Jan 08 04:10:44 +0100 2024", "2024-01-08 04:10:44"),
        ("t", "Mon Jan 8 04:10:44 UTC 2024", "2024-01-08 04:10:44"),
        ("t", "08/Jan/2024:04:10:44 -0500", "2024-01-08 04:10:44"),
        ("t", "2024-Jan-08 04:10", "2024-01-08 04:10:00"),
        ("t", "08JAN24", "2024-01-08"),
        ("t", "2024010804", "2024-01-08 04:00:00"),
        ("year;month", "2024;3", "2024-03-01"),
        ("year;month", "2024;March", "2024-03-01"),
        ("year;period", "2024;Q3", "2024-07-01"),
        ("year;quarter", "2024;3", "2024-07-01"),
        ("year;week", "2024;3", "2024-01-15"),
        ("year;doy", "2024;60", "2024-02-29"),
        ("y;m;d", "2024;Sept;8", "2024-09-08"),
        ("y;m;d;t", "2024;1;8;04:10", "2024-01-08 04:10:00"),
        ("d;h;m", "2024-01-08;4;10", "2024-01-08 04:10:00"),
        ("d;t", "20240108;000102", "2024-01-08 00:01:02"),
        ("d;t", "20240108;41044", "2024-01-08 04:10:44"),
        ("d;t", "20240108;0015", "2024-01-08 00:15:00"),
        ("d;t", "2024-01-08;25:10:00", "2024-01-09 01:10:00"),
    ],
)
def test_spellings(read, names, cell, expected):
    assert stamps(read([cell], names)) == [expected]


@pytest.mark.parametrize(
    ("names", "cells", "message"),
    [
        ("t", "2024-01-08 10:00+01:00|2024-01-08 11:00", "Row 3 .* no UTC offset"),
        ("t", "2024Q4|2024Q5", "Row 3 .* not a date"),
        ("t", "2021-W52|2021-W53", "Row 3 .* not a date"),
        ("t", "Jan-11|Jan-12|Jan-13", "may be a day with no year"),
        ("year;month", "2024;12|2024;13", "Row 3 .* makes no date"),
        ("year;part", "2024;1|2024;2", "what part of a year"),
        ("y;m;d;h;n", "2024;1;1;0;0|2024;1;1;0;75", "Row 3 .* not a minute"),
        ("y;m;d;h", "2024;1;1;0|2024;1;1;-1", "Row 3 .* not an hour"),
        ("d;t", "20240108;101500|20240108;106100", "Row 3 .* not an hour"),
        ("t", "10:00|10:30|10:61", "Row 4 .* not a time of day"),
        ("t", "24-01-15|24-01-11|24-01-19|24-01-12|24-01-14", "date_order='ymd'"),
        ("t", "08:00|12:00|16:00|08:00|12:00|16:00", "Row 5 .* after midnight"),
    ],
)
def test_refusals(read, names, cells, message):
    with pytest.raises(InputError, match=message):
        read(cells, names)


@pytest.mark.parametrize(
    ("cells", "first", "notes"),
    [
        ("24-01-30|24-01-31|24-02-01", "2024-01-30", ["year first", "read as 2024"]),
        ("10/03/05|10/03/06|10/03/07", "2010-03-05", ["year first"]),
        ("99-12-31|00-01-01", "1999-12-31", ["year first", "1999 to 2000"]),
        ("13/01/24|14/01/24|15/01/24", "2024-01-13", ["day first", "read as 2024"]),
        ("01/13/24|01/14/24", "2024-01-13", ["month first"]),
        ("30/06/19|30/06/20|30/06/21", "2019-06-30", ["day first", "2019 to 2021"]),
        ("31-Dec-67|31-Dec-68|31-Dec-69|31-Dec-70", "1967-12-31", ["1967 to 1970"]),
        ("Jan-69|Feb-69", "1969-01-01", ["read as 1969"]),
    ],
)
def test_an_assumed_order_or_century_is_announced(read, cells, first, notes):
    database = read(cells)
    assert stamps(database)[0] == first
    assert runs(database) == [list(range(cells.count("|") + 1))]
    assert [note for note in notes if note not in database.account()] == []


DAYS = [date(2023, 1, 1) + timedelta(days) for days in range(700)]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y"])
@pytest.mark.parametrize("stray", [1, 63, 73, 433])
@pytest.mark.parametrize("step", [1, -1])
def test_one_date_in_another_order_is_noticed(read, form, stray, step):
    cells = [day.strftime(form) for day in DAYS]
    assert len(read(cells[::step])) == 1
    cells[stray] = DAYS[stray].strftime("%m/%d/%Y")
    if form == "%Y-%m-%d" and DAYS[stray].day > 12:
        assert runs(read(cells[::step])) == [list(range(700))[::step]]
    else:
        with pytest.raises(InputError, match=f"{cells[stray]}.*date_order"):
            read(cells[::step])


def test_dates_that_a_spreadsheet_half_converted_are_noticed(read):
    cells = [day.strftime("%Y-%d-%m" if day.day <= 12 else "%d/%m/%Y") for day in DAYS]
    with pytest.raises(InputError, match="day and month swapped"):
        read(cells)
    assert read(cells, date_order="dmy", sampling="events").size == 700


def test_shuffled_dates_are_only_sorted(read):
    for seed in range(20):
        days = random.Random(seed).sample(DAYS, 12 + seed)
        database = read([day.strftime("%d/%m/%Y") for day in days], sampling="events")
        assert stamps(database) == sorted(map(str, days))


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d %H:%M:%S.%f", "%Y-%m-%d %H:%M:%S,%f", "%H:%M:%S:%f %d.%m.%Y", "%y%m%d%H%M%S%f"),
        *("%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S.%f%z", "%z %Y%m%d %H%M", "%Y%m%d%H", "%Y-%m"),
        *("%Y", "%b %d %H:%M:%S", "%d/%m/%y %I %p", "%d/%m/%Y %I:%M", "%Y %j", "%G-%V-%u", "%c"),
        *("%Y %U %w", "%A %d %B %Y", "%Y-%m-%d %H:%M %Z", "%Y%m%d", "%Y-%m-%d %H%%"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_time_format_means_what_it_does_in_python(read, form):
    draw = random.Random(form)
    start = datetime(1969, 1, 1, tzinfo=UTC)
    moments = [start + timedelta(seconds=draw.uniform(0, 3e9)) for _ in range(30)] + [start]
    cells = [moment.strftime(form) for moment in moments if moment.day != 29]
    if form.endswith("%f"):
        cells = [cell[: -draw.randint(1, 5)] for cell in cells]
    expected = sorted(datetime.strptime(cell, form).replace(tzinfo=None) for cell in cells)
    assert read(cells, time_format=form, sampling="events").times.tolist() == expected


def test_a_time_format_may_span_columns_or_have_no_date(read):
    assert stamps(read("8/1/24;4h10", "d;t", time_format="%d/%m/%y %Hh%M")) == [
        "2024-01-08 04:10:00"
    ]
    assert stamps(read("8/1/24;4:10", "d;t", time_format="%m/%d/%y")) == ["2024-08-01 04:10:00"]
    assert stamps(read("2024-01-08 04:10:00", time_format="%F %T")) == ["2024-01-08 04:10:00"]
    laps = read("45:00|15:00|30:00", time_format="%M:%S")
    assert (laps.times, hours(laps)) == (None, [0.25, 0.5, 0.75])
    with pytest.raises(InputError, match=r"Row 3 .* given format"):
        read("2024-01-08|08.01.2024", time_format="%Y-%m-%d")
    with pytest.raises(InputError, match="a format like"):
        read("2024-01-08", time_format="yyyy-mm-dd")


@pytest.mark.parametrize(
    "cells",
    [
        "0:00:00|18:00:00|36:00:00|54:00:00",
        "54:00|0:00|18:00|36:00",
        "0 days 00:00:00|0 days 18:00:00|1 days 12:00:00|2 days 06:00:00",
        "0:00:00|18:00:00|1 day, 12:00:00|2 days, 6:00:00",
        "PT0S|PT1080M|P1DT12H|PT54H",
    ],
)
def test_durations_stay_whole(read, cells):
    database = read(cells)
    assert (hours(database), len(database), database.times) == ([0, 18, 36, 54], 1, None)


def test_negative_and_long_durations(read):
    assert hours(read("-1:30:00|-1 days +23:30:00|1000:15:00")) == [-1.5, -0.5, 1000.25]


def test_typed_durations_stay_whole(tmp_path):
    elapsed = [timedelta(hours=count) for count in (0, 18, 36, 54)]
    frame = pl.DataFrame({"t": elapsed, "v": [1, 2, 3, 4]})
    frame.write_parquet(tmp_path / "a.parquet")
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": "[h]:mm"})
        sheet.write_row(0, 0, "tv")
        sheet.write_column(1, 0, [each / timedelta(1) for each in elapsed], style)
        sheet.write_column(1, 1, [1, 2, 3, 4])
    for source in (frame, tmp_path / "a.parquet", tmp_path / "a.xlsx"):
        assert hours(load(source, time="t", value="v", cuts=[1])) == [0, 18, 36, 54]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("23:00|01:00", [23, 25]),
        ("11 PM|12 AM|1 AM", [23, 24, 25]),
        ("01:00|00:00|23:00|22:00", [22, 23, 24, 25]),
        ("12:00|20:00|04:00|12:00|20:00|04:00", [12, 20, 28, 36, 44, 52]),
        ("23:00|24:00|01:00", [23, 24, 25]),
        ("23:30|00:00|23:45|00:15", [23.5, 23.75, 24, 24.25]),
        ("230000|233000|000000", [23, 23.5, 24]),
        ("06:00|20:00|21:00", [6, 20, 21]),
        ("10:00|09:00|11:00|08:00|12:00", [8, 9, 10, 11, 12]),
    ],
)
def test_clock_times_pass_midnight(read, cells, expected):
    database = read(cells, "time")
    assert hours(database) == expected
    assert ("pass midnight" in database.account()) == (expected[-1] >= 24)


def test_each_group_passes_midnight_by_itself(read):
    database = read("a;23:00|b;22:00|a;00:00|b;23:00|a;01:00|b;00:00", "k;t", group="k")
    assert (runs(database), hours(database)) == ([[1, 3, 5], [0, 2, 4]], [22, 23, 24, 23, 24, 25])


@pytest.mark.parametrize("minutes", [60, 15, 7])
@pytest.mark.parametrize("layout", ["blocks", "interleaved", "newest first", "one backwards"])
@pytest.mark.parametrize(
    ("zone", "start"),
    [("Europe/Berlin", (2024, 10, 26, 21)), ("America/Chicago", (2023, 11, 5, 3))],
)
def test_the_repeated_hour_is_decided_for_each_group(read, minutes, layout, zone, start):
    instants = [
        datetime(*start, tzinfo=UTC) + timedelta(minutes=at) for at in range(0, 480, minutes)
    ]
    a, b = ([(name, moment) for moment in instants] for name in "ab")
    by_time = sorted(a + b, key=lambda row: row[1])
    rows = {
        "blocks": a + b,
        "interleaved": by_time,
        "newest first": by_time[::-1],
        "one backwards": a + b[::-1],
    }[layout]
    cells = [f"{name};{moment.astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M}" for name, moment in rows]
    database = read(cells, "k;t", group="k", timezone=zone)
    assert runs(database) == [[rows.index(row) for row in group] for group in (a, b)]
    assert database.instants.tolist() == [moment.replace(tzinfo=None) for _, moment in a + b]


def test_a_skipped_hour_is_refused(read):
    with pytest.raises(InputError, match=r"Row 3 .* skipped"):
        read("2024-03-31 01:30|2024-03-31 02:30", timezone="Europe/Berlin")


@pytest.mark.parametrize(
    ("spelling", "options"),
    [
        ("2024-01-08 10:00:00.00000{}", {}),
        ("2024-01-08T10:00:00.00000{}+01:00", {}),
        ("2024-01-08 10:00:00.00000{}", {"timezone": "Asia/Tokyo"}),
        ("2024-01-08 10:00:00.00000{}", {"time_format": "%Y-%m-%d %H:%M:%S.%f"}),
        ("10:00:00.00000{}", {}),
        ("170470800000000{}", {}),
        ("170470800000000{}", {"time_format": "number"}),
        ("1704708000.00000{}", {}),
        ("0.00000{}", {}),
    ],
)
def test_nanoseconds_decide_the_order(read, spelling, options):
    cells = [spelling.format(f"{nanos:04}") for nanos in (1001, 998, 1000, 999, 1003, 1004)]
    assert runs(read(cells, **options)) == [[1, 3, 2, 0], [4, 5]]


def test_typed_nanoseconds_decide_the_order():
    times = pl.Series([1704708000 * 10**9 + at for at in (30, 10, 20)]).cast(pl.Datetime("ns"))
    for each in (times, times.dt.replace_time_zone("Europe/Paris")):
        database = load(pl.DataFrame({"t": each, "v": list("cab")}), time="t", value="v")
        assert database.sequence(0) == list("abc")


def test_quarters_are_guessed_to_be_the_time_and_may_name_columns(write):
    database = load(write("period,v\n2024Q2,2\n2024Q1,1\n2024Q3,3", "long.csv"), cuts=[1])
    assert runs(database) == [[1, 2, 3]]
    wide = write("name,2024Q1,2024Q2,2024Q3\nx,1,2,3\ny,4,5,6", "wide.csv")
    assert runs(load(wide, columns="2024Q1:2024Q3", cuts=[1])) == [[1, 2, 3], [4, 5, 6]]
    states = write("name,2024Q1,2024Q2,2024Q3\nx,a,b,c\ny,b,b,a", "states.csv")
    assert load(states, columns="2024Q1:2024Q3").sequence(0) == list("abc")
