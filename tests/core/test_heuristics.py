"""Each heuristic of the finders has a generated case that is right with it, and wrong without."""

import math
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from onp_core import findings, load
from onp_core.findings import thresholds
from onp_core.findings.series.periods import period_of
from tests import processes, series
from tests.support import timed_database

DAY = 86_400
INF = math.inf


def never(*_):
    return False


def listed(database, **how):
    found = (each for each in findings(database, **how) if each.kind != "silence")
    return [(each.pattern.negated[0], each.support) for each in found]


def planted(seed, skips=None):
    """In a random process, each planted skip is listed once and no other firm step is blamed."""
    log = processes.process_log(seed, skips)
    found = findings(log.database)
    blamed = [step for each in found if (step := each.pattern.negated[0]) in log.compulsory]
    due = [step for step, runs in log.skipped.items() if len(runs - log.doubtful) >= 5]
    is_once = len(blamed) == len(set(blamed) & set(log.skipped))
    return is_once and all(processes.is_found(log, step, found) for step in due)


def no_optional_step(seed, skips=None):
    log = processes.process_log(seed, skips)
    return all(step in log.compulsory for step, _ in listed(log.database))


def nothing_in(make, seed):
    return not findings(make(seed))


def log_of(counts, seconds):
    """So many cases of each spelling. A case begins each day, and is over within it."""
    cases = [steps for steps, count in counts.items() for _ in range(count)]
    np.random.default_rng(0).shuffle(cases)
    events = [
        [(step, day * DAY + at * seconds) for at, step in enumerate(steps)]
        for day, steps in enumerate(cases)
    ]
    return timed_database(events, alphabet="")


def gives(expected, counts, seconds=60):
    """The first findings of that log are about these steps, with so many misses."""
    return listed(log_of(counts, seconds))[: len(expected) or None] == expected


def slow_step(seed, days_of, lost=0.0, count=1500, last_start=390):
    """A log of 400 days that is cut off. The last step of a case takes `days_of` days."""
    rng = np.random.default_rng(seed)
    cases = []
    for start in rng.integers(0, last_start * DAY, count):
        done = start + 60 + int(DAY * days_of(rng))
        is_lost = rng.random() < lost and start < 300 * DAY
        events = [("a", start), ("b", start + 1), ("c", start + 2), ("d", done)]
        cases.append(events[: 3 if is_lost or done > 400 * DAY else 4])
    return timed_database(cases, alphabet="")


def weeks(rng):
    return 30 * rng.lognormal(0, 1)


def now_and_then_a_year(rng, usual=1):
    return 300 * rng.random() if rng.random() < 0.03 else usual


def daily_rhythm_is_no_process(pull):
    """Levels as words, which drift towards a high in the middle of each day."""
    rng, levels = np.random.default_rng(0), [0]
    for hour in range(1, 24 * 365):
        centre = levels[-1] - pull * math.cos(2 * math.pi * (hour - 2) / 24)
        odds = np.exp(-(((np.arange(4) - centre) / 1.15) ** 2) / 2)
        levels.append(rng.choice(4, p=odds / odds.sum()))
    days = np.array(list("abcd"))[levels].reshape(-1, 24).tolist()
    return not any("read as a process" in note for note in findings(load(days)).notes)


def for_all(seeds, is_right, *arguments):
    """Chance differs a little between processors, so that no single seed is sure to fail."""
    return all(is_right(*arguments, seed) for seed in seeds)


def lapses_right(kind, count, seed):
    return series.scored(series.planted(kind, seed, count)) == (count, 0)


def no_lapse(kind, seed):
    return series.scored(series.noise(kind, seed)) == (0, 0)


def lapse_days(expected, *how):
    return sum(support for _, support in series.lapses_in(series.peaks(*how))) == expected


def no_period(seed):
    return period_of(series.noise("Smooth noise", seed).database()) is None


def small_monthly_bump_is_no_routine():
    dates = np.datetime64("2024-01-01") + np.arange(700)
    is_first = (dates == dates.astype("M8[M]")) & (dates != np.datetime64("2024-05-01"))
    return lapse_days(0, {8: np.ones(700), 17: 0.1 * is_first}, 0.003)


def hourly_job_is_one_routine():
    values = 100.0 * (np.arange(20 * 144) % 6 == 2) + np.random.default_rng(0).normal(size=2880)
    values[[302, 920, 1544]] = 0
    dates = np.datetime64("2024-01-01") + np.arange(20)
    found = series.lapses_in(series.frame_of(dates, values.reshape(20, -1), 10))
    return found == [("{cycles 3/6} ¬peak", 3)]


