"""Clock gaps and open ends."""

import json
import random
from datetime import timedelta
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import onp_core
from onp_core import InputError, Pattern
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.matching import Matcher
from onp_core.mining.trace import explain
from onp_core.model.completion import completion
from onp_core.model.gaps import checked_gap
from onp_core.model.overview import tied_runs
from onp_core.model.pattern import open_ended
from onp_core.results.sentence import sentence
from onp_core.results.table import tabulate
from onp_core.rules.deadlines import Delays
from onp_core.rules.rule import Rule
from onp_core.rules.study import study_of
from onp_core.rules.timeline import timeline_of
from tests import oracle
from tests.support import (
    in_seconds,
    shared,
    small_gaps,
    supports,
    timed_database,
    timed_sequences,
)

SYMBOL = st.sampled_from("abc")
MAYBE = st.one_of(st.none(), SYMBOL)
STRONG = st.sampled_from([(), (), ("c",), ("b", "c")])
LOG = ["--group", "case", "--time", "time", "--value", "step", "--sampling", "events"]


@st.composite
def parts(draw):
    drawn = [draw(SYMBOL)]
    for _ in range(draw(st.integers(0, 2))):
        drawn += [draw(MAYBE), draw(SYMBOL)]
    return tuple(drawn)


def observed(sequences, kind):
    times = [[time for _, time in events] for events in sequences]
    if kind == "log":
        return [(min(map(min, times)), max(map(max, times)))] * len(times)
    return [(each[0], each[-1]) if kind == "series" else None for each in times]


@settings(max_examples=1500)
@given(
    timed_sequences(),
    parts(),
    MAYBE,
    MAYBE,
    small_gaps(),
    st.sampled_from(["log", "series", "positions"]),
    st.booleans(),
    STRONG,
)
def test_matching_and_explain_agree_with_the_oracle(
    sequences, terms, before, after, gap, kind, empty_gaps, strong
):
    db = timed_database(sequences, kind == "log")
    limits = checked_gap(gap if kind == "positions" else in_seconds(gap))
    pattern = Pattern(terms[::2], terms[1::2], limits, before=before, after=after)
    found = onp_core.match(db, pattern, empty_gaps=empty_gaps, strong=strong)
    expected, undecided = oracle.open_occurrences(
        sequences, terms, before, after, gap, observed(sequences, kind), empty_gaps, strong
    )
    assert (list(found), found.undecided) == (expected, undecided)
    if expected:
        accepted = [move.path for move in explain(found, 0).moves if move.kind == "accept"]
        own = found.places[found.sequences == found.sequences[0]]
        assert accepted == list(map(tuple, own.tolist()))


@settings(max_examples=150)
@given(timed_sequences(), st.integers(1, 3), small_gaps(), st.integers(1, 4), STRONG)
def test_mining_agrees_with_the_oracle(sequences, copies, gap, minsup, strong):
    # The same symbols at other times must not be taken for an equal sequence.
    slower = [(symbol, 2 * time) for symbol, time in sequences[0]]
    sequences = [*sequences * copies, slower]
    result = onp_core.mine(
        timed_database(sequences), in_seconds(gap), minsup, strong=strong, max_length=3, threads=2
    )
    find = oracle.clock_occurrences
    expected = oracle.mine(sequences, "abc", gap, minsup, strong=strong, max_length=3, find=find)
    assert (supports(result), result.candidates) == expected
    for terms, count in list(zip(supports(result), tabulate(result).sequences, strict=True))[:20]:
        assert count == len({number for number, _ in find(sequences, terms, gap, strong=strong)})


@settings(max_examples=200)
@given(timed_sequences(), SYMBOL, SYMBOL, small_gaps())
def test_exceptions_of_an_open_end_are_the_times_when_it_came(sequences, first, absent, gap):
    pattern = Pattern((first,), (), checked_gap(in_seconds(gap)), after=absent)
    expected = [
        (number, (at + 1,))
        for number, events in enumerate(sequences, 1)
        for at, (symbol, _) in enumerate(events)
        if symbol == first
        and oracle.open_end_verdict(events, at, absent, 1, gap, (0, 0)) == "broken"
    ]
    assert list(onp_core.exceptions(timed_database(sequences), pattern)) == expected


