"""Rules of several series: learned, saved, and asked of new data."""

import numpy as np
import pytest

import onp_core
from onp_core import findings
from tests import pairs
from tests.support import csv_rows


def test_rules_are_learned_saved_and_asked_of_new_data(onp, tmp_path):
    def write(name, seed, stops, blank=slice(0)):
        pair = pairs.related("turbine", seed, 2, stops)
        pair.effect[blank] = np.nan
        state = np.random.default_rng(seed).choice(["1", "x"][seed:], 4_000)
        pairs.table(**{"wind, m/s": pair.cause, "a.b": pair.effect}, state=state).write_csv(
            tmp_path / name
        )
        return tmp_path / name

    rules = tmp_path / "rules.toml"
    assert (
        onp(
            "learn", write("old.csv", 0, 0), "--values", "2:4", "--rename", "state:x=y", "-o", rules
        ).status
        == 0
    )
    assert onp("check", write("clean.csv", 1, 0), "--rules", rules).status == 0
    ran = onp("check", write("stops.csv", 1, 4), "--rules", rules)
    broken = [
        (row["rule"], row["broken"]) for row in csv_rows(ran.out) if row["status"] == "broken"
    ]
    assert (ran.status, broken) == (1, [("Expect “a.b” to answer “wind, m/s” 2 hours later", "4")])
    for blank in (slice(3_000, None), slice(None)):
        ran = onp("check", write("dead.csv", 1, 0, blank), "--rules", rules, "--table", "misses")
        assert (ran.status, [(row["kind"], row["column"]) for row in csv_rows(ran.out)]) == (
            1,
            [("silence", "a.b")],
        )
    ran = onp(
        "check",
        tmp_path / "stops.csv",
        "--rules",
        rules,
        "--cuts",
        "2=5",
        "-o",
        tmp_path / "r.html",
    )
    assert (ran.status, "a ≤ 5; b > 5" in ran.err, "'a.b': very low" in ran.err) == (1, True, True)
    assert "a.b against wind, m/s" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize("bins", ["auto", "trend"])
def test_learned_levels_give_the_findings_own_misses(tmp_path, bins):
    database = pairs.loaded(*pairs.related("solar", 0, 1)[:2], bins=bins)
    onp_core.learn(database).save(tmp_path / "rules.toml")
    result = onp_core.check(database, onp_core.read_rules(tmp_path / "rules.toml"))[0]
    assert result.status == "tolerated"
    assert result.misses.spans.tolist() == findings(database)[0].occurrences.spans.tolist()


def test_a_stop_of_the_whole_new_file_is_still_a_miss():
    rules = onp_core.learn(pairs.loaded(*pairs.related("turbine", 0, stops=0)[:2]))
    result = onp_core.check(pairs.loaded(np.linspace(9, 11, 12), np.zeros(12)), rules)[0]
    assert (result.broken, result.status) == (1, "broken")


def test_one_long_stop_uses_up_a_tolerance_that_was_learned_on_short_ones():
    rules = onp_core.learn(pairs.loaded(*pairs.related("turbine", 0, stops=5)[:2]))
    cause, effect, _ = pairs.related("turbine", 1, stops=2)
    assert onp_core.check(pairs.loaded(cause, effect), rules)[0].status == "tolerated"
    effect[2_000:] = 0
    result = onp_core.check(pairs.loaded(cause, effect), rules)[0]
    assert result.broken <= 3
    assert (result.status, result.tolerated < result.broken) == ("broken", True)
    assert "of that length" in result.figures
