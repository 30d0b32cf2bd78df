from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import Pattern, SequenceDatabase, compare, load, mine
from onp_core.baselines import published
from onp_core.baselines.comparison import first_symbols
from onp_core.baselines.nettree import NettreeCounter
from onp_core.mining.match_rules import MatchRules
from tests import oracle
from tests.support import EXAMPLE, as_tuple, paper, read_csv, small_gaps, texts


def run(method, sequences, gap, minsup, **options):
    (outcome,) = compare(
        SequenceDatabase.from_sequences(sequences, "abc"), gap, minsup, methods=[method], **options
    )
    return dict(outcome.frame.select("pattern", "support").rows()), outcome.candidates


def parsed(outcome):
    return {
        as_tuple(Pattern.parse(text)): support for text, support in outcome[0].items()
    }, outcome[1]


def from_the_right(sequences, pattern, *rules):
    return oracle.occurrences([text[::-1] for text in sequences], pattern[::-1], *rules)


@settings(max_examples=50)
@given(texts(), small_gaps(), st.integers(2, 4), st.booleans(), st.sampled_from([(), ("c",)]))
def test_the_join_methods(sequences, gap, minsup, empty_gaps, strong):
    options = {"empty_gaps": empty_gaps, "max_length": 4, "strong": strong}
    for method, variant in (("SRMP-N", {"find": from_the_right}), ("ONP-ALL", {"prune": False})):
        assert parsed(run(method, sequences, gap, minsup, **options)) == oracle.mine(
            sequences, "abc", gap, minsup, **options, **variant
        )


@settings(max_examples=40)
@given(texts(), small_gaps(), st.integers(2, 4))
def test_the_enumerating_methods(sequences, gap, minsup):
    expected = oracle.mine(sequences, "abc", gap, minsup, max_length=1)[0]
    waiting = [(symbol,) for symbol in "abc" if expected]
    candidates = 0
    while waiting:
        start = waiting.pop()
        for pattern in (start + tail for tail in product([None, *"abc"], "abc")):
            candidates += 1
            if (support := len(oracle.occurrences(sequences, pattern, gap))) >= minsup:
                expected[pattern] = support
                if len(pattern) < 7:
                    waiting.append(pattern)
    for method in ("ONP-BFS", "ONP-DFS"):
        assert parsed(run(method, sequences, gap, minsup, max_length=4)) == (expected, candidates)


def repetitions(text, word):
    count = 0
    rest = iter(text)
    while all(letter in rest for letter in word):
        count += 1
    return count


@settings(max_examples=60)
@given(st.lists(st.text("abc", min_size=1, max_size=6), min_size=2, max_size=5), st.integers(1, 3))
def test_the_gapless_methods(sequences, minsup):
    for method, most in (("e-NSP", 1), ("e-RNSP", 99)):
        expected = {}
        for word in (word for length in range(1, 7) for word in product("abc", repeat=length)):
            if sum(min(repetitions(text, word), most) for text in sequences) < minsup:
                continue
            for flags in product((False, True), repeat=len(word)):
                kept = [
                    [s for at, s in enumerate(word) if not flags[at] or at == back]
                    for back in range(-1, len(word))
                    if back < 0 or flags[back]
                ]
                counting = [
                    text
                    for text in sequences
                    if not any(repetitions(text, fuller) for fuller in kept[1:])
                ]
                support = sum(
                    min(repetitions(text, kept[0]), most) if kept[0] else 1 for text in counting
                )
                if support >= minsup and (True, True) not in pairwise(flags):
                    expected[
                        "".join("¬" + s if flag else s for flag, s in zip(flags, word, strict=True))
                    ] = support
        assert run(method, sequences, (0, 1), minsup)[0] == expected


def test_srmp_follows_example_4():
    database = SequenceDatabase.from_sequences([EXAMPLE])
    found = NettreeCounter(database, MatchRules((0, 2))).locate(
        database.terms_of(Pattern.parse("A[0,2]C[0,2]C"))
    )
    assert (found + 1).tolist() == [[10, 13, 15], [4, 6, 8], [2, 3, 5]]


