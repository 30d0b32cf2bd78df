"""Attributes, held to the rows that they come from."""

import json
import re
import zipfile
from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import onp_core
from onp_core import InputError, load
from onp_core.mining.request import Request
from onp_core.project.model import Project
from onp_core.project.writer import save_project
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from tests.support import quoted, raw

LOG = {"group": "case", "time": "at", "value": "step", "sampling": "events"}


def shown(attribute, codes):
    return [None if code < 0 else attribute.levels[code] for code in codes]


def by_place(database, name):
    attribute = database.attribute(name)
    return shown(attribute, database.attribute_at(attribute, np.arange(database.size)))


def by_sequence(database, name):
    attribute = database.attribute(name)
    return shown(attribute, database.attribute_by_sequence(attribute))


def names(database):
    return [each.name for each in database.attributes]


def commonest(values):
    counts = Counter(value for value in values if value is not None)
    return min(counts, key=lambda value: (-counts[value], value), default=None)


def beside(cells, **options):
    """The attribute that a column of these cells becomes."""
    frame = pl.DataFrame({"step": ["a"] * len(cells), "x": cells})
    return load(frame, value="step", attributes="x", **options)


def log_of(rows):
    frame = pl.DataFrame(rows, ["case", "at", "step", "shop"], orient="row")
    frame = frame.with_columns(pl.col("at").cast(pl.Datetime))
    return load(frame, **LOG, attributes=["shop"])


events = st.tuples(
    st.sampled_from("pqr"),
    st.integers(0, 3),
    st.sampled_from("ab"),
    st.sampled_from([*"xyz", None]),
)
logs = st.lists(events, min_size=1, max_size=14).filter(lambda rows: any(row[3] for row in rows))


@given(logs, st.randoms(use_true_random=False))
def test_a_log_agrees_with_its_rows_in_any_order(rows, random):
    database = log_of(rows)
    cases = [
        [row[3] for row in sorted(rows, key=lambda row: row[1]) if row[0] == case]
        for case in database.names
    ]
    changes = any(len(set(case) - {None}) > 1 for case in cases)
    assert database.attribute("shop").changes == changes
    assert by_sequence(database, "shop") == list(map(commonest, cases))
    places = [value if changes else commonest(case) for case in cases for value in case]
    assert by_place(database, "shop") == places

    shuffled = log_of(random.sample(rows, len(rows)))
    assert by_sequence(shuffled, "shop") == by_sequence(database, "shop")
    tidy = database.with_ties_sorted()
    assert by_place(shuffled.with_ties_sorted(), "shop") == by_place(tidy, "shop")
    assert Counter(zip(tidy.codes, by_place(tidy, "shop"), strict=True)) == Counter(
        zip(database.codes, places, strict=True)
    )

    is_early = database.micros < 2
    early = [value for value, is_kept in zip(places, is_early, strict=True) if is_kept]
    assert by_place(database.beginnings(is_early), "shop") == early


SERIES = """at,v,sky,shift
2024-01-01 21:00,1,sun,early
2024-01-01 22:00,2,rain,early
2024-01-02 01:00,3,rain,late
2024-01-02 02:00,4,sun,late
2024-01-02 02:00,4,fog,late
2024-01-02 03:00,5,sun,late
2024-01-02 05:00,1,fog,late
"""


@pytest.mark.parametrize(
    ("options", "sky", "shifts"),
    [
        ({}, "sun rain rain fog sun fog", "early late late"),
        ({"split": "day", "holes": "skip"}, "sun rain rain fog sun fog", "early late"),
        ({"split": "day", "holes": "fill"}, "sun rain rain rain rain fog sun ? fog", "early late"),
        ({"bins": "trend"}, "rain fog sun", "early late"),
        ({"bins": "sax:2:3", "holes": "skip", "split": "day"}, "rain fog fog", "early late"),
        ({"where": "shift=late", "split": 2}, "rain fog sun fog", "late late late"),
    ],
)
def test_holes_repeats_splits_windows_and_trends(write, options, sky, shifts):
    series = {"time": "at", "value": "v", "bins": "width:2", "sampling": "regular"}
    database = load(write(SERIES, "s.csv"), attributes="sky,shift", **series | options)
    assert " ".join(value or "?" for value in by_place(database, "sky")) == sky
    assert " ".join(by_sequence(database, "shift")) == shifts
    assert not database.attribute("shift").changes


def test_a_value_in_one_row_belongs_to_the_whole_case_across_a_hole(write):
    text = "case,step,age\n1,,70\n1,a,\n1,,\n1,b,\n2,a,\n3,a,\n3,b,30\nTotal,,100\n"
    database = load(write(text, "log.csv"), group="case", value="step", attributes="age")
    assert by_sequence(database, "age") == ["70", "70", None, "30"]


