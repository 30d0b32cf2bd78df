"""Counting that skips work must give what the oracle gives."""

import random
from itertools import product

import numpy as np
import pytest

from onp_core import SequenceDatabase, mine
from onp_core.mining import bitset_counting, bitsets, support_counter
from onp_core.mining.counting import counter_for
from onp_core.mining.equal_sequences import weighed_sequences
from onp_core.mining.match_rules import MatchRules
from tests import oracle
from tests.support import as_pattern, in_seconds, supports, timed_database

ALPHABET = "abcdez"
GAPS = [(0, 1), (0, 3), (2, 5), (0, 25), (1, 40), (0, 70), (3, 66), (0, None), (2, None)]


def text(rng, size):
    return "".join(rng.choices("abcde", [6, 5, 4, 1, 0.3], k=size))


def siblings(rng, length):
    """Runs of patterns that differ only in their first gap, as a join makes them."""
    patterns = []
    for symbols in (rng.choices("abc", k=length), rng.sample("abcd", length)):
        rest = [part for each in symbols[1:] for part in (rng.choice([None, *"adz"]), each)][1:]
        patterns += [(symbols[0], absent, *rest) for absent in (None, *ALPHABET)]
    return patterns


@pytest.fixture(params=[0, 100], ids=["singly", "abreast"], autouse=True)
def way_of_walking(request, monkeypatch):
    monkeypatch.setattr(bitset_counting, "MOST_SYMBOLS_ABREAST", request.param)


def check_counts(sequences, patterns, gap, empty_gaps=False, strong=(), threads=1):
    database = SequenceDatabase.from_sequences(sequences, ALPHABET)
    counter = counter_for(database, MatchRules(gap, empty_gaps, strong), threads)
    terms = np.array([database.terms_of(as_pattern(each, gap)) for each in patterns])
    counts = {
        sequence: [
            len(oracle.occurrences([sequence], each, gap, empty_gaps, strong)) for each in patterns
        ]
        for sequence in set(sequences)
    }
    each_sequence = np.array([counts[sequence] for sequence in sequences])
    expected = each_sequence.sum(axis=0)
    assert counter.count_all(terms).tolist() == expected.tolist()
    for minsup in {*expected.tolist(), *(expected + 1).tolist()} - {0}:
        counted = counter.count(terms, minsup)
        assert (counted * (counted >= minsup) == expected * (expected >= minsup)).all()
    containing = (each_sequence > 0).sum(axis=0)
    assert counter.count_all(terms, once_a_sequence=True).tolist() == containing.tolist()
    assert len(counter.locate(terms[0])) == expected[0]


@pytest.mark.parametrize(("gap", "seed"), list(product(GAPS, range(4))))
def test_negations_that_change_nothing(gap, seed, monkeypatch):
    monkeypatch.setattr(bitset_counting, "_WORK_FOR_A_THREAD", 1)
    monkeypatch.setattr(bitset_counting, "_WORK_PER_TURN", 100)
    monkeypatch.setattr(support_counter, "MOST_QUICK_TO_COUNT", seed % 2 * 10**9)
    if seed == 3:
        monkeypatch.setattr(bitsets, "BITSET_BYTES", 600)
    rng = random.Random(f"{gap} {seed}")
    sequences = [text(rng, size) for size in (*rng.choices(range(30), k=8), 63, 64, 90)]
    for length in (2, 3, 4)[: 3 if gap[1] is not None and gap[1] < 9 else 2]:
        strong = ("e",) if seed == 2 else ()
        check_counts(sequences, siblings(rng, length), gap, seed == 1, strong, 1 + seed % 2)


@pytest.mark.parametrize("high", [61, 62, 63, 64, 65, 127, 128, 200, 509, 510, None])
@pytest.mark.parametrize("low", [0, 1])
def test_wide_gaps_across_words(low, high):
    rng = random.Random(f"{low} {high}")
    widest = high or 510
    sequences = ["a" + "e" * min(widest + more, 510) + "b" for more in (-1, 0, 1)]
    for size in (512, 300, 129, 64, 63):
        sequences.append("".join(rng.choices("abcde", [2, 2, 2, 1, 70], k=size)))
    for length in (2, 3, 4):
        patterns = siblings(rng, length)
        if length == 2:
            patterns += [("a", absent, "b") for absent in (None, "z", "e")]
        check_counts(sequences, patterns, (low, high))


@pytest.mark.parametrize(("gap", "seed"), list(product(GAPS, range(3))))
def test_equal_sequences_are_weighed(gap, seed, monkeypatch):
    if seed == 2:
        monkeypatch.setattr(bitsets, "BITSET_BYTES", 900)
    rng = random.Random(f"{gap} {seed}")
    kinds = [text(rng, size) for size in (*rng.choices(range(20), k=25), 0, 70)]
    sequences = [kind for kind in kinds for _ in range(rng.choice([1, 1, 2, 3, 7, 8, 21, 64]))]
    rng.shuffle(sequences)
    assert weighed_sequences(SequenceDatabase.from_sequences(sequences)) is not None
    for length in (2, 3):
        check_counts(sequences, siblings(rng, length), gap, strong=("d", "e") if seed else ())


def test_mining_repeated_sequences():
    rng = random.Random(1)
    sequences = rng.choices([text(rng, rng.randint(1, 8)) for _ in range(9)], k=70)
    result = mine(SequenceDatabase.from_sequences(sequences, ALPHABET), (0, 2), 15, max_length=4)
    expected = oracle.mine(sequences, ALPHABET, (0, 2), 15, max_length=4)
    assert (supports(result), result.candidates) == expected


def test_sequences_without_repeats_are_laid_out_as_they_are():
    rng = random.Random(2)
    database = SequenceDatabase.from_sequences([text(rng, 30) for _ in range(500)])
    assert weighed_sequences(database) is None


def test_a_reordered_copy_has_its_own_equal_sequences():
    database = SequenceDatabase.from_sequences(["ab"] * 100)
    assert supports(mine(database, (0, 0), 30))["a", None, "b"] == 100
    copy = database.reordered(np.array([0, 1] * 60 + [1, 0] * 40, np.int32))
    assert supports(mine(copy, (0, 0), 30))["a", None, "b"] == 60


def test_equal_symbols_at_other_times_are_not_equal_under_a_clock_gap():
    rng = random.Random(3)
    times = [sorted(rng.choices(range(9), k=5)) for _ in range(6)]
    sequences = [list(zip("abcab", rng.choice(times), strict=True)) for _ in range(60)]
    database = timed_database(sequences)
    mine(database, (0, 2), 10)  # finds them all equal, for gaps in positions
    result = mine(database, in_seconds((0, 3)), 10, max_length=3)
    expected, _ = oracle.mine(
        sequences, "abc", (0, 3), 10, max_length=3, find=oracle.clock_occurrences
    )
    assert supports(result) == expected
