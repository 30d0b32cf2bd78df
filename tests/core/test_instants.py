"""Elapsed time, and the edges of cases, through sorting, filling, repeats and splitting."""

from datetime import datetime

import numpy as np
import pytest

from onp_core import load


@pytest.fixture
def read(write):
    def read_text(text, **options):
        return load(write(text.replace("|", "\n"), "data.csv"), time="t", value="v", **options)

    return read_text


def hours(moments):
    return [moment.hour for moment in moments.tolist()]


def test_instants_are_the_times_themselves_without_offsets(read):
    for zone in ("", "Z"):
        database = read(f"t,v|2024-01-01 02:00{zone},b|2024-01-01 01:00{zone},a")
        assert database.instants is database.times
        assert hours(database.instants) == [1, 2]


def test_instants_are_utc_through_a_clock_change(read):
    rows = ["03:00+01:00,5", "02:00+02:00,2", "02:00+02:00,2", "01:00+02:00,1", "04:00+01:00,6"]
    text = "t,v|" + "|".join(f"2024-10-27 {row}" for row in rows)
    database = read(text, cuts=[3], holes="fill", split="day")
    assert hours(database.instants) == [23, 0, 1, 2, 3]
    assert database.values.tolist() == [1, 2, 3.5, 5, 6]


def test_clock_times_count_from_1970_and_plain_numbers_tell_no_time(read):
    database = read("t,v|10:00,1|11:00,2|13:00,4|14:00,5", cuts=[3], holes="fill")
    assert database.times is None
    assert database.instants.tolist() == [datetime(1970, 1, 1, hour) for hour in range(10, 15)]
    assert read("t,v|1,a|2,b").instants is None


@pytest.mark.parametrize(
    ("days", "filled"),
    [
        ("2023-12-01 2024-01-01 2024-03-01 2024-04-01", "2024-02-01"),
        ("2024-01-31 2024-02-29 2024-04-30 2024-05-31", "2024-03-31"),
    ],
)
def test_a_filled_month_is_in_that_month(read, days, filled):
    database = read("t,v|" + "|".join(f"{day},1" for day in days.split()), cuts=[3], holes="fill")
    assert database.instants[2] == database.times[2] == np.datetime64(filled)


LOG = "k,t,v|x,1,a|x,5,|x,6,b|y,2,|y,20,a|y,21,b|z,3,a|z,40,|w,4,a"


def test_a_hole_is_no_edge_of_a_case(read):
    edges = read(LOG, group="k").case_edges.astype(int).tolist()
    assert edges == [[1, 0], [0, 1], [0, 1], [1, 0], [1, 1]]
    assert read(LOG, group="k", holes="skip").case_edges.tolist() == [[True, True]] * 4


def test_only_a_log_of_cases_has_edges(read):
    assert read(LOG).case_edges is None
    assert read(LOG, group="k", split=2).case_edges is None
    assert read("k,t,v|x,1,1|x,2,2", group="k", cuts=[1]).case_edges is None


def test_tied_events_are_never_merged(read):
    assert read("t,v|1,a|2,b|2,b|3,c|4,d").sequence(0) == list("abbcd")
    assert read("t,v|2,z|2,b|1,a|3,c|2,m").sequence(0) == list("azbmc")


def test_six_columns_make_one_time(write):
    path = write("y,m,d,h,n,s,v\n2024,3,1,9,5,30.25,b\n2024,3,1,9,5,7,a", "data.csv")
    database = load(path, value="v", time=list("ymdhns"))
    assert database.instants.tolist() == [
        datetime(2024, 3, 1, 9, 5, 7),
        datetime(2024, 3, 1, 9, 5, 30, 250_000),
    ]


def test_an_event_log_has_instants_and_edges(write):
    events = "".join(
        f'<event><string key="concept:name" value="a"/>'
        f'<date key="time:timestamp" value="2024-10-27T02:30:00.000+0{offset}:00"/></event>'
        for offset in (2, 1)
    )
    database = load(write(f"<log><trace>{events}</trace></log>", "log.xes"))
    assert (hours(database.instants), hours(database.times)) == ([0, 1], [2, 2])
    assert database.case_edges.tolist() == [[True, True]]
