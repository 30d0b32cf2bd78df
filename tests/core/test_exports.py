"""Exports that are easy to misread: a second input for each kind in `fixtures/more_cases`."""

import io
import json
import re
import shlex
from datetime import UTC, date, datetime, timedelta
from itertools import groupby, pairwise

import pytest
import xlsxwriter

from onp_core import InputError, load
from onp_core.base.control import UNWATCHED
from tests.support import ROOT, guessed, lines, raw, spelled
from tests.xes import event, field, log, trace

LEVEL = "--time at --value kw --cuts 2,4"
STEPS = "--group job --time at --value step"
ROUND = [1, 3, 5]


def day(number):
    return date(2021, 12, 20) + timedelta(days=number)


def series(times, header="at,kw"):
    return lines(header, [[time, ROUND[at % 3]] for at, time in enumerate(times)])


def rounds(count):
    return [" ".join("abc" * count)]


REPORT = (
    "Sales by region\nregion;units\nN;3\nS;4\nE;9\nW;1\n;;\n\nLoad by day\nat;kw;note\n"
    + "".join(f"{day(at)};{ROUND[at % 3]};ok\n" for at in range(6))
    + "\nname;age\nAl;3\nBo;4\nCy;5\n"
)
# The content, the options, the sequences, and what is said. With no sequences it is a refusal.
SECOND_INPUTS = {
    "even_log.csv": (
        lines(
            "job,at,step",
            [
                [job, day(7 * at), step]
                for job in range(9)
                for at, step in enumerate("wxyz")
                if (job, step) != (0, "y")
            ],
        ),
        STEPS,
        ["w x z", *["w x y z"] * 8],
        "Taken for events",
    ),
    "aligned_blank.txt": (
        "Site log\n\nat                place      flow  kw  sky\n" + "-" * 42 + "\n"
        "2022-01-01 10:00  New York   7     1   sun\n"
        "2022-01-01 11:00             8     3\n"
        "2022-01-01 12:00  Oslo             5   light rain\n",
        LEVEL,
        rounds(1),
        "one value each hour",
    ),
    "digits_date.csv": (
        series(int(f"{day(at):%m%d%Y}") for at in range(30)),
        LEVEL,
        rounds(10),
        "month first",
    ),
    "six_digit_date.csv": (
        series(f"{day(at):%d%m%y}" for at in range(90)),
        LEVEL,
        rounds(30),
        "day first",
    ),
    "shuffled_rows.csv": (
        lines("taken,kw", [[day(at % 1500), 1] for at in range(1, 1501)]),
        "--value kw --cuts 2",
        [" ".join("a" * 1500)],
        "'taken' goes back 1 time",
    ),
    "lifecycle_table.csv": (
        lines(
            "job,step,phase",
            [[job, step, phase] for job in "12" for step in "xy" for phase in ("Started", "Ended")],
        ),
        "--group job --value step",
        ["x y", "x y"],
        "Only the lifecycle transition 'Ended'",
    ),
    "two_registers.csv": (
        lines("at,phase,kw", [[day(at), phase, 3] for phase in (1, 2, 3) for at in range(1200)]),
        LEVEL,
        [" ".join("b" * 1200)],
        "differ in 'phase'",
    ),
    "object_log.jsonocel": (
        json.dumps({"objectTypes": [], "objects": [], "events": [{"id": "e", "type": "pay"}]}),
        "",
        None,
        "OCEL",
    ),
    "time_value_pairs.json": (
        json.dumps(
            {
                "load": [[ROUND[at % 3], f"{day(at)}"] for at in range(6)],
                "was": [[0, "2020-01-01"], [0, "2020-01-02"]],
            }
        ),
        "--cuts 2,4",
        rounds(2),
        "Read the part 'load'",
    ),
    "arrow_paths.txt": (
        "log in->pay, late\nlog in\nlook -> log in\n",
        "",
        ["log in pay, late", "log in", "look log in"],
        "3 different",
    ),
    "placeholder_date.csv": (
        "job,at,step\n1,13.05.2022,x\n1,31.12.9999,y\n2,14.05.2022,x\n2,00.00.0000,y\n",
        STEPS,
        ["x", "x"],
        "placeholder date like '31.12.9999'",
    ),
    "stacked_tables.csv": (REPORT, LEVEL, rounds(2), "3 tables stand one under another"),
    "hint_group_is_count.csv": (
        lines(
            "Orders,Date,Device,Customers",
            [[at % 7 + 3, f"{day(at // 2):%Y%m%d}", "PT"[at % 2], at % 5] for at in range(60)],
        ),
        "",
        None,
        "Perhaps: --time Date --group Device --value ",
    ),
    "row_names.csv": (
        lines("at,kw,sky", [[at + 1, day(at), ROUND[at], "sun"] for at in range(3)]),
        LEVEL,
        rounds(1),
        "row names",
    ),
    "zone_names.csv": (
        series(f"Nov 6 2022 {clock}" for clock in ("12:00 AM EDT", "1:00 AM EDT", "1:00 AM EST")),
        LEVEL,
        rounds(1),
        "one value each hour",
    ),
    "time_range.csv": (
        series((f"13.01.2022,{at:02}:00-{at + 1:02}:00" for at in range(6)), "on,at,kw"),
        "--time on,at --value kw --cuts 2,4",
        rounds(2),
        "read as their start",
    ),
    "plain_spelling.csv": (
        series(f'"March {nth}, 2022 at 5:00 pm"' for nth in ("1st", "2nd", "3rd")),
        LEVEL,
        rounds(1),
        "one value each day",
    ),
    "classifier.xes": (
        log(
            '<classifier name="C" keys="a b"/>',
            trace("k", event(None, more=field("b", "y") + field("a", "x"))),
        ),
        "",
        ["x+y"],
        "classifier 'C'",
    ),
    "scheduled.xes": (
        log(
            trace(
                "k",
                event("x", None, "assign"),
                event("y", None, "complete"),
                event("z", None, "schedule"),
            )
        ),
        "",
        ["y"],
        "Never completed, and so left out: 'x', 'z'",
    ),
    "utf8_named.xes": (
        log(trace("k", event("größe")), encoding="ASCII"),
        "--encoding U8",
        ["größe"],
        "",
    ),
    "shift_jis.xes": (
        log(trace("k", event("付款")), encoding="GBK").encode("gbk"),
        "",
        ["付款"],
        "",
    ),
    "every_sum.csv": (
        lines(
            "at,kw",
            [["2022-01-31", 0.1], ["2022-01-01", 0.2], ["2022-02-28", 1], ["2022-04-01", 0]],
        ),
        "--time at --value kw --every 1mo:sum --cuts 0.3",
        ["a b", "a"],
        "1 missing month ends a sequence",
    ),
    "every_count.csv": (
        lines("at", [[day(at)] for at in (0, 6, 7, 21)]),
        "--every 1w:count --bins categories",
        ["2 1 0 1"],
        "each week",
    ),
    "running_total.csv": (
        lines("at,kw", zip(map(day, range(6)), [900.1, 902.1, 907.1, 0.5, 3.5, 3.5], strict=True)),
        f"{LEVEL} --differences",
        ["a c", "b a"],
        "1 reset of the total left unknown, from 907.1 to 0.5",
    ),
    "two_keys.csv": (
        "job,line,step\n7,2,x\n7,1,y\n7,2,z\n7,,w\n",
        "--group job,line --value step",
        ["x z", "y", "w"],
        "",
    ),
    "joined_symbol.csv": (
        "c++,how,job\nrun,fast,1\nrun,,1\n",
        "--value c+++how",
        ["run+fast run"],
        "",
    ),
    "from_to.csv": (
        series(f"2022-01-01T{hour:02}:00+09:00" for hour in range(24)),
        f"{LEVEL} --from '2022-01-01 03:00' --to 2022-01-01T05:00",
        rounds(1),
        "Kept 3 of 24",
    ),
}


