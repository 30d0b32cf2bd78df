from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core import Gap, Pattern, SequenceDatabase, exceptions, load, match, mine
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.trace import explain
from onp_core.model import overview
from onp_core.results.filters import Filter, Spot, filter_mask
from onp_core.results.frequencies import symbol_frequencies
from onp_core.results.listing import Arrangement, arrange
from onp_core.results.positions import position_counts
from onp_core.results.sentence import sentence
from onp_core.results.table import tabulate
from tests import oracle
from tests.support import EXAMPLE, as_pattern, as_tuple, small_gaps, texts

patterns = st.integers(1, 3).flatmap(
    lambda gaps: st.tuples(
        *[st.sampled_from([None, "a", "b", "c"] if at % 2 else "ab") for at in range(2 * gaps + 1)]
    )
)


def table_of(sequences, gap=(0, 2), minsup=3):
    return tabulate(
        mine(SequenceDatabase.from_sequences(sequences, "abc"), gap, minsup, max_length=4)
    )


@given(texts(), small_gaps())
def test_columns(sequences, gap):
    table = table_of(sequences, gap)
    found = {as_tuple(row.pattern): row.support for row in table.result}
    for line, (pattern, support) in list(enumerate(found.items()))[::7]:
        containing = {sequence for sequence, _ in oracle.occurrences(sequences, pattern, gap)}
        assert table.sequences[line] == len(containing)
        assert table.row_of(as_pattern(pattern, gap)) == line
        form = oracle.positive_form(pattern)
        assert (
            np.isnan(table.kept[line])
            if form == pattern
            else table.kept[line] == support / found[form]
        )


@given(texts("aabc", 20), patterns, small_gaps())
def test_exceptions(sequences, pattern, gap):
    database = SequenceDatabase.from_sequences(sequences, "abc")
    positive = oracle.occurrences(sequences, oracle.positive_form(pattern), gap)
    gaps = [[sequences[s - 1][a : b - 1] for a, b in pairwise(at)] for s, at in positive]
    broken = [
        occurrence
        for occurrence, between in zip(positive, gaps, strict=True)
        if any(
            absent and absent in text for absent, text in zip(pattern[1::2], between, strict=True)
        )
    ]
    assert list(exceptions(database, as_pattern(pattern, gap))) == broken


@given(
    st.text("aabc", min_size=1, max_size=90),
    patterns,
    small_gaps(),
    st.booleans(),
    st.sampled_from([(), ("c",)]),
)
def test_the_explained_moves_accept_the_true_matches(text, pattern, gap, empty_gaps, strong):
    database = SequenceDatabase.from_sequences([text], "abc")
    found = match(database, as_pattern(pattern, gap), empty_gaps=empty_gaps, strong=strong)
    expected = [at for _, at in oracle.occurrences([text], pattern, gap, empty_gaps, strong)]
    moves = explain(found, len(found) // 2).moves
    accepted = [tuple(place + 1 for place in move.path) for move in moves if move.kind == "accept"]
    first = expected.index(accepted[0]) if expected else 0
    assert accepted == expected[first : first + len(accepted)]
    assert not expected or expected[len(found) // 2] in accepted


def test_the_papers_example_meets_every_reason():
    found = match(SequenceDatabase.from_sequences([EXAMPLE]), "A[0,2]C[0,2]!GC")
    moves = explain(found, 0).moves
    assert {move.reason for move in moves} == {None, "gap", "negation", "used", "tried"}
    assert "Reject “C” at 13: “G” at 12 must be absent." in [move.text for move in moves]


@pytest.fixture(scope="module")
def table():
    return table_of(["abcabbacbcaabcbabcab", "cabbabca", "abab"])


@pytest.mark.parametrize(
    ("wanted", "test"),
    [
        ({"kind": "negative", "max_length": 2}, lambda p, n: p.negations and p.length == 2),
        ({"kind": "positive", "min_length": 1}, lambda p, n: not p.negations),
        ({"min_support": 5}, lambda p, n: n >= 5 and p.length > 1),
        ({"present": "c", "negated": "a"}, lambda p, n: "c" in p.symbols and "a" in p.absent),
        ({"text": "!b c"}, lambda p, n: "b" in p.absent and "c" in p.symbols + p.absent),
        ({"text": "first:b"}, lambda p, n: p.symbols[0] == "b" and p.length > 1),
        ({"text": "Last:a first:c"}, lambda p, n: (p.symbols[0], p.symbols[-1]) == ("c", "a")),
        ({"text": "ba"}, lambda p, n: "ba" in "".join(p.symbols)),
        ({"text": "a [0,2] !c"}, lambda p, n: "a[0,2]¬c" in str(p)),
        (
            {"spot": Spot(3, "a", 1, None)},
            lambda p, n: p.length == 3 and as_tuple(p)[:2] == ("a", None),
        ),
    ],
)
def test_filters(table, wanted, test):
    expected = [bool(test(*row)) for row in table.result]
    assert any(expected)
    assert filter_mask(table, Filter(**{"min_length": 2} | wanted)).tolist() == expected


@pytest.mark.parametrize("descending", [False, True])
def test_every_column_sorts_and_families_lose_nothing(table, descending):
    for name in ["pattern", *table.column_names]:
        listing = arrange(table, Arrangement(sort_by=name, descending=descending))
        if name == "pattern":
            keys = [
                [part or "" for part in as_tuple(table.result[row].pattern)] for row in listing.rows
            ]
        else:
            keys = [value for value in table.column(name)[listing.rows] if not np.isnan(value)]
        assert keys == sorted(keys, reverse=descending)
        families = listing.lines(set(listing.heads))
        lines = listing.lines({*listing.heads, *families[families < 0]})
        assert sorted(lines[lines >= 0]) == sorted(listing.rows)
        for head in listing.heads:
            assert {
                table.result[row].pattern.positive_form for row in listing.members_of(head)
            } <= {table.result[head].pattern}


def test_positions_and_symbol_frequencies(table):
    rows = [as_tuple(row.pattern) for row in table.result]
    expected = Counter(
        Spot(3, p[0], at, part) for p in rows if len(p) == 5 for at, part in enumerate(p)
    )
    assert dict(position_counts(table.result, 3, np.ones(len(rows), bool))) == expected
    for role, counts in enumerate(symbol_frequencies(table.result, np.arange(len(rows)))):
        assert counts.tolist() == [sum(symbol in p[role::2] for p in rows) for symbol in "abc"]


def test_sentences_use_labels_and_the_time_unit():
    times = np.datetime64("2024-01-01") + np.arange(3) * np.timedelta64(30, "m")
    database = load({"t": times.astype("datetime64[us]"), "v": [0, 1500, 2500]}, cuts=[1000, 2000])
    assert (
        sentence(database, Pattern.parse("a[4,4]!bc"), MatchRules((0, 0)))
        == "“0–1000”, then 120 minutes with no “1001–2000”, then “2001–2500”."
    )
    assert "30 to 60 minutes with no" in sentence(
        database, Pattern.parse("a[0,2]!bc"), MatchRules((0, 0))
    )
    assert "any number of minutes" in sentence(
        database, Pattern(("a", "b"), (None,), Gap(0, None)), MatchRules((0, 0))
    )


@pytest.mark.parametrize("most", [20, 100])
def test_a_thinned_curve_keeps_its_spikes(most):
    values = np.zeros(10_000)
    values[[17, 9_998]] = 5, -3
    _, thinned, _ = overview.curve(load(values, cuts=[1]), 0, 10_000, most)
    assert (len(thinned), thinned.max(), thinned.min()) == (most, 5, -3)
