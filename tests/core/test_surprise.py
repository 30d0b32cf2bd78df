"""Surprise, reductions, top K, roles, utility and gap help."""

import random
from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from onp_resources import samples

from onp_core import InputError, SequenceDatabase, load, mine, suggest_gap
from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns, Level
from onp_core.results import gap_help
from onp_core.results.reduction import reduced
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import shuffled_copies
from tests import oracle
from tests.benchmarks.scoring import false_alarms
from tests.support import EXAMPLE, small_gaps, supports, texts


def database_of(sequences):
    return SequenceDatabase.from_sequences(sequences, "abc")


def strings(database):
    return ["".join(database.sequence(index)) for index in range(len(database))]


@given(texts("abc", 30))
def test_shuffles_keep_what_they_promise(sequences):
    database = database_of(sequences)
    for kind, kept in (("pairs", lambda text: Counter(pairwise(f"^{text}$"))), ("plain", Counter)):
        for copy in shuffled_copies(database, Shuffling(kind, 19)):
            assert list(map(kept, strings(copy))) == list(map(kept, sequences))


def test_every_euler_path_is_equally_likely():
    text = "abacbbaca"
    paths = {
        "".join(each)
        for each in set(permutations(text))
        if Counter(pairwise("^" + "".join(each))) == Counter(pairwise("^" + text))
    }
    seen = Counter(strings(next(shuffled_copies(database_of([text] * 12_000), Shuffling()))))
    assert set(seen) == paths
    assert all(abs(count * len(paths) / 12_000 - 1) < 0.2 for count in seen.values())


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_absence_beats_a_rare_decoy(seed):
    rng = random.Random(seed)
    text = rng.choices("abcdz", [1, 1, 1, 1, 0.01], k=8000)
    for end in range(4, len(text)):
        if text[end - 4] == "a" and text[end] == "b":
            text[end - 3 : end] = [
                rng.choice("abd") if each == "c" else each for each in text[end - 3 : end]
            ]
    frame = mine(SequenceDatabase.from_sequences([text]), (3, 3), 150).to_frame(score=True)
    assert frame.sort("surprise", descending=True, nulls_last=True).select(
        "pattern", "significant"
    ).row(0) == ("a[3,3]¬cb", True)
    decoys = frame.filter(pl.col("pattern").str.contains("¬z") & (pl.col("length") == 2))
    assert len(decoys) == 16
    assert not decoys["significant"].any()


@pytest.mark.parametrize(
    "case", [(20, 100, 5, (2, 2), {"minsup": 88}), (1, 2000, 4, (0, 2), {"top": 100})]
)
def test_noise_is_seldom_significant(case):
    assert false_alarms(100, *case) <= 9  # 5%, with two standard deviations of room


@pytest.mark.parametrize("sample", samples()[1:3], ids=lambda sample: sample.title)
def test_each_numeric_samples_absence_is_in_its_top_three(sample):
    frame = mine(
        load(sample.path, **sample.reading, **sample.binning), sample.gap, sample.minsup
    ).to_frame(score=True)
    best = frame.sort("surprise", descending=True, nulls_last=True).head(3).filter("significant")
    assert sample.planted in best["pattern"]


def is_simpler(q, p):
    return q != p and any(
        all(
            a == b or (at % 2 and a is None)
            for at, (a, b) in enumerate(zip(q, p[start:], strict=False))
        )
        for start in range(0, len(p) - len(q) + 1, 2)
    )


def check_reductions(result):
    found = supports(result)
    pairs = [(q, p) for q in found for p in found if is_simpler(q, p)]
    redundant = {
        "minimal": {p for q, p in pairs if len(q) == len(p) and found[q] == found[p]},
        "closed": {q for q, p in pairs if found[q] == found[p]},
        "maximal": {q for q, _ in pairs},
    }
    for name, patterns in redundant.items():
        assert reduced(result, name).tolist() == [pattern not in patterns for pattern in found]


@settings(max_examples=40)
@given(texts("aab", 12, 3), small_gaps(), st.randoms(use_true_random=False))
def test_reductions(sequences, gap, rng):
    result = mine(SequenceDatabase.from_sequences(sequences, "ab"), gap, 2, max_length=4)
    check_reductions(result)
    # Holes and supports in any order, which the greedy count only seldom gives.
    levels = []
    for terms, _ in result.levels:
        terms = terms[[rng.random() < 0.6 for _ in terms]]
        levels.append(Level(terms, np.array([rng.randint(1, 4) for _ in terms], int)))
    check_reductions(FrequentPatterns(result.database, result.settings, tuple(levels), 0))


