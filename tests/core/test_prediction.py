import random
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core import InputError, SequenceDatabase, backtest, likeliest, load, predict
from onp_core.mining.match_rules import MatchRules
from onp_core.prediction.evidence import Evidence
from tests import oracle
from tests.support import as_pattern, pasted, raw, small_gaps, texts


@given(
    texts("aabc", 20),
    st.tuples(*[st.sampled_from([None, "b", "c"] if at % 2 else "ab") for at in range(5)]),
    small_gaps(),
    st.sampled_from([(), ("c",)]),
)
def test_confidence_agrees_with_the_oracle(sequences, pattern, gap, strong):
    outcomes = []
    for text in map(list, sequences):
        for end in {
            path[-1]
            for path in oracle.completions(text, pattern[:3], gap, [], set(), False, strong)
        }:
            if end + 1 + (gap[0] if gap[1] is None else gap[1]) < len(text):
                outcomes.append(
                    any(oracle.completions(text, pattern[2:], gap, [end], set(), False, strong))
                )
    evidence = Evidence(
        SequenceDatabase.from_sequences(sequences, "abc"), MatchRules(gap, strong=strong)
    )
    assert evidence.confidence(as_pattern(pattern, gap)) == (
        pytest.approx(np.mean(outcomes or [0])),
        len(outcomes),
    )


