"""On a log, the findings are deviations and not choices."""

import random
import re

import numpy as np
import pytest

from onp_core import findings, load, match
from onp_core.findings.worst_cases import Steps, marked_case
from onp_core.model.pattern import any_of
from tests import processes, trials
from tests.logs import (
    DAY,
    listed,
    log_of,
    now_and_then_a_year,
    slow_step,
    spelled_out,
    typed_log,
    weeks,
)
from tests.support import lines, raw, timed_database


def untimed(counts):
    return load(spelled_out(counts))


@pytest.fixture(params=[log_of, untimed])
def log(request):
    return request.param


def test_another_branch_is_expected_too(log):
    (finding,) = findings(log({"abc": 700, "axc": 150, "ayc": 30, "ac": 20}))
    assert (finding.pattern.negated, finding.support, finding.out_of) == ([any_of("bxy")], 20, 900)
    assert "with no “b”, “x” or “y” between." in finding.headline
    assert "In 180 cases another of these came instead of “b”" in finding.remarks


@pytest.mark.parametrize("others", [20, 100, 400])
def test_a_choice_alone_is_no_finding(log, others):
    assert not listed(log({"abcd": 800, "axcd": others}))


def test_another_branch_within_the_runs_of_one_sequence():
    runs = "".join(spelled_out({"abcd": 800, "axcd": 120, "acd": 25}))
    assert listed(load([runs])) == [(any_of("bx"), 25)]


def test_one_more_test_without_its_partner_is_no_skip(log):
    counts = {"sabctuz": 400, "sabctutuz": 300, "sabctututuz": 200, "sabctuttuz": 150}
    assert not listed(log(counts | {"sabctuutuz": 100}))


def test_a_case_that_repeats_the_anchor_is_one_miss(log):
    finding = findings(log({"abc": 300, "aabc": 100, "aaacc": 12}))[0]
    assert (finding.support, finding.out_of) == (12, 412)
    assert finding.headline == "In 12 of 412 cases, “c” came with no “b” at all."


def test_a_step_in_another_order_is_no_skip(log):
    assert not listed(log({"abcd": 400, "acbd": 12}))


def test_the_runs_of_a_customer_are_judged_each_for_itself():
    runs = spelled_out({"abc": 970, "ac": 30})
    cases = ["s" + "".join(runs[at : at + 10]) for at in range(0, 1000, 10)]
    (finding,) = findings(load(cases))
    blamed = sum("ac" in case for case in cases)
    assert finding.headline == (
        f"In {blamed} of 100 cases, “a” was followed by “c” with no “b” between, "
        "on 30 of 1,000 occasions in all."
    )
    assert not finding.is_common


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("spread", [0.5, 1, 1.3])
def test_a_slow_last_step_is_not_missing(seed, spread):
    assert not listed(slow_step(seed, lambda rng: 30 * rng.lognormal(0, spread), count=4000))


@pytest.mark.parametrize("days_of", [now_and_then_a_year, lambda rng: weeks(rng) / 5])
def test_lost_steps_are_found_beside_slow_ones(days_of):
    database = slow_step(2, days_of, lost=0.03)
    (finding,) = findings(database)
    assert finding.support + finding.undecided == np.count_nonzero(database.lengths == 3)
    assert finding.support >= 15
    assert re.search(
        rf"Set aside: {finding.undecided} more from the last \d+ days", finding.remarks
    )


def test_an_unfinished_last_stretch_is_set_aside_and_a_bad_month_is_not():
    def lost(days):
        return log_of(["abc" if day in days else "abcd" for day in range(600)])

    (finding,) = findings(lost({*range(10, 400, 30), *range(570, 600)}))
    assert (finding.support, finding.undecided) == (13, 30)
    assert listed(lost(range(450, 480))) == [("d", 30)]


def test_cases_that_began_before_the_log_have_skipped_nothing():
    database = slow_step(0, lambda rng: rng.uniform(10, 30), last_start=360)
    is_seen = database.times >= np.datetime64(100, "D")
    lengths = np.add.reduceat(is_seen, database.offsets[:-1], dtype=int)
    later = database.pieces((database.offsets[1:] - lengths)[lengths > 0], lengths[lengths > 0])
    assert np.count_nonzero(later.lengths == 1) > 50
    assert not listed(later)


