"""The search for a top number of patterns, the forecast and the time limit."""

import itertools
import random

import pytest

from onp_core import InputError, SequenceDatabase, mine
from onp_core.base.control import Control
from onp_core.mining import forecast, remembering, run
from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.mining.counting import counter_for
from onp_core.mining.probe import estimate_levels
from onp_core.mining.request import Request
from tests import oracle
from tests.support import EXAMPLE, supports


def noise(seed, sequences, length, letters="abcd"):
    rng = random.Random(seed)
    return ["".join(rng.choices(letters, k=length)) for _ in range(sequences)]


@pytest.fixture
def remembers(monkeypatch):
    monkeypatch.setattr(remembering, "MOST_QUICK_TO_COUNT", 10**9)


@pytest.mark.parametrize(("seed", "top"), list(itertools.product(range(3), (1, 12, 90))))
def test_top_with_remembered_counts(remembers, seed, top):
    sequences = noise(seed, 4, 30, "aabc")
    result = mine(SequenceDatabase.from_sequences(sequences), (0, 2), top=top, max_length=4)
    minsup = result.settings.minsup
    at, above = (oracle.mine(sequences, "abc", (0, 2), minsup + n, max_length=4) for n in (0, 1))
    assert (supports(result), result.candidates) == at
    assert sum(len(each) > 1 for each in above[0]) < top <= result.longer_patterns


def test_top_counts_few_candidates_twice(remembers, monkeypatch):
    rows, count = [], BitsetCounter.count

    def watched(counter, terms, *more):
        rows.append(len(terms))
        return count(counter, terms, *more)

    monkeypatch.setattr(BitsetCounter, "count", watched)
    result = mine(SequenceDatabase.from_sequences(noise(0, 50, 200)), (0, 3), top=300)
    assert result.candidates <= sum(rows) < 3 * result.candidates


@pytest.mark.parametrize("finished", [1, 2, 3])
def test_a_sample_foretells_the_levels(finished):
    database = SequenceDatabase.from_sequences(noise(1, 30, 100))
    result = mine(database, (0, 4), 130)
    counter = counter_for(database, result.settings.rules)
    estimates = list(estimate_levels(counter, result.levels[:finished], range(4), 130))
    done = mine(database, (0, 4), 130, max_length=finished)
    patterns = sum(each.patterns for each in estimates)
    assert patterns == pytest.approx(len(result) - len(done), rel=0.3)
    candidates = sum(each.candidates for each in estimates)
    assert candidates == pytest.approx(result.candidates - done.candidates, rel=0.3)


@pytest.fixture
def slow_clock(monkeypatch):
    """Counting a candidate takes a millisecond, and nothing else takes any time."""
    now, count = [0.0], forecast.Miner.count

    def timed(miner, terms):
        now[0] += len(terms) / 1000
        return count(miner, terms)

    monkeypatch.setattr(forecast.Miner, "count", timed)
    monkeypatch.setattr(BitsetCounter, "batch_size", lambda counter, length: 500)
    for module in (forecast, run):
        monkeypatch.setattr(module, "working_seconds", lambda: now[0])
    return now


def test_the_forecast_and_its_cures_hold(slow_clock):
    database = SequenceDatabase.from_sequences(noise(1, 30, 100))
    told = []
    control = Control(advice=lambda advice: told.append((slow_clock[0], advice)))
    result = run.mine_request(database, Request(gap=(0, 4), minsup=100), control=control)
    when, advice = told[0]
    assert when < 5
    amount, unit = advice.parts[0].removeprefix("Mining will take about ").split()[:2]
    foretold = int(amount) * {"seconds": 1, "minutes": 60}[unit]
    assert 0.5 < foretold / (slow_clock[0] - when) < 2
    cures = {part.setting: part.value for part in advice.parts if not isinstance(part, str)}
    for cure in ({"minsup": cures["minsup"]}, {"minsup": 100, "max_length": cures["max_length"]}):
        assert 500 < mine(database, (0, 4), **cure).candidates < 20_000 < result.candidates


def test_a_long_run_of_one_symbol_is_foretold_to_its_end():
    database = SequenceDatabase.from_sequences(["a" * 600])
    request = Request(gap=(0, 0), minsup=2, max_length=20)
    counter = counter_for(database, request.rules)
    miner = forecast.ForecastingMiner(counter, request.settings(2), Control())
    miner.run()
    miner.settings = Request(gap=(0, 0)).settings(2)
    assert max(miner.outlook(2).work_by_length) == pytest.approx(300, rel=0.2)


def test_the_command_warns_and_stops_at_its_time_limit(slow_clock, onp, write):
    path = write("\n".join(noise(1, 30, 100)))
    command = ["mine", path, "--gap", 0, 4, "--minsup", 100]
    stopped = onp(*command, "--time-limit", 12)
    assert stopped.status == 3
    assert "Mining will take about" in stopped.err
    assert "With --minsup " in stopped.err
    assert "stopped at the time limit" in stopped.err
    assert stopped.rows == onp(*command, "--max-length", stopped.rows[-1]["length"]).rows


def test_a_short_run_says_nothing_and_is_whole(slow_clock):
    reports = []
    database = SequenceDatabase.from_sequences([EXAMPLE])
    assert mine(database, (0, 2), 3, time_limit=1, progress=reports.append).complete
    assert all(report.message.startswith("Length") for report in reports)


def test_the_time_limit_also_ends_the_search_for_a_minsup(slow_clock):
    database = SequenceDatabase.from_sequences(noise(1, 30, 100))
    assert mine(database, (0, 4), top=5000, time_limit=1).stopped == "time"


@pytest.mark.parametrize("limit", [0, -1, float("nan"), float("inf"), "soon", True])
def test_bad_time_limits(limit):
    with pytest.raises(InputError, match="time limit must be a number of seconds above 0"):
        mine(SequenceDatabase.from_sequences(["ab"]), (0, 1), 1, time_limit=limit)
