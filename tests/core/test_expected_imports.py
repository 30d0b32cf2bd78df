"""Real files against answers from a separate implementation."""

from collections import Counter

import pytest

from onp_core.reading.files.source import read_source
from onp_core.reading.options import ReadOptions
from onp_core.reading.pipeline import open_source
from onp_core.reading.tables.guess import guess_shape
from tests.support import expected_case, raw, shared

SYMPTOMS = (
    "Polyuria",
    "Polydipsia",
    "sudden weight loss",
    "weakness",
    "Polyphagia",
    "Genital thrush",
    "visual blurring",
    "Itching",
    "Irritability",
    "delayed healing",
    "partial paresis",
    "muscle stiffness",
    "Alopecia",
    "Obesity",
)


@pytest.mark.parametrize("index", range(11))
def test_case(onp, index):
    case = expected_case("imports", index)
    rows = onp("convert", shared(case["file"]), *case["read"]).rows
    counts = Counter(row["symbol"] for row in rows)
    assert len({row["sequence"] for row in rows}) == case["sequences"]
    assert len(rows) == case["symbols"]
    assert sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))[:4] == sorted(
        map(tuple, case["most_common"]), key=lambda pair: (-pair[1], pair[0])
    )
    patterns = onp("mine", shared(case["file"]), *case["read"], *case["args"]).rows
    longer = [row for row in patterns if row["length"] != "1"]
    assert {
        "single_symbols": len(patterns) - len(longer),
        "patterns": len(longer),
        "negative": sum(row["negations"] != "0" for row in longer),
        "support_sum": sum(int(row["support"]) for row in longer),
    }.items() <= case.items()


def test_traffic_says_what_was_done(onp):
    ran = onp("convert", raw("traffic.csv"), *expected_case("imports", 0)["read"])
    assert "7,629 repeated hours averaged; 11,976 missing hours end a sequence" in ran.err
    assert list(ran.rows[0].values()) == ["2012-10-02", "1", "f", "2012-10-02 09:00:00", "5545.0"]


def test_itemsets(onp):
    onp("convert", raw("spmf_itemsets.txt")).refused("Line 10", "--flatten")
    rows = onp("convert", raw("spmf_itemsets.txt"), "--flatten").rows
    assert [row["symbol"] for row in rows[:4]] == ["apple", "apple", "orange", "tomato"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("traffic.csv", {"time": ("date_time",), "value": "traffic_volume", "split": "day"}),
        ("bike_hours.csv", {"time": ("dteday", "hr"), "value": "cnt", "split": "day"}),
        (
            "bike_trips.csv",
            {"time": ("Start Time",), "value": "Start Station Name", "split": "day"},
        ),
        ("credit.csv", {"columns": ("PAY_0", "PAY_2", "PAY_3", "PAY_4", "PAY_5", "PAY_6")}),
        ("air_quality.csv", {"time": ("Date", "Time"), "missing": ("-200",)}),
        ("diabetes.csv", {"flags": SYMPTOMS}),
        (
            "permit_events.csv",
            {"group": "case:concept:name", "time": ("time:timestamp",), "value": "concept:name"},
        ),
    ],
)
def test_guesses(name, expected):
    table = open_source(read_source(raw(name)), ReadOptions()).content
    guess = guess_shape(table, ReadOptions())
    assert {option: getattr(guess, option) for option in expected} == expected
    assert expected != {option: getattr(ReadOptions(), option) for option in expected}
