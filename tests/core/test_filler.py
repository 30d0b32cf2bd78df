"""Folding idle negations, and keeping distinct patterns."""

import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import InputError, Pattern, SequenceDatabase, load, mine
from onp_core.base import limits
from onp_core.results.distinct import distinct
from onp_core.results.listing import Arrangement, arrange
from onp_core.results.table import Scores, tabulate
from tests import oracle
from tests.support import as_tuple, raw, small_gaps, texts


def table_of(sequences, gap, minsup, alphabet="abcde", **more):
    return tabulate(mine(SequenceDatabase.from_sequences(sequences, alphabet), gap, minsup, **more))


def with_scores(table, surprise, significant):
    size = len(table)
    return replace(table, scores=Scores(surprise, significant, np.zeros(size), np.zeros(size, int)))


def folds_of(listing):
    return [listing.fold(int(line)) for line in listing.lines(set(listing.heads)) if line < 0]


@settings(max_examples=30)
@given(texts("aabbc", 12, 3), small_gaps())
def test_patterns_that_differ_only_in_idle_negations_share_a_line(sequences, gap):
    table = table_of(sequences, gap, 2, max_length=3)
    groups = defaultdict(set)
    for row in table.result:
        p = as_tuple(row.pattern)
        idle = [at for at in oracle.negations(p) if oracle.held(sequences, p, at, gap) == 1]
        groups[row.support, *("idle" if at in idle else part for at, part in enumerate(p))].add(p)
    found = {}
    database = table.result.database
    for fold in folds_of(arrange(table, Arrangement())):
        patterns = {as_tuple(table.result[row].pattern) for row in fold.rows}
        key = list(as_tuple(database.pattern_of(fold.terms, gap)))
        for index, codes in fold.idle.items():
            key[2 * index + 1] = "idle"
            assert {database.alphabet[code] for code in codes} == {
                p[2 * index + 1] for p in patterns
            }
        found[table.result.supports[fold.rows[0]], *key] = patterns
    assert found == {key: patterns for key, patterns in groups.items() if len(patterns) > 1}


def test_a_significant_absence_that_never_fails_is_not_folded():
    table = table_of(["acb"] * 3, (1, 1), 3)
    row = table.row_of(Pattern.parse("a[1,1]!db"))
    table = with_scores(table, np.zeros(len(table)), np.arange(len(table)) == row)
    listing = arrange(table, Arrangement())
    (fold,) = folds_of(listing)
    assert [table.result[each].pattern.absent for each in fold.rows] == [("a",), ("b",), ("e",)]
    assert row in listing.lines(set(listing.heads))


def test_the_largest_family_of_a_large_alphabet_fits_a_screen():
    listing = arrange(tabulate(mine(load(raw("spmf_events.txt")), (0, 1), 400)), Arrangement())
    head = max(listing.heads, key=lambda head: len(listing.members_of(head)))
    assert len(listing.members_of(head)) > 1500
    assert len(listing.lines_under(int(head))) < 60


def test_a_family_is_led_by_its_best_member():
    table = table_of(["abcabbacbcaabcbabcab"], (0, 2), 2, max_length=3)
    surprise = np.random.default_rng(0).normal(size=len(table))
    listing = arrange(with_scores(table, surprise, surprise > 9), Arrangement(sort_by="surprise"))
    best = [surprise[table.forms == head].max() for head in listing.heads]
    assert surprise[listing.leaders[listing.heads]].tolist() == best == sorted(best, reverse=True)


@settings(max_examples=40)
@given(texts("abc", 16, 3), small_gaps(), st.integers(0, 99))
def test_distinct(sequences, gap, seed):
    table = table_of(sequences, gap, 2, "abc", max_length=4, negatable="c")
    rng = random.Random(seed)
    surprise = np.array([rng.random() for _ in range(len(table))])
    among = np.array([rng.random() < 0.8 for _ in range(len(table))], bool)
    kept, expected = [], among.copy()
    for line in sorted(np.flatnonzero(among), key=lambda line: -surprise[line]):
        pattern = as_tuple(table.result[line].pattern)
        if len(pattern) == 1:
            continue
        own = [{(s, at) for at in path} for s, path in oracle.occurrences(sequences, pattern, gap)]
        shared = [
            sum(any(len(a & b) > min(len(a), len(b)) / 2 for b in other) for a in own)
            for other in kept
        ]
        expected[line] = max(shared, default=0) <= len(own) / 2
        if expected[line]:
            kept.append(own)
    assert distinct(with_scores(table, surprise, surprise > 9), among).tolist() == expected.tolist()


def test_distinct_comes_after_the_other_filters(onp, write, monkeypatch):
    path, options = (
        write("axb\n" * 5 + "acb\n"),
        ("--gap", 1, 1, "--minsup", 5, "--only", "distinct"),
    )
    assert [row["pattern"] for row in onp("mine", path, *options).rows][3:] == ["a[1,1]b"]
    negative = onp("mine", path, *options, "--kind", "negative").rows
    assert [row["pattern"] for row in negative] == ["a[1,1]¬ab"]
    monkeypatch.setattr(limits, "DISTINCT_PATTERNS", 3)
    with pytest.raises(InputError, match="4 patterns to compare"):
        mine(load(path), (1, 1), 5).to_frame(only="distinct")


def test_find_asks_for_an_end_on_the_command_line(onp, write):
    path = write("case,step\n" + "1,sign in\n1,pay\n1,last:x\n1,sign out\n", "log.csv")

    def found(text):
        options = ("--group", "case", "--value", "step", "--gap", 0, 0, "--minsup", 1)
        rows = onp("mine", path, *options, "--min-length", 2, "--find", text).rows
        return [int(row["length"]) for row in rows]

    assert found("first:sign in") == [2, 3, 4]
    assert found('first:"sign in" last:"sign o"') == [4]
    assert found("last:pay") == [2]
    assert found("last:x") == [2, 2, 3, 3, 4]  # a symbol of that name, anywhere
