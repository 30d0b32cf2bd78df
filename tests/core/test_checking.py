"""`onp check`, and `check` in Python."""

import math
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

from onp_core import InputError, check, findings, learn, load, read_rules
from onp_core.cli import checking
from onp_core.rules.file.reader import rules_in
from onp_core.rules.tolerance import tolerated
from tests import series
from tests.support import csv_rows, raw, shared

CONFIRM = 'after = "order"\nexpect = ["confirm"]\nbefore = "pay"'


def log_text(cases, **columns):
    rows = [
        f"c{case},{np.datetime64('2025-01-01T09:00') + 1440 * case + 7 * at},{step}"
        + "".join(f",{values[case]}" for values in columns.values())
        for case, steps in enumerate(cases)
        for at, step in enumerate(steps.split())
    ]
    return "\n".join([",".join(["case,time,activity", *columns]), *rows])


@pytest.fixture
def checks(onp, write):
    def run(data, *rules, options=(), name="log.csv"):
        path = write("".join(f"[[rule]]\n{each}\n" for each in rules), "rules.toml")
        return onp("check", write(data, name), "--rules", path, *options)

    return run


def figures(ran):
    return ran.status, [tuple(row.values())[1:] for row in csv_rows(ran.out)]


def test_the_rules_for_sepsis(onp):
    ran = onp("check", raw("sepsis.xes.gz"), "--rules", shared("expected/sepsis_rules.toml"))
    assert ran.out.startswith("rule,broken,out_of,undecided,tolerated,status")
    assert [row["broken"] for row in csv_rows(ran.out)] == ["707", "43", "114", "7"]
    assert ran.status == 1


@pytest.mark.parametrize(("spell", "name"), [(log_text, "log.csv"), ("\n".join, "log.txt")])
def test_a_step_that_has_stopped_altogether(checks, spell, name):
    ran = checks(spell(["order confirm pay"] * 40), CONFIRM, name=name)
    assert figures(ran) == (0, [("0", "40", "0", "0", "kept")])
    ran = checks(spell(["order pay"] * 40), CONFIRM, name=name)
    assert figures(ran) == (1, [("40", "40", "0", "0", "broken")])
    assert "'confirm' is nowhere in the data. It has stopped, or the rule has a typo." in ran.err


def test_a_typo_gets_the_nearest_symbol(checks):
    ran = checks(log_text(["order confirm pay"] * 9), CONFIRM.replace("confirm", "Confrim"))
    assert ran.status == 1
    assert "'Confrim' is nowhere in the data. Did you mean 'confirm'?" in ran.err


def test_a_rule_that_was_not_judged_is_no_pass(checks):
    late = 'after = "order"\nexpect = ["ship"]\nwithin = "30d"'
    ran = checks(log_text(["order ask"] * 9), CONFIRM, late)
    assert figures(ran) == (
        0,
        [("0", "0", "0", "0", "no occasions"), ("0", "0", "9", "0", "undecided")],
    )
    assert "1 undecided and 1 with no occasions. Nothing could be judged." in ran.err


@pytest.mark.parametrize(("misses", "status"), [(29, 0), (30, 1)])
def test_the_tolerance_is_exact(checks, misses, status):
    cases = ["order pay"] * misses + ["order confirm pay"] * (100 - misses)
    ran = checks(log_text(cases), f'{CONFIRM}\ntolerate = "29%"')  # 0.29 × 100 is below 29
    assert figures(ran) == (
        status,
        [(str(misses), "100", "0", "29", ("tolerated", "broken")[status])],
    )


def test_allowing_for_chance_agrees_with_the_binomial_sum():
    rng = random.Random(0)
    for _ in range(60):
        share, count = Fraction(rng.randrange(1, 300), 1000), rng.randrange(5, 200)
        terms = [math.comb(count, k) * share**k * (1 - share) ** (count - k) for k in range(count)]
        least = next((k for k in range(count) if sum(terms[: k + 1]) >= 0.999), count - 1)
        assert tolerated(share, count, allow_chance=True) == least


