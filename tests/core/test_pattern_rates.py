import random
from dataclasses import replace

import numpy as np
import pytest

import onp_core
from onp_core.base.errors import InputError
from onp_core.results.outcome import Outcome
from onp_core.results.pattern_rates import pattern_rates
from onp_core.rules.check import check
from onp_core.rules.rule import Rule
from tests import oracle
from tests.support import as_tuple, raw

RATE_COLUMNS = [
    f"{side}_{name}"
    for side in ("with", "otherwise")
    for name in ("cases", "total", "rate", "low", "high")
]
# The confirmation is skipped in 20 of 100 cases. Ten of those are late, and 8 of the other 80.
LOG = "case,step,late\n" + "".join(
    f"c{case},{step},{'yes' if case % 10 == 0 or (case % 10 == 1 and case < 80) else 'no'}\n"
    for case in range(100)
    for step in ("order", "pack" if case % 5 == 0 else "confirm", "pay")
)
SKIP = "order [1,1] ¬confirm pay"
COLUMNS = ("--group", "case", "--value", "step", "--gap", 1, 1, "--minsup", 10)


def random_case(seed):
    rng = random.Random(seed)
    texts = ["".join(rng.choices("abc", k=rng.randint(0, 9))) for _ in range(60)]
    states = np.array([rng.choice((0, 0, 1, 1, -1)) for _ in texts])
    outcome = Outcome("late", "yes", states == 1, states >= 0, ())
    return texts, onp_core.SequenceDatabase.from_sequences(texts), outcome


@pytest.mark.parametrize("seed", range(6))
def test_rates_are_those_of_a_naive_count(seed):
    texts, database, outcome = random_case(seed)
    gap, rules = (seed % 2, 2), {"empty_gaps": seed % 3 == 0, "strong": ["c"] * (seed == 4)}
    result = onp_core.mine(database, gap, 6, max_length=3, **rules)
    rates = pattern_rates(result, outcome)
    assert result.negations.any()

    def having(parts):
        return {number - 1 for number, _ in oracle.occurrences(texts, parts, gap, **rules)}

    for row, (pattern, _) in enumerate(result):
        own = having(as_tuple(pattern))
        with_room = tuple(
            name and "z" if at % 2 else name for at, name in enumerate(as_tuple(pattern))
        )
        among = having(with_room) if pattern.negations else set(range(60))
        naive = [
            (sum(outcome.has[at] for at in group), sum(outcome.is_known[at] for at in group))
            for group in (own, among - own)
        ]
        assert list(rates[row]) == naive, pattern
        found = check(Rule.matched_as(pattern, result.settings.rules), database)
        assert rates[row] == found.rates(outcome)


def test_a_positive_form_need_not_be_in_the_result():
    _, database, outcome = random_case(0)
    result = onp_core.mine(database, (0, 2), 6, max_length=2)
    last = result.levels[-1]
    is_negative = last.terms[:, 1] >= 0
    last = last._replace(terms=last.terms[is_negative], supports=last.supports[is_negative])
    result = replace(result, levels=(*result.levels[:-1], last))
    rates = pattern_rates(result, outcome)
    assert is_negative.any()
    for row, (pattern, _) in enumerate(result):
        found = check(Rule.matched_as(pattern, result.settings.rules), database)
        assert rates[row] == found.rates(outcome)


def test_rates_with_a_clock_gap_are_those_of_each_pattern_alone():
    database = onp_core.load(
        raw("permit_events.csv"),
        group="case:concept:name",
        time="time:timestamp",
        value="concept:name",
    )
    has = np.arange(len(database)) % 3 == 0
    outcome = Outcome("third", "yes", has, np.ones(len(database), bool), ())
    result = onp_core.mine(database, ("0", "1h"), 600, max_length=2)
    rates = pattern_rates(result, outcome)
    assert result.negations.any()
    for row, (pattern, _) in enumerate(result):
        found = check(Rule.matched_as(pattern, result.settings.rules), database)
        assert rates[row] == found.rates(outcome)


def test_onp_mine_adds_the_rates_at_the_end(onp, write):
    path = write(LOG, "log.csv")
    plain, ran = (onp("mine", path, *COLUMNS, *more) for more in ((), ("--outcome", "late")))
    assert list(ran.rows[0]) == [*plain.rows[0], *RATE_COLUMNS]
    row = next(each for each in ran.rows if each["pattern"] == SKIP)
    assert [float(row[name]) for name in RATE_COLUMNS] == pytest.approx(
        [10, 20, 0.5, 0.299, 0.701, 8, 80, 0.1, 0.052, 0.185], abs=0.001
    )
    assert "Outcome: late = yes, in 18 of 100" in ran.err
    everywhere = next(each for each in ran.rows if each["pattern"] == "order")
    assert [everywhere[name] for name in RATE_COLUMNS[5:]] == ["0", "0", "", "", ""]
    onp("mine", path, *COLUMNS, "--outcome", "late=maybe").refused("no value", "maybe")


def test_to_frame_takes_an_outcome(write):
    database = onp_core.load(write(LOG, "log.csv"), group="case", value="step", attributes=["late"])
    result = onp_core.mine(database, (1, 1), 10)
    frame = result.to_frame(outcome="late=no")
    assert frame.columns[-10:] == RATE_COLUMNS
    assert frame.filter(pattern=SKIP)["with_rate", "otherwise_rate"].row(0) == (0.5, 0.9)
    with pytest.raises(InputError, match="early"):
        result.to_frame(outcome="early")