def test_rows_that_are_sequences(write):
    path = write("m1,m2,m3,paid\n0,0,0,late\n1,0,1,soon\n,,,never\n1,1,,NA\n", "wide.csv")
    wide = load(path, columns="m1:m3", bins="categories", attributes="paid")
    assert by_sequence(wide, "paid") == ["late", "soon", None]
    assert by_sequence(load(path, flags="m1:m3", attributes="paid"), "paid") == ["soon", None]


def holds(level, value, is_whole):
    if level[0] in "<≥":
        return (value < float(level[2:])) == (level[0] == "<")
    low, *high = map(float, re.split("–| to ", level))
    return low <= value < high[0] + is_whole if high else value == low


@given(
    st.lists(st.integers(-50, 5000), min_size=1, max_size=80),
    st.sampled_from([1, 0.01, 1e9]),
    st.integers(0, 200),
)
def test_each_number_lies_in_its_range_and_no_range_is_empty(numbers, scale, zeros):
    values = [round(each * scale, 2) for each in numbers + [0] * zeros]
    database = beside([float(each) for each in values])
    attribute = database.attribute("x")
    is_whole = all(each == int(each) for each in values)
    assert attribute.is_ordered and attribute.distinct == len(set(values))
    assert set(by_place(database, "x")) == set(attribute.levels)
    for value, level in zip(values, by_place(database, "x"), strict=True):
        assert [each for each in attribute.levels if holds(each, value, is_whole)] == [level]


@pytest.mark.parametrize(
    ("cells", "levels"),
    [
        (list(range(1000)), "< 200|200–399|400–599|600–799|≥ 800"),
        ([10, 9, -1, 9], "-1|9|10"),
        ([0.0] * 500 + [each / 7 for each in range(1, 9)], "0|≥ 0.1"),
        (["1", "2", "2", "1", "2", "3 or more"], "1|2|3 or more"),
        (["1,5", "2,25", "n/a"], "1.5|2.25"),
        (["007", "010"], "007|010"),
        (["yes", "no", "NA", "?"], "no|yes"),
        (["EU", "NA", "n/a"], "EU|NA"),
        (["None", "aspirin"], "None|aspirin"),
    ],
)
def test_levels(cells, levels):
    assert "|".join(beside(cells).attribute("x").levels) == levels


def test_rare_values_are_pooled_whatever_their_order():
    cells = [f"v{each:02}" for each in range(40)] + ["v39", "Other", "Other"]
    for ordered in (cells, cells[::-1]):
        attribute = beside(ordered).attribute("x")
        assert attribute.levels == (*cells[:28], "v39", "other")
        assert (attribute.distinct, np.count_nonzero(attribute.codes == 29)) == (41, 13)


def test_ranges_are_filled_with_cases_and_not_with_their_rows():
    cases = list(range(100)) + [99] * 900
    frame = pl.DataFrame({"case": cases, "step": ["a"] * 1000, "age": cases})
    database = load(frame, group="case", value="step", attributes="age")
    assert np.bincount(database.attribute("age").codes).tolist() == [20] * 5


def test_markers_are_unknown_but_a_no_stays():
    assert by_place(beside([3, -200, 4], missing=-200), "x") == ["3", None, "4"]
    assert by_place(beside([0, 1], missing=0), "x") == ["0", "1"]


