import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import SequenceDatabase, match
from onp_core.mining import bitset_counting, bitsets
from onp_core.mining.match_rules import MatchRules
from tests import oracle
from tests.support import EXAMPLE, as_pattern, small_gaps, texts


def test_worked_example():
    found = match(SequenceDatabase.from_sequences([EXAMPLE]), "A[0,2]C[0,2]¬GC")
    assert [each.positions for each in found] == [(1, 3, 5), (4, 6, 8), (10, 13, 15)]


def test_a_negation_can_raise_the_greedy_count():
    database = SequenceDatabase.from_sequences(["ababaa"], alphabet="c")
    assert len(match(database, "a[0,2]b[0,2]a")) == 1
    assert len(match(database, "a[0,2]b[0,2]!ca")) == 2


def random_pattern(rng, length):
    choices = ["aabbc", [None, None, "a", "c", "d", "z"]]
    return tuple(rng.choice(choices[at % 2]) for at in range(2 * length - 1))


def check(sequences, patterns, gap, empty_gaps, strong=()):
    database = SequenceDatabase.from_sequences(sequences, alphabet="abcdz")
    expected = [oracle.occurrences(sequences, p, gap, empty_gaps, strong) for p in patterns]
    for pattern, found in zip(patterns, expected, strict=True):
        assert (
            list(match(database, as_pattern(pattern, gap), empty_gaps=empty_gaps, strong=strong))
            == found
        )
    counting = bitset_counting.BitsetCounter(database, MatchRules(gap, empty_gaps, strong))
    terms = np.array([database.terms_of(as_pattern(p, gap)) for p in patterns])
    supports = np.array([len(found) for found in expected])
    assert counting.count(terms).tolist() == supports.tolist()
    for minsup in {*supports.tolist(), 2} - {0}:
        counted = counting.count(terms, minsup)
        assert (np.where(counted >= minsup, counted, 0)).tolist() == (
            np.where(supports >= minsup, supports, 0)
        ).tolist()
    containing = [len({sequence for sequence, _ in found}) for found in expected]
    assert counting.count(terms, once_a_sequence=True).tolist() == containing


@settings(max_examples=300)
@given(
    texts("aabbcd", 24), small_gaps(), st.booleans(), st.sampled_from(["", "", "c"]), st.integers()
)
def test_small_cases_agree_with_the_oracle(sequences, gap, empty_gaps, strong, seed):
    rng = random.Random(seed)
    length = rng.randint(1, 5)
    check(
        sequences, [random_pattern(rng, length) for _ in range(6)], gap, empty_gaps, tuple(strong)
    )


@pytest.mark.parametrize(
    "high", [1, 3, 13, 26, 27, 28, 54, 55, 56, 57, 61, 62, 63, 64, 65, 127, 128, 129, None]
)
@pytest.mark.parametrize("rare_lists", [False, True])
def test_gaps_around_word_sizes(high, rare_lists, monkeypatch):
    if rare_lists:
        monkeypatch.setattr(bitsets, "BITSET_BYTES", 400)
    rng = random.Random(f"{high} {rare_lists}")
    reach = high or 70
    for low in {0, 1, max(reach - 1, 0), reach}:
        sequences = [
            "".join(rng.choices("abcdx", [3, 3, 1, 0.3, reach], k=size))
            for size in (rng.randint(500, 600), 0, 1, 57, 58, 64, reach + 2)
        ]
        sequences.append("a" * 40 + "x" * max(reach - 20, 0) + "b" * 30)
        sequences += ["a" + "x" * between + "b" for between in (reach - 1, reach, reach + 1)]
        for length in (2, 3):
            patterns = [random_pattern(rng, length) for _ in range(3)]
            check(sequences, patterns, (low, high), rng.random() < 0.3)
        check(sequences[3:4], [("a", None, "b"), ("x", "z", "x")], (low, high), False)


@pytest.mark.parametrize("gap", [(0, 1), (0, 3), (1, 4), (2, 2), (0, 9)])
def test_dense_data_with_much_backtracking(gap):
    rng = random.Random(str(gap))
    sequences = ["".join(rng.choices("abc", [5, 4, 1], k=size)) for size in (530, 70)]
    for length in (2, 3, 4, 5):
        check([*sequences, "a" * 25], [random_pattern(rng, length) for _ in range(5)], gap, False)


def test_gap_beyond_every_sequence():
    database = SequenceDatabase.from_sequences(["abab"])
    assert len(match(database, f"a[0,{10**17}]b")) == 2
    assert len(match(database, f"a[{10**17},*]b")) == 0


@pytest.mark.parametrize("gap", [(0, 1), (1, 1), (0, 6), (3, 17)])
def test_long_runs_whose_stripes_never_agree(gap):
    """In a run, where a stripe starts decides every later occurrence."""
    for text in ("a" * 1301, "ab" * 700, "c" + "aab" * 450):
        for length in (2, 3):
            patterns = [
                ("a", absent) * (length - 1) + (last,) for absent, last in ((None, "a"), ("c", "b"))
            ]
            check([text], patterns, gap, False)


@pytest.mark.parametrize("gap", [(0, 3), (1, 4), (0, 12)])
def test_giving_up_part_way_loses_no_frequent_pattern(gap):
    """Long enough for several stretches, with a minsup at and around each support."""
    rng = random.Random(str(gap))
    # Matches are scarce at first and dense later, so an early guess would be wrong.
    sequences = ["".join(rng.choices("abc", [1 + at // 20, 3, 1], k=131)) for at in range(60)]
    database = SequenceDatabase.from_sequences(sequences, alphabet="dz")
    counting = bitset_counting.BitsetCounter(database, MatchRules(gap))
    given_up = 0
    for pattern in [random_pattern(rng, length) for length in (2, 3, 4) * 3]:
        support = len(oracle.occurrences(sequences, pattern, gap))
        terms = np.array([database.terms_of(as_pattern(pattern, gap))])
        for minsup in range(max(support - 40, 1), support + 40):
            counted = counting.count(terms, minsup)[0]
            assert counted == support if minsup <= support else counted < minsup
            if counted < support:
                given_up += 1
    assert given_up
