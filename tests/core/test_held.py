"""Held, the Surprise that rests on it, and the words for both."""

import random
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from onp_core import Pattern, SequenceDatabase, load, mine, open_project
from onp_core.mining.match_rules import MatchRules
from onp_core.project.reader import read_project
from onp_core.project.writer import save_project
from onp_core.results import surprise
from onp_core.results.evidence import evidence, evidence_beside_exceptions
from onp_core.results.families import held_by_gap
from onp_core.results.held import distinct_rows
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import scored, shuffled_copies
from onp_core.results.table import Scores, tabulate
from tests import oracle
from tests.support import (
    EXAMPLE,
    ROOT,
    as_pattern,
    as_tuple,
    checked,
    in_seconds,
    raw,
    small_gaps,
    texts,
    timed_database,
    timed_sequences,
)


def table_of(sequences, gap, minsup, alphabet="abc", **more):
    return tabulate(mine(SequenceDatabase.from_sequences(sequences, alphabet), gap, minsup, **more))


def check_highest(table, held):
    for line, row in list(enumerate(table.result))[::5]:
        pattern = as_tuple(row.pattern)
        highest = max((held(pattern, at) for at in oracle.negations(pattern)), default=np.nan)
        assert table.column("held")[line] == pytest.approx(highest, nan_ok=True)


@settings(max_examples=60)
@given(texts(), small_gaps(), st.booleans(), st.sampled_from([(), ("c",)]))
def test_before_scoring_a_pattern_shows_its_highest_held(sequences, gap, empty_gaps, strong):
    table = table_of(sequences, gap, 2, max_length=4, empty_gaps=empty_gaps, strong=strong)
    check_highest(table, lambda p, at: oracle.held(sequences, p, at, gap, empty_gaps, strong))


@settings(max_examples=40)
@given(timed_sequences(), small_gaps())
def test_held_with_clock_gaps(sequences, gap):
    table = tabulate(mine(timed_database(sequences), in_seconds(gap), 2, max_length=3))
    find = oracle.clock_occurrences
    check_highest(table, lambda p, at: oracle.held(sequences, p, at, gap, find=find))


@given(texts(), small_gaps(), st.booleans(), st.sampled_from([None, "a", "c"]))
def test_held_of_every_negation_that_a_pattern_could_have(sequences, gap, empty_gaps, other):
    database = SequenceDatabase.from_sequences(sequences, "abc")
    pattern = ("a", None, "b", other, "a")
    rules = MatchRules(gap, empty_gaps)
    grid = held_by_gap(database, as_pattern(pattern, gap), rules, 2, np.arange(3))
    for index, at in enumerate((1, 3)):
        found = [
            len(
                oracle.occurrences(
                    sequences, (*pattern[:at], e, *pattern[at + 1 :]), gap, empty_gaps
                )
            )
            for e in "abc?"
        ]
        assert [*grid.supports[index], grid.out_of[index]] == found


@pytest.mark.parametrize(("width", "symbols"), [(1, 3), (5, 3), (41, 2), (9, 200_000)])
def test_distinct_rows_of_any_width(width, symbols):
    rng = np.random.default_rng(width)
    rows = rng.integers(-1, symbols, (30, width), np.int32)[rng.integers(0, 30, 200)]
    rows[:, 0] = rng.integers(-1, 2, 200)
    different, ranks = distinct_rows(rows)
    assert different.tolist() == sorted(map(list, set(map(tuple, rows))), key=lambda row: row[::-1])
    assert (different[ranks] == rows).all()


@given(texts("abcde", 8, 6), st.sampled_from(["pairs", "plain"]))
@example(["aaba", "abc", "abcdba"], "pairs")
def test_sequences_that_are_set_aside_never_change(sequences, kind):
    database, shuffling = SequenceDatabase.from_sequences(sequences, "abcde"), Shuffling(kind, 19)
    is_fixed = np.repeat(~surprise.can_change(database, shuffling), database.lengths)
    for copy in shuffled_copies(database, shuffling):
        assert (copy.codes == database.codes)[is_fixed].all()


@pytest.mark.parametrize(
    ("gap", "minsup", "short"), [((0, 2), 7, []), ((1, 2), 8, []), ((0, 2), 7, ["acb"] * 12)]
)
def test_a_pattern_is_as_surprising_as_its_least_surprising_negation(
    monkeypatch, gap, minsup, short
):
    rng = random.Random(1)
    sequences = ["".join(rng.choices("abc", k=30)) for _ in range(3)] + short
    shuffling = Shuffling(shuffles=19)
    table = table_of(sequences, gap, minsup, "abc" + "z" * gap[0], max_length=3)
    table = scored(table, shuffling)
    copies = [
        [copy.sequence(index) for index in range(len(sequences))]
        for copy in shuffled_copies(table.result.database, shuffling)
    ]

    def score(figure):
        """With the figure and its mean by chance. No score sorts first."""
        real, chance = figure(sequences), list(map(figure, copies))
        if set(chance) == {real}:
            return -np.inf, real, real
        return (real - np.mean(chance)) / np.std(chance, ddof=1), real, np.mean(chance)

    assert (table.result.negations == 2).sum() > 3
    for line, row in enumerate(table.result):
        p = as_tuple(row.pattern)
        each = [
            score(lambda data, p=p, at=at: oracle.held(data, p, at, gap))
            for at in oracle.negations(p)
        ]
        least, real, chance = min(
            each or [score(lambda data, p=p: len(oracle.occurrences(data, p, gap)))]
        )
        assert np.nan_to_num(table.scores.surprise[line], nan=-np.inf) == pytest.approx(least)
        assert table.scores.chance[line] == pytest.approx(chance)
        assert not each or table.column("held")[line] == pytest.approx(real)
    monkeypatch.setattr(surprise, "_BYTES_KEPT", 0)
    assert (scored(table, shuffling).scores.significant == table.scores.significant).all()