def lower_weekend_hides_no_miss():
    heights = np.where(np.arange(21) % 7 < 5, 1, 0.6)
    heights[9] = 0.3
    return lapse_days(1, {8: heights})


def unsteady_peak_is_called_irregular():
    heights = np.random.default_rng(0).uniform(0.55, 1.45, 200)
    database = series.Planted(series.peaks({8: heights}), set()).database()
    return any("too irregular" in note for note in findings(database).notes)


def dropped_rows_are_no_lapse():
    values = series.peaks({8: np.ones(100)}).select("value")
    return not series.lapses_in(pl.concat([values[:2160], values[2168:]]))


def spells_are_no_silences():
    is_on = np.random.default_rng(0).random(12_000) < 0.85
    minutes = np.flatnonzero(is_on) * 10
    times = np.datetime64("2024-01-01") + minutes * series.MINUTE
    frame = pl.DataFrame({"time": times.astype("M8[us]"), "value": "run"})
    return series.misses_of(load(frame, time="time", value="value"), "silence").is_empty()


def link_alone(seed):
    database, step, _ = processes.outcome_trial(seed, "skip")
    found = [each.pattern for each in findings(database, outcome="late")]
    return [(each.negated, each.gap.high, each.has_open_end) for each in found] == [
        ([step], None, False)
    ]


def links_are(expected, counts):
    """For each spelling: how many cases are late, and how many there are."""
    cases = [steps for steps, (_, total) in counts.items() for _ in range(total)]
    late = [at < some for some, total in counts.values() for at in range(total)]
    database = processes.with_attribute(load(cases), "late", np.where(late, "yes", "no"))
    return listed(database, outcome="late") == expected


def no_link(seed):
    return not findings(processes.outcome_trial(seed, "length")[0], outcome="late")


def between(share, size=12_000, distance=5):
    """A series in which "c" is taken from between "a" and "b", but for that share."""
    rng = np.random.default_rng(0)
    codes = rng.choice(4, size, p=[0.15, 0.15, 0.45, 0.25])
    for at in range(size - distance):
        if (codes[at], codes[at + distance]) == (0, 1) and rng.random() > share:
            inner = codes[at + 1 : at + distance]
            inner[inner == 2] = 3
    return load(["".join("abcd"[code] for code in codes)], sampling="regular")


def near_absence_first():
    """Two absences are planted in two series. The one across the long gap has more evidence."""
    near, far = ("".join(between(0.1, 6000, n).sequence(0)) for n in (3, 9))
    database = load([near, far.upper()], sampling="regular")
    return findings(database, 1)[0].pattern.negated == ["c"]


def no_link_to_more_occasions():
    """The outcome depends on the number of "a", so only an absent "a" can go with it."""
    rng = np.random.default_rng(0)
    cases = rng.choice(list("abcxy"), (3000, 12), p=[0.15, 0.2, 0.2, 0.25, 0.2])
    late = rng.random(3000) < 0.1 + 0.2 * np.minimum((cases == "a").sum(axis=1), 4)
    database = processes.with_attribute(load(cases.tolist()), "late", np.where(late, "yes", "no"))
    return {step for step, _ in listed(database, outcome="late")} == {"a"}


def last_step_found():
    return listed(load(["abcx"] * 240 + ["abcy"] * 240 + ["ab"] * 50))[:1] == [("c", 50)]


def found_before_an_optional_end():
    return listed(load(["abcde"] * 760 + ["abcd"] * 190 + ["abc"] * 40))[:1] == [("d", 40)]


def lost_steps_found():
    return [step for step, _ in listed(slow_step(2, now_and_then_a_year, 0.02))] == ["d"]


def no_running_case_blamed():
    database = slow_step(0, lambda rng: now_and_then_a_year(rng, 8 * rng.random()), 0.02, 1500, 398)
    recent = database.micros.max() - 8 * DAY * 10**6
    return all(
        database.micros[each.occurrences.starts].max() < recent for each in findings(database)
    )


def without_skips(seed):
    return processes.process_log(seed, 0).database


def none_lost(*arguments):
    return not findings(slow_step(*arguments))


def running_cases_do_not_set_the_outcome():
    """Cases of a log that was cut off have no last step and no outcome yet."""
    database = load(["abcd"] * 400 + ["abc", "ab", "a"] * 40)
    late = np.where((np.arange(520) < 400) & (np.arange(520) % 2 == 0), "yes", "no")
    return not findings(processes.with_attribute(database, "late", late), outcome="late")


