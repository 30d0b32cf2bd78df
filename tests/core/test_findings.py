"""Findings: that they are true, not chance, and fair to unfinished cases."""

import random
import re
from dataclasses import replace

import numpy as np
import pytest
from onp_resources import samples

from onp_core import CancelledError, InputError, SequenceDatabase, findings, load, match
from onp_core.findings import thresholds
from tests import oracle, processes, trials
from tests.support import raw, read_csv, timed_database

ORDERS = samples()[-1]
ORDER_OPTIONS = ("--group", "customer", "--time", "time", "--value", "event")


def figures(found):
    return [(str(each.pattern), each.support, each.out_of) for each in found]


def test_planted_skips_are_in_the_top_five_with_their_cases():
    hits, planted = trials.skips_found(range(500, 530))
    assert planted >= 35
    assert hits >= 0.88 * planted


def test_no_compulsory_step_is_blamed_where_nothing_is_skipped():
    assert trials.false_skips(range(500, 520)) == (0, 20)


@pytest.mark.parametrize("make", [processes.noise_events, processes.smooth_noise])
def test_noise_gives_no_findings(make):
    assert trials.findings_in_noise(make, range(500, 520))[0] <= 1


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.title)
def test_each_samples_planted_absence_comes_first(sample):
    first = findings(load(sample.path, **sample.reading, **sample.binning))[0]
    assert str(first.pattern) == sample.planted


def test_the_order_log_by_plain_counting():
    cases = {}
    for row in read_csv(ORDERS.path):
        cases.setdefault(row["customer"], []).append(row["event"])
    paid = [events for events in cases.values() if "pay" in events]
    unconfirmed, unshipped = findings(load(ORDERS.path, **ORDERS.reading))
    assert (unconfirmed.support, unconfirmed.out_of) == (
        sum("confirm" not in events for events in paid),
        len(paid),
    )
    assert unconfirmed.mostly.startswith("mostly where channel = phone")
    assert unshipped.support + unshipped.undecided == sum("ship" not in events for events in paid)
    assert unshipped.undecided > 10
    assert f"Set aside: {unshipped.undecided} more from the last 3 days" in unshipped.sentence


def test_cases_that_are_still_running_make_no_finding():
    def order(number):
        start = 1000 * number
        events = [("a", start), ("b", start + 20_000 + number % 7 * 3000), ("c", start + 50_000)]
        return [event for event in events if event[1] < 300_000]

    database = timed_database([order(number) for number in range(300)])
    assert len(match(database, "a [0s,*] !c")) == 50
    assert not findings(database)


def test_cases_that_are_running_on_the_last_day_make_no_finding():
    log = processes.process_log(10_264, skips=0)
    assert "dates" in log.about
    assert not log.blamed(findings(log.database))


def test_a_last_step_that_never_comes_is_found_without_times():
    log = [list("abc" if number % 25 else "ab") for number in range(1, 301)]
    assert figures(findings(SequenceDatabase.from_sequences(log))) == [("b[0,*]¬c", 12, 300)]


@pytest.mark.parametrize("seed", range(521, 527))
def test_every_figure_can_be_counted_again(seed):
    database = processes.process_log(seed).database
    found = findings(database)
    assert found
    for finding in (each for shown in found[:3] for each in (shown, *shown.similar)):
        again = match(database, str(finding.pattern), empty_gaps=True)
        assert np.array_equal(again.places, finding.occurrences.places)
        kept = finding.checked.kept
        present = match(database, finding.pattern.positive_form)
        occasions = len(set(present.sequences)) if finding.pattern.by else len(present)
        assert len(kept) + finding.support + finding.undecided == occasions
        assert f"{len(again):,} of {len(again) + len(kept):,} " in finding.sentence


def test_an_avoidance_agrees_with_the_oracle():
    sample = samples()[1]
    database = load(sample.path, **sample.reading, **sample.binning)
    days = [database.sequence(day) for day in range(len(database))]
    first = findings(database)[0]
    assert first.kind == "avoided"
    assert first.support == len(oracle.occurrences(days, ("peak", "idle", "peak"), (3, 3)))
    assert first.out_of == len(oracle.occurrences(days, ("peak", None, "peak"), (3, 3)))
    assert 1 - first.support / first.out_of <= 0.6 * (1 - first.chance)


def test_a_symbol_that_never_occurs_is_in_no_finding():
    sample = samples()[0]
    database = load(sample.path, **sample.reading, **sample.binning)
    assert figures(findings(database.declaring(["ghost"]))) == figures(findings(database))


def with_ties_shuffled(database, seed):
    luck = np.random.default_rng(seed).random(database.size)
    order = np.lexsort((luck, database.micros, database.sequence_at(np.arange(database.size))))
    assert not np.array_equal(database.codes, database.codes[order])
    return replace(database, codes=database.codes[order])


@pytest.mark.parametrize("seed", [502, 505, 508, "sepsis"])
def test_the_order_of_tied_rows_changes_nothing(seed):
    is_real = seed == "sepsis"
    database = load(raw("sepsis.xes.gz")) if is_real else processes.process_log(seed).database
    lists = [
        [(each.sentence, each.mostly, figures(each.similar)) for each in findings(data)]
        for data in (database, with_ties_shuffled(database, 1))
    ]
    assert lists[0]
    assert lists[0] == lists[1]