@pytest.mark.parametrize(
    "name",
    [
        each["file"]
        for each in json.loads((ROOT / "tests/fixtures/more_cases/cases.json").read_bytes())
    ],
)
def test_a_second_input(onp, write, name):
    content, options, expected, said = SECOND_INPUTS[name]
    ran = onp("convert", write(content, name), *shlex.split(options))
    if expected is None:
        ran.refused(said)
        return
    sequences = groupby(ran.rows, lambda row: row["sequence"])
    assert [" ".join(row["symbol"] for row in rows) for _, rows in sequences] == expected
    assert said in ran.err


HOURS = [datetime(2021, 12, 30) + timedelta(hours=at) for at in range(96)]


@pytest.mark.parametrize(
    "form",
    [
        "%d%m%Y%H%M",
        "%y%m%d%H%M",
        "%y%m%d%H%M%S",
        "%m%d%Y%H%M%S",
        "%Y%m%d%H",
        "%Y %m %d %H:%M",
        "%H:%M %d/%m/%Y",
        "%H:%M %d %B %Y",
        "%Y-%m-%d %H",
        "%d%b%Y:%H:%M:%S",
        "%Y年%m月%d日 %H:%M",
        "%Y-%m-%d %H:%M SGT",
        "%d.%m.%Y %H:%M MEZ",
        "%Y-%m-%d %H:%M GMT+1",
        "%Y-%m-%d %H:%M:%S +0100 CET",
        "%Y-%m-%dT%H:%M:%S+01:00[Europe/Paris]",
        "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Time)",
        "%a %b %d %H:%M:%S CET %Y",
        "%Y-%m-%d %H:%M-05:00",
        "%Y-%m-%d %H:%M-%H:59",
        "%d.%m.%Y %H:%M - %d.%m.%Y %H:59 (CET/CEST)",
        "%Y-%m-%dT%H:%MZ/%Y-%m-%dT%H:59Z",
        "%Y-%m-%d - %H:%M",
    ],
)
def test_spellings_of_a_time(write, form):
    # A field at a time: on Windows, strftime takes only what the code page has.
    times = (re.sub("%.", lambda field, at=at: f"{at:{field[0]}}", form) for at in HOURS)
    database = load(
        write(series(times), "a.csv"),
        time="at",
        value="kw",
        cuts=[2, 4],
    )
    assert database.times.tolist() == HOURS


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (["01022022", "01032022", "01042022"], "fits both"),
        ([*(f"{day(at):%Y%m%d}" for at in range(40)), "20221341"], "Row 42"),
        (["2022-01-01 10:00 AAA", "2022-01-01 11:00 BBB"], "time zone that is not known"),
        (["1/13/2024 11:00 - 12:00 PM", "1/13/2024 1:00 - 2:00 PM"], "not a date|no UTC"),
        (["the 3rd of March", "the 4th of March"], "not a date"),
    ],
)
def test_times_that_need_an_answer(write, times, cause):
    with pytest.raises(InputError, match=cause):
        load(write(series(times), "a.csv"), time="at", value="kw", cuts=[2])


