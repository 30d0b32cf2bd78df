"""The same data gives the same findings, however it is spelled, ordered or slightly misdated."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest
from onp_resources import samples

from onp_core import InputError, findings, load, match
from tests import processes
from tests.support import raw, read_csv, shared

READING = {"group": "case", "time": "time", "value": "step"}
FLAGS = ("--group", "case", "--time", "time", "--value", "step")
START = datetime(2024, 1, 1)
# Small logs with a case a sequence: with times, with dates only, and with neither.
TIMED, UNTIMED = (21, 25, 36, 40, 51), (11, 14, 59)


def said(found, names=None):
    """All that is listed, under the first names of the symbols."""
    lines = []
    for finding in (each for shown in found for each in (shown, *shown.similar)):
        pattern, sentence = finding.pattern, finding.sentence
        if names:
            pattern = pattern.renamed(names)
            for new, old in names.items():
                sentence = sentence.replace(f"“{new}”", f"“{old}”")
        terms = pattern.before, pattern.symbols, pattern.absent, pattern.after, pattern.gap
        lines.append((terms, sentence, finding.mostly, finding.undecided, finding.chance))
    assert lines
    return lines


def rows_of(seed):
    database = processes.process_log(seed).database
    cases = database.sequence_at(np.arange(database.size)).tolist()
    times = (database.micros.astype("m8[us]") + np.datetime64(START)).tolist()
    return [
        {"case": f"c{case}", "time": time, "step": database.alphabet[code]}
        for case, time, code in zip(cases, times, database.codes, strict=True)
    ]


def sequences_of(database):
    return [list(database.sequence(index)) for index in range(len(database))]


def new_names(symbols, seed):
    return dict(
        zip(symbols, (f"n{n}" for n in random.Random(seed).sample(range(999), 99)), strict=False)
    )


def inverse(names):
    return {new: old for old, new in names.items()}


@pytest.mark.parametrize("seed", TIMED)
def test_names_and_the_order_of_timed_rows(seed):
    rows = rows_of(seed)
    names = new_names(sorted({row["step"] for row in rows}), seed)
    others = [row | {"step": names[row["step"]]} for row in rows]
    random.Random(seed).shuffle(others)
    first, second = (findings(load(each, **READING)) for each in (rows, others))
    assert said(first) == said(second, inverse(names))


@pytest.mark.parametrize("seed", [*UNTIMED, "series"])
def test_names_and_the_order_of_untimed_sequences(seed):
    sample = samples()[0]
    if seed == "series":
        database = load(sample.path, **sample.reading, **sample.binning)
    else:
        database = processes.process_log(seed).database
    sequences, names = sequences_of(database), new_names(database.alphabet, seed)
    others = [[names[symbol] for symbol in sequence] for sequence in sequences]
    random.Random(seed).shuffle(others)
    sampling = "regular" if seed == "series" else None
    first, second = (findings(load(each, sampling=sampling)) for each in (sequences, others))
    assert said(first) == said(second, inverse(names))


@pytest.mark.parametrize("seed", [0, 1])
def test_the_order_of_cases_with_an_outcome(seed):
    database = processes.outcome_trial(2 * seed, "skip")[0]
    late = database.attribute("late")
    cases = [
        [{"case": case, "step": step, "late": late.levels[late.codes[case]]} for step in steps]
        for case, steps in enumerate(sequences_of(database))
    ]
    lists = []
    for order in (cases, random.Random(seed).sample(cases, len(cases))):
        rows = [row for case in order for row in case]
        data = load(rows, group="case", value="step", attributes=["late"])
        lists.append(said(findings(data, outcome="late")))
    assert lists[0] == lists[1]


def test_the_days_of_the_bike_table_in_any_order():
    days = {}
    for row in read_csv(raw("bike_hours.csv")):
        days.setdefault(row["dteday"], []).append(int(row["cnt"]))
    table = np.array([day for day in days.values() if len(day) == 24])
    shuffled = np.random.default_rng(1).permutation(table)
    assert said(findings(load(table, bins="auto"))) == said(findings(load(shuffled, bins="auto")))


@pytest.mark.parametrize("years", [10, -10])
@pytest.mark.parametrize("seed", TIMED)
def test_one_stray_date_moves_no_count_by_more_than_one(seed, years):
    rows = rows_of(seed)
    before = findings(load(rows, **READING))
    stray = random.Random(seed).choice(rows)
    stray["time"] += timedelta(days=365 * years)
    after = findings(load(rows, **READING))
    assert "1 stray date" in after.notes[0]
    assert stray["case"] in after.notes[0]
    before, after = ({each.pattern.negated[0]: each for each in found} for found in (before, after))
    assert before.keys() == after.keys()
    for old, new in ((before[step], after[step]) for step in before):
        for count in ("support", "out_of", "undecided"):
            assert abs(getattr(old, count) - getattr(new, count)) <= 1


@pytest.mark.parametrize("names", ["submit review approve pay", "a b c d", "d c b a", "b a d c"])
def test_a_log_whose_steps_repeat_is_a_log_whatever_they_are_called(names):
    submit, review, approve, pay = names.split()
    rng = random.Random(0)
    cases = [
        [submit, *[review] * rng.randint(1, 4), *[approve] * (number % 25 > 0), pay]
        for number in range(400)
    ]
    (finding,) = findings(load(cases))
    assert (finding.pattern.negated, finding.support, finding.out_of) == ([approve], 16, 400)


def daily_log(write, waits=0):
    lines = ["case,time,step"]
    for case in range(300):
        for day, step in enumerate(
            ["order", *["wait"] * waits, "confirm", "pack", "ship", "invoice"]
        ):
            if step != "confirm" or case % 20:
                lines.append(f"o{case},{START + timedelta(days=case // 3 + day):%Y-%m-%d},{step}")
    return write("\n".join(lines), "daily.csv")


def test_a_log_with_one_step_a_day_is_not_cut_at_its_skips(onp, write):
    (row,) = onp("findings", daily_log(write), *FLAGS).rows
    assert (row["pattern"], row["support"], row["out_of"]) == (
        "order [0s,*] ¬confirm pack",
        "15",
        "300",
    )


def test_nor_is_one_in_which_a_step_mostly_repeats(onp, write):
    (row,) = onp("findings", daily_log(write, waits=8), *FLAGS).rows
    assert (row["support"], row["out_of"]) == ("15", "300")


def test_the_shared_even_log():
    path = shared("more-cases/even_log.csv")
    database = load(path, group="case", time="date", value="activity")
    assert (len(database), database.lengths.tolist().count(4)) == (40, 4)


def test_the_user_can_say_otherwise_and_is_told_what_was_not_searched(onp, write):
    ran = onp("findings", daily_log(write), *FLAGS, "--sampling", "regular")
    assert "missing" not in {row["kind"] for row in ran.rows}
    assert "Not searched for: skipped steps, since this was read as a series" in ran.err
    assert "(--sampling)" in ran.err


def test_an_empty_list_says_what_was_searched():
    found = findings(load(["abc"] * 100))
    assert found.notes == (
        "No findings: skipped steps were searched for, and none stands out from chance.",
        "Not searched for: missed routines, since the data has no numbers.",
        "Not searched for: silences, since the data has no dates.",
        "Not searched for: links to an outcome, since no outcome is chosen.",
        "Not searched for: avoided symbols, since this was read as a process (--sampling).",
    )


def running_log():
    """An order a day to 19 July, each shipped two days later unless that is after the end."""
    rows = []
    for day in range(201):
        rows.append({"case": f"c{day}", "time": START + timedelta(day), "step": "order"})
        if day < 199:
            rows.append({"case": f"c{day}", "time": START + timedelta(day + 2), "step": "ship"})
    return rows


@pytest.mark.parametrize(
    ("until", "broken", "undecided"),
    [(None, 0, 2), ("2024-07-21", 1, 1), ("2024-07-22 00:00", 2, 0), ("2024-07-20 12:00", 0, 2)],
)
def test_until_says_when_observation_ended(until, broken, undecided):
    rows = running_log()
    rows[8]["time"] = rows[8]["time"].replace(year=2042)
    found = match(load(rows, until=until, **READING), "order [0,3d] !ship")
    assert (len(found), found.undecided) == (broken, undecided + 1)  # with the order of 2042


@pytest.mark.parametrize(
    ("until", "cause"),
    [("soon", "must look like"), ("2024-07-21T10:00+02:00", "no UTC"), ("2001-01-01", "before")],
)
def test_a_bad_until_names_the_cause(until, cause):
    with pytest.raises(InputError, match=cause):
        load(running_log(), until=until, **READING)


def test_the_report_says_until_when(onp, write, tmp_path):
    report = tmp_path / "report.html"
    onp("findings", daily_log(write), *FLAGS, "--until", "2024-06-30", "-o", report)
    assert "2024-06-30" in report.read_text("utf-8").partition("Observed until")[2][:40]


def test_until_needs_dates(onp, write):
    onp("findings", write("abc\n"), "--until", "2024-01-01").refused("--until")


def busy_log():
    """Four cases a day, cut off after 100 days. Each has eight steps, and 16 skip "s3"."""
    rng = random.Random(0)
    rows = []
    for case in range(400):
        time = START + timedelta(hours=6 * case)
        for step in range(8):
            time += timedelta(hours=rng.uniform(1, 60))
            if time < START + timedelta(100) and (step != 3 or case % 20 or case >= 320):
                rows.append({"case": f"c{case}", "time": time, "step": f"s{step}"})
    return rows


@pytest.mark.parametrize("until", ["2024-03-26", "2024-04-01", "2024-04-07"])
def test_an_early_until_blames_no_running_case(until):
    found = findings(load(busy_log(), until=until, **READING))
    assert [(each.pattern.negated, each.support) for each in found] == [(["s3"], 16)]
    assert "events after the given end of observation" in found.notes[0]


@pytest.mark.parametrize("year", [2004, 2042])
@pytest.mark.parametrize("cases", [{"c1"}, {f"c{case}" for case in range(1, 10)}])
def test_whole_cases_in_a_mistyped_year_are_strays(cases, year):
    rows = busy_log()
    for row in rows:
        if row["case"] in cases:
            row["time"] = row["time"].replace(year=year)
    found = findings(load(rows, **READING))
    assert [(each.pattern.negated, each.support) for each in found] == [(["s3"], 16)]
    assert found.notes[0].startswith(f"{8 * len(cases)} stray dates")


def test_a_log_that_goes_on_after_a_holiday_has_no_strays():
    rows = busy_log()
    for row in rows:
        row["time"] += timedelta(14 * (row["time"] > START + timedelta(98)))
    assert not any("stray" in note for note in findings(load(rows, **READING)).notes)


def test_a_stray_date_does_not_change_when_the_misses_mostly_are():
    rows = [
        {"case": case, "time": START + timedelta(minutes=40 * case + 7 * at**2), "step": step}
        for case in range(400)
        for at, step in enumerate("abcd")
        if step != "b" or not 185 <= case < 205
    ]
    mostly = findings(load(rows, **READING))[0].mostly
    assert "2024-01-06" in mostly
    rows[3]["time"] = rows[3]["time"].replace(year=2042)
    assert findings(load(rows, **READING))[0].mostly == mostly


@pytest.mark.parametrize(("until", "broken"), [("2024-03-31 12:30", 0), ("2024-03-31 13:00", 1)])
def test_until_follows_a_clock_change_after_the_last_event(until, broken):
    rows = [{"case": "c", "time": datetime(2024, 3, 30, 12), "step": "x"}]
    data = load(rows, until=until, timezone="Europe/Paris", alphabet="y", **READING)
    assert len(match(data, "x[0,24h]!y")) == broken