RANGES = {
    ">= 100": lambda amount: amount >= 100,
    "> 100": lambda amount: amount > 100,
    "< 37": lambda amount: amount < 37,
    "<= 37": lambda amount: amount <= 37,
    "20–120": lambda amount: 20 <= amount < 120,
    "100": lambda amount: amount == 100,
    "> 900": lambda amount: False,
}


@pytest.mark.parametrize("seed", range(4))
def test_cases_are_chosen_by_the_rules_own_ranges_and_values(checks, seed):
    """Left to itself, reading would cut the amounts elsewhere, and pool the rare shops."""
    rng = random.Random(seed)
    cases = rng.choices(["order pay", "order confirm pay"], k=300)
    amounts = [rng.choice([37, 100, 120, rng.randrange(400) / 2]) for _ in cases]
    shops = [f"s{int(rng.expovariate(0.06))}" for _ in cases]
    rare = min(shops, key=shops.count)
    rules = [f'{CONFIRM}\nwhere = {{ amount = "{each}" }}' for each in RANGES]
    chosen = [list(map(fits, amounts)) for fits in RANGES.values()]
    rules += [f'{CONFIRM}\nwhere = "shop={rare}"', f'{CONFIRM}\nunless = {{ shop = ["s1", "s"] }}']
    chosen += [[each == rare for each in shops], [each != "s1" for each in shops]]
    ran = checks(log_text(cases, amount=amounts, shop=shops), *rules)
    expected = [
        [steps for steps, is_in in zip(cases, flags, strict=True) if is_in] for flags in chosen
    ]
    assert [(int(row["broken"]), int(row["out_of"])) for row in csv_rows(ran.out)] == [
        (own.count("order pay"), len(own)) for own in expected
    ]
    assert "No case has 's' in 'shop'." in ran.err


def test_loaded_ranges_that_cannot_tell_are_refused(write):
    path = write(log_text(["order pay"] * 100, amount=range(100)), "log.csv")
    database = load(path, group="case", time="time", value="activity", attributes="amount")
    rules = rules_in(f'[[rule]]\n{CONFIRM}\nwhere = {{ amount = ">= 40" }}')
    assert check(database, rules)[0].out_of == 60
    with pytest.raises(InputError, match=r"Rule 1.*cannot tell '>= 33'"):
        check(database, rules_in(f'[[rule]]\n{CONFIRM}\nwhere = {{ amount = ">= 33" }}'))


def test_the_longest_wait_counts_from_the_start_and_to_the_end(checks):
    days = ["up"] * 2 + ["up backup"] * 3 + ["up"] + ["up backup"] * 2 + ["up"] * 2
    rule = 'expect = ["backup"]\nevery = "24h"'
    ran = checks(log_text(days), rule, options=["--table", "misses"])
    spans = [(row["start"][8:16], row["end"][8:16]) for row in csv_rows(ran.out)]
    assert spans == [("01 09:00", "03 09:07"), ("05 09:07", "07 09:07"), ("08 09:07", "10 09:00")]
    assert figures(checks(log_text(["up down"] * 9), rule))[1][0][:2] == ("1", "1")


@pytest.mark.parametrize(
    ("hours", "options", "expected"),
    [
        ("#" * 24, [], []),
        ("#" * 6 + "_" * 18, [], [("05:00", "23:00")]),
        ("_" * 18 + "#" * 6, [], [("00:00", "18:00")]),
        ("_" * 2 + "#" * 20 + "_" * 2, [], []),
        ("#" * 6 + "_" * 18, ["--until", "2025-01-01 06:00"], []),
        ("#" * 6 + "_" * 18, ["--to", "2025-01-01 12:00:00"], [("05:00", "12:00")]),
        ("##" + " " * 12 + "#" * 10, ["--from", "2025-01-01 08:00"], [("08:00", "14:00")]),
        (" " * 14 + "#" * 10, ["--from", "2024-01-01", "--to", "2026-01-01"], []),
    ],
)
def test_rows_with_no_value_or_beyond_the_span_show_that_time_passed(
    checks, hours, options, expected
):
    """An hour has a value (#), a row with none (_), or no row."""
    rows = [
        f"2025-01-01 {hour:02}:00,{hour % 5 if mark == '#' else ''}"
        for hour, mark in enumerate(hours)
        if mark != " "
    ]
    rule = 'every = "3h"\n[reading]\nvalue = "load"\ntime = "time"\ncuts = [2]'
    ran = checks("\n".join(["time,load", *rows]), rule, options=[*options, "--table", "misses"])
    assert [(row["start"][11:16], row["end"][11:16]) for row in csv_rows(ran.out)] == expected
    assert ran.status == bool(expected)