@pytest.mark.parametrize(
    ("times", "size"),
    [
        (["1900-01-01", "1910-01-01", "1920-01-01"], 3),
        (["1970-01-01", "1970-01-02", "1970-01-03"], 3),
        (["1899-12-30 08:00", "1899-12-30 09:00"], 2),
        ([0, 1_650_000_000, 1_650_000_060], 2),
        ([20220101, 0, 20220102, 99991231, 19000101], 2),
        (["0001-01-01T00:00:00", "2022-01-01T10:00:00", "0000-00-00 00:00:00"], 1),
    ],
)
def test_a_placeholder_lies_far_from_the_other_dates(write, times, size):
    database = load(write(series(times), "a.csv"), time="at", value="kw", cuts=[2])
    assert (database.size, "placeholder" in database.account()) == (size, size < len(times))


def test_a_blank_that_cannot_be_placed_is_told(write):
    path = write("at rain kw\n2022-01-01 0 1\n2022-01-02 3\n2022-01-03 0 5\n")
    assert "Too few cells in 1 row, first in row 3" in load(path, value="kw", cuts=[2]).account()


def test_a_column_that_is_mostly_blank_is_still_a_column(write):
    rows = [f"{day(at)}  {'' if at % 3 else 9.5:>4}  {ROUND[at % 3]:>2}" for at in range(2100)]
    attempt = guessed(write("\n".join(["date        rain  kw", *rows])))
    assert attempt.table.head[1] == ["2021-12-21", "", "3"]
    assert attempt.table.fetch([2], UNWATCHED)["2"].to_list() == list("135" * 700)


def test_a_decimal_comma_is_not_taken_for_row_names(write):
    with pytest.raises(InputError, match="more cells"):
        load(write("n,kw\n1,2,5\n2,3,5\n3,1,25\n", "a.csv"), value="kw", cuts=[2])


