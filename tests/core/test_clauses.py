"""The clauses after a pattern: by case, by count, allowing and unless."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import Pattern, findings, match, open_project
from onp_core.model.qualified import Excuse, qualified
from onp_core.rules.check import check
from tests import oracle
from tests.logs import spelled_out, typed_log
from tests.processes import with_attribute
from tests.support import AWKWARD_SYMBOLS, ROOT, checked, lines, timed_database, timed_sequences

TERM = st.sampled_from(["a", "b", "c", "ab", "bc"])


@settings(max_examples=600)
@given(timed_sequences(most=6), TERM, TERM, st.data())
def test_clauses_agree_with_the_oracle(sequences, present, absent, data):
    by = data.draw(st.sampled_from(["", "case", "count"]))
    onward, excuses = data.draw(st.booleans()), data.draw(st.booleans())
    before, after = data.draw(st.tuples(st.integers(0, 4), st.integers(0, 4)))
    types = ["x", *(data.draw(st.sampled_from("xy")) for _ in sequences[1:])]
    ends = (None, absent) if onward else (absent, None)
    first, last = min(each[0][1] for each in sequences), max(each[-1][1] for each in sequences)
    if by:
        expected = oracle.by_case(sequences, present, absent, by == "count")
        for verdict, numbers in expected.items():
            own = [
                [at for at, (name, _) in enumerate(sequences[n - 1], 1) if name in present]
                for n in numbers
            ]
            expected[verdict] = [(n, (at[-onward],)) for n, at in zip(numbers, own, strict=True)]
    else:
        observed = [(first, last)] * len(sequences)
        expected = oracle.occasions(sequences, [present], *ends, (0, None), observed)
    broken, kept = (
        [each for each in expected[verdict] if not (excuses and types[each[0] - 1] == "x")]
        for verdict in ("broken", "kept")
    )
    decided = [
        (number, (at,))
        for number, (at,) in broken
        if first + before <= sequences[number - 1][0 if by else at - 1][1]
        and sequences[number - 1][at - 1][1] <= last - after
    ]
    terms = [f"({'|'.join(present)})", "[0s,*]", f"!({'|'.join(absent)})"]
    text = " ".join(terms if onward else terms[::-1]) + (f" by {by}" if by else "")
    text += f" allowing {before}s before allowing {after}s after"
    database = with_attribute(timed_database(sequences), "type", types)
    if excuses and "y" in types:
        chosen = checked(database, f"{text} where type = y")
        assert (list(chosen.misses), list(chosen.kept), chosen.excused) == (decided, kept, 0)
    text += " unless type = x" if excuses else ""
    result = checked(database, text)
    assert (list(result.misses), list(result.kept)) == (decided, kept)
    assert result.undecided == len(broken) - len(decided)
    assert result.out_of + result.undecided + result.excused == sum(map(len, expected.values()))
    assert list(match(database, str(result.rule.pattern))) == decided


@settings(max_examples=300)
@given(timed_sequences(most=6), st.integers(1, 4))
def test_misses_in_a_row_agree_with_a_plain_count(sequences, least):
    database = timed_database(sequences)
    plain, in_runs = (
        checked(database, f"a [0,2s] !b{end}") for end in ("", f" when {least} in a row")
    )
    missed, kept = (
        [sequences[number - 1][at - 1][1] for number, (at,) in found]
        for found in (plain.misses, plain.kept)
    )

    def run_of(time):
        spans = (sorted((time, other)) for other in missed)
        return sum(not any(first <= each <= last for each in kept) for first, last in spans)

    expected = [
        miss for miss, time in zip(plain.misses, missed, strict=True) if run_of(time) >= least
    ]
    assert list(in_runs.misses) == expected
    assert in_runs.excused == plain.broken - len(expected)


@pytest.mark.parametrize(
    "text",
    [
        "admit [0s,*] ¬(release|transfer) by case allowing 140d after",
        "¬b[0,*]a by count",
        "when [0,1h] ¬where when 20 in a row where n = 3",
        'a[0,*]¬bc unless "case:type" = (shop|"< 30") unless n = 3',
        "¬by [0s,*] unless by case allowing 90min before",
        "by [0,*] ¬allowing unless",
        "a [0,*] ¬by case",
    ],
)
def test_clauses_are_written_as_they_are_read(text):
    pattern = Pattern.parse(text)
    assert Pattern.parse(str(pattern)) == pattern == pickle.loads(pickle.dumps(pattern))
    assert str(pattern) == text.replace('(shop|"< 30")', '("< 30"|shop)')


def test_awkward_names_in_an_excuse():
    excuse = Excuse('a "b" = c', tuple(sorted([*AWKWARD_SYMBOLS, "by case"])))
    pattern = qualified(Pattern.parse("a[0,*]!b"), unless=(excuse,))
    assert Pattern.parse(str(pattern)) == pattern
    assert type(qualified(pattern, unless=())) is Pattern


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a[0,2]!b by case", "a gap with no limits"),
        ("a[0,*]!bc by count", "one present and one absent"),
        ("a[0,*]!b by case by count", "in one way only"),
        ("a[0,*]!b by cases", "Expected by case, by count"),
        ("a[0,*]!b allowing 3d", "and a side"),
        ("a[0,*]!b allowing 3y after", "a time in s, min"),
        ("a[0,*]!b allowing 3d after", "the data has no times"),
        ("a[0,*]!b unless type", "one attribute and ="),
        ("a[0,*]!b unless colour = red", "no attribute 'colour'"),
        ("a[0,*]!b unless type = z", "no value 'z'"),
    ],
)
def test_a_bad_clause_names_the_cause(onp, write, text, cause):
    rows = [(case, step, "xy"[case]) for case in range(2) for step in "abc"]
    path = write(lines("case,step,type", rows), "log.csv")
    options = ("--group", "case", "--value", "step", "--attributes", "type")
    onp("match", path, text, *options).refused(cause)


def test_the_command_says_what_was_excused_and_what_empty_gaps_add(onp, write):
    cases = {"ac x": 3, "adc y": 2, "ac y": 1, "abc y": 4}
    rows = [
        (at, step, case[-1]) for at, case in enumerate(spelled_out(cases)) for step in case[:-2]
    ]
    path = write(lines("case,step,type", rows), "log.csv")
    options = ("--group", "case", "--value", "step", "--attributes", "type")
    assert "1 more with --empty-gaps" in onp("match", path, "a[0,*]!bc unless type=x", *options).err
    ran = onp("match", path, "a[0,*]!b by case unless type=x", *options)
    assert len(ran.rows) == 3
    assert "3 occasions excused" in ran.err


def test_a_rule_is_read_out_with_its_clauses():
    database = typed_log({"abc web": 3, "ac shop": 2})
    assert checked(database, "a[0s,*]!b by case allowing 1d after unless type = shop").sentence == (
        "A case with “a” and no “b”, unless type = shop. "
        "It is undecided in the last day of the data."
    )
    assert (
        checked(database, "!b[0s,*]c by count").sentence == "A case with “c” more often than “b”."
    )


def test_the_version_6_fixture_keeps_its_clauses_and_what_was_dismissed(onp):
    """Shop orders need no confirmation. The unshipped orders were dismissed."""
    path = ROOT / "tests" / "fixtures" / "version6.onp"
    project = open_project(path)
    (star,) = project.stars
    assert str(star.pattern) == "order [0,*] ¬confirm pay unless channel = shop"
    assert check(star.rule, project.database).broken == 12
    assert [str(each.pattern) for each in project.dismissed] == ["pay [0,*] ¬ship"]
    assert len(findings(project.database)) == 2
    ran = onp("findings", path)
    assert [row["pattern"] for row in ran.rows] == [str(star.pattern)]
    assert "1 finding dismissed." in ran.err
