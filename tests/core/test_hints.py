"""A hint runs as it is printed, and leaves nothing out. A clue that is not used is told."""

from datetime import date, timedelta

import pytest

from onp_core import InputError, load
from tests.support import ROOT, guessed, lines, pasted, quoted, raw


def day(number):
    return date(2020, 1, 1) + timedelta(days=number)


def level(number):
    return number * 7 % 11 + 0.5


MONTHS = [f"{date(2000, month, 1):%b}.{year}" for year in range(93, 99) for month in range(1, 13)]
STEPS = ["open", "check", "close"]
HINTS = {
    "months after other columns": (
        lines(
            ",".join(["id", "q1", "q2", "q3", "q4", *MONTHS]),
            [[at, "yes", "no", "no", "yes", *["school"] * 6, *"ab" * 33] for at in range(5)],
        ),
        "--columns Jan.93:Dec.98",
        360,
    ),
    "columns that differ in kind": (
        lines("id,m1,m2,m3,m4", [[at, 7, "ill", "", "well"] for at in range(3)]),
        "--columns m1,m2,m3,m4",
        9,
    ),
    "a day a row": (
        lines(
            ",".join(["date", *(f"h{hour}" for hour in range(24))]),
            [[day(at), *map(level, range(24))] for at in range(3)],
        ),
        "--time date --columns h0:h23 --bins auto",
        72,
    ),
    "stations one after another": (
        lines(
            "town,date,wind", [[town, day(at), level(at)] for town in "AB" for at in range(1100)]
        ),
        "--time date --group town --value wind --bins auto",
        2200,
    ),
    "numbered stations": (
        lines("code,date,sky", [[n, day(at), "ab"[at % 2]] for n in (7, 9) for at in range(1100)]),
        "--time date --group code --value sky",
        2200,
    ),
    "cases that overlap": (
        lines("case,act", [[case, step] for step in STEPS for case in range(1100)]),
        "--group case --value act",
        3300,
    ),
    "a counter in each case": (
        lines("claim_id,what,n", [[c, STEPS[at], at + 1] for c in range(4) for at in range(3)]),
        "--group claim_id --value what",
        12,
    ),
    "a counter last": (
        lines("date,wind,line", [[day(at), level(at), at + 2] for at in range(30)]),
        "--time date --value wind --bins auto",
        30,
    ),
    "seconds": (
        lines(
            "YY,MM,DD,hh,mm,ss,a,b",
            [[2024, 1, 2, 3, at // 3, at % 3 * 20, 1, level(at)] for at in range(9)],
        ),
        "--time YY,MM,DD,hh,mm,ss --value b --bins auto",
        9,
    ),
    "minutes beside a date": (
        lines(
            "date,hour,minute,a,b",
            [[day(0), at // 2, at % 2 * 30, 1, level(at)] for at in range(9)],
        ),
        "--time date,hour,minute --value b --bins auto",
        9,
    ),
    "min is no minute": (
        lines(
            "year,month,day,hour,min,max", [[2024, 1, 2, at, -1.5, level(at)] for at in range(9)]
        ),
        "--time year,month,day,hour --value max --bins auto",
        9,
    ),
    "a marker": (
        lines("date,a,b", [[day(at), 1, level(at) if at % 4 else -999] for at in range(12)]),
        "--time date --value b --missing=-999 --bins auto",
        9,
    ),
    "awkward names": (
        lines('"Day, local",k,"-it\'s\nwet"', [[day(at), "x", level(at)] for at in range(5)]),
        """--time '"Day, local"' '--value=-it'"'"'s wet' --bins auto""",
        5,
    ),
    "a label before bare numbers": (
        lines("ill,1.5,2.5,3.5", [["well", 2.5, 1.5, 0.5], ["ill", 0.5, 1.5, 0.5]]),
        "--columns 2,3,4 --bins auto",
        9,
    ),
}


def hinted(onp, path, *given):
    ran = onp("convert", path, *given)
    ran.refused("Perhaps: ")
    return ran.err.rpartition("Perhaps: ")[2].strip()


@pytest.mark.parametrize("name", HINTS)
def test_a_hint_is_whole_and_runs(onp, write, name):
    text, expected, size = HINTS[name]
    path = write(text, "data.csv")
    assert hinted(onp, path) == quoted(expected)
    assert len(onp("convert", path, *pasted(hinted(onp, path))).rows) == size
    assert guessed(path).database.size == size


@pytest.mark.parametrize(
    "name",
    ["ten_months", "two_stations", "half_hours", "order_column", "station_rows", "newest_first"],
)
def test_the_dialog_guesses_what_is_hinted(onp, name):
    path = ROOT / "tests" / "fixtures" / "cases" / f"{name}.csv"
    rows = onp("convert", path, *pasted(hinted(onp, path))).rows
    database = guessed(path).database
    assert (len({row["sequence"] for row in rows}), len(rows)) == (len(database), database.size)


@pytest.mark.parametrize("name", ["air_quality", "bike_trips", "diabetes", "permit_events"])
def test_hints_for_real_files_run(onp, name):
    path = raw(f"{name}.csv")
    assert len(onp("convert", path, *pasted(hinted(onp, path))).rows) > 2000


def test_a_hint_adds_to_what_was_given(onp, write):
    rows = [[day(at), day(9 - at), "xy"[at % 2], STEPS[at % 3], level(at)] for at in range(9)]
    path = write(lines("date,paid,shop,step,sum", rows), "data.csv")
    given = ["--time", "paid", "--group", "shop", "--cuts", "3"]
    assert hinted(onp, path, *given) == "--value sum"


def test_a_hint_says_where_it_had_to_choose(onp, write):
    path = write("day,a,b\n01/02/2024,x,in\n01/03/2024,x,out\n", "data.csv")
    onp("convert", path).refused("fits both")
    assert hinted(onp, path) == "--time day --value b --date-order dmy"


def test_a_guess_that_fails_is_not_offered(onp, write):
    rows = [[day(at), 1, "lots" if at == 7 else level(at)] for at in range(12)]
    ran = onp("convert", write(lines("date,a,b", rows), "data.csv"))
    ran.refused("--value b, fails: Row 9", "'lots'")
    assert "Perhaps" not in ran.err


@pytest.mark.parametrize(
    ("header", "rows", "options", "is_told"),
    [
        ("When,v", [[day(-at), "a"] for at in range(5)], {}, True),
        ("When,v", [[f"{day(-at):%d/%m/%Y}", "a"] for at in range(1, 5)], {}, True),
        ("When,v", [[f"0{9 - at}/01/2024", "a"] for at in range(5)], {}, True),
        (
            "When,c,v",
            [[day(c - at), c, "a"] for c in range(9) for at in (0, 1)],
            {"group": 2},
            True,
        ),
        ("When,hour,v", [[day(0), 9 - at, "a"] for at in range(5)], {}, True),
        ("When,v", [[day(-at), "a"] for at in range(5)], {"time": "When"}, False),
        ("When,v", [[day(at), "a"] for at in range(5)], {}, False),
        ("When,v", [[day(at * 7 % 5), "a"] for at in range(9)], {}, False),
        ("When,c,v", [[day(-c), c, "a"] for c in range(9) for _ in (0, 1)], {"group": 2}, False),
    ],
)
def test_an_unused_date_that_runs_backwards(write, header, rows, options, is_told):
    database = load(write(lines(header, rows)), value="v", **options)
    assert ("'When' runs backwards" in database.account()) == is_told


@pytest.mark.parametrize(
    ("values", "told"),
    [
        ([3, -999, 5, 4], ["-999"]),
        ([3, -99.9, -12, -99.9, 20], ["-99.9"]),
        ([3, 9999, 5, -9999, -999, 4], ["-9999", "-999", "9999"]),
        ([700, -200, 2000, -200], ["-200"]),
        ([-150, -200, 30, -200, 180], []),
        ([400, 999, 850, 999], []),
        ([3, 99, 4], []),
        ([-999, -999], []),
    ],
)
def test_a_value_that_looks_like_a_marker(write, values, told):
    path = write(lines("k,v", [["x", value] for value in values]))
    notes = load(path, value="v", cuts=[1]).notes
    assert [note.split()[0] for note in notes if "may mean unknown" in note] == told
    assert "may mean" not in load(path, value="v", cuts=[1], missing=told).account()


@pytest.mark.parametrize(
    ("text", "is_told"),
    [
        ("1,.5,1.5,.7|2,.1,.3,2.5|1,.2,.4,.9|2,1.1,.3,.2", True),
        ("1.0e+00 0.5 0.1 0.7|-1.0e+00 0.1 0.3 2.5|1.0e+00 0.2 0.4 0.9", True),
        ("0\t17\t25\t31|1\t40\t12\t19|0\t22\t23\t50|1\t9\t8\t7", True),
        ("0.3,.5,1.5,.7|2,.1,.3,2.5|0.3,.2,.4,.9|2,1.1,.3,.2", False),
        ("1,2,1,2|2,1,1,2|1,1,2,2|2,2,2,1", False),
    ],
)
def test_a_first_column_that_looks_like_a_class(onp, write, text, is_told):
    path = write(text.replace("|", "\n"))
    assert ("class label" in onp("convert", path, "--cuts", "1").err) == is_told
    if is_told:
        assert "columns are 2:4 (--columns)" in onp("convert", path, "--cuts", "1").err
        ran = onp("convert", path, "--cuts", "1", "--columns", "2:4")
        assert (len(ran.rows), "class label" in ran.err) == (3 * len(text.split("|")), False)


def test_the_hint_in_python_can_be_pasted(write):
    path = write("date,wind,rain\n" + "".join(f"2024-01-{day},{day},1\n" for day in range(10, 30)))
    with pytest.raises(InputError) as caught:
        load(path)
    hint = str(caught.value).rpartition("Perhaps: ")[2]
    assert eval(f"load(path, {hint})", {"load": load, "path": path}).size == 20
