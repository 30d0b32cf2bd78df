"""`onp learn`, and `learn` in Python."""

import numpy as np
import polars as pl
import pytest

from onp_core import InputError, check, learn, load, read_rules
from onp_core.base.control import UNWATCHED
from onp_core.rules.file.reading_keys import read_for
from tests import processes, series, trials
from tests.logs import DAY, log_of, spelled_out, typed_log
from tests.support import ROOT, csv_rows, raw, spelled, timed_database


def patterns(database):
    return [str(each.pattern) for each in learn(database)]


def test_a_chain_gives_only_its_links():
    assert patterns(load(["abcd"] * 40)) == [
        *("¬a[0,*]b", "a[0,*]¬b", "¬b[0,*]c", "b[0,*]¬c", "¬c[0,*]d", "c[0,*]¬d"),
        "{events} ¬(a|b|c|d) by case",
    ]
    assert not any(each.tolerate for each in learn(load(["abcd"] * 40)))


def test_a_choice_is_learned_with_its_alternatives_and_an_optional_step_is_not():
    learned = patterns(load(spelled_out({"abd": 300, "acd": 200, "aobd": 100})))
    assert {"a[0,*]¬(b|c)", "a[0,*]¬(c|b)"} & set(learned)
    assert not [
        each for each in learned if "¬o" in each or (each.endswith("¬b") and each[0] == "a")
    ]


def test_a_type_of_case_is_excused():
    rules = learn(typed_log({"abc web": 300, "ac shop": 200}))
    assert any("expect “b”" in str(each) and "unless type = shop" in str(each) for each in rules)
    assert not check(typed_log({"ac shop": 50}), rules).is_broken
    assert check(typed_log({"ac web": 5, "ac shop": 5}), rules).is_broken


def test_a_skip_is_tolerated_at_its_own_rate_and_not_at_a_higher_one():
    rules = learn(log_of({"abc": 970, "ac": 30}))
    assert not check(log_of({"abc": 965, "ac": 35}), rules).is_broken
    assert not check(log_of({"abc": 9, "ac": 1}), rules).is_broken
    assert check(log_of({"abc": 900, "ac": 100}), rules).is_broken


def test_an_export_that_cuts_through_cases_stays_quiet_and_still_shows_a_skip():
    rules = learn(log_of(["abcd"] * 100, seconds=3600))
    cut = [[("c", 0), ("d", 3600)], [("a", 1000), ("b", 4600)], [("a", 4000)]]
    assert not check(timed_database(cut, alphabet=""), rules).is_broken
    skipping = [*cut, [("a", 10), ("c", 4000)]]
    assert check(timed_database(skipping, alphabet=""), rules).to_frame("misses")[
        "sequence"
    ].to_list() == [4]


def test_a_last_step_that_stops_is_seen():
    rules = learn(log_of(["abc"] * 60))
    broken = {
        str(each.rule): each.broken for each in check(log_of(["ab"] * 9), rules) if each.broken
    }
    assert broken == {"After “b”, expect “c” within 2 minutes": 8}


def test_a_small_log_that_surprises_still_watches_the_steps_of_every_case():
    whole = "abcdefghijklmnopqrstuvwxyz"
    cases = [whole] * 60 + [whole.replace(step, "") for step in whole[1:21]]
    rules = learn(load(cases))
    assert not check(load(cases), rules).is_broken
    assert check(load([each.replace("x", "") for each in cases]), rules).is_broken


def test_runs_in_one_sequence():
    rules = learn(load(["abcd" * 200]))
    assert not check(load(["abcd" * 20]), rules).is_broken
    assert check(load(["abcd" * 10 + "abd" + "abcd" * 10]), rules).is_broken


def test_with_dates_alone_a_step_of_the_same_day_may_take_a_day():
    cases = [[("a", day * DAY), ("b", day * DAY)] for day in range(60)]
    assert "a[0,1d]¬b" in patterns(timed_database(cases, alphabet=""))


def test_new_cases_of_random_processes_are_quiet_and_stopped_steps_are_not():
    assert trials.loud_checks(range(20, 32))[0] <= 1
    assert trials.stops_seen(range(20, 32))[0] >= 11


@pytest.mark.parametrize("seed", range(4))
def test_noise_has_no_rule_about_its_steps(seed):
    assert all(each.startswith("{") for each in patterns(processes.noise_events(seed)))


@pytest.mark.parametrize("kind", ["Plain", "Growth", "A wandering level", "Many meters"])
def test_a_series_is_quiet_after_what_was_learned(kind):
    planted = series.planted(kind, 1, 0)
    times = planted.frame["time"]
    is_old = times < times.quantile(0.7)
    old, new = (planted._replace(frame=planted.frame.filter(each)) for each in (is_old, ~is_old))
    results = check(new.database(), learn(old.database()))
    assert sum(each.out_of for each in results) > 10
    assert not any(each.broken for each in results)


def test_the_seasons_of_the_last_year_come_again():
    heights = 1.5 - np.cos(np.arange(730) * 2 * np.pi / 364)
    heights[[545, 720]] = 0.45  # a fifth of a summer's day, and an ordinary one in winter
    frame = series.peaks({8: heights})
    old, new = (series.Planted(each, set()).database() for each in frame.iter_slices(365 * 24))
    days = check(new, learn(old)).to_frame("misses")["start"].dt.date().unique().to_list()
    assert list(map(str, days)) == ["2025-06-29"]