@pytest.mark.parametrize("gap", [(0, 2), ("0", "3s")])
def test_data_that_no_shuffle_changes_has_no_scores(gap):
    database = timed_database([list(zip("abcde", range(5), strict=True))] * 4, alphabet="abcde")
    frame = mine(database, gap, 4).to_frame(score=True)
    assert frame["negations"].max() > 0
    assert frame.select("surprise", "significant").unique().rows() == [(None, False)]


def test_traffic_and_a_symbol_that_never_occurs():
    cuts = range(1000, 7000, 1000)
    columns = {"time": "date_time", "value": "traffic_volume"}
    database = load(raw("traffic.csv"), **columns, split="day", cuts=list(cuts), alphabet="z")
    frame = mine(database, (0, 2), 1500).to_frame(score=True, kind="negative")
    never = frame.filter(pl.col("pattern").str.contains("¬z"))
    assert len(never) > 10
    assert never.select("surprise", "significant", "held").unique().rows() == [(None, False, 1)]
    best = frame.sort("surprise", descending=True, nulls_last=True).row(0, named=True)
    days = [database.sequence(index) for index in range(len(database))]
    assert best["pattern"] == "g[0,2]¬ee"
    assert best["held"] == round(oracle.held(days, ("g", "e", "e"), 1, (0, 2)), 6)


def test_held_is_the_last_column_and_kept_stays(onp, write):
    rows = onp("mine", write("ab\naxb\nacb\naxb"), "--gap", 0, 1, "--minsup", 2).rows
    row = next(each for each in rows if each["pattern"] == "a[0,1]¬cb")
    assert list(row.items())[-2:] == [("kept", "0.5"), ("held", "0.666667")]


@pytest.mark.parametrize(
    ("chance", "words"),
    [
        (0.5, "chance gives 50%. Significant."),
        (0.79, "chance gives 79%. Significant, but slight."),
        (0.799, "chance gives 0.10 points less. Significant, but slight."),
    ],
)
def test_a_tiny_effect_is_called_slight(chance, words):
    table = table_of(["axb"] * 4 + ["acb"], (1, 1), 4)
    size = len(table)
    scores = Scores(
        np.full(size, 9.0), np.ones(size, bool), np.full(size, chance), np.zeros(size, int)
    )
    said = evidence(replace(table, scores=scores), table.row_of(Pattern.parse("a[1,1]!cb")))
    assert said == f"Held on 4 of 5 occasions (80%); {words}"


@pytest.mark.parametrize(
    ("sequences", "text", "words"),
    [
        ([EXAMPLE], "A[0,2]!TC", "Held on"),
        (["abcb", "axb", "axb"], "a[0,2]!cb", "Held on 2 of 3"),
        (["acaxb", "axb"], "a[1,3]!cb", "Held on 2 of 2"),
        (["acaxbb", "axb", "axb"], "a[1,3]!cb", "differently: it pairs the symbols afresh"),
        (["axbxa"] * 2 + ["acbxa", "axbca"], "a[1,1]!cb[1,1]!ca", "while the others hold"),
    ],
)
def test_exceptions_that_held_does_not_count_are_explained(sequences, text, words):
    pattern = Pattern.parse(text)
    table = table_of(sequences, pattern.gap, 2)
    count = len(checked(table.result.database, pattern, empty_gaps=False).kept)
    assert words in evidence_beside_exceptions(table, table.row_of(pattern), count)


def test_old_scores_stay_marked_until_they_are_replaced(tmp_path):
    project = read_project(ROOT / "tests" / "fixtures" / "version1.onp")
    old = project.mined.table
    assert old.held.out_of.tolist() == tabulate(old.result).held.out_of.tolist()
    for table, is_old in ((old, True), (scored(old, project.shuffling), False)):
        save_project(
            replace(project, mined=project.mined._replace(table=table)), tmp_path / "p.onp"
        )
        opened = open_project(tmp_path / "p.onp").mined.table
        assert opened.scores.are_old is is_old
        assert ("old kind" in evidence(opened, len(opened) - 1)) is is_old
        assert opened.column("held") == pytest.approx(table.column("held"), nan_ok=True)