def test_cases_that_a_span_cuts_have_skipped_nothing(write):
    rows = [
        (f"c{case}", np.datetime64("2024-01-01") + case // 4 + 9 * at, step)
        for case in range(800)
        for at, step in enumerate("abcd")
        if step != "c" or case % 20
    ]
    reading = {"group": "case", "time": "time", "value": "step"}
    path = write(lines("case,time,step", rows), "log.csv")
    (finding,) = findings(load(path, from_="2024-02-01", to="2024-06-15", **reading))
    assert finding.pattern.negated == ["c"]
    assert {
        int(name[1:]) % 20 for name in finding.checked.database.names[finding.occurrences.sequences]
    } == {0}


def test_a_type_of_case_is_excused_and_said_to_be():
    database = typed_log({"abc web": 700, "ac web": 20, "ac shop": 290, "abc shop": 10})
    (finding,) = findings(database)
    assert str(finding.pattern) == "a[0s,*]¬bc unless type = shop"
    assert (finding.support, finding.out_of) == (20, 720)
    assert "It is expected unless type = shop, which excuses 300 cases." in finding.sentence
    assert len(match(database, str(finding.pattern))) == 20
    assert not listed(typed_log({"abc web": 700, "ac shop": 60}))


def test_types_of_two_attributes_are_both_excused():
    kinds = spelled_out(
        {"abc web new": 900, "ac web new": 20, "ac shop new": 90, "ac web gold": 60}
    )
    cases, channels, tiers = zip(*map(str.split, kinds), strict=True)
    database = processes.with_attribute(log_of(cases), "channel", channels)
    (finding,) = findings(processes.with_attribute(database, "tier", tiers))
    assert str(finding.pattern) == "a[0s,*]¬bc unless channel = shop unless tier = gold"
    assert finding.support == 20


def test_amounts_below_a_limit_are_excused_up_to_the_range_that_holds_it():
    amounts = np.random.default_rng(0).uniform(0, 1000, 2000).round(2)
    rows = [
        {"case": case, "step": step, "amount": amount}
        for case, amount in enumerate(amounts.tolist())
        for step in ("abc" if amount > 300 and case % 40 else "ac")
    ]
    (finding,) = findings(load(rows, group="case", value="step", attributes=["amount"]))
    assert finding.support >= 25
    assert all(case % 40 == 0 for case in finding.occurrences.sequences)


@pytest.mark.parametrize("name", ["Variant", "case:variant", "(case)_variant", "Variant index"])
def test_a_column_that_numbers_the_paths_neither_excuses_nor_explains(name):
    (finding,) = findings(typed_log({"abc 1": 600, "ac 2": 30}, name))
    assert (finding.support, finding.mostly) == (30, "")


@pytest.mark.parametrize("name", ["product", "product_variant", "customer_status"])
def test_each_of_many_types_may_have_a_path_of_its_own(name):
    paths = {"ac 0": 30} | {f"a{'b' * count}c {count}": 100 for count in range(1, 7)}
    assert not listed(typed_log(paths, name))


def test_a_status_excuses_the_cancelled_and_not_the_stuck():
    counts = {"abcd done": 900, "abc shipped": 30, "abc Cancelled": 8, "abcd Cancelled": 3}
    finding = findings(typed_log(counts, "order_status"))[0]
    assert str(finding.pattern) == "c[0s,*]¬d unless order_status = Cancelled"
    assert (finding.support, finding.out_of) == (30, 930)


def test_cases_under_way_at_the_start_have_skipped_nothing_however_late_they_end():
    whole = [[(step, (day + at) * DAY) for at, step in enumerate("abc")] for day in range(600)]
    under_way = [[("b", 0), ("c", (20 + 9 * case) * DAY)] for case in range(30)]
    waiting = [[("x", 0), ("c", (20 + 9 * case) * DAY)] for case in range(30)]
    assert not listed(timed_database(whole + under_way + waiting))


def test_a_step_that_always_comes_twice_is_in_balance_with_nothing(log):
    assert not listed(log({"sbbaaz": 700, "sbbaz": 300, "sbbaaaz": 30}))


def test_an_occasional_step_does_not_call_for_an_optional_one(log):
    assert not listed(log({"abz": 1500, "az": 700, "abxz": 330, "axz": 13}))


def test_steps_of_one_date_are_given_no_order():
    finding = findings(log_of({"abcd": 400, "acd": 20}, seconds=0))[0]
    assert re.fullmatch(
        r"In 20 of 420 cases, “.” came with no “b” at the same time or later\.", finding.sentence
    )


def test_a_step_that_only_a_few_need():
    assert listed(typed_log({"abc phone": 240, "ac phone": 10, "ac web": 750})) == [("b", 10)]


def test_the_second_orders_of_a_few_customers_are_judged_too():
    found = findings(untimed({"abcd": 1500, "acd": 40, "abcdabcd": 300, "abcdacd": 20}))
    assert [(each.pattern.negated, each.support) for each in found] == [(["b"], 60)]


def test_balance_takes_in_the_cases_that_have_none(log):
    counts = {"socz": 900, "sococz": 300, "soz": 35, "socoz": 20}
    assert listed(log(counts)) == [("c", 55)]


def test_a_rare_step_among_the_misses_is_named(log):
    finding = findings(log({"abcd": 2500, "acd": 20, "axcd": 18}))[0]
    assert "18 of them have “x”, which is rarer in the others." in finding.remarks


def test_each_statement_beneath_a_finding_is_another(log):
    finding = findings(log({"abcd": 400, "axcd": 400, "acd": 20}))[0]
    patterns = [each.pattern for each in (finding, *finding.similar)]
    assert len(set(patterns)) == len(patterns) > 1


def test_a_miss_is_marked_where_the_step_was_due():
    found = findings(untimed({"abcd": 300, "acbd": 300, "aacbd": 9, "abc": 20}))
    case = int(found[0].occurrences.sequences[0])
    assert marked_case(found, case, 50)[-1] is found[0]


def test_a_type_is_excused_in_runs_too():
    runs = spelled_out({"abcd": 1940, "acd": 60})
    cases = ["".join(runs[at : at + 10]) for at in range(0, 2000, 10)] + ["acd" * 10] * 20
    database = processes.with_attribute(load(cases), "type", ["web"] * 200 + ["shop"] * 20)
    (finding,) = findings(database)
    assert (finding.support, finding.checked.excused) == (60, 200)


def test_many_early_exits_are_a_choice_and_a_few_are_not(log):
    assert not listed(log({"abcdz": 800, "abz": 200}))
    assert [support for _, support in listed(log({"abcdz": 800, "abz": 20}))] == [20]


def test_an_early_rejection_is_no_skip_although_most_are_rejected_later(log):
    assert not listed(log({"abcx": 700, "abcy": 200, "ax": 50}))


def test_a_case_with_too_few_of_a_step(log):
    rng = random.Random(0)
    counts = {"s" + "o" * n + "c" * n + "z": rng.randint(150, 250) for n in (1, 2, 3, 4)}
    (finding,) = findings(log(counts | {"sooocz": 9, "soocz": 11, "soz": 2}))
    assert (
        finding.headline
        == f"In 22 of {sum(counts.values()) + 22} cases, “o” came more often than “c”."
    )
    assert len(match(finding.checked.database, str(finding.pattern))) == 22


def test_a_common_finding_stands_last_and_blames_no_case(log):
    found = findings(log({"abcde": 4000, "abc": 800, "acde": 8}))
    assert [(each.support >= 790, each.is_common) for each in found] == [
        (False, False),
        (True, True),
    ]
    assert found[1].sentence.startswith("Common: in ")
    assert found.to_frame()["common"].to_list() == [False, True]
    assert found.to_frame()["cases"][1] is None
    assert len(found.to_frame("worst")) == 8


@pytest.mark.parametrize("at", [0, 200, 400])
def test_a_few_cases_that_stop_are_found_wherever_they_stand(at):
    cases = ["abcd"] * 400
    cases[at:at] = ["ab"] * 10 + ["a"] * 8
    found = findings(load(cases))
    assert sorted(each.support for each in found) == [8, 10]
    assert "they cannot be told from cases that are still running" in found[0].sentence


def test_many_that_stop_at_any_stage_are_taken_to_be_running():
    found = findings(untimed({"abcde": 800, "abcd": 50, "abc": 50, "ab": 50, "a": 50}))
    assert not found
    assert any("20% of the cases stop early" in note for note in found.notes)


def test_the_worst_cases_and_their_marks(onp, write):
    cases = ["abbcde"] * 400 + ["acde"] * 20 + ["abbce"] * 15 + ["ace"] * 2
    rows = onp("findings", write("\n".join(cases)), "--table", "worst").rows
    assert [row["sequence"] for row in rows[:2]] == ["436", "437"]
    assert [row["broken"] for row in rows] == ["2"] * 2 + ["1"] * 35
    assert sorted(rows[0]["missing"].split("; ")) == ["no b", "no d"]
    found = findings(load(cases))

    def spelling(case):
        parts = marked_case(found, case, 50)
        return [
            f"no {part.pattern.negated[0]}"
            if not isinstance(part, Steps)
            else part.symbol * part.times
            for part in parts
        ]

    assert spelling(436) == ["a", "no b", "c", "no d", "e"]
    assert spelling(425) == ["a", "bb", "c", "no d", "e"]


def test_a_long_case_is_folded_and_loses_no_event():
    runs = spelled_out({"abcd": 3000, "acd": 90})
    found = findings(load(["".join(runs)]))
    parts = marked_case(found, 0, 200)
    assert len(parts) < 230
    assert sum(part.times for part in parts if isinstance(part, Steps)) == found.database.size


def test_a_card_names_the_latest_cases():
    database = log_of(["ac" if day % 50 == 7 else "abc" for day in range(400)])
    assert findings(database)[0].cases_line == "Cases: 358, 308, 258, 208, 158 and 3 more."


def test_no_table_has_a_row_where_nothing_is_found():
    assert findings(load(["abc"] * 50)).to_frame("worst").shape == (0, 4)


# For each log: the anchor, the first absent step, and the cases. Then what must not be absent.
PUBLIC = {
    "sepsis.xes.gz": (
        [("Admission NC", "Release A", 25, 800), ("Admission NC", "IV Antibiotics", 19, 709)],
        r'¬"Release A"|CRP.*Leucocytes|Leucocytes.*CRP',
    ),
    "road_fines.xes.gz": (
        [
            ("Receive Result", "Send Appeal", 43, 999),
            ("Appeal to Judge", "Insert Fine Notification", 17, 555),
            ("Send Fine", "Payment", 17_572, 101_127),
        ],
        r'¬Payment|¬"Send for',
    ),
    "purchases.xes.gz": (
        [
            ("Record Invoice", "Vendor creates invoice", 66, 9483),
            ("Remove Payment Block", "Record Goods Receipt", 88, 4319),
        ],
        r'¬\(?"Clear Invoice',
    ),
    "incidents.xes.gz": ([("Completed+resolved", "Accepted+in progress", 18, 5663)], "¬.Completed"),
    "repairs.xes.gz": ([], "."),
    "permit_events.csv": (
        [("T02", "T04", 13, 1316), ("T06", "T10", 26, 1309), ("Confirmation", "T02", 115, 1431)],
        "¬.T05",
    ),
}


@pytest.mark.parametrize("name", PUBLIC)
def test_public_logs_with_no_options(onp, name):
    wanted, unwanted = PUBLIC[name]
    rows = onp("findings", raw(name)).rows
    for anchor, step, misses, cases in wanted:
        figures = f"{misses:,} of {cases:,} cases"
        (row,) = (row for row in rows if figures in row["sentence"])
        assert f"“{anchor}" in row["sentence"]
        assert re.search(rf'¬\(?"?{re.escape(step)}', row["pattern"])
        assert (row["common"] == "true") == (misses > cases / 10)
    assert not [row["pattern"] for row in rows if re.search(unwanted, row["pattern"])]
    for row in rows if name == "sepsis.xes.gz" else ():
        matched = onp("match", raw(name), row["pattern"], "--empty-gaps").rows
        assert len({each["sequence"] for each in matched}) == len(matched) == int(row["support"])


def test_the_labelled_hdfs_log():
    files = raw("hdfs_normal.txt"), raw("hdfs_abnormal.txt")
    precision, f1 = np.mean([trials.hdfs_scores(*files, seed) for seed in range(3)], axis=0)
    assert precision >= 0.85
    assert f1 >= 0.7
