"""Rules and `check`, with alternatives, against the oracle."""

import pickle
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import onp_core
from onp_core import InputError, Pattern, load, match
from onp_core.mining.trace import explain
from onp_core.model.completion import completion
from onp_core.model.gaps import checked_gap
from onp_core.model.pattern import any_of
from onp_core.results.evidence import held_words
from onp_core.rules.check import Checked, check, check_occasions
from onp_core.rules.rule import Rule
from tests import oracle
from tests.support import (
    AWKWARD_SYMBOLS,
    checked,
    in_seconds,
    raw,
    small_gaps,
    timed_database,
    timed_sequences,
)

TERM = st.sampled_from(["a", "b", "c", "a", "b", "c", "ab", "bc", "ca"])
ABSENT = st.one_of(st.none(), TERM)


@st.composite
def rules_on_data(draw):
    """The database and the rule, then what the oracle says of them."""
    sequences, limits = draw(timed_sequences(most=3)), draw(small_gaps())
    terms = [draw(TERM)]
    for _ in range(draw(st.integers(0, 2))):
        terms += [draw(ABSENT), draw(TERM)]
    before, after = (draw(st.one_of(st.none(), ABSENT)) for _ in range(2))
    in_time, is_log, empty_gaps = (draw(st.booleans()) for _ in range(3))
    strong = draw(st.sampled_from([(), (), ("c",)]))
    spans = [(events[0][1], events[-1][1]) for events in sequences]
    whole = (min(first for first, _ in spans), max(last for _, last in spans))
    observed = [(whole if is_log else span) if in_time else None for span in spans]
    *parts, first, last = (term and any_of(term) for term in (*terms, before, after))
    gap = checked_gap(in_seconds(limits) if in_time else limits)
    pattern = Pattern(tuple(parts[::2]), tuple(parts[1::2]), gap, True, first, last)
    expected = oracle.occasions(
        sequences, terms, before, after, limits, observed, empty_gaps, strong
    )
    return timed_database(sequences, is_log), Rule(pattern, empty_gaps, strong), expected


@settings(max_examples=1500)
@given(rules_on_data())
def test_check_agrees_with_the_oracle_and_with_match(case):
    database, rule, expected = case
    result = check(rule, database)
    assert list(result.misses) == expected["broken"]
    assert list(result.kept) == expected["kept"]
    starts = [
        database.offsets[at - 1] + positions[0] - 1 for at, positions in expected["undecided"]
    ]
    assert result.misses.undecided_starts.tolist() == starts
    assert result.out_of + result.undecided == sum(map(len, expected.values()))
    again = match(database, str(rule.pattern), empty_gaps=rule.empty_gaps, strong=rule.strong)
    assert list(again) == expected["broken"]


@settings(max_examples=300)
@given(rules_on_data())
def test_the_explained_match_accepts_what_check_finds(case):
    database, rule, _ = case
    found = check(rule, database).misses
    for index in range(len(found)):
        accepted = [move.path for move in explain(found, index).moves if move.kind == "accept"]
        assert accepted == list(map(tuple, found.places[found.sequences == found.sequences[index]]))


@given(timed_sequences(), st.sampled_from(["(a|b)[0,2]!(a|b)c", "c[0,3s]!(a|b)", "(a|b)[1,*]c"]))
def test_alternatives_count_as_if_they_were_merged(sequences, text):
    merged = [[(name.replace("b", "a"), time) for name, time in events] for events in sequences]
    for find in (match, onp_core.exceptions):
        as_one = find(timed_database(merged), text.replace("(a|b)", "a"))
        assert list(find(timed_database(sequences), text)) == list(as_one)


def test_a_negation_that_makes_room_for_more_matches_is_never_more_than_all():
    database = load(["ababaa"], alphabet="c")
    result = checked(database, "a[0,2]b[0,2]!ca", empty_gaps=False)
    assert (len(match(database, "a[0,2]b[0,2]a")), result.broken, result.out_of) == (1, 2, 2)
    assert held_words(945, 940).startswith("on all 940 occasions, and 5 more fit in")


@pytest.mark.parametrize(
    "text",
    [
        '"Admission NC" [0,30d] ¬("Release A"|"Release B")',
        "(A|B)[0,2]¬(G|T)C",
        "¬(login|signup) [0,0.000001s] (pay|refund)",
    ],
)
def test_alternatives_are_written_as_they_are_read(text):
    pattern = Pattern.parse(text)
    assert str(pattern) == text
    assert pickle.loads(pickle.dumps(pattern)) == pattern


def test_alternatives_are_a_set_and_no_symbol_of_that_name():
    assert Pattern.parse("( b | a | b )") == Pattern.parse("(a|b)") != Pattern.parse('"(a|b)"')
    assert Pattern.parse("(a)") == Pattern.parse("a")
    awkward = Pattern((any_of([*AWKWARD_SYMBOLS, "a|b", ")"]),), (), (0, 0))
    assert Pattern.parse(str(awkward)).mentions == {*AWKWARD_SYMBOLS, "a|b", ")"}
    assert completion("pay [0,2] !(ship|ref", ["refund", "ship"]) == (17, ["refund"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a[0,2]!(b|c", "Expected | or )"),
        ("a[0,2]!(b|)", "Expected a symbol"),
        ("()", "Expected a symbol"),
        ("(a|(b|c))", "Expected a symbol"),
        ("(a|x)", "no symbol 'x'"),
    ],
)
def test_bad_alternatives_name_the_cause(onp, write, text, cause):
    onp("match", write("abc\n"), text).refused(cause)


def test_the_releases_of_the_sepsis_log():
    releases = "|".join(f'"Release {letter}"' for letter in "ABCDE")
    assert len(match(load(raw("sepsis.xes.gz")), f'"Admission NC" [0,30d] !({releases})')) == 43


def test_rules_that_count_alike_are_equal():
    for text, differs in (("a[0,2]!bc", True), ("a[1,2]!bc", False), ("a[0,2d]!bc", False)):
        assert (Rule(Pattern.parse(text), True) != Rule(Pattern.parse(text), False)) == differs


def test_a_rule_goes_by_what_its_symbols_stood_for():
    values = [1, 5, 9, 1, 9] * 3
    rule = Rule(Pattern.parse("a[0,1]!bc")).made_on(load(values, cuts=[3, 7]))
    result = check(rule, load(values, cuts=[3, 7], labels=["c", "mid", "a"]))
    assert (str(result.rule.pattern), result.broken, result.out_of) == ("c [0,1] ¬mid a", 3, 6)
    with pytest.raises(InputError, match="other symbols or bins"):
        check(rule, load(values, cuts=[6, 7]))


class OnMondays(Pattern):
    """Stands for a pattern whose occasions are not events."""


@check_occasions.register
def _on_mondays(pattern: OnMondays, rule, matcher):
    found = matcher.find(pattern, rule.match_rules)
    return Checked(
        rule, replace(found, places=found.places[:1]), replace(found, places=found.places[1:])
    )


def test_a_pattern_of_another_type_brings_its_own_occasions():
    database = load(["ab"] * 3)
    rule = Rule(OnMondays(("a", "b"), (None,), (0, 1)))
    for each in (rule, rule.made_on(database)):
        assert (check(each, database).broken, check(each, database).out_of) == (1, 3)