@pytest.mark.parametrize(
    ("name", "gap", "minsup", "counts"),
    [
        ("example7", (0, 2), 3, (32, 50, 400)),
        ("SDB9", (0, 2), 80, (1286, 2891, 51506)),
        ("SDB11", (0, 4), 3000, (6123, 27703, 161070)),
    ],
)
def test_candidate_counts(name, gap, minsup, counts):
    runs = compare(load(paper(name)), gap, minsup, methods="ONP-Miner,ONP-ALL,ONP-BFS,ONP-DFS")
    assert [each.candidates for each in runs] == [*counts, counts[-1]]


@pytest.mark.parametrize(
    ("name", "minsup", "counts"),
    [
        ("SDB9", 50, [(325, 198), (312, 198)]),
        ("SDB9", 100, [(64, 16), (54, 16)]),
        ("SDB6", 16, [(1129, 0), (1383, 9)]),
        ("SDB8", 20, [(24, 27), (18, 29)]),
    ],
)
def test_gapless_counts(name, minsup, counts):
    runs = compare(
        load(paper(name)), (0, 2), 1, methods="e-nsp,e-rnsp", nsp_minsup=minsup, rnsp_minsup=minsup
    )
    assert [(each.positive, each.negative) for each in runs] == counts


def test_growing_parts_of_sdb11():
    parts = [
        first_symbols(load(paper("SDB11")), size)
        for size in (*range(40_000, 90_001, 10_000), 10**6)
    ]
    assert [mine(part, (0, 4), 3000).longer_patterns for part in parts] == [
        5,
        35,
        62,
        106,
        216,
        428,
        753,
    ]


def test_all_seven_on_the_command_line(onp):
    ran = onp("compare", paper("SDB9"), "--gap", 0, 2, "--minsup", 80)
    assert ran.status == 0
    assert [(row["method"], row["patterns"]) for row in ran.rows][:5] == [
        (name, "270") for name in published.GAPPED
    ]
    assert [(row["method"], row["status"]) for row in ran.rows][5:] == [
        ("e-NSP", "finished"),
        ("e-RNSP", "finished"),
    ]


def test_differences_are_shown_and_marked(onp, write):
    command = (
        "compare",
        write("ababaa"),
        "--gap",
        0,
        2,
        "--minsup",
        2,
        "--alphabet",
        "c",
        "--methods",
        "ONP-Miner,ONP-BFS",
    )
    assert "more" in onp(*command).rows[1]["note"]
    rows = onp(*command, "--table", "patterns").rows
    assert ("a[0,2]b[0,2]¬ca", "ONP-BFS") in [
        (row["pattern"], row["method"]) for row in rows if row["only_here"] == "true"
    ]
    assert {row["only_here"] for row in rows if row["method"] == "ONP-Miner"} == {"false"}


def test_a_stopped_method_has_no_counts_and_the_others_go_on(onp, write):
    command = ("compare", write(EXAMPLE), "--gap", 0, 2, "--minsup", 3)
    ran = onp(*command, "--max-patterns", 12)
    assert ran.status == 3
    assert [(row["status"], row["patterns"], row["candidates"]) for row in ran.rows[:5]] == [
        ("stopped at the pattern limit", "", "")
    ] * 5
    assert "with one sequence" in ran.rows[5]["note"]
    assert ran.rows[6]["status"] == "finished"
    assert {row["status"] for row in onp(*command, "--time-limit", 1e-9).rows} == {
        "stopped at the time limit",
        "not run",
    }
    assert [row["symbols"] for row in onp(*command, "--parts", 3, "--methods", "srmp-n").rows] == [
        "5",
        "10",
        "15",
    ]
    onp(*command, "--methods", "GSP").refused("no method 'GSP'")


def test_reproducing_the_paper(onp, tmp_path, monkeypatch):
    onp("reproduce", tmp_path, "-o", tmp_path).refused("lacks", "SDB1.txt")
    quick = {
        name: [each for each in section if each.name in ("SDB9", "40,000")]
        for name, section in published.SECTIONS.items()
    }
    monkeypatch.setattr(published, "SECTIONS", quick)
    assert onp("reproduce", paper("SDB9").parent, "-o", tmp_path).status == 0
    assert len(list(tmp_path.glob("*.png"))) == 5
    row = read_csv(tmp_path / "5.3-effectiveness.csv")[0]
    assert (
        row["patterns"],
        row["published_patterns"],
        row["candidates"],
        row["published_candidates"],
    ) == ("270", "270", "1286", "1274")
    study = read_csv(tmp_path / "5.6-case-study.csv")
    assert [row["patterns"] for row in study] == [row["published_patterns"] for row in study] != []