def test_one_day_shows_its_own_readings_and_no_usual_ones(write):
    rows = (f"2025-01-01 {hour:02}:00,{hour % 5 if hour > 14 else ''}" for hour in range(24))
    path = write("\n".join(["time,load", *rows]), "day.csv")
    drawn = check(path, rules_in('[[rule]]\nevery = "3h"'))[0].checked.comparison(0)
    assert np.nansum(drawn.seen) == 9
    assert np.isnan(drawn.low).all()


def test_a_log_with_no_cases_is_not_cut_at_midnight(checks):
    cases = ["start copy copy done"] * 20 + ["start copy"] * 5 + ["start done"] * 5
    log = log_text(cases, disk=["main"] * 30)
    no_cases = "\n".join(line.partition(",")[2] for line in log.splitlines())
    rule = 'after = "start"\nexpect = ["done"]\nwithin = "20h"'
    ran = checks(no_cases, rule)
    assert figures(ran) == (1, [("5", "30", "0", "0", "broken")])
    assert "No column of cases found" in ran.err
    assert "No column of cases" not in checks(log, rule).err


def with_blanks(column, percent):
    header, *rows = log_text(["order confirm pay ship"] * 200).splitlines()
    cells = [row.split(",") for row in rows]
    for each in cells[: percent * len(cells) // 100]:
        each[column] = ""
    return "\n".join([header, *map(",".join, cells)])


@pytest.mark.parametrize("column", range(3))
def test_a_mostly_blank_export_is_refused_unless_that_is_usual(checks, write, tmp_path, column):
    rule = f'{CONFIRM}\n[reading]\nvalue = "activity"\ngroup = "case"\ntime = "time"'
    assert checks(with_blanks(column, 50), rule).status == 0
    checks(with_blanks(column, 60), rule).refused("60% of the rows", "blank_percent = 60")
    sparse = write(with_blanks(column, 60), "sparse.csv")
    learn(load(sparse, value="activity", group="case", time="time")).save(tmp_path / "own.toml")
    assert not check(sparse, read_rules(tmp_path / "own.toml")).is_broken
    with pytest.raises(InputError, match="85% of the rows"):
        check(write(with_blanks(column, 85), "worse.csv"), read_rules(tmp_path / "own.toml"))


def test_a_limit_in_steps_says_why_a_case_that_stops_is_undecided(checks):
    cases, rule = "order pay\n" * 9, 'after = "order"\nexpect = ["ship"]'
    ran = checks(cases, f"{rule}\nwithin = 7", name="log.txt")
    assert figures(ran) == (0, [("0", "0", "9", "0", "undecided")])
    assert "A limit in steps" in ran.err
    assert "A limit in steps" not in checks(cases, rule, name="log.txt").err


@pytest.mark.parametrize("line", ["within = 7d", "tolerate=1%", "after = pay"])
def test_text_with_no_quotes_gets_the_cure(checks, line):
    checks(log_text(["order pay"]), line).refused("line 2", "straight quotes")


def test_a_miss_says_whether_its_rule_tolerates_it(checks):
    log = log_text(["order confirm pay"] * 9 + ["order pay"], status="ab" * 5)
    ran = checks(log, CONFIRM, f'{CONFIRM}\ntolerate = "10%"', options=["--table", "misses"])
    rows = csv_rows(ran.out)
    assert [list(row.values())[-1] for row in rows] == ["broken", "tolerated"]
    assert [row["status"] for row in rows] == ["b", "b"]


def test_bad_data_is_bad_input(checks):
    timed = 'name = "Soon"\nafter = "order"\nexpect = ["pay"]\nwithin = "1h"'
    checks("order pay\n" * 9, timed, name="log.txt").refused("Rule 1, 'Soon'", "has no times")
    checks("", CONFIRM).refused("is empty")
    log = log_text(["order pay"] * 9)
    checks(log, f'{CONFIRM}\n[reading]\nvalue = "step"').refused("'step'")
    checks(log, f'{CONFIRM}\nunless = {{ shop = "x" }}').refused("'shop'")
    checks("case,time,activity\n", CONFIRM).refused("no rows")
    priced = log_text(["order pay"] * 9, amount=range(9))
    checks(priced, f'{CONFIRM}\nwhere = {{ amount = "=> 5" }}').refused("holds numbers", "'=> 5'")
    checks(log, 'pattern = "{daily} !peak"').refused("Rule 1", "read as symbols")


def test_options_that_are_given_take_the_place_of_the_files(checks):
    rule = f'{CONFIRM}\n[reading]\nvalue = "step"\ngroup = "case"\ntime = "time"'
    options = ["--value", "activity", "--to", "2025-01-03"]
    assert figures(checks(log_text(["order pay"] * 9), rule, options=options))[1][0][0] == "3"


def test_a_crash_is_not_a_broken_rule(checks, monkeypatch):
    monkeypatch.setattr(checking, "check_rules", lambda *_: 1 / 0)
    ran = checks(log_text(["order pay"] * 9), CONFIRM)
    assert ran.status == 2
    assert "fault of ONP Studio" in ran.err


def test_a_reader_that_stops_early_does_not_hide_a_broken_rule(write):
    data, rules = write("order pay\n" * 20_000), write(f"[[rule]]\n{CONFIRM}", "rules.toml")
    words = ["check", data, "--rules", rules, "--table", "misses"]
    with subprocess.Popen(
        [sys.executable, "-m", "onp_core.cli", *words], stdout=subprocess.PIPE
    ) as run:
        run.stdout.read(10)
        run.stdout.close()
    assert run.returncode == 1


def test_output_files(checks, tmp_path):
    log, rule = log_text(["order pay", "order confirm pay"] * 9), f'name = "=<b>x"\n{CONFIRM}'
    for name in ("out.csv", "out.xlsx", "out.html"):
        assert checks(log, rule, options=["-o", tmp_path / name]).status == 1
    assert "'=<b>x,9,18" in (tmp_path / "out.csv").read_text("utf-8")
    assert load(tmp_path / "out.xlsx", value="rule").alphabet == ("=<b>x",)
    assert "=&lt;b&gt;x. Broken on 9 of 18 occasions." in (tmp_path / "out.html").read_text("utf-8")
    (tmp_path / "other.toml").write_text("# mine")
    (tmp_path / "other.txt").write_text("[[rule]]")
    for name in ("log.csv", "rules.toml", "other.toml", "other.txt"):
        checks(log, rule, options=["-o", tmp_path / name]).refused(name)
    assert (tmp_path / "other.toml").read_text() == "# mine"
    assert read_rules(tmp_path / "rules.toml")[0].name == "=<b>x"


def test_the_misses_have_the_columns_of_findings(checks):
    log = log_text(["order confirm pay"] * 8 + ["order oops pay"], shop="ab" * 5)
    known = 'known = ["order", "confirm", "pay"]'
    ran = checks(log, CONFIRM, CONFIRM, known, options=["--table", "misses"])
    first, second, third = csv_rows(ran.out)
    assert (
        ",".join(first) == "rule,kind,sequence,start,end,first,last,usual,seen,shop,symbol,status"
    )
    assert (first["sequence"], first["first"], first["last"]) == ("c8", "1", "3")
    assert first["rule"] != second["rule"]
    assert (third["kind"], third["symbol"]) == ("unknown", "oops")


@pytest.mark.parametrize("bins", ["auto", "quantile:3", "sax:3:2", "trend:5"])
def test_new_numbers_are_cut_as_the_learned_ones_were(tmp_path, bins):
    frame = series.peaks({8: series.but(30)})
    old = series.Planted(frame, set()).database(bins=bins)
    learn(old).save(tmp_path / "rules.toml")
    frame.head(8).write_csv(tmp_path / "night.csv")
    loaded = series.Planted(frame.head(8), set()).database(bins="width:2")
    for data in (tmp_path / "night.csv", loaded):
        new = check(data, read_rules(tmp_path / "rules.toml")).database
        assert (new.cuts, new.sequence(0)) == (old.cuts, old.sequence(0)[: new.size])


def test_one_day_is_judged_and_drawn(onp, tmp_path):
    frame = series.peaks({8: series.but(41, 40)})
    frame.head(40 * 24).write_csv(tmp_path / "old.csv")
    onp("learn", tmp_path / "old.csv", "-o", tmp_path / "rules.toml")
    for day, status in ((39, 0), (40, 1)):
        frame.slice(24 * day, 24).write_csv(tmp_path / "day.csv")
        words = ["--rules", tmp_path / "rules.toml", "-o", tmp_path / "day.html"]
        assert onp("check", tmp_path / "day.csv", *words).status == status
    assert "Sat 10 Feb 2024" in (tmp_path / "day.html").read_text("utf-8")


def test_a_device_that_is_gone_is_named(tmp_path):
    times = np.datetime64("2024-01-01", "us") + np.arange(0, 20 * 1440, 60) * series.MINUTE
    parts = [pl.DataFrame({"time": times, "group": name, "value": "ping"}) for name in "abc"]
    rules = learn(series.Planted(pl.concat(parts), set()).database(sampling="events"))
    pl.concat(each.tail(12) for each in parts[:2]).write_csv(tmp_path / "new.csv")
    results = check(tmp_path / "new.csv", rules)
    assert results.to_frame("misses").select("kind", "sequence").rows() == [("silence", "c")]
    assert "nothing of the group 'c'" in results.notes[0]


def test_findings_serve_as_rules_and_other_things_do_not():
    found = findings(load([["order", "confirm", "pay"]] * 95 + [["order", "pay"]] * 5))
    new = load([["order", "pay"]] * 3)
    assert [each.broken for each in check(new, found)] == [3]
    for wrong in ("rules.toml", [3], None, []):
        with pytest.raises(InputError):
            check(new, wrong)


def test_a_known_step_that_has_stopped_is_no_typo(checks):
    known = 'known = ["order", "confirm", "confirmed", "pay"]'
    ran = checks(log_text(["order confirmed pay"] * 9), CONFIRM, known)
    assert "'confirm' is nowhere in the data. It may have stopped." in ran.err


def test_conditions_do_not_change_how_a_file_is_read(checks):
    log = log_text(["order pay"] * 40, shop="abcd" * 10)
    assert figures(checks(log, f'{CONFIRM}\nwhere = {{ case = "c7" }}'))[1][0][:2] == ("1", "1")
    two_shops = f'{CONFIRM}\n[reading]\nwhere = {{ shop = ["a", "b"] }}'
    assert figures(checks(log, two_shops))[1][0][:2] == ("20", "20")


def test_some_of_the_rules_read_a_file_as_all_do(write):
    rules = rules_in(f'[reading]\nvalue = "shop"\n[[rule]]\n{CONFIRM}')
    path = write(log_text(["order pay"] * 4, shop="abcd"), "log.csv")
    assert check(path, rules[:1]).database.quantity == "shop"
    with pytest.raises(InputError, match="Read it first"):
        check(path, list(rules))