@settings(max_examples=200)
@given(timed_sequences(), SYMBOL, SYMBOL, st.booleans())
def test_delays_agree_with_the_open_end_at_every_deadline(sequences, first, second, has_times):
    db = timed_database(sequences)
    if not has_times:
        db = onp_core.load([[name for name, _ in events] for events in sequences], alphabet="a,b,c")
    delays = Delays(Matcher(db), first, second)
    so_far = 0
    for deadline, count in delays.bars():
        so_far += count
        checked = study_of(Rule(open_ended(first, second, True, deadline, True)), db).result.checked
        tally = delays.tally(checked)
        found = onp_core.match(db, checked.rule.pattern)
        assert (tally.late + tally.never, tally.may_still_come) == (len(found), found.undecided)
        assert tally.late == sum(bar.delays for bar in delays.bars()) - so_far
        assert tally.on_time == so_far == len(onp_core.exceptions(db, found.pattern))
    assert tally.late == 0


def test_the_order_of_tied_rows_changes_no_count_and_no_score():
    rng = random.Random(3)
    cases = [[(rng.choice("abc"), rng.randrange(6)) for _ in range(12)] for _ in range(40)]

    def table():
        in_order = [sorted(case, key=lambda event: (event[1], rng.random())) for case in cases]
        db = timed_database(in_order)
        found = onp_core.match(db, "!c [0,2s] a [0,2s] !b")
        frame = onp_core.mine(db, ("0", "2s"), 8, max_length=3).to_frame(score=True, shuffles=19)
        return frame.rows(), len(found), found.undecided

    first = table()
    assert len(first[0]) > 30
    assert all(table() == first for _ in range(3))


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [("2025-03-30 01:30", "2025-03-30 03:30", 1), ("2025-10-26 01:30", "2025-10-26 03:30", 3)],
)
def test_elapsed_time_goes_by_instants_across_a_clock_change(write, start, end, hours):
    path = write(f"case,time,step\n1,{start},pay\n1,{end},ship\n", "log.csv")
    db = onp_core.load(path, group="case", time="time", value="step", timezone="Europe/Berlin")
    counts = [len(onp_core.match(db, f"pay [{n}h,{n}h] ship")) for n in (1, 2, 3)]
    assert counts == [int(n == hours) for n in (1, 2, 3)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a [0,1h] ¬b", "“a”, then no “b” within an hour."),
        ("a [0s,*] ¬b", "“a”, then never “b”."),
        ("a [0,2] ¬b", "“a”, then no “b” within 3 steps."),
        ("a [1,2] ¬b", "“a”, then no “b” 2 to 3 steps later."),
        ("¬a [0,3h] b", "“b” with no “a” in the 3 hours before."),
        ("¬a [0,*] b", "“b” with no “a” before it."),
        ("a [30min,4h] ¬c b", "“a”, then “b” 30 minutes to 4 hours later with no “c” between."),
        ("a [14d,*] b", "“a”, then “b” 14 days or more later."),
    ],
)
def test_sentences_and_notation(text, words):
    pattern = Pattern.parse(text, ["a", "b", "c", "long"])
    assert str(pattern) == text
    assert sentence(timed_database([[("a", 0)]]), pattern, MatchRules(pattern.gap)) == words


def test_timedeltas_are_limits_too():
    db = timed_database([[("a", 0), ("b", 60)], [("a", 0), ("b", 61)]])
    result = onp_core.mine(db, (timedelta(0), timedelta(minutes=1)), 1, negatable=[])
    assert [(str(row.pattern), row.support) for row in result[2:]] == [("a[0,1min]b", 1)]


@pytest.fixture
def log(write):
    rows = ["1,2025-01-01 09:00,pay", "1,2025-01-01 10:00,ship", "2,2025-01-01 09:00,pay"]
    return write("\n".join(["case,time,step", *rows, "3,2025-01-05 09:00,pay"]), "log.csv")


def test_the_command_counts_the_undecided_apart(onp, log):
    ran = onp("match", log, "pay [0,2d] !ship", *LOG)
    assert [row["sequence"] for row in ran.rows] == ["2"]
    assert "support 1." in ran.err
    assert "1 more undecided" in ran.err
    assert "1 more with --empty-gaps" in onp("match", log, "pay [0,2] !pay ship", *LOG).err