def test_one_of_several_tables_is_chosen(write):
    path = write(REPORT, "report.csv")
    assert spelled(load(path, value="name", sheet=3)) == ["Al Bo Cy"]
    assert guessed(path).table.sheets == ("1: region, units", "2: at, kw, note", "3: name, age")
    with pytest.raises(InputError, match="Row 11 of column 'note'"):
        load(path, value="note", cuts=[1])
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(REPORT.splitlines()):
            sheet.write_row(
                number, 0, [int(each) if each.isdecimal() else each for each in line.split(";")]
            )
    assert load(write(stream.getvalue()), value="age", cuts=[3]).values.tolist() == [3, 4, 5]


PAIRS = [[1_650_000_000_000 + 60_000 * at, ROUND[at % 3]] for at in range(6)]


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(f"{time},{value}" for time, value in PAIRS),
        "\n".join(f"({time}, {value})" for time, value in PAIRS),
        json.dumps({"status": "ok", "data": {"values": PAIRS}}),
        json.dumps([{"target": "kw", "datapoints": [pair[::-1] for pair in PAIRS]}]),
        None,
    ],
    ids=range(5),
)
def test_pairs_of_time_and_value(write, content):
    database = guessed(write(content)).database if content else load(PAIRS, cuts=[2])
    assert (database.values.tolist(), database.step) == (ROUND * 2, 60)
    assert database.times[0] == datetime.fromtimestamp(1_650_000_000, UTC).replace(tzinfo=None)


@pytest.mark.parametrize("cells", [["a > b", "c", "a > c > b"], ['"[a,b]"', "[c]", '"[a, c, b]"']])
def test_a_column_of_paths(write, cells):
    path = write(lines("user_id,path,buys", zip("uvw", cells, "123", strict=True)), "a.csv")
    database = guessed(path).database
    assert (spelled(database), list(database.names)) == (["a b", "c", "a c b"], list("uvw"))
    assert len(load(path, value="path", bins="categories")) == 1


def test_a_path_that_names_an_event_stays_whole(write):
    path = write("user,page\n1,Home > Shoes\n1,Home > Hats\n", "a.csv")
    assert guessed(path).database.sequence(0) == ["Home > Shoes", "Home > Hats"]


@pytest.mark.parametrize(
    "cells",
    [["Temp > 80", "Flow > 5"], ['"[0, 10]"', '"[10, 20]"'], ["a > b > c", "a > d", "a > b"]],
)
def test_pairs_and_branches_are_no_paths(write, cells):
    database = load(write(lines("n,kind", enumerate(cells)), "a.csv"), value="kind")
    assert database.sequence(0) == [cell.strip('"') for cell in cells]


def test_a_market_export_with_zones_only_at_the_clock_change(write):
    hours = ["01:00", "02:00 (CEST)", "02:00 (CET)", "03:00", "04:00"]
    rows = [
        [f'"29/10/2023 {start} - 29/10/2023 {end}"', '"BZN|DE"', 1]
        for start, end in pairwise(hours)
    ]
    path = write(lines("MTU,Area,Price", rows), "a.csv")
    database = load(path, time=1, value=3, cuts=[2], timezone="Europe/Berlin")
    assert (len(database), database.size, database.step) == (1, 4, 3600)


def test_six_digits_that_may_be_a_counter_are_left_to_a_note(write):
    path = write(series(range(100101, 100110), "time,kw"), "a.csv")
    database = load(path, time="time", value="kw", cuts=[2, 4])
    assert (spelled(database), "may be dates" in database.account()) == (rounds(3), True)


def test_registers_with_codes_are_told_also_in_a_sum(write):
    rows = [[day(at), code, at % 5] for at in range(14) for code in ("1.8.0", "2.8.0")]
    path = write(lines("at,obis,kw", rows), "a.csv")
    assert "differ in 'obis'" in load(path, time=1, value=3, every="1w:sum", cuts=[2]).account()


def test_starts_ends_and_failures_in_a_column_of_any_name(write):
    steps = [("x", "start"), ("x", "complete"), ("y", "start"), ("y", "COMPLETE"), ("z", "failed")]
    rows = [[case, *step, day(case)] for case in (1, 2) for step in steps]
    path = write(lines("case,task_name,event,at", rows), "a.csv")
    database = guessed(path).database
    assert (spelled(database), "are not" in database.account()) == (["x y", "x y"], False)
    assert load(path, every="1d:count", cuts=[1]).values.tolist() == [2, 2]