def test_a_narrowed_search_says_so_and_counts_on_all_the_data(monkeypatch):
    database = load(ORDERS.path, **ORDERS.reading)
    whole = findings(database)
    monkeypatch.setattr(thresholds, "SYMBOLS_FOR_SKIPS", database.size // 2)
    narrowed = findings(database)
    assert figures(narrowed)[0] == figures(whole)[0]
    (added,) = set(narrowed.notes) - set(whole.notes)
    assert "in a random 50% of the data" in added


def test_progress_cancel_and_bad_arguments():
    database = load(ORDERS.path, **ORDERS.reading)
    reports = []
    assert len(findings(database, top=1, progress=reports.append)) == 1
    assert "Looking for skipped steps" in {each.message for each in reports}
    with pytest.raises(CancelledError):
        findings(database, cancel=lambda: True)
    with pytest.raises(InputError, match="number of findings"):
        findings(database, top=0)
    with pytest.raises(InputError, match="load"):
        findings(["abc"])


@pytest.mark.parametrize("seed", range(25))
def test_odd_data_gives_a_list_and_no_error(seed):
    rng = random.Random(seed)
    letters = "abc"[: rng.randint(1, 3)]
    lengths = [rng.choice([1, 1, 2, 40]) for _ in range(rng.choice([1, 3, 60]))]
    sequences = [
        sorted(
            ((rng.choice(letters), rng.choice([0, seed % 3])) for _ in range(n)), key=lambda e: e[1]
        )
        for n in lengths
    ]
    timed = timed_database(sequences)
    untimed = SequenceDatabase.from_sequences([[], *map(timed.sequence, range(len(timed))), []])
    for database in (timed, untimed):
        found = findings(database)
        assert found or found.notes[0].startswith("No findings")


def test_the_command(onp, tmp_path):
    ran = onp("findings", ORDERS.path, *ORDER_OPTIONS, "--attributes", "channel")
    assert ran.out.startswith("kind,pattern,support,out_of,sentence,mostly,")
    assert "2 findings." in ran.err
    for row in ran.rows:
        matched = onp("match", ORDERS.path, row["pattern"], "--empty-gaps", *ORDER_OPTIONS)
        assert len(matched.rows) == int(row["support"])
    assert len(onp("findings", ORDERS.path, *ORDER_OPTIONS, "--top", 1).rows) == 1
    cases = onp("findings", ORDERS.path, *ORDER_OPTIONS, "--table", "cases").rows
    assert len(cases) == 2000
    skipping = {row["sequence"] for row in cases if row[f"2: {ran.rows[1]['pattern']}"] == "1"}
    assert skipping == {row["sequence"] for row in matched.rows}


def test_the_table_of_misses(onp):
    options = (*ORDER_OPTIONS, "--attributes", "channel")
    ran = onp("findings", ORDERS.path, *options, "--table", "misses")
    assert ran.out.startswith("finding,kind,sequence,start,end,first,last,usual,seen,channel\n")
    channels = {row["customer"]: row["channel"] for row in read_csv(ORDERS.path)}
    for rank, finding in enumerate(onp("findings", ORDERS.path, *options).rows, 1):
        matched = onp("match", ORDERS.path, finding["pattern"], "--empty-gaps", *options).rows
        misses = [row for row in ran.rows if row["finding"] == str(rank)]
        assert len(misses) == len(matched) == int(finding["support"])
        for miss, row in zip(misses, matched, strict=True):
            positions = row["positions"].split()
            assert (miss["first"], miss["last"]) == (positions[0], positions[-1])
            assert all(miss[name] == row[name] for name in ("sequence", "start", "end"))
            assert (miss["kind"], miss["usual"], miss["seen"]) == ("missing", "1", "0")
            assert miss["channel"] == channels[miss["sequence"]]
    found = findings(load(ORDERS.path, **ORDERS.reading))
    assert found.to_frame("misses")["sequence"].to_list() == [row["sequence"] for row in ran.rows]
    with pytest.raises(InputError, match="findings, cases, misses"):
        found.to_frame("missed")


def test_no_misses_are_a_table_with_no_rows(onp, write):
    ran = onp("findings", write("abcabc\n"), "--table", "misses")
    assert (ran.status, ran.out.strip()) == (
        0,
        "finding,kind,sequence,start,end,first,last,usual,seen",
    )


def test_mostly_never_names_what_the_outcome_fixes(onp):
    command = ("match", ORDERS.path, "order [0s,*] !confirm pay", *ORDER_OPTIONS)
    command += ("--attributes", "channel")
    assert "ostly where channel = phone" in onp(*command).err
    assert "ostly where channel" not in onp(*command, "--outcome", "channel=phone").err


def test_with_no_finding_the_command_writes_the_header_and_says_so(onp, write):
    ran = onp("findings", write("abcabc\n"))
    assert (ran.status, ran.rows) == (0, [])
    assert ran.out.startswith("kind,pattern,")
    assert "No findings" in ran.err


def test_traffic_gives_different_absences_each_at_its_time_of_day():
    cuts = [1000, 2000, 3000, 4000, 5000, 6000]
    reading = {"time": "date_time", "value": "traffic_volume", "split": "day", "cuts": cuts}
    found = findings(load(raw("traffic.csv"), **reading), top=13)[3:]
    assert {each.kind for each in found} == {"avoided"}
    assert len({(each.pattern.symbols, each.pattern.absent) for each in found}) == 10
    assert all("starting between" in each.mostly for each in found)
    assert any(re.search("on (Saturday and )?Sunday", each.mostly) for each in found)