def test_auto_takes_only_what_suits():
    rng = np.random.default_rng(1)
    rows = np.arange(2000)
    steps = rng.choice(["order", "pay", "ship"], len(rows))
    columns = {
        "case": rows // 4,
        "at": rows.astype("datetime64[m]").astype(str),
        "step": steps,
        "channel": np.repeat(rng.choice(["web", "phone"], 500), 4),
        "line": rows + 700,
        "clerk_id": rng.integers(0, 90, len(rows)),
        "ticket": [f"T{each}" for each in rows],
        "remark": [f"said {each} things" for each in rng.integers(0, 900, len(rows))],
        "country": ["NL"] * len(rows),
        "due": (rows // 400).astype("datetime64[D]").astype(str),
        "closed": [None] * 1500 + ["2024-01-01", "2024-01-02"] * 250,
        "stamp": 1_700_000_000 + rows * 60,
        "code": np.char.upper(steps),
        "tags": [["a"], ["b"]] * 1000,
        "photo": [b"\xff\xfe"] * len(rows),
        "price": rng.gamma(2, 30, len(rows)).round(2),
        "year": rows // 1500,
    }
    frame = pl.DataFrame(columns)
    assert names(load(frame, **LOG, attributes="auto")) == ["channel", "price", "year"]
    assert names(load(frame, **LOG, attributes="auto,code,year")) == [
        "code",
        "year",
        "channel",
        "price",
    ]
    assert load(frame, **LOG).attributes == load(["ab"], attributes="auto").attributes == ()


def test_names_with_commas_and_spaces_and_without_case(write, onp):
    path = write('step,"size, net",case:sales channel\na,1,web\nb,2,web\n', "log.csv")
    for typed in ('"size, net",sales channel', "size, net,case:sales channel"):
        ran = onp("convert", path, "--attributes", typed)
        assert ran.rows and "Attributes: 'size, net', 'case:sales channel'." in ran.err
    database = load(path, value="step", attributes=["size, net", "Sales_Channel"])
    assert by_sequence(database, "sales channel") == ["web"]
    with pytest.raises(InputError, match="no attribute 'sky'; it has 'size, net', 'case:sales"):
        database.attribute("sky")


def test_xes(write):
    def event(name, stage, more=""):
        return (
            f'<event><string key="concept:name" value="{name}"/>{more}'
            f'<string key="lifecycle:transition" value="{stage}"/></event>'
        )

    traces = [
        f'<trace><string key="channel" value="{channel}"/>{event("a", "start")}'
        + event("a", "complete")
        + event("b", "complete", f'<int key="Age" value="{age}"/>')
        + "</trace>"
        for channel, age in (("web", 70), ("desk", 8))
    ]
    path = write(f"<log>{''.join(traces)}</log>", "log.xes")
    database = load(path, attributes="channel,Age,lifecycle:transition")
    assert database.size == 4
    assert names(database)[:2] == ["case:channel", "Age"]
    assert by_place(database, "channel") == ["web", "web", "desk", "desk"]
    assert by_place(database, "Age") == ["70", "70", "8", "8"]


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--value a --attributes a", "'a' is mined, so it cannot be an attribute"),
        ("--columns a:b --attributes b", "'b' is mined"),
        ("--value a --attributes colur", "no column 'colur'. Did you mean 'colour'?"),
        ("--value a --attributes blank", "'blank' has no known value"),
        ("--value a --attributes b", "Row 42 of column 'b' holds '4o', which is not in the unit"),
        ("--format words --attributes b", "has no columns"),
    ],
)
def test_refusals(write, onp, options, phrase):
    rows = "".join(f"x,{each},red,\n" for each in [*range(40), "4o"])
    onp("convert", write("a,b,colour,blank\n" + rows, "t.csv"), *options.split()).refused(phrase)


@pytest.mark.parametrize(
    ("fault", "phrase"),
    [
        ({"levels": ["x"]}, "out of range"),
        ({"levels": ["x", "x"]}, "not sound"),
        ({"distinct": 1}, "not sound"),
        ({"changes": False}, "does not fit"),
    ],
)
def test_a_project_checks_its_attributes(tmp_path, fault, phrase):
    database = beside(["x", "y", None])
    origin = Origin("t.csv", None, "", ReadOptions())
    good, bad = tmp_path / "good.onp", tmp_path / "bad.onp"
    save_project(Project(origin=origin, data=database, database=database, request=Request()), good)
    assert by_place(onp_core.open_project(good).database, "x") == ["x", "y", None]
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(bad, "w") as target:
        members = {name: source.read(name) for name in source.namelist()}
        manifest = json.loads(members["project.json"])
        manifest["sequences"][0]["attributes"][0] |= fault
        for name, content in (members | {"project.json": json.dumps(manifest)}).items():
            target.writestr(name, content)
    with pytest.raises(InputError, match=f"damaged.*{phrase}"):
        onp_core.open_project(bad)


def test_an_attribute_must_fit_its_data():
    database = beside(["x", "y"])
    with pytest.raises(InputError, match="does not fit"):
        replace(database, attributes=(database.attribute("x").take(np.array([0])),))


def test_credit_defaults_stay_with_their_customers():
    database = load(raw("credit.csv"), columns="PAY_6:PAY_0", cuts=[0, 1, 2], attributes="auto")
    rows = raw("credit.csv").read_text("utf-8").split()[-30_000:]
    assert by_sequence(database, "default payment next month") == [row[-1] for row in rows]


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("lag_1,lag_2,lag_3", "lag_3,lag_2,lag_1"),
        ("lag_3,lag_2,lag_1", "lag_3,lag_2,lag_1"),
        ("y2024,y2023,y2022", "y2022,y2023,y2024"),
        ("PAY_0,PAY_2,PAY_3", "PAY_0,PAY_2,PAY_3"),
    ],
)
def test_columns_are_guessed_in_order_of_time_where_their_names_tell(write, onp, header, order):
    onp("convert", write(f"{header}\n5,6,7\n8,9,4\n", "t.csv")).refused(
        quoted(f"--columns {order}")
    )
