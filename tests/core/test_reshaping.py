"""Periods, differences, spans and milestones."""

import random
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from statistics import mean
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from onp_core import InputError, findings, load, open_project
from onp_core.base.control import UNWATCHED
from onp_core.reading.files.source import read_source
from onp_core.reading.options import ReadOptions
from onp_core.reading.preview import Attempt, finish
from tests.support import ROOT, checked, guessed, lines, quoted, spelled

SUMMARIES = {
    "mean": mean,
    "sum": sum,
    "min": min,
    "max": max,
    "last": lambda each: each[-1],
    "count": len,
}
# Zones, each with a day on which its clocks change, if they do.
CHANGES = [
    ("Europe/Berlin", (2023, 3, 26)),
    ("Europe/Berlin", (2023, 10, 29)),
    ("America/St_Johns", (2023, 11, 5)),
    ("America/Santiago", (2023, 9, 3)),
    ("Asia/Kathmandu", (2023, 12, 31)),
]
# What the quarters of an hour in one period have in common.
PERIODS = {
    "30min": lambda at: (at.date(), at.hour, at.minute // 30, at.utcoffset()),
    "1h": lambda at: (at.date(), at.hour, at.utcoffset()),
    "6h": lambda at: (at.date(), at.hour // 6),
    "1d": lambda at: at.date(),
    "1w": lambda at: at.isocalendar()[:2],
    "1mo": lambda at: (at.year, at.month),
}


def numbers(database):
    return [
        database.values[start:end].tolist()
        for start, end in zip(database.offsets, database.offsets[1:], strict=False)
    ]


@pytest.mark.parametrize("period", PERIODS)
@pytest.mark.parametrize(("zone", "change"), CHANGES)
def test_periods_agree_with_walking_the_calendar(zone, change, period):
    rng, zone_info = random.Random(f"{zone}{period}"), ZoneInfo(zone)
    middle = datetime(*change, tzinfo=UTC)
    quarters = [
        (middle + timedelta(minutes=15 * at)).astimezone(zone_info) for at in range(-900, 900)
    ]
    rows = [(at, rng.randrange(9)) for at in quarters[300:-300] if rng.random() < 0.3]
    by_period = defaultdict(list)
    for at, value in rows:
        by_period[PERIODS[period](at)].append(value)
    in_turn = list(dict.fromkeys(map(PERIODS[period], quarters)))
    in_turn = in_turn[in_turn.index(next(iter(by_period))) : in_turn.index(list(by_period)[-1]) + 1]
    frame = {"at": [at.isoformat() for at, _ in rows], "v": [value for _, value in rows]}
    for name, summarise in SUMMARIES.items():
        expected = [[]]
        for key in in_turn:
            if key in by_period or name == "count":
                expected[-1].append(pytest.approx(summarise(by_period.get(key, []))))
            elif expected[-1]:
                expected.append([])
        for given in (zone, None):
            database = load(
                frame, time="at", value="v", every=f"{period}:{name}", timezone=given, cuts=[3]
            )
            assert numbers(database) == expected
    counts = load(frame, every=f"{period}:count", timezone=zone, cuts=[3])
    if period != "1mo":  # whose start lies before the quarters
        starts = {PERIODS[period](at): at.timestamp() for at in reversed(quarters)}
        assert (counts.micros / 1e6).tolist()[1:] == [starts[key] for key in in_turn[1:]]


def hourly(values, start=datetime(2024, 1, 1), step=60, **options):
    times = [start + timedelta(minutes=step * at) for at in range(len(values))]
    rows = [(time, value) for time, value in zip(times, values, strict=True) if value != "gone"]
    return load(
        pl.DataFrame(rows, ["at", "v"], orient="row"), time="at", value="v", cuts=[1], **options
    )


@pytest.mark.parametrize(
    ("totals", "options", "expected"),
    [
        ([10, 11, 13, 0, 4, 9], {}, [[1, 2], [4, 5]]),
        ([500, 501, 503, 0, 0, 506, 508, 509, 510], {}, [[1, 2], [0], [2, 1, 1]]),
        ([1, 2, 4, "gone", 9, 12, 13], {}, [[1, 2], [3, 1]]),
        ([1, 2, 4, None, 9, 12], {}, [[1, 2], [3]]),
        ([5, 3, 6, 2, 7, 4], {}, [[-2, 3, -4, 5, -3]]),
        ([905, 903, 906, 902, 1, 6, 3], {}, [[-2, 3, -4], [5, -3]]),
        ([1, 2, 4, 7, 11], {"from_": "2024-01-01 02:00"}, [[2, 3, 4]]),
        ([1, 2, 4, 7, 11, 16], {"every": "2h"}, [[1, 5, 9]]),
        ([1, 2, 4, 7, 11, 16], {"every": "2h:last"}, [[5, 9]]),
        ([1, 2, "gone", 7, 11, 16], {"every": "2h"}, [[1, 5, 9]]),
        ([1, 2, "gone", "gone", 11, 16, 17, 18], {"every": "2h"}, [[1], [2]]),
        ([1, 2, 4, 0, 3, 5], {"every": "2h"}, [[1], [5]]),
    ],
)
def test_differences(totals, options, expected):
    assert numbers(hourly(totals, differences=True, **options)) == expected


def test_what_a_silent_meter_added_goes_to_no_day():
    totals = ["gone" if 37 < hour < 58 else hour for hour in range(120)]
    assert numbers(hourly(totals, differences=True, every="1d")) == [[23], [24, 24]]


def test_a_counter_that_starts_again_each_day():
    totals = [hour % 24 * 2 + 1 for hour in range(96)]
    assert numbers(hourly(totals, differences=True, every="1d")) == [[46, 47, 47, 47]]


def test_differences_stay_within_a_group():
    rows = {"m": list("xyxyxy"), "v": [100, 0.1, 102, 0.3, 105, 0.6]}
    database = load(rows, group="m", value="v", differences=True, cuts=[1])
    assert numbers(database) == [[2, 3], [0.2, 0.3]]


def test_a_sum_that_lacks_readings_is_told():
    database = hourly([1] * 24 + ["gone"] + [1] * 47, every="1d:sum")
    assert numbers(database) == [[24, 23, 24]]
    assert "Readings are lacking in 1 period, on 2024-01-02" in database.account()
    assert len(hourly([1] * 72, every="1d", split="day")) == 1
    assert "lack" not in hourly([1] * 72, every="1d:sum").account()


def test_zeros_reach_to_the_ends_of_a_span_that_the_data_covers():
    calls = {"at": [date(2024, 1, day) for day in (1, 5, 5, 20)]}
    database = load(calls, every="1d:count", from_="2024-01-03", to=date(2024, 1, 6), cuts=[1])
    assert numbers(database) == [[0, 0, 2, 0]]
    assert load(calls, every="1d:count", from_=2023, to="2024-02", cuts=[1]).size == 20


def test_periods_keep_their_attributes_and_categories():
    rows = {
        "at": [date(2024, 1, day) for day in (1, 2, 3, 8)],
        "sky": list("ssrr"),
        "v": list("abcd"),
    }
    database = load(rows, time="at", value="v", every="1w", attributes="sky")
    (sky,) = database.attributes
    assert (spelled(database), [sky.levels[code] for code in sky.codes]) == (["c d"], ["s", "r"])


def test_a_case_that_a_span_cuts_is_not_observed_beyond_the_cut():
    days = [(1, 1, "order"), (1, 9, "pay"), (2, 2, "order"), (3, 2, "order"), (3, 3, "pay")]
    rows = [{"c": case, "at": date(2024, 1, day), "step": step} for case, day, step in days]
    database = load(rows, group="c", time="at", value="step", to="2024-01-05", sampling="events")
    assert database.case_edges[:, 1].tolist() == [False, True, True]
    assert "The span cuts 1 case" in database.account()
    assert checked(database, "order [0,1d] ¬pay").broken == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"every": "1m"}, "whole number of s, min"),
        ({"every": "0h"}, "whole number"),
        ({"every": "1h:median"}, "may end in one of"),
        ({"every": "1s:count"}, "would be empty.*2024-01-01 to 2025-01-01"),
        ({"every": "1d:sum", "value": "w", "cuts": None}, "categories, which have no sum"),
        ({"every": "1d", "time": None}, "needs dates"),
        ({"every": "1d:count", "differences": True}, "no running total"),
        ({"differences": True, "value": "w", "cuts": None}, "needs numbers"),
        ({"from_": "1/2/2024"}, "must look like"),
        ({"from_": "2024-02-01", "to": "2024-01-01"}, "is after"),
        ({"to": "2023-12-31"}, "runs from 2024-01-01 to 2025-01-01"),
        ({"to": "2024-01-01", "time": None}, "needs dates"),
        ({"value": "v+w"}, "does not add them"),
        ({"group": "v,nothing"}, "no column 'nothing'"),
    ],
)
def test_refusals(options, cause):
    rows = {"at": ["2024-01-01", "2025-01-01"], "v": [1, 2], "w": ["x", "y"]}
    with pytest.raises(InputError, match=cause):
        load(rows, **{"time": "at", "value": "v", "cuts": [1]} | options)


