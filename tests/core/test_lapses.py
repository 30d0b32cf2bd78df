"""Lapses: that they are true, not chance, and the same for the same data."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from onp_core import CancelledError, InputError, Pattern, findings, load, match
from onp_core.rules.check import check
from onp_core.rules.rule import Rule
from onp_core.rules.series.robust import Grouped
from tests import series, series_oracle, trials
from tests.series import Planted, but, lapses_in, peaks
from tests.support import pasted, quoted, raw, read_csv


def database_of(frame, **settings):
    return Planted(frame, set()).database(**settings)


def figures(database):
    found = (each for each in findings(database) if each.kind == "lapse")
    return [(str(each.pattern), each.sentence, each.undecided, each.mostly) for each in found]


@pytest.mark.parametrize("kind", series.LAPSES)
def test_planted_misses_are_named_and_no_others(kind):
    found, false, planted, alarms = trials.misses_named(kind, range(500, 503))
    assert found >= 0.95 * planted
    assert false + alarms <= 1


@pytest.mark.parametrize("kind", series.NOISES)
def test_noise_names_no_miss(kind):
    assert trials.lapses_in_noise(kind, range(500, 520))[0] <= 1


def uneven_days(rng, minutes, hour, sign):
    """With holes, a slow weekday, a drifting level, and days of every strength."""
    days = rng.integers(20, 130)
    heights = rng.normal(1, rng.uniform(0.03, 0.15), days) * np.where(np.arange(days) % 7, 1, 0.8)
    heights *= np.where(rng.random(days) < 0.12, rng.uniform(0, 0.7, days), 1)
    frame = peaks({hour: heights}, 0.04, minutes)
    drift = rng.choice([0, 1.5]) * rng.normal(size=len(frame)).cumsum()
    frame = frame.with_columns(value=sign * (pl.col("value") + drift))
    return frame.filter(rng.random(len(frame)) > 0.04)


@pytest.mark.parametrize("seed", range(24))
def test_each_day_is_judged_as_the_oracle_judges_it(seed):
    rng = np.random.default_rng(seed)
    minutes, hour, sign = int(rng.choice([15, 60])), int(rng.choice([8, 15, 23])), (1, -1)[seed % 2]
    frame = uneven_days(rng, minutes, hour, sign)
    name, weekdays = [("daily", range(7)), ("Mon-Fri", range(5)), ("Tue-Thu", (1, 2, 3))][seed % 3]
    text = f"{{{name} {hour - 2}:00-{(hour + 2) % 24}:00}} !{'peak' if sign > 0 else 'dip'}"
    window = (hour - 2) * 60 // minutes, (hour + 2) * 60 // minutes
    expected = series_oracle.lapses(dict(frame.iter_rows()), minutes, weekdays, *window, sign)
    checked = check(Rule(Pattern.parse(text)), database_of(frame, split="day"))
    missed, kept = (
        checked.database.times[each.starts].astype("M8[D]").tolist()
        for each in (checked.misses, checked.kept)
    )
    assert len(expected) > 5
    assert dict.fromkeys(missed, True) | dict.fromkeys(kept, False) == expected


@pytest.mark.parametrize("size", [300, 40_000])
def test_quantiles_of_groups_and_of_near_rows(size):
    rng = np.random.default_rng(size)
    codes, values = np.sort(rng.zipf(1.5, size) % 20), rng.normal(size=size)
    groups, among = Grouped(codes), rng.random(size) < 0.9
    whole, near = groups.quantile(values, 0.75), groups.near(values, 5, 0.75, among)
    for row in rng.integers(size, size=30):
        own = np.flatnonzero(codes == codes[row])
        assert whole[row] == pytest.approx(series_oracle.quantile(values[own], 0.75))
        expected = series_oracle.near({at: values[at] for at in own[among[own]]}, row, 5, 0.75)
        assert near[row] == pytest.approx(expected, nan_ok=True)


def test_a_day_with_a_hole_in_the_window_is_undecided():
    frame = peaks({8: but(60, 10, 20)})
    whole_day = pl.col("time").dt.date() == date(2024, 2, 1)
    its_peak = pl.col("time").dt.strftime("%m-%d %H") == "01-21 08"
    finding = findings(database_of(frame.filter(~whole_day & ~its_peak)))[0]
    assert (finding.support, finding.out_of, finding.undecided) == (1, 58, 2)


def test_a_few_dropped_readings_leave_a_wide_window_decided():
    frame = peaks({8: but(60, 10, 20)}, minutes=5)
    frame = frame.filter(np.random.default_rng(0).random(len(frame)) > 0.05)
    finding = findings(database_of(frame))[0]
    assert finding.support == 2
    assert finding.undecided <= 3


@pytest.mark.parametrize("period", [2, 4, 5, 7, 12, 50])
def test_a_bare_column_has_any_period(period):
    values = 20 + 100.0 * (np.arange(80 * period) % period == 1)
    values[[1 + 30 * period, 1 + 55 * period]] = 20
    values += np.random.default_rng(0).normal(0, 3, len(values))
    misses = series.misses_of(database_of(pl.DataFrame({"value": values})), "lapse")
    assert misses["first"].to_list() == [2 + 30 * period, 2 + 55 * period]


@pytest.mark.parametrize("dead", [range(60, 160), range(200, 300)])
def test_a_long_stop_is_missed_on_all_its_days(dead):
    assert lapses_in(peaks({8: but(300, *dead)})) == [("{daily 08:00} ¬peak", 100)]


def test_a_season_that_fades_out_is_not_missed():
    season = np.cos(np.arange(730) / 365 * 2 * np.pi).clip(min=0)
    assert lapses_in(peaks({8: season}, noise=0.01)) == []


def test_what_could_not_be_judged_is_said():
    steady = peaks({8: but(30)}).filter(pl.col("time").dt.strftime("%d %H") != "10 08")
    frames = {"steady": steady, "flat": peaks({8: np.zeros(30)})}
    frame = pl.concat(each.with_columns(group=pl.lit(name)) for name, each in frames.items())
    notes = " ".join(findings(database_of(frame)).notes)
    assert "came all 29 times. 1 more could not be judged" in notes
    assert "No steady routine in 1 group: 'flat'." in notes


def daily(values):
    dates = np.datetime64("2024-01-01") + np.arange(len(values))
    noise = np.random.default_rng(0).normal(1, 0.05, len(values))
    return series.frame_of(dates, (values * noise)[:, None], 0)


def test_a_payday_that_moves_off_the_weekend_is_judged_on_working_days():
    due = np.arange("2024-01", "2026-01", dtype="M8[M]") + np.timedelta64(24, "D")
    paid = np.delete(np.busday_offset(due, 0, roll="backward"), [0, 2, 3])
    dates = np.datetime64("2024-01-01") + np.arange(731)
    assert lapses_in(daily(200 + 1000 * np.isin(dates, paid))) == [("{Mon-Fri day 25} ¬peak", 3)]


@pytest.mark.parametrize(("days", "level"), [([100, 200], 0), (range(100, 105), 25)])
def test_closed_days_are_missed_although_there_are_spikes(days, level):
    values = 100.0 + 150 * (np.arange(400) % 37 == 0)
    values[days] = level
    assert lapses_in(daily(values)) == [("{daily} ¬amount", len(days))]


def test_one_good_day_does_not_hide_a_missed_one():
    values = np.full(400, 100.0)
    values[[100, 200]] = 15, 130
    assert lapses_in(daily(values)) == [("{daily} ¬amount", 1)]


def test_a_part_of_the_date_is_not_guessed_to_be_the_value(onp, tmp_path):
    frame = daily(np.full(200, 100)).rename({"value": "births"})
    frame.with_columns(
        month=pl.col("time").dt.month(), day_of_month=pl.col("time").dt.day()
    ).write_csv(tmp_path / "a.csv")
    assert "--value births" in onp("findings", tmp_path / "a.csv").err


def test_one_bad_day_is_one_miss():
    assert lapses_in(peaks({8: but(60, 10, 20, 30), 17: but(60, 10, 20, 40)})) == [
        ("{daily 08:00} ¬peak", 3),
        ("{daily 17:00} ¬peak unless {daily 08:00} ¬peak", 1),
    ]


def test_a_rush_at_the_start_of_a_busy_day_is_a_routine_of_its_own():
    busy = {hour: np.full(70, 0.3) for hour in range(10, 20)}
    busy[14] = np.full(70, 0.42)
    assert lapses_in(peaks({7: but(70, 10, 30), 9: np.full(70, 0.25)} | busy))[0][1] == 2


def test_a_friday_with_an_evening_of_its_own_shares_the_weekday_morning():
    weekdays = np.arange(140) % 7
    frame = peaks({8: but(140, 8, 18, 30) * (weekdays < 5), 21: 2.0 * (weekdays == 4)})
    assert lapses_in(frame) == [("{Mon-Fri 08:00} ¬peak", 3)]


def test_the_tail_of_a_late_night_is_no_peak_of_the_next_day():
    weekdays, hours = np.arange(210)[:, None] % 7, np.arange(24)
    party = 2 * (weekdays == 6) * but(210, 20, 62)[:, None] * np.exp(-hours / 5)
    frame = peaks({12: np.ones(210), 23: np.ones(210)})
    found = lapses_in(frame.with_columns(pl.col("value") + 100 * party.ravel()))
    assert [support for _, support in found] == [2]


@pytest.mark.parametrize(
    "settings",
    [
        {"bins": "quantile:2"},
        {"cuts": [50]},
        {"split": "day"},
        {"split": "week", "bins": "sax:4:3"},
        {"cuts": [30, 60], "labels": "a,b,c", "leave_out": "a"},
    ],
    ids=str,
)
def test_bins_and_splitting_change_no_lapse(settings):
    frame = series.planted("Holes", 500, 6).frame
    assert figures(database_of(frame, **settings)) == figures(database_of(frame)) != []


def test_the_order_of_rows_and_the_names_of_meters_change_no_miss():
    planted = series.planted("Many meters", 500, 6)
    shuffled = planted.frame.sample(fraction=1, shuffle=True, seed=0)
    assert figures(database_of(shuffled)) == figures(planted.database()) != []
    renamed = shuffled.with_columns(pl.col("group").str.reverse() + " =<b>|x")
    days = [series.misses_of(database_of(each), "lapse")["start"] for each in (shuffled, renamed)]
    assert sorted(days[0]) == sorted(days[1])


@pytest.mark.parametrize("kind", series.LAPSES)
def test_match_lists_the_misses_of_each_finding(kind):
    database = series.planted(kind, 501, 6).database()
    found = [each for each in findings(database) if each.kind == "lapse"]
    assert found
    for finding in found:
        assert Pattern.parse(str(finding.pattern)) == finding.pattern
        assert list(match(database, str(finding.pattern))) == list(finding.occurrences)
        assert f"{finding.support:,} of {finding.out_of:,} " in finding.sentence


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("{mon-fri 7:00-9:00} !peak", "{Mon-Fri 07:00-09:00} ¬peak"),
        ("{Sat-Mon 23:30-01:00}!dip for (b|a)", "{Mon,Sat-Sun 23:30-01:00} ¬dip for (a|b)"),
        ("{workday last} !peak", "{workday last} ¬peak"),
        ("{cycles 1-7/7 steps 3/24.5} !peak", "{steps 3/24.5} ¬peak"),
        ("{stream} !* for *", "{stream} ¬* for *"),
        ('{stream} !"log in"', '{stream} ¬"log in"'),
    ],
)
def test_notation(typed, written):
    assert str(Pattern.parse(typed)) == str(Pattern.parse(written)) == written


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{Mon 25:00} !peak", "Expected } and !peak"),
        ("{Funday} !peak", "Expected days"),
        ("{steps 30/24} !peak", "fit their period"),
        ("{cycles 9/7} !peak", "Expected cycles"),
        ("{stream}", "what did not come"),
        ("{daily 08:00} !peak for m9", "no group 'm9'"),
    ],
)
def test_a_bad_pattern_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        match(database_of(peaks({8: but(10)})), text)


def test_a_routine_needs_numbers_and_its_times():
    with pytest.raises(InputError, match="judged on numbers"):
        match(load(["abc"]), "{daily} !peak")
    with pytest.raises(InputError, match="needs dates"):
        match(database_of(peaks({8: but(10)}).drop("time")), "{daily 08:00} !peak")


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (peaks({8: but(4)}), "too short for a routine of the day: it covers 3 days and 23 hours"),
        (peaks({8: but(1)})[:20], "more than 20 values, and it takes 24"),
        (peaks({8: np.zeros(30)}, noise=0), "the values never change, and it takes a rise"),
        (peaks({8: np.zeros(30)}), "too irregular to miss anything: it takes a peak"),
        (peaks({8: but(30)}), "No routine was missed. The morning peak at 08:00 came all 30 times"),
    ],
    ids=["short", "few", "flat", "irregular", "steady"],
)
def test_a_series_with_no_lapse_says_why(frame, words):
    assert words in " ".join(findings(database_of(frame)).notes)


HOLIDAYS = (3, 11, 24, 38, 45, 59, 66)


@pytest.mark.parametrize(
    ("plain", "only_at_midnight", "mark", "meters"),
    [("None", True, "Day {}", 1), ("", True, "Day {}", 1), ("", False, "yes", 2)],
)
def test_mostly_names_the_column_that_marks_the_days(plain, only_at_midnight, mark, meters):
    frame = peaks({8: but(90, *HOLIDAYS)})
    marks = [
        mark.format(at // 24) if at // 24 in HOLIDAYS and not at % 24 * only_at_midnight else plain
        for at in range(len(frame))
    ]
    part = np.random.default_rng(0).normal(frame["value"], 1.5) ** 5
    frame = frame.with_columns(holiday=pl.Series(marks), part=part)
    frame = pl.concat(frame.with_columns(group=pl.lit(f"m{each}")) for each in range(meters))
    found = findings(database_of(frame, attributes="auto", split="day"))
    assert found[0].mostly == "mostly where “holiday” has an entry (100%; 0% otherwise)"
    assert mark.format(66) in found[0].checked.examples
    assert found.to_frame("misses")["holiday"][0] == mark.format(3)


def test_the_search_reports_progress_and_can_be_cancelled():
    database, said = series.planted("Many meters", 500, 3).database(), []
    with pytest.raises(CancelledError):
        findings(
            database,
            progress=lambda step: said.append(step.message),
            cancel=lambda: "Looking for routines" in said,
        )
    assert said[-1] == "Looking for routines"


def test_the_command_guesses_and_says_what_it_used(onp, tmp_path):
    path = tmp_path / "load.csv"
    peaks({8: but(60, 10, 20)}).write_csv(path)
    guessed = onp("findings", path)
    options = pasted(guessed.err.partition("\n")[0].removeprefix("Read with: "))
    assert options[-2:] == ["--bins", "auto"]
    assert guessed.rows[0]["sentence"] == "The morning peak at 08:00 did not come on 2 of 60 days."
    again = onp("findings", path, *options)
    assert (again.rows, "Read with" in again.err) == (guessed.rows, False)
    assert onp("findings", path, "--time", "time", "--value", "value").rows[0] == guessed.rows[0]
    misses = onp("findings", path, "--table", "misses").rows[:2]
    assert [each["start"][:10] for each in misses] == ["2024-01-11", "2024-01-21"]
    matches = onp("match", path, guessed.rows[0]["pattern"], "--empty-gaps").rows
    assert [each["start"] for each in matches] == [each["start"] for each in misses]


def test_a_long_column_of_whole_numbers_is_one_series(onp, write):
    values = peaks({8: but(60, 10, 20)})["value"].round().cast(int)
    rows = onp("findings", write("\n".join(map(str, values))), "--table", "misses").rows
    assert [each["first"] for each in rows if each["kind"] == "lapse"] == ["249", "489"]


def test_the_command_takes_the_outcome_that_the_window_takes(onp):
    ran = onp("findings", raw("credit.csv"))
    assert quoted("took --outcome 'default payment next month'") in ran.err
    assert ran.rows[0]["kind"] == "outcome"


def missed_days(onp, name):
    rows = onp("findings", raw(name), "--table", "misses").rows
    return [(row["finding"], row["start"][:10]) for row in rows if row["kind"] == "lapse"]


def test_traffic_misses_its_holidays(onp):
    rows = read_csv(raw("traffic.csv"))
    holidays = {row["date_time"][:10] for row in rows if row["holiday"] != "None"}
    first = {day for finding, day in missed_days(onp, "traffic.csv") if finding == "1"}
    assert (len(first & holidays), len(first)) == (26, 32)


def test_bike_rentals_miss_their_holidays(onp):
    holidays = {row["dteday"] for row in read_csv(raw("bike_hours.csv")) if row["holiday"] == "1"}
    days = [day for _, day in missed_days(onp, "bike_hours.csv")]
    assert (len(holidays & set(days)), len(set(days)), len(days)) == (15, 54, 54)
