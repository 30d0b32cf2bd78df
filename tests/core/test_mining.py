import random
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import InputError, SequenceDatabase, mine
from onp_core.mining import bitset_counting, bitsets
from tests import oracle
from tests.support import EXAMPLE, as_tuple, small_gaps, supports, texts


@pytest.fixture
def tiny_batches(monkeypatch):
    """Makes small data go through several threads and batches."""
    monkeypatch.setattr(bitset_counting, "_WORK_FOR_A_THREAD", 1)
    monkeypatch.setattr(bitset_counting, "_WORK_PER_TURN", 100)
    monkeypatch.setattr(bitset_counting, "_WORK_PER_BATCH", 1)


@settings(max_examples=150)
@given(texts(), small_gaps(), st.integers(2, 5), st.booleans(), st.sampled_from([1, 2, 5]))
def test_results_agree_with_the_oracle(tiny_batches, sequences, gap, minsup, empty_gaps, threads):
    database = SequenceDatabase.from_sequences(sequences, alphabet="abcz")
    result = mine(database, gap, minsup, empty_gaps=empty_gaps, max_length=4, threads=threads)
    expected = oracle.mine(sequences, "abcz", gap, minsup, empty_gaps, max_length=4)
    assert (supports(result), result.candidates) == expected
    order = [(row.length, -row.support, [p or "" for p in as_tuple(row.pattern)]) for row in result]
    assert order == sorted(order)


@pytest.mark.parametrize("gap", [(0, 63), (60, 64), (1, 65), (120, 128), (0, 2)])
@pytest.mark.parametrize("threads", [1, 3])
def test_long_sequences_and_wide_gaps(tiny_batches, monkeypatch, gap, threads):
    monkeypatch.setattr(bitsets, "BITSET_BYTES", 200 * threads)
    rng = random.Random(str(gap))
    sequences = ["".join(rng.choices("abx", [2, 2, 1], k=size)) for size in (170, 0, 1, 30)]
    minsup = 12 if gap[0] > 1 else 28
    result = mine(
        SequenceDatabase.from_sequences(sequences), gap, minsup, max_length=3, threads=threads
    )
    assert result.longer_patterns
    assert supports(result) == oracle.mine(sequences, "abx", gap, minsup, max_length=3)[0]


def test_a_long_run_is_mined_to_its_end():
    result = mine(SequenceDatabase.from_sequences(["a" * 200]), (0, 0), 2)
    assert [row.support for row in result] == [200 // length for length in range(1, 101)]


def test_thousands_of_words():
    sequences = [["order", f"item{number}", "pay"] for number in range(3000)]
    result = mine(SequenceDatabase.from_sequences(sequences), (0, 1), 2999)
    found = {str(row.pattern): row.support for row in result}
    assert len(found) == 2 + 1 + 3002
    assert found["order [0,1] ¬item7 pay"] == 2999


def test_progress_and_cancel_keep_the_finished_levels():
    database = SequenceDatabase.from_sequences([EXAMPLE])
    stop = threading.Event()

    def watch(progress):
        if progress.message.startswith("Length 3"):
            stop.set()

    result = mine(database, (0, 2), 3, progress=watch, cancel=stop)
    assert not result.complete
    assert supports(result) == supports(mine(database, (0, 2), 3, max_length=2))


def test_limits_keep_the_finished_levels():
    database = SequenceDatabase.from_sequences([EXAMPLE])
    assert mine(database, (0, 2), 3, max_patterns=18).complete
    stopped = mine(database, (0, 2), 3, max_patterns=17)
    assert (stopped.stopped, len(stopped)) == ("patterns", 9)
    explosive = SequenceDatabase.from_sequences(["ab" * 30] * 3, alphabet="cdefgh")
    stopped = mine(explosive, (0, 5), 3, max_memory_mb=5)
    assert "5 MB" in stopped.warning()
    assert supports(stopped) == supports(mine(explosive, (0, 5), 3, max_length=len(stopped.levels)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"minsup": 0}, "minsup must be at least 1"),
        ({"minsup": 2.5}, "whole number"),
        ({"gap": (3, 1)}, "above the maximum"),
        ({"gap": (-1, 1)}, "0 or more"),
        ({"gap": 3}, "a minimum and a maximum"),
        ({"threads": 0}, "threads"),
        ({"max_length": 0}, "maximum length"),
    ],
)
def test_bad_settings(options, cause):
    with pytest.raises(InputError, match=cause):
        mine(SequenceDatabase.from_sequences(["ab"]), **{"gap": (0, 1), "minsup": 1, **options})


@pytest.mark.parametrize(
    ("codes", "offsets"),
    [([0, 2], [0, 2]), ([0, -1], [0, 2]), ([0, 1], [0, 3]), ([0, 1], [0, 5, 2])],
)
def test_kernels_never_see_bad_codes(codes, offsets):
    with pytest.raises(InputError):
        SequenceDatabase(codes=np.array(codes), offsets=np.array(offsets), alphabet=("a", "b"))