def test_a_column_with_the_very_name_comes_first():
    rows = {"a": list("xx"), "b": list("yz"), "a+b": list("pq"), "a,b": list("kk")}
    assert spelled(load(rows, value="a+b", group="a,b")) == ["p q"]
    assert list(load(rows, value="b+a", group=["b", "a"]).names) == ["y, x", "z, x"]


ORDERS = lines(
    "Order No,Born,Ordered,Approved,Due,Shipped,Refunded,Region",
    [
        ["A1", "01/01/1980", "13/03/2024 14:00", "13/03/2024", "01/04/2024", "15/03/2024", "", "N"],
        ["A2", "02/01/1981", "14/03/2024 09:00", "n/a", "01/04/2024", "02/04/2024", "", "S"],
        ["A3", "03/01/1982", "15/03/2024 09:00", "18/03/2024", "01/04/2024", "16/03/2024", "", "S"],
        ["A4", "04/01/1983", "16/03/2024 09:00", "01/01/1900", "01/04/2024", "", "", "N"],
        ["A5", "05/01/1984", "", "", "", "", "", "N"],
    ],
)
CASES = ["Ordered Approved Shipped", "Ordered Shipped", "Ordered Shipped Approved", "Ordered"]


def test_milestones_are_read_and_guessed(onp, write):
    path = write(ORDERS, "orders.csv")
    attempt = finish(Attempt(read_source(path), ReadOptions(attributes=("Region",))), UNWATCHED)
    database = attempt.database
    assert attempt.options.milestones == ("Ordered", "Approved", "Shipped", "Refunded")
    assert (spelled(database), list(database.names)) == (CASES, ["A1", "A2", "A3", "A4"])
    assert database.case_edges.all() and database.attributes[0].codes.tolist() == [0, 1, 1, 0]
    assert "1 row with no date left out" in database.notes
    onp("convert", path).refused(
        quoted("--group 'Order No' --milestones Ordered,Approved,Shipped,Refunded")
    )
    assert spelled(load(path, columns="Ordered,Approved,Shipped")) == CASES