@pytest.mark.parametrize("seed", range(6))
def test_later_data_never_changes_a_prediction(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=500).cumsum() % 5
    point = int(rng.integers(200, 400))
    changed = np.append(values[: point + 1], rng.normal(50, 30, size=rng.integers(0, 900)))
    binning = (
        {"cuts": [1, 3, 40]} if seed % 3 == 0 else {"bins": ("quantile:4", "width:3")[seed % 2]}
    )
    settings = {
        "at": (point // 50 + 1, point % 50 + 1),
        **({"top": 80} if seed % 2 else {"minsup": "6%"}),
    }
    before, after = (
        predict(load(data, split=50, **binning), (0, 2), **settings) for data in (values, changed)
    )
    assert before
    assert before == after


def test_other_cases_later_events_are_not_used():
    def log(later):
        steps = [*"abababab", *later, *"ababa"]
        times = [*range(8), *range(100, 100 + len(later)), *range(50, 55)]
        cases = ["x"] * (8 + len(later)) + ["y"] * 5
        return load(
            {
                "case": cases,
                "t": np.array(times, "datetime64[D]").astype("datetime64[us]"),
                "step": steps,
            },
            group="case",
            time="t",
            value="step",
            sampling="events",
        )

    assert (
        predict(log(""), (0, 0), 2, at=(2, 5)) == predict(log("acacac"), (0, 0), 2, at=(2, 5)) != []
    )


def test_a_negation_that_has_held_so_far_sharpens_the_prediction():
    database = SequenceDatabase.from_sequences(["axxc"] * 6 + ["abxd"] * 6 + ["axx"])
    found = {str(each.pattern): each[1:] for each in predict(database, (2, 2), 5)}
    assert found["a[2,2]c"] == ("c", 1, 1, 0.5, 12)
    assert found["a[2,2]¬bc"] == ("c", 1, 1, 1.0, 6)
    assert "a[2,2]¬xd" not in found


def test_backtest_shows_when_negations_help():
    rng = np.random.default_rng(0)
    # After b comes y if an x lay between a and b, and z if not. Nothing else tells.
    sequences = [f"a{'x' if has else 'o'}bo{'y' if has else 'z'}" for has in rng.random(400) < 0.3]
    outcome = backtest(SequenceDatabase.from_sequences(["abc" * 40]), (0, 0), 5)
    trials = {trial.method: trial for trial in outcome.trials}
    assert outcome.points == 35
    assert [trials[name].accuracy for name in ("All patterns", "Markov table", "Last value")] == [
        1,
        1,
        0,
    ]
    assert "make no difference" in outcome.verdict
    every, positive, *_ = backtest(
        SequenceDatabase.from_sequences(sequences), (1, 1), 30, weak="x,o"
    ).trials
    assert every.accuracy == 1 > positive.accuracy


def test_backtest_fits_bins_on_the_earlier_part():
    values = np.append(np.tile([1, 2], 35), np.tile([100, 200], 15))
    trials = {
        trial.method: trial for trial in backtest(load(values, bins="width:2"), (0, 0), 5).trials
    }
    assert trials["Last value"].accuracy == 1  # all later values fall in the top bin


def test_commands_and_refusals(onp, write):
    path = write("abc" * 40)
    settings = ("--gap", 0, 0, "--minsup", 5)
    assert onp("predict", path, *settings, "--at", 1, 100).rows[0]["predicts"] == "b"
    assert onp("backtest", path, *settings).rows[0]["accuracy"] == "1.0"
    onp("predict", path, *settings, "--at", 1, 121).refused("at most 120")
    onp("backtest", path, *settings, "--earlier", 1).refused("between 0 and 1")
    with pytest.raises(InputError, match="too short to split"):
        backtest(SequenceDatabase.from_sequences(["abcabc"]), (0, 1), 1)


def test_nothing_is_predicted_past_the_end_of_a_full_day():
    database = SequenceDatabase.from_sequences(["abcab"] * 9)
    assert [each.symbol for each in predict(database, (0, 0), 5, at=(9, 2), max_length=2)] == ["c"]
    assert predict(database, (0, 0), 5) == []


def hourly(symbols):
    start = datetime(2024, 1, 1)
    times = [start + timedelta(hours=hour) for hour in range(len(symbols))]
    return load(pl.DataFrame({"time": times, "value": symbols}), time="time", value="value"), times


@pytest.mark.parametrize(("hours", "gap"), [(2000, (2, 2)), (2000, (0, 2)), (150, (1, 1))])
def test_the_time_of_week_rival(hours, gap):
    rng = random.Random(hours)
    symbols = [
        rng.choice("abc") if rng.random() < 0.5 else "abc"[at // 7 % 3] for at in range(hours)
    ]
    database, times = hourly(symbols)
    cut = int(0.7 * hours)
    by_count = sorted("abc", key=lambda symbol: -symbols[:cut].count(symbol))

    def ahead(at):
        return symbols[at + 1 + gap[0] : at + 2 + gap[1]]

    def guess(point):
        past = [at for at in range(cut - gap[1] - 1) if times[at].hour == times[point].hour]
        past = [at for at in past if times[at].weekday() == times[point].weekday()] or past
        return max(by_count, key=lambda symbol: sum(symbol in ahead(at) for at in past))

    expected = np.mean([guess(at) in ahead(at) for at in range(cut, hours - gap[1] - 1)])
    trial = backtest(database, gap, 5, max_length=2).trials[-1]
    assert trial[:3] == ("Time of week", 1, pytest.approx(expected))


def test_the_calendar_and_the_patterns_together_are_behind_neither():
    """By day the hour decides. At night a level goes on as it was."""
    rng, symbols = random.Random(0), ["a"]
    times = hourly(["a"] * 6000)[1]
    for time in times[1:]:
        by_night = symbols[-1] if time.hour else rng.choice("ab")
        symbols.append("abc"[time.hour // 5 % 3] if time.hour >= 12 else by_night)
    database = hourly(symbols)[0]
    right = {
        each.method: each.accuracy for each in backtest(database, (0, 0), 20, max_length=2).trials
    }
    assert right["Patterns and calendar"] > max(right["Time of week"], right["All patterns"]) + 0.05
    at = next(at for at in range(5000, 6000) if times[at].hour == 19)
    ahead = likeliest(database, (0, 0), 20, at=(1, at + 1), max_length=2)
    assert (ahead.symbol, ahead.confidence) == (symbols[at + 1], 1)
    assert likeliest(load(["abc" * 20]), (0, 0), 9) is None


@pytest.mark.parametrize("name", ["traffic.csv", "bike_hours.csv"])
def test_real_series_are_predicted_as_well_as_by_the_calendar(onp, name):
    options = pasted(onp("findings", raw(name), "--top", 1).err.splitlines()[0])[2:]
    rows = onp("backtest", raw(name), *options, "--gap", 0, 0, "--top", 300).rows
    right = {row["method"]: float(row["accuracy"]) for row in rows}
    assert right["Patterns and calendar"] >= right["Time of week"]


def test_the_back_test_says_who_wins():
    rng = random.Random(0)
    week = rng.choices("abc", k=168)
    for symbols, winner, words in (
        (week * 6, "Time of week", "A plain method wins"),
        (list("aabac") * 200, "All patterns", "The patterns win"),
        (list("abc") * 300, None, "Neither wins"),
    ):
        outcome = backtest(hourly(symbols)[0], (0, 0), 20, max_length=3)
        assert outcome.winner == winner
        assert words in outcome.verdict
    assert "Time of week" not in [
        each.method for each in backtest(load(["abc" * 20]), (0, 0), 9).trials
    ]
