"""A finding that is saved and read back has the same misses, whatever its kind."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onp_resources import samples

from onp_core import Pattern, check, findings, load, read_rules
from onp_core.rules.check import check as counted
from onp_core.rules.file.exporting import standing_alone
from onp_core.rules.file.reader import rules_in
from onp_core.rules.file.writer import save_rules, text_of
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from tests import processes, series
from tests.support import guessed, raw, timed_database, timed_sequences


def misses(found):
    return found.places.tolist(), found.times(slice(None)).astype(np.int64).tolist()


def assert_the_same_after_saving(database, tmp_path, kinds, data=None, **how):
    found = [each for first in findings(database, 30, **how) for each in (first, *first.similar)]
    assert kinds <= {each.kind for each in found}
    path = tmp_path / "rules.toml"
    path.unlink(missing_ok=True)
    save_rules(standing_alone([NamedRule(each.rule) for each in found], database), path)
    for finding, result in zip(found, check(data or database, read_rules(path)), strict=True):
        assert misses(result.misses) == misses(finding.occurrences), str(finding.pattern)
        assert (result.checked.rule.usual is not None) == (finding.kind in ("lapse", "silence"))


@pytest.mark.parametrize("kind", series.LAPSES)
def test_lapses(kind, tmp_path):
    for seed in range(3):
        assert_the_same_after_saving(series.planted(kind, seed, 4).database(), tmp_path, {"lapse"})


@pytest.mark.parametrize("kind", series.SILENCES)
def test_silences(kind, tmp_path):
    for seed in range(3):
        database = series.silenced(kind, seed, 3).database()
        assert_the_same_after_saving(database, tmp_path, {"silence"})


@pytest.mark.parametrize("seed", range(9))
def test_skipped_steps(seed, tmp_path):
    assert_the_same_after_saving(processes.process_log(seed).database, tmp_path, {"missing"})


@pytest.mark.parametrize("seed", range(3))
def test_links_to_an_outcome(seed, tmp_path):
    database = processes.outcome_trial(seed, "skip")[0]
    assert_the_same_after_saving(database, tmp_path, {"outcome"}, outcome="late")


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("traffic.csv", "avoided"),
        ("bike_hours.csv", "lapse"),
        ("sepsis.xes.gz", "missing"),
        ("permit_events.csv", "missing"),
        ("road_fines.xes.gz", "missing"),
        ("bike_trips.csv", "silence"),
    ],
)
def test_real_files_are_read_again_by_the_rules_alone(name, kind, tmp_path):
    assert_the_same_after_saving(guessed(raw(name)).database, tmp_path, {kind}, data=raw(name))


def test_avoided_symbols(tmp_path):
    sample = samples()[1]
    database = load(sample.path, **sample.reading, **sample.binning)
    assert_the_same_after_saving(database, tmp_path, {"avoided"}, data=sample.path)


TERMS = st.sampled_from(["a", "b", "c", "(a|b)", "(c|b)"])
GAPS = st.sampled_from(["[0,0]", "[0,2]", "[1,3]", "[0,*]", "[0s,*]", "[0,3s]", "[2s,9s]"])
SHAPES = st.sampled_from(
    [
        "{0}",
        "{0} {g} {1}",
        "{0} {g} !{1}",
        "!{0} {g} {1}",
        "{0} {g} !{1} {2}",
        "!{0} {g} {1} {g} !{2}",
    ]
)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    timed_sequences(), SHAPES, st.tuples(TERMS, TERMS, TERMS), GAPS, st.booleans(), st.booleans()
)
def test_any_pattern_under_any_way_of_matching(sequences, shape, terms, gap, empty_gaps, strong):
    database = timed_database(sequences)
    rule = Rule(Pattern.parse(shape.format(*terms, g=gap)), empty_gaps, ("c",) * strong)
    saved = rules_in(text_of(standing_alone([NamedRule(rule)], database)))
    (result,), before = check(database, saved), counted(rule, database)
    assert saved[0].rule == rule
    assert (misses(result.misses), result.undecided) == (misses(before.misses), before.undecided)