def test_stacked_tables_under_long_comments(write):
    comments = "# exported\n" * 9
    text = f"{comments}n,kw\n0,1\n1,3\n2,5\n3,1\n\n{comments}n,new\n0,1\n1,3\n2,5\n"
    assert spelled(load(write(text, "a.csv"), value="new", cuts=[2, 4])) == rounds(1)


def test_words_with_two_spaces_between_are_no_table(write):
    assert len(load(write("a  b  c\nb  1  c\na  2\nc  3  a\n"))) == 4


@pytest.mark.parametrize(
    ("days", "value"),
    [
        ((0, 3, 4, 9), "activity"),
        ((0, 4, 9, 15), "activity"),
        ((0, 0, 0, 1), "activity"),
        ((0, 1, 2, 3), "cost"),
    ],
)
def test_only_cases_with_even_dates_of_their_own_are_guessed_to_be_series(write, days, value):
    rows = [
        [f"k{case}", day(case + after), step, (7 * case + at) % 23 + 0.5]
        for case in range(20)
        for at, (step, after) in enumerate(zip("abcd", days, strict=True))
    ]
    path = write(lines("case_id,date,activity,cost", rows), "a.csv")
    assert guessed(path).options.value == value


def test_what_merely_rises_is_not_guessed_to_be_a_total(write):
    attempt = guessed(write(lines("at,cpi", [[day(at), at * at] for at in range(30)]), "a.csv"))
    assert not attempt.options.differences and "--differences" in attempt.database.account()


def test_lines_that_start_with_a_name(write):
    database = load(write("k1,5 22 5\nk2,9\nk3,5 5 9\n"))
    assert (spelled(database), list(database.names)) == (
        ["5 22 5", "9", "5 5 9"],
        ["k1", "k2", "k3"],
    )
    assert len(load(write("pay,send bill\npay,send goods\nask,send bill\n")).alphabet) == 4


def test_a_running_total_is_pointed_out_and_guessed(write):
    totals = [at * at // 7 + 2 * at for at in range(40)]
    path = write(
        lines(
            "at,meter,kwh",
            [[day(at), name, total] for at, total in enumerate(totals) for name in "xy"],
        ),
        "a.csv",
    )
    assert "--differences" in load(path, time="at", group="meter", value="kwh", cuts=[2]).account()
    assert guessed(path).database.values.max() == 13
    assert "--differences" not in load([1, 2, 3, 4, 5, 6], cuts=[2]).account()


def test_the_guess_finds_both_keys(write):
    rows = [[day(at), shop, item, at % 13] for shop in "NS" for item in "xyz" for at in range(400)]
    options = guessed(write(lines("at,outlet,article,sold", rows), "a.csv")).options
    assert (options.group, options.value) == ("outlet,article", "sold")


@pytest.mark.parametrize(
    ("rows", "flaw"),
    [
        ([[f"remark {at}", f"text {at}"] for at in range(40)], "Hardly any value comes twice"),
        ([[1, 2]] * 40, "Every value is the same"),
    ],
)
def test_a_guess_that_makes_no_sense_is_not_offered(onp, write, rows, flaw):
    path = write(lines("one,other", rows), "a.csv")
    for command in ("convert", "findings"):
        ran = onp(command, path)
        ran.refused("Say what to read", flaw)
        assert "Perhaps" not in ran.err


@pytest.mark.parametrize(
    ("name", "time", "group", "value"),
    [
        ("turbine.csv", ("Date/Time",), None, "ActivePower"),
        ("air_quality.csv", ("Date", "Time"), None, "CO(GT)"),
        ("traffic.csv", ("date_time",), None, "traffic_volume"),
        ("permit_events.csv", ("time:timestamp",), "case:concept:name", "concept:name"),
        ("repairs.xes.gz", ("time:timestamp",), "case:concept:name", "concept:name"),
        (
            "incidents.xes.gz",
            ("time:timestamp",),
            "case:concept:name",
            "concept:name+lifecycle:transition",
        ),
    ],
)
def test_the_guess_for_real_files(name, time, group, value):
    options = guessed(raw(name)).options
    assert (options.time, options.group, options.value) == (time, group, value)


def test_real_files_that_leave_something_open(onp):
    onp("convert", raw("credit.csv")).refused("Does time run from 'PAY_0' to 'PAY_6'?")
    blocks = load(raw("hdfs_normal.txt"))
    assert (len(blocks), blocks.size, blocks.name(0)[:4]) == (5583, 108_310, "blk_")