@settings(max_examples=40)
@given(texts(), small_gaps(), st.integers(1, 40))
def test_top_k(sequences, gap, top):
    def longer(minsup):
        return sum(len(p) > 1 for p in oracle.mine(sequences, "abc", gap, minsup, max_length=3)[0])

    minsup = next(
        (each for each in range(sum(map(len, sequences)), 1, -1) if longer(each) >= top), 1
    )
    assert mine(database_of(sequences), gap, top=top, max_length=3).settings.minsup == minsup


def test_the_first_run_is_neither_nothing_nor_millions():
    for sequences in ([EXAMPLE], ["abcdefghijklmnopqrst"] * 2, ["ab" * 500]):
        assert 0 < mine(SequenceDatabase.from_sequences(sequences), (0, 2)).longer_patterns < 30_000


def test_minsup_as_a_share():
    database = database_of(["ab" * 50])
    assert [
        mine(database, (0, 0), share).settings.minsup for share in ("7%", "7.01 %", "100%")
    ] == [7, 8, 100]


@given(
    texts(),
    small_gaps(),
    st.permutations(["weak", "strong", "medium", "medium"]),
    st.sets(st.sampled_from("abc")),
)
def test_roles_and_utility(sequences, gap, roles, negatable):
    chosen = {
        role: [s for s, own in zip("abc", roles, strict=False) if own == role]
        for role in ("weak", "strong")
    }
    result = mine(database_of(sequences), gap, 2, max_length=3, negatable=negatable, **chosen)
    assert (supports(result), result.candidates) == oracle.mine(
        sequences, "abc", gap, 2, max_length=3, negatable=negatable, **chosen
    )
    weights = {"a": 2.5, "b": -1}
    expected = [
        row.support * np.mean([weights.get(s, 1) for s in row.pattern.symbols]) for row in result
    ]
    assert result.to_frame(weights=weights)["utility"].to_list() == pytest.approx(
        expected, abs=1e-5
    )


def test_gap_help(monkeypatch):
    rng = np.random.default_rng(0)
    noise = rng.integers(0, 4, 6000)
    echo = noise.copy()
    for place in range(5, len(echo)):
        echo[place] = echo[place - 5] if rng.random() < 0.3 else echo[place]
    assert suggest_gap(SequenceDatabase.from_sequences([echo])).gap == (4, 4)
    assert "No symbol measurably" in suggest_gap(SequenceDatabase.from_sequences([noise])).reason
    monkeypatch.setattr(gap_help, "MOST_COUNTED", 50)
    database = SequenceDatabase.from_sequences([EXAMPLE])
    for gap, minsup, count in gap_help.count_grid(database, Request(max_length=3), exact=False):
        true = mine(database, gap, minsup, max_length=3).longer_patterns
        assert count == (true if true <= 50 else None)


def test_on_the_command_line(onp, write):
    path, gap = write(EXAMPLE * 3), ("--gap", 0, 2)
    ran = onp(
        "mine",
        path,
        *gap,
        "--top",
        20,
        "--score",
        "--weights",
        "A=2",
        "--only",
        "closed",
        "--min-utility",
        12,
    )
    assert list(ran.rows[0])[-4:] == ["surprise", "significant", "utility", "held"]
    assert {row["significant"] for row in ran.rows} <= {"true", "false"}
    assert min(float(row["utility"]) for row in ran.rows) >= 12
    assert f"at minsup {mine(load(path), (0, 2), top=20).settings.minsup}" in ran.err
    assert not any(
        "¬" in row["pattern"]
        for row in onp("mine", path, "--gap", 0, "any", "--minsup", "20%", "--negatable", "").rows
    )
    assert "Suggested gap" in onp("gaps", path, "--exact").err
    for options, cause in (
        (("--top", 0), "K, must be at least 1"),
        (("--top", 5, "--minsup", 5), "not both"),
        (("--minsup", "120%"), "percentage"),
        (("--top", 5, "--weak", "X"), "no symbol 'X'"),
        (("--top", 5, "--weak", "A", "--strong", "A"), "both weak and strong"),
        (("--top", 5, "--weights", "X=1"), "no symbol 'X'"),
        (("--top", 5, "--weights", "A=much"), "must be a number, not 'much'"),
        (("--top", 5, "--score", "--shuffles", 5), "at least 19"),
        (("--top", 5, "--score", "--split", 3), "too short to shuffle"),
    ):
        onp("mine", path, *gap, *options).refused(cause)
    with pytest.raises(InputError, match="minimal closed maximal"):
        mine(load(path), (0, 2), 9).to_frame(only="open")