@pytest.mark.parametrize("first", [45_300, 20240110])
def test_milestones_as_numbers_and_out_of_turn(write, first):
    rows = [["x", first + 2, first, first + 1], ["y", first, first, first], ["z", first, "", ""]]
    path = write(lines("order,paid,made,sent", rows), "a.csv")
    database = guessed(path).database
    assert sorted(spelled(database)) == ["made sent paid", "made sent paid", "paid"]


@pytest.mark.parametrize(
    ("made", "sent", "never"),
    [
        ("2024-01-13", "2024-01-14", "pending"),
        ("20240113", "20240114", "00000000"),
        ("13.01.2024", "14.01.2024", "31.12.9999"),
        ("2024-01-13T09:00:00+01:00", "2024-01-13", ""),
    ],
)
def test_other_ways_to_write_a_step_that_did_not_happen(write, made, sent, never):
    rows = [["Ann", "K-1", made, sent], ["Bo", "K-2", made, never]]
    path = write(lines("Summary,Issue key,made,sent", rows), "a.csv")
    database = guessed(path).database
    assert (spelled(database), database.name(0)) == (["made sent", "made"], "K-1")


def test_a_meter_with_several_dates_has_no_milestones(write):
    days = [date(2024, 1, 1) + timedelta(days=at) for at in range(30)]
    rows = [["m", day, day, day if day.day % 4 else "", day.day % 7] for day in days]
    path = write(lines("meter_id,start,end,received,kwh", rows), "a.csv")
    assert guessed(path).options.value == "kwh"


def test_typed_milestones():
    frame = pl.DataFrame({"in": [datetime(2024, 1, 1, 9)] * 2, "out": [date(2024, 1, 1), None]})
    assert spelled(load(frame, milestones="in,out")) == ["in out", "in"]


def test_a_skipped_milestone_is_the_first_finding(onp, write):
    def dates(case):
        start = date(2024, 1, 1) + timedelta(days=case)
        return [
            "" if step == 1 and case % 40 == 7 else start + timedelta(days=step)
            for step in range(4)
        ]

    path = write(
        lines("id,made,checked,sent,paid", [[case, *dates(case)] for case in range(400)]), "a.csv"
    )
    first = onp("findings", path).rows[0]
    assert "¬checked" in first["pattern"] and first["support"] == "10"


def test_a_log_with_start_and_end_times_has_no_milestones(write):
    rows = [
        [f"e{at}", at // 2, "xy"[at % 2], f"2024-01-1{at}", f"2024-02-1{at}" * (at < 5)]
        for at in range(6)
    ]
    attempt = finish(
        Attempt(read_source(write(lines("id,case,activity,start,end", rows))), ReadOptions()),
        UNWATCHED,
    )
    assert spelled(attempt.database) == ["x y"] * 3


def test_a_project_keeps_the_reshaping():
    """Two meters' totals every hour, of which the second week was read as use by the day."""
    project = open_project(ROOT / "tests" / "fixtures" / "version5.onp")
    options = project.origin.options
    assert (options.every, options.differences, options.group) == ("1d:sum", True, "site,meter")
    assert (options.from_, options.to) == ("2024-01-08", "2024-01-14")
    assert numbers(project.database) == [[24] * 7, [48] * 7]
    assert not findings(project.database)
