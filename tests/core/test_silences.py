"""Silences: streams that stop, and beats that are skipped."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

from onp_core import Pattern, findings, load, match
from tests import series, series_oracle, trials
from tests.support import raw, timed_database

START, DAY = datetime(2024, 1, 1), 86_400


def silences_in(database):
    return [each for each in findings(database) if each.kind == "silence"]


def stream_of(times):
    return load(pl.DataFrame({"time": times, "value": "job"}), time="time", value="value")


@pytest.mark.parametrize("kind", series.SILENCES)
def test_planted_silences_are_named_and_no_others(kind):
    found, false, planted, alarms = trials.misses_named(kind, range(500, 503))
    assert found >= 0.95 * planted
    assert false + alarms <= 1


@pytest.mark.parametrize("seed", range(6))
def test_each_wait_is_judged_as_the_oracle_judges_it(seed):
    rng = np.random.default_rng(seed)
    days = np.sort(rng.uniform(0, rng.integers(22, 70), 1000))
    days = days[days % 1 > 0.3]
    for start, length in zip(rng.integers(len(days) - 100, size=4), (10, 16, 24, 45), strict=True):
        days = np.delete(days, np.s_[start : start + length])
    times = [START + timedelta(day) for day in days]
    expected = series_oracle.silences(times)
    (finding,) = silences_in(stream_of(times))
    assert finding.occurrences.spans[:, 0].tolist() == list(expected)
    assert finding.checked.usual == pytest.approx(list(expected.values()), abs=0.5)


@pytest.mark.parametrize("kind", series.SILENCES)
def test_match_lists_the_misses_and_the_order_of_rows_changes_none(kind):
    stream = series.silenced(kind, 501, 3)
    database = stream.database()
    shuffled = stream._replace(frame=stream.frame.sample(fraction=1, shuffle=True, seed=0))
    found = silences_in(database)
    assert [each.sentence for each in silences_in(shuffled.database())] == [
        each.sentence for each in found
    ]
    assert found
    for finding in found:
        assert Pattern.parse(str(finding.pattern)) == finding.pattern
        assert list(match(database, str(finding.pattern))) == list(finding.occurrences)


def test_a_skipped_beat_in_words():
    times = [START + timedelta(minutes=30 * at) for at in range(2000) if at not in (500, 501)]
    assert [each.sentence for each in silences_in(stream_of(times))] == [
        "No event came for 1 hour and 30 minutes from Thu 11 Jan 2024, 09:30, when 2 were due, "
        "at one every 30 minutes."
    ]


@pytest.mark.parametrize(("hours", "weekdays"), [((2,), 5), ((6, 14), 7), ((6, 14), 5)])
def test_a_timetable_with_uneven_waits(hours, weekdays):
    times = [
        START + timedelta(day, hours=hour)
        for day in range(140)
        if day % 7 < weekdays
        for hour in hours
    ]
    (finding,) = silences_in(stream_of(times[:31] + times[32:70] + times[71:]))
    assert finding.occurrences.spans[:, 0].tolist() == [times[30], times[69]]
    assert "when 1 was due." in finding.sentence


@pytest.mark.parametrize(("days", "spread"), [(50, 0.5), (1, 0.15)])
def test_a_wait_that_is_only_slow_has_skipped_no_beat(days, spread):
    waits = days * np.random.default_rng(0).lognormal(0, spread, 2000)
    waits[::50] = days * np.linspace(1.3, 1.9, 40)
    assert not silences_in(stream_of([START + timedelta(day) for day in waits.cumsum()]))


def test_switching_times_that_wobble_are_no_silences():
    wobble = np.random.default_rng(0).integers(-1, 2, (100, 2))
    is_on = (np.arange(24) >= 8 + wobble[:, :1]) & (np.arange(24) < 18 + wobble[:, 1:])
    times = [START + timedelta(hours=hour) for hour in range(2400)]
    states = pl.DataFrame({"time": times, "value": np.where(is_on.ravel(), "on", "off")})
    assert not silences_in(load(states, time="time", value="value"))
    assert not silences_in(stream_of(states.filter(is_on.ravel())["time"]))


@pytest.mark.parametrize(("days", "minutes"), [(6, 5), (6, 15), (365, 15), (365, 60)])
def test_the_nights_of_a_column_that_is_logged_by_daylight_are_no_silences(days, minutes):
    rng = np.random.default_rng(0)
    steps = np.arange(0, days * 1440, minutes)
    day, hour = steps // 1440, steps % 1440 / 60
    half = 6 - 1.7 * np.cos(2 * np.pi * day / 365)
    dawn, dusk = rng.normal(0, 0.3, (2, days))[:, day]
    is_logged = (hour > 12 - half + dawn) & (hour < 12 + half + dusk) & (day != 3)
    frame = pl.DataFrame(
        {
            "time": [START + timedelta(minutes=at) for at in steps.tolist()],
            "air": rng.normal(5, 1, len(steps)),
            "volts": np.where(is_logged, rng.normal(700, 5, len(steps)), np.nan),
        }
    ).fill_nan(None)
    (finding,) = silences_in(load(frame, time="time", values=["air", "volts"], bins="auto"))
    ((start, stop),) = finding.occurrences.spans.tolist()
    assert (start.day, stop.day) == (3, 5)


@pytest.mark.parametrize("weekdays", [5, 7])
@pytest.mark.parametrize("skips", [6, 40])
def test_skipped_beats_of_a_job_that_runs_a_little_late_hide_none_of_each_other(weekdays, skips):
    rng = np.random.default_rng(0)
    due = [at for at in range(48 * 70) if at // 48 % 7 < weekdays]
    skipped = set(due[10::53][:skips])
    times = [START + timedelta(minutes=30 * at + rng.uniform(0, 3)) for at in due]
    kept = [time for at, time in zip(due, times, strict=True) if at not in skipped]
    (finding,) = silences_in(stream_of(kept))
    assert len(finding.occurrences.spans) == skips


@pytest.mark.parametrize("saturdays", [[61], [54, 61], [26, 47, 61, 89, 110]])
@pytest.mark.parametrize("every", [24, 6])
def test_runs_by_hand_on_saturdays_hide_no_skipped_friday(saturdays, every):
    skipped = 75 * 24 - every
    due = [hour for hour in range(0, 140 * 24, every) if hour // 24 % 7 < 5 and hour != skipped]
    hours = sorted(due + [24 * day for day in saturdays])
    (finding,) = silences_in(stream_of([START + timedelta(hours=hour) for hour in hours]))
    assert finding.occurrences.spans[:, 0].tolist() == [START + timedelta(hours=skipped - every)]


@pytest.mark.parametrize("column", ["group", "value"])
def test_a_device_that_misses_its_turn_is_named_and_not_the_whole_stream(column):
    rows = (
        {"time": START + timedelta(minutes=at), "value": "ping", column: f"d{at % 10}"}
        for at in range(20_000)
        if at not in (5002, 5012)
    )
    (finding,) = silences_in(series.Silenced(pl.DataFrame(rows), []).database())
    assert "“d2”" in finding.sentence


def test_a_device_that_reports_monthly_hides_no_outage_of_another():
    rng = np.random.default_rng(0)
    seconds = {name: rng.integers(0, 360 * DAY, 3000) for name in "abcd"}
    seconds["a"] = seconds["a"][np.abs(seconds["a"] - 200 * DAY) > 15 * DAY]
    seconds["e"] = (30 * DAY * np.arange(12) + rng.integers(0, 600, (150, 12))).ravel()
    rows = [
        {"time": START + timedelta(seconds=second), "device": name, "value": "ping"}
        for name in seconds
        for second in seconds[name].tolist()
    ]
    database = load(pl.DataFrame(rows), time="time", group="device", value="value")
    (finding,) = silences_in(database)
    assert "a" in map(database.name, finding.occurrences.sequences)


def test_the_hour_that_the_spring_clock_skips_is_undecided():
    times = [START + timedelta(minutes=30 * at) for at in range(6000)]
    assert not silences_in(stream_of([at for at in times if f"{at:%m-%d %H}" != "03-31 02"]))
    assert silences_in(stream_of([at for at in times if f"{at:%m-%d %H}" != "03-30 02"]))


def test_a_file_of_nothing_but_times(onp, tmp_path):
    stream = series.silenced("A stream with quiet nights", 500, 1)
    stream.frame.select("time").write_csv(tmp_path / "visits.csv")
    assert [row["kind"] for row in onp("findings", tmp_path / "visits.csv").rows] == ["silence"]


def test_a_skipped_step_is_not_listed_again_as_a_silence():
    steps = ["acd" if day % 30 == 9 else "abcd" for day in range(400)]
    cases = [
        [(x, day * DAY + 60 * at) for at, x in enumerate(each)] for day, each in enumerate(steps)
    ]
    assert [each.kind for each in findings(timed_database(cases, alphabet=""))] == ["missing"]


def test_the_thin_end_of_a_log_is_no_silence():
    """No case starts after day 100, and one takes until day 110."""
    starts = np.random.default_rng(0).integers(100 * DAY, size=2000)
    cases = [[("a", start), ("b", start + 60)] for start in starts]
    assert not silences_in(timed_database([*cases, [("a", 0), ("b", 110 * DAY)]], alphabet=""))


def test_a_group_that_follows_another_has_not_stopped():
    events = [("a", at) for at in np.sort(np.random.default_rng(0).integers(100 * DAY, size=3000))]
    assert not silences_in(timed_database([events[:1700], events[1700:]], alphabet=""))


def test_the_bike_trips_stop_for_the_blizzard(onp):
    rows = onp("findings", raw("bike_trips.csv"), "--table", "misses").rows
    assert [(row["kind"], row["start"][:10], row["end"][:10]) for row in rows] == [
        ("silence", "2016-01-22", "2016-01-27")
    ]