def test_the_fourth_of_july(onp, tmp_path):
    path, rules = raw("traffic.csv"), tmp_path / "rules.toml"
    assert onp("learn", path, "--from", "2017-01-01", "--to", "2017-12-31", "-o", rules).status == 0
    span = ["--from", "2018-06-25", "--to", "2018-07-15"]
    ran = onp("check", path, "--rules", rules, *span, "--table", "misses")
    assert ({row["start"][:10] for row in csv_rows(ran.out)}, ran.status) == ({"2018-07-04"}, 1)


def test_the_abnormal_blocks_of_hdfs():
    files = raw("hdfs_normal.txt"), raw("hdfs_abnormal.txt")
    assert np.mean([trials.hdfs_check_scores(*files, seed)[1] for seed in range(3)]) >= 0.97


def test_a_day_is_read_as_the_year_was(onp, write, tmp_path):
    """By itself, it could be 3 February or 2 March, and its steps could be numbers."""
    rows = [
        f"{day}{case};{day:02}/02/2025 09:{10 * at + case:02};{step}"
        for day in range(1, 29)
        for case in range(3)
        for at, step in enumerate(["10", "20", "30"] + ["note"] * (case == 0))
    ]
    header, rules = "case;time;activity\n", tmp_path / "rules.toml"
    onp("learn", write(header + "\n".join(rows), "year.csv"), "--bins", "categories", "-o", rules)
    day = write(header + "7;03/02/2025 09:00;10\n7;03/02/2025 09:20;30\n", "day.csv")
    misses = csv_rows(onp("check", day, "--rules", rules, "--table", "misses").out)
    assert {each["start"] for each in misses} == {"2025-02-03 09:00:00"}


def test_what_is_kept_reads_each_form_of_file_as_it_was_read(tmp_path):
    tried = 0
    for folder in ("cases", "more_cases"):
        for path in sorted((ROOT / "tests" / "fixtures" / folder).iterdir()):
            try:
                first = read_for([], {}, path, UNWATCHED)[0]
            except InputError:
                continue
            (tmp_path / "rules.toml").unlink(missing_ok=True)
            learn(first).save(tmp_path / "rules.toml")
            again = read_for([], read_rules(tmp_path / "rules.toml").reading, path, UNWATCHED)[0]
            assert spelled(again) == spelled(first), path.name
            assert np.array_equal(again.times, first.times), path.name
            tried += 1
    assert tried > 40


def test_only_a_learned_file_that_nobody_edited_is_replaced(onp, write, tmp_path):
    data, rules = write("a b c\n" * 40), tmp_path / "rules.toml"
    for _ in range(2):
        assert onp("learn", data, "-o", rules).status == 0
    assert onp("learn", data).out == rules.read_text("utf-8")
    rules.write_text(edited := rules.read_text("utf-8") + "# mine\n", "utf-8")
    onp("learn", data, "-o", rules).refused("edited")
    assert rules.read_text("utf-8") == edited
    onp("learn", data, "-o", data).refused("is the input")
    onp("learn", data, "-o", write("a,b\n", "other.dat")).refused("would be lost")
    onp("learn", data, "-o", tmp_path / "rules.xlsx").refused(".toml")


def test_too_little_data_says_so(onp, write):
    ran = onp("learn", write("a b\n" * 3))
    assert (ran.status, "[[rule]]" in ran.out) == (0, False)
    assert "No rule was learned" in ran.err


def test_a_step_with_a_long_tail_of_waits_is_soon_seen_to_have_stopped():
    def cases(seed, days, has_it=True):
        rng = np.random.default_rng(seed)
        waits = np.where(rng.random(5 * days) < 0.1, 90 * DAY, 3000) * rng.random(5 * days) + 1
        starts = np.arange(5 * days) * DAY // 5
        events = (
            [("a", at), ("b", at + int(wait))] for at, wait in zip(starts, waits, strict=True)
        )
        seen = [[each for each in own[: 1 + has_it] if each[1] < days * DAY] for own in events]
        return timed_database(seen, alphabet="")

    rules = learn(cases(0, 700))
    assert not any(check(cases(seed, 21), rules).is_broken for seed in range(1, 9))
    (broken,) = [each for each in check(cases(1, 21, has_it=False), rules) if each.broken]
    assert (broken.broken, broken.status, broken.rule.pattern.after) == (104, "broken", "b")


def test_a_meter_that_stops_reporting_is_named():
    frame = series.peaks({8: series.but(60)})
    old = pl.concat(frame.with_columns(group=pl.lit(name)) for name in "ab")
    rules = learn(series.Planted(old, set()).database())
    for hours, named in ((60 * 24, []), (5 * 24, ["b"]), (0, ["b"])):
        new = series.Planted(old.head(60 * 24 + hours), set()).database()
        misses = check(new, rules).to_frame("misses")
        assert misses["sequence"].to_list() == named
    assert misses["first"].to_list() == [None]
    assert check(new, rules)[-1].checked.sentence.endswith("where 3 hours is the limit.")


def test_waits_of_many_years_still_leave_room_at_the_edge():
    cases = [[("a", day * DAY), ("b", (day + 1000 + day % 7 * 200) * DAY)] for day in range(300)]
    rules = learn(timed_database(cases, alphabet=""))
    assert len(rules) > 1
    assert not check(timed_database([[("b", day * DAY)] for day in range(21)]), rules).is_broken


def test_learning_again_replaces_what_was_learned_but_not_with_nothing(onp, write, tmp_path):
    path = tmp_path / "rules.toml"
    learn(load(["abc"] * 40)).save(path)
    learn(load(["ab"] * 40)).save(path)
    onp("learn", write("a b\n"), "-o", path).refused("no rule was learned")
    assert len(read_rules(path)) == 3