def test_gap_help_offers_clock_gaps_for_events(onp, log):
    assert "In time: [0,1h]" in onp("gaps", log, *LOG).err
    assert {row["gap"] for row in onp("gaps", log, *LOG, "--clock").rows} == {"[0,1h]", "[0s,*]"}


def test_bad_input_gets_one_line_with_the_cure(onp, log, write):
    def mine(*gap):
        return onp("mine", log, *LOG, "--minsup", 1, "--gap", *gap)

    onp("mine", write("abab"), "--gap", 0, "2d", "--minsup", 1).refused("no times", "--time")
    mine(1, "2d").refused("mixes positions and time", "both limits a unit")
    mine(0, "2x").refused("unknown unit", "s, min, h, d and w")
    mine("3d", "2h").refused("above the maximum", "smaller one first")
    onp("match", log, "!pay [0,2d] !ship", *LOG).refused("needs a symbol that is present")
    for command in ("predict", "backtest", "compare"):
        ran = onp(command, log, *LOG, "--gap", 0, "2d", "--minsup", 1)
        ran.refused("cannot take a clock gap", "in positions")


def test_a_unique_beginning_stands_for_a_name():
    names = ["T02 Check", "T04 Determine", "T05 Print"]
    pattern = Pattern.parse("T02 [0,2] !t04 T05", names, by_beginning=True)
    assert pattern.mentions == set(names)
    with pytest.raises(InputError, match="Several symbols begin so"):
        Pattern.parse("T0 [0,2] T05", names, by_beginning=True)


@cache
def public(name):
    return onp_core.load(shared(name))


@pytest.mark.parametrize("line", range(16))
def test_the_expected_figures(line):
    case = json.loads(shared("expected/clock.json").read_text("utf-8"))[line]
    db = public(case["file"])
    if "match" in case:
        assert len(onp_core.match(db, case["match"])) == case["support"]
    elif "args" in case:
        _, low, high, _, minsup, _, longest = case["args"]
        result = onp_core.mine(db, (low, high), int(minsup), max_length=int(longest))
        assert (result.single_symbols, result.longer_patterns, result.negative_patterns) == (
            case["single_symbols"],
            case["patterns"],
            case["negative"],
        )
        assert result.supports[result.lengths > 1].sum() == case["support_sum"]
    else:
        assert (len(db), db.size) == (case["sequences"], case["symbols"])


@pytest.mark.parametrize(
    ("typed", "kept", "names"),
    [
        ("er", "", ["ER Sepsis Triage", "ER Triage", "Return ER"]),
        ("ER Sep", "", ["ER Sepsis Triage"]),
        ('"ER Triage" [0,1h] !"ER T', '"ER Triage" [0,1h] !', ["ER Triage"]),
        ("ER [0,2] ¬CRP ret", "ER [0,2] ¬CRP ", ["Return ER"]),
        ("CRP [0,", "CRP [0,", []),
        ('"ER Triage"', '"ER Triage"', []),
    ],
)
def test_completing_a_name(typed, kept, names):
    found = completion(typed, ["Return ER", "CRP", "ER Sepsis Triage", "ER Triage"])
    assert (typed[: found.start], found.names) == (kept, names)


@settings(max_examples=200)
@given(timed_sequences(), parts(), MAYBE, MAYBE, small_gaps(), st.booleans())
def test_a_drawn_window_holds_its_symbol_only_in_an_exception(
    sequences, terms, before, after, gap, wants_exceptions
):
    db = timed_database(sequences)
    pattern = Pattern(
        terms[::2], terms[1::2], checked_gap(in_seconds(gap)), before=before, after=after
    )
    wants_exceptions = wants_exceptions and pattern.negations > 0
    found = (onp_core.exceptions if wants_exceptions else onp_core.match)(db, pattern)
    for index in range(len(found)):
        timeline = timeline_of(found, index)
        assert any(window.is_broken for window in timeline.windows) == wants_exceptions
        for window in timeline.windows:
            inside = {
                place
                for place in timeline.places.tolist()
                if db.codes[place] in window.codes
                and window.start <= timeline.second(place) <= window.stop
            }
            assert inside if window.is_broken else inside <= set(timeline.matched)


def test_tied_runs_stay_within_a_sequence():
    db = timed_database([[("a", 0), ("b", 1), ("c", 1)], [("a", 1), ("b", 2), ("c", 2), ("a", 2)]])
    assert tied_runs(db, 0, 7) == [(1, 3), (4, 7)]