SMOOTH, EVENTS = processes.smooth_noise, processes.noise_events
# For each threshold: a value that switches it off, then the case and its arguments.
THRESHOLDS = {
    "LEAST_OCCASIONS": (1, gives, [], {"abcdefgh": 23, "abcefgh": 5}),
    "LEVEL": (1e6, nothing_in, EVENTS, 500),
    "MOSTLY_EXPLAINED": (1, planted, 513),
    "LEAST_MISSES": (1, planted, 585, 0),
    "MOST_MISSED": (1, gives, [], {"abcd": 400, "acd": 170}),
    "MOST_OF_CHANCE_MISSED": (1, no_optional_step, 553),
    "MOSTLY_TIED": (2, gives, [("b", 12)], {"abcd": 400, "acd": 12}, 0),
    "LEAST_LACKING": (0, planted, 532),
    "MOST_SWAPPED": (1, gives, [], {"abcd": 400, "acbd": 60}),
    "TIED_WITHOUT_ORDER": (1, planted, 628),
    "IN_EVERY_ROUND": (0, planted, 535),
    "ONCE_A_ROUND": (0, no_optional_step, 533),
    "DOUBLED": (0, planted, 535, 0),
    "OVERLAPPING": (2, gives, [], {"abc" * 10: 100, "abc" * 4 + "ababcc" + "abc" * 4: 30}),
    "USUAL_SHARE": (0, last_step_found),
    "FIRM_HABIT": (1, daily_rhythm_is_no_process, 0.5),
    "WAIT_AT_THE_EDGE": (1, planted, 525),
    "UNFINISHED_AT_THE_EDGE": (0, planted, 547),
    "NEARLY_ALWAYS": (0, found_before_an_optional_end),
    "AT_ONE_STAGE": (0, planted, 602),
    "COST_OF_A_LATE_STEP": (0, none_lost, 0, weeks),
    "WATCHED_BEYOND": (0, none_lost, 1, lambda rng: 30 * rng.lognormal(0, 1.3), 0, 6000),
    "MORE_PATIENCE": (0, no_optional_step, 564),
    "OLD_MISS_WAIT": (0, no_running_case_blamed),
    "OLD_MISS_RANK": (0, none_lost, 0, weeks, 0, 1500, 300),
    "SUREST_ANCHORS": (0, planted, 547),
    "SAME_MISSES": (0, gives, [("b", 40), ("e", 42)], {"abcdef": 900, "acdef": 40, "abcdf": 42}),
    "MORE_FOR_ANOTHER_STEP": (INF, gives, [("b", 15)], {"abcdef": 900, "acef": 15, "abcef": 100}),
    "MORE_FOR_AN_OPEN_END": (1e9, gives, [("b", 15), ("c", 100)], {"abc": 900, "ac": 15, "a": 100}),
    "MORE_FOR_ANOTHER_ANCHOR": (INF, gives, [("c", 20)], {"abcd": 900, "ab": 20, "a": 120}),
    "AS_MANY_MISSES": (0, planted, 532),
    "FALSE_MISSES_IGNORED": (2, gives, [("c", 40)], {"abcd": 900, "abd": 40, "acbd": 10}),
    "BESIDE_THE_STEP": (
        0,
        gives,
        [("d", 60)],
        {"abcde": 900, "axcde": 40, "abcdex": 1, "abce": 60},
    ),
    "WEIGHT_OF_A_DOUBT": (1, gives, [("d", 40)], {"abcde": 900, "axcde": 20, "abce": 40}),
    "MISSES_THAT_MATTER": (1, gives, [("d", 40)], {"abcde": 900, "acde": 5, "abce": 40}),
    "NO_HABIT": (INF, gives, [("b", 60)], {"abcd": 700, "acd": 60, "wxyz": 2000, "wxz": 500}),
    "REPEATED_BY_CHANCE": (0, no_period, 4),
    "NEARLY_AS_REPEATED": (1, lapses_right, "No times", 3, 0),
    "BETTER_MULTIPLE": (0, lapses_right, "No times", 3, 18),
    "LIKE_DAYS": (1e9, lapses_right, "Many meters", 0, 4),
    "LIKE_GROUPS": (1e9, lapses_right, "Many meters", 6, 12),
    "LEAST_PEAK": (0, lapse_days, 0, {8: np.ones(90), 17: 0.08 * series.but(90, 9)}, 0.003),
    "LEAST_MONTHLY_PEAK": (0, small_monthly_bump_is_no_routine),
    "PEAK_OVER_NOISE": (0, no_lapse, "White noise", 7),
    "MOST_PEAKS": (INF, hourly_job_is_one_routine),
    "NEAR_THE_TOP": (1, lapses_right, "Seasons", 3, 0),
    "FURTHEST_WANDER": (0, lapses_right, "Wandering peaks", 3, 9),
    "SAME_PEAK": (INF, lower_weekend_hides_no_miss),
    "HIGH_BESIDE_A_DIP": (0, lapses_right, "A wandering level", 6, 2),
    "HIGH_DAY": (0, lapses_right, "Daily data", 0, 1),
    "MOST_LAPSED": (1, lapse_days, 0, {8: series.but(90, *range(0, 90, 5), *range(2, 90, 5))}),
    "MOST_WEAK": (1, lapses_right, "Many meters", 0, 16),
    "KEPT_FOR_TWO_MISSES": (0, lapse_days, 0, {8: series.but(10, 2, 8)}),
    "MOST_SCATTER": (INF, unsteady_peak_is_called_irregular),
    "MISSES_A_SPIKE": (0, no_lapse, "Spiky data", 28),
    "ONLY_SLIPPED": (INF, dropped_rows_are_no_lapse),
    "MOST_SILENT": (1, spells_are_no_silences),
    "MOST_SHOWN": (1, nothing_in, between, 0.5),
    "MOST_OF_CHANCE_SHOWN": (1, nothing_in, EVENTS, 538),
    "LEAST_BELOW_CHANCE": (0, nothing_in, SMOOTH, 501),
    "TO_A_NEIGHBOUR": (2, nothing_in, SMOOTH, 532),
    "LONG_GAP_DISCOUNT": (0, near_absence_first),
    "LINK_LEVEL": (INF, for_all, range(10), no_link),
    "LEAST_ON_A_SIDE": (1, links_are, [], {"abcx": (20, 1000), "acxx": (6, 6)}),
    "LEAST_LINK": (0, links_are, [], {"abcx": (10_000, 20_000), "acxx": (10_600, 20_000)}),
    "LENGTH_CLASSES": (1, no_link, 7),
    "OCCASION_CLASSES": (1, no_link_to_more_occasions),
    "MANY_TOO_SHORT": (2, links_are, [("b", 60)], {"abc": (40, 400), "ac": (40, 60)}),
    "STILL_CLEAR": (0, link_alone, 1),
    "COST_OF_A_LIMIT": (0, link_alone, 7),
}
# Those that are steps and have no number: what stands in for them, then the case.
STEPS = {
    "process.skips._fair_share": (
        lambda checked: checked.share,
        nothing_in,
        lambda lost: slow_step(0, lambda rng: rng.uniform(1, 55), lost, 3000, 400),
        0.3,  # so the step is optional
    ),
    "process.skips._may_still_tie": (
        lambda _, real: np.zeros(real.broken, bool),
        planted,
        10_264,
        0,
    ),
    "process.skips._is_change_of_order": (never, gives, [("c", 10)], {"abcd": 400, "acbd": 10}),
    "process.patience._have_waited_long": (never, lost_steps_found),
    "process.grouping._best_wording": (lambda leader, *_: leader, planted, 539),
    "kinds.missing.looks_cut": (never, planted, 602),
    "kinds.outcome.looks_cut": (never, running_cases_do_not_set_the_outcome),
    "kinds.avoided.mirror_images": (lambda *_: [], nothing_in, SMOOTH, 502),
    "kinds.avoided._clumping": (lambda *_: 1, for_all, (600, 707, 849, 863), nothing_in, SMOOTH),
    "kinds.avoided._free_symbols": (lambda search: search.symbols, nothing_in, without_skips, 512),
}
CASES = {f"thresholds.{name}": case for name, case in THRESHOLDS.items()} | STEPS


@pytest.mark.parametrize("name", CASES)
def test_its_case_is_right_with_it_and_wrong_without(name, monkeypatch):
    off, is_right, *arguments = CASES[name]
    assert is_right(*arguments)
    module, _, attribute = name.rpartition(".")
    monkeypatch.setattr(import_module(f"onp_core.findings.{module}"), attribute, off)
    assert not is_right(*arguments)


def test_each_threshold_has_a_case_and_a_reason():
    heuristics = Path(thresholds.__file__).read_text("utf-8").partition("# Limits on work")[0]
    with_reason = re.findall(r"^(\w+) = .*  # \S", heuristics, re.MULTILINE)
    assert re.findall(r"^(\w+) = ", heuristics, re.MULTILINE) == with_reason == list(THRESHOLDS)
