"""What an absence goes with: an outcome, a time or an attribute."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from onp_resources import samples

from onp_core import InputError, SequenceDatabase, findings, load, match
from onp_core.findings.absences import Outlook
from onp_core.mining.matching import Matcher
from onp_core.model.gaps import checked_gap
from onp_core.results.circumstances import circumstances
from onp_core.results.outcome import Rate, choose_outcome
from onp_core.rules.mostly import profile_of
from onp_core.rules.waits import Lookout
from tests import processes, trials
from tests.support import checked, in_seconds, raw, timed_database, timed_sequences

PERMITS = {"group": "case:concept:name", "time": "time:timestamp", "value": "concept:name"}
CREDIT = samples()[2]
CREDIT_OPTIONS = ("--columns", "month_1:month_24", "--group", "customer", "--cuts=-1,0,1")


def test_a_planted_link_comes_first():
    assert trials.links_first(range(500, 512))[0] >= 11


@pytest.mark.parametrize("depends_on", ["nothing", "length"])
def test_an_outcome_that_no_absence_explains_gives_no_finding(depends_on):
    assert trials.false_links(depends_on, range(500, 512))[0] <= 1


def test_a_link_is_found_where_the_skip_is_all_that_makes_a_case_shorter():
    skips = np.arange(400) % 5 == 0
    database = SequenceDatabase.from_sequences("ac" if skip else "abc" for skip in skips)
    late = np.where(np.random.default_rng(0).random(400) < 0.1 + 0.5 * skips, "yes", "no")
    (finding,) = findings(processes.with_attribute(database, "late", late), outcome="late")
    assert str(finding.pattern) == "a[0,*]¬bc"
    assert finding.rates.with_pattern == ((late[skips] == "yes").sum(), 80)


@pytest.mark.parametrize("planted", ["channel", "weekday", "period"])
def test_a_planted_concentration_is_named(planted):
    assert trials.mostly_named(planted, range(500, 540))[0] >= 38


def test_no_concentration_is_named_where_there_is_none():
    assert trials.mostly_named(None, range(500, 600))[0] <= 5


def test_the_shares_of_a_concentration_by_plain_counting():
    database, _ = processes.mostly_trial(3, "weekday")
    result = checked(database, "order [0s,*] !confirm pay")
    found, profile = result.misses, profile_of(result, circumstances(database))
    orders = set(np.flatnonzero(database.codes == database.code_of["order"]).tolist())
    groups = (set(found.starts.tolist()), orders - set(found.starts.tolist()))
    shares = [np.mean([database.times[at].item().weekday() >= 5 for at in each]) for each in groups]
    assert profile.mostly == "mostly on Saturday and Sunday ({:.0%}; {:.0%} otherwise)".format(
        *shares
    )


@given(timed_sequences(most=3), st.sampled_from([(0, None), (0, 2), (1, 3)]), st.booleans())
def test_the_search_flags_the_sequences_that_match_finds(sequences, limits, in_time):
    database = timed_database(sequences * 30).with_ties_sorted()
    gap = checked_gap(in_seconds((0, limits[1])) if in_time else limits)
    onward, backward = (
        Outlook(Lookout(Matcher(database), "a", in_time, way), list("abc")) for way in (True, False)
    )
    families = [*onward.between("b", gap), *onward.between("a", gap)]
    if not gap.low:
        families += [*onward.open_end(gap), *backward.open_end(gap)]
    for family in families:
        for row, absent in enumerate(family.absent):
            if not (in_time and absent == family.closer):
                found = match(database, family.pattern(row, True), empty_gaps=True)
                assert set(family.sequences[family.has[row]]) == set(found.sequences)


def test_wilsons_interval():
    assert Rate(81, 263).interval == pytest.approx((0.2553, 0.3662), abs=1e-4)
    assert Rate(0, 20).interval == pytest.approx((0, 0.1611), abs=1e-4)


def test_the_credit_sample(onp):
    labels = ("--labels", CREDIT.binning["labels"])
    first, *_ = onp("findings", CREDIT.path, *CREDIT_OPTIONS, *labels, "--outcome", "default").rows
    assert (first["kind"], first["pattern"]) == ("outcome", "overdue [2,2] ¬punctual overdue")
    assert float(first["with_low"]) > float(first["otherwise_high"])
    counts = f"{first['with_cases']} of {first['with_total']}"
    assert counts in first["sentence"]
    matched = onp(
        "match", CREDIT.path, first["pattern"], *CREDIT_OPTIONS, *labels, "--outcome", "default=yes"
    )
    assert counts in matched.err


@pytest.mark.parametrize(
    ("name", "reading", "outcome", "pattern", "counts"),
    [
        (
            "credit.csv",
            {"columns": "PAY_6,PAY_5,PAY_4,PAY_3,PAY_2,PAY_0", "cuts": [0, 1, 2]},
            "default payment next month",
            "a[1,2]!ac",
            ((1126, 2095), (1438, 3536)),
        ),
        (
            "bike_hours.csv",
            {"time": "dteday,hr", "value": "cnt", "split": "day", "bins": "quantile:5"},
            "workingday",
            "c[4,4]!ee",
            ((159, 159), (56, 175)),
        ),
    ],
)
def test_the_public_data(name, reading, outcome, pattern, counts):
    database = load(raw(name), attributes=[outcome], **reading)
    assert checked(database, pattern).rates(choose_outcome(database, outcome)) == counts
    assert {each.kind for each in findings(database, outcome=outcome)} == {"outcome"}


def table(outcomes):
    lines = (f"{case},{step},{outcome}\n" for case, outcome in enumerate(outcomes) for step in "ab")
    return "case,step,result\n" + "".join(lines)


@pytest.mark.parametrize(
    ("outcomes", "chosen", "reason"),
    [
        (["won"] * 50, "result", "only one value"),
        ([f"r{number}" for number in range(50)], "result", "different value for nearly every case"),
        (["won", "lost"] * 6, "result", "too few cases"),
        (["won"] * 47 + ["lost"] * 3, "result", "too few to compare"),
        (["won", "lost"] * 25, "result=drawn", "no value 'drawn'"),
        (["won", "lost"] * 25, "step", "mined"),
        (["won", "lost"] * 25, "nowhere", "'nowhere'"),
        (["won", "lost"] * 25, "weekend", "needs times"),
    ],
)
def test_a_bad_outcome_is_refused_with_the_reason(onp, write, outcomes, chosen, reason):
    path = write(table(outcomes), "log.csv")
    onp("findings", path, "--group", "case", "--value", "step", "--outcome", chosen).refused(reason)


def test_unknown_outcomes_are_left_out_and_counted(onp, write):
    path = write(table(["won", "lost"] * 25 + [""] * 7), "log.csv")
    ran = onp(
        "match", path, "a[0,0]b", "--group", "case", "--value", "step", "--outcome", "result=won"
    )
    assert "unknown: 7." in ran.err
    assert "25 of 50" in ran.err


def test_one_long_series_is_offered_a_split_and_then_has_weekends(onp):
    options = (samples()[0].path, "--time", "time", "--value", "vehicles", "--bins", "quantile:4")
    onp("findings", *options, "--outcome", "weekend").refused("--split day")
    assert (
        "in 104 of 365" in onp("findings", *options, "--outcome", "weekend", "--split", "day").err
    )


def test_python_names_the_cure_for_a_column_that_was_not_kept():
    database = load(CREDIT.path, **CREDIT.reading, **CREDIT.binning)
    with pytest.raises(InputError, match="attributes="):
        findings(replace(database, attributes=()), outcome="default")


def test_what_merely_goes_with_the_first_symbol_is_not_named():
    database = load(raw("permit_events.csv"), attributes=["org:group"], **PERMITS)
    found = checked(
        database,
        '"T02 Check confirmation of receipt" [0,*] "T04 Determine confirmation of receipt"',
    )
    assert "org:group" not in profile_of(found, circumstances(database)).mostly


@pytest.mark.parametrize("kind", [str, int])
@pytest.mark.parametrize(
    ("yes", "no", "subject"),
    [("1", "0", "“left”"), ("1", "2", "“left = 1”"), ("positive", "negative", "“left = positive”")],
)
def test_a_value_that_never_comes_in_a_case_is_linked_to_its_outcome(kind, yes, no, subject):
    random = np.random.default_rng(0)
    months = random.choice([0, 1, 2], (900, 6), p=[0.6, 0.25, 0.15])
    lacks = (months != 2).all(axis=1)
    left = random.random(900) < np.where(lacks, 0.6, 0.1)
    cells = months if kind is int else np.array(["none", "call", "upgrade"])[months]
    table = pl.DataFrame(cells, orient="row").with_columns(left=np.where(left, yes, no))
    bins = {"bins": "auto"} if kind is int else {}
    first = findings(load(table, columns="1:6", attributes="left", **bins), outcome="left")[0]
    assert first.pattern.by == "case"
    assert first.brief.startswith(f"{subject} is more common in cases with ")
    has_anchor = (cells.astype(str) == first.pattern.symbols[0]).any(axis=1)
    assert first.rates == tuple(
        ((each & left).sum(), each.sum()) for each in (has_anchor & lacks, has_anchor & ~lacks)
    )


def test_an_optional_step_that_is_lucky_does_not_become_the_anchor():
    assert trials.links_first([40_058, 40_071]) == (2, 2)
