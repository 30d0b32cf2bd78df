"""Each heuristic of the finders has a generated case that is right with it, and wrong without."""

import math
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from onp_core import check, findings, learn, load
from onp_core.base.control import UNWATCHED
from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.learning.held_out import trial_on
from onp_core.findings.process.cut_edges import looks_cut
from onp_core.findings.series.periods import period_of
from onp_core.model.pattern import Pattern, any_of
from tests import pairs, processes, series
from tests.logs import DAY, listed, log_of, slow_step, spelled_out, typed_log, weeks
from tests.support import timed_database

INF = math.inf


def never(*_):
    return False


def planted(seed, skips=None):
    """In a random process, each planted skip is listed once and no other firm step is blamed."""
    log = processes.process_log(seed, skips)
    found = findings(log.database)
    blamed = log.blamed(found)
    due = [step for step, runs in log.skipped.items() if len(runs - log.doubtful) >= 5]
    is_once = len(blamed) == len(set(blamed) & set(log.skipped))
    return is_once and all(processes.is_found(log, step, found) for step in due)


def no_optional_step(seed, skips=None):
    log = processes.process_log(seed, skips)
    return all(step in log.compulsory for step, _ in listed(log.database))


def nothing_in(make, seed):
    return not findings(make(seed))


def gives(expected, counts, seconds=60):
    """The findings of that log are about these steps, with so many misses."""
    return listed(log_of(counts, seconds)) == expected


def gives_by_type(expected, counts):
    return listed(typed_log(counts)) == expected


def blames_none(counts):
    return not any(each.named_cases for each in findings(load(spelled_out(counts))))


def seems_cut(expected, database):
    return looks_cut(Search(database, None, 1, UNWATCHED).process, onward=True) == expected


def daily_rhythm_is_no_process(pull):
    """Levels as words, which drift towards a high in the middle of each day."""
    rng, levels = np.random.default_rng(0), [0]
    for hour in range(1, 24 * 365):
        centre = levels[-1] - pull * math.cos(2 * math.pi * (hour - 2) / 24)
        odds = np.exp(-(((np.arange(4) - centre) / 1.15) ** 2) / 2)
        levels.append(rng.choice(4, p=odds / odds.sum()))
    return is_no_process(np.array(list("abcd"))[levels].reshape(-1, 24).tolist())


def is_no_process(sequences):
    return not any("read as a process" in note for note in findings(load(sequences)).notes)


def for_all(seeds, is_right, *arguments):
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


def monthly_batches_are_no_silences():
    """An outage of a month is still one, and so is a death with a few strays after it."""
    rng = np.random.default_rng(0)
    firsts = np.arange("2024-01", "2025-01", dtype="M8[M]").astype("M8[s]")
    steady, sales = firsts[0] + np.sort(rng.integers(0, 360 * DAY, (2, 4000)))

    def is_silent(times):
        moments = np.append(times, sales).astype("M8[us]")
        frame = pl.DataFrame({"time": moments, "value": ["run"] * len(times) + ["sale"] * 4000})
        return any(
            each.kind == "silence" for each in findings(load(frame, time="time", value="value"))
        )

    batches = np.concatenate([first + rng.integers(0, 60, 150) for first in firsts])
    stopped = steady[(steady < firsts[4]) | (steady > firsts[5])]
    died = np.append(steady[:350], firsts[[4, 8]])
    return list(map(is_silent, (batches, stopped, died))) == [False, True, True]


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


def none_running_blamed():
    """Too few are running to make a difference to the count, but each would be blamed."""
    database = slow_step(2, lambda rng: 0.5, 0.08, last_start=400)
    (finding,) = findings(database)
    return database.times[finding.occurrences.starts].max() < np.datetime64(300, "D")


def a_few_skips_at_the_edge_are_no_cut():
    """All cases were followed to their end, and the last hundred were quick."""
    waits = [100] * 300 + [1] * 100
    cases = [[("a", day * DAY), ("b", (day + wait) * DAY)] for day, wait in enumerate(waits)]
    return seems_cut(
        False, timed_database([case[: 1 + (at % 20 > 0)] for at, case in enumerate(cases)])
    )


def a_clerk_excuses_nothing():
    """Each step has its own clerk, but for the cases that the night shift takes and drops."""
    cases = spelled_out({"abc": 400, "a": 20})
    rows = [
        {"case": case, "step": step, "clerk": "xyz"[(case + at) % 3] if steps[1:] else "night"}
        for case, steps in enumerate(cases)
        for at, step in enumerate(steps)
    ]
    return listed(load(rows, group="case", value="step", attributes=["clerk"])) == [("b", 20)]


def a_panel_of_tests_is_no_run():
    rng = np.random.default_rng(0)

    def visit(at):
        panel = "ac" if at == 2 and rng.random() < 0.2 else "abc"
        return [*panel, *rng.choice(list("uvwxyz"), 14)]

    cases = [[step for at in range(5) for step in visit(at)] for _ in range(150)]
    return "b" not in dict(listed(load(cases)))


def missed_on(expected, is_lost, steps="abd"):
    """A case a day. Those that lose a step have these steps."""
    cases = [steps if is_lost(day) else "abcd" for day in range(600)]
    return [support for _, support in listed(log_of(cases))] == expected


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
X_Y_Z = any_of("xyz")
TWO_SKIPS = {"abcdef": 900, "acef": 15, "abcef": 100}
FIRM_AND_LAX = {"abcd": 900, "acd": 15, "wxyz": 3500, "wxz": 350}


# For each threshold: a value that switches it off, then the case and its arguments.
def learns_none(text, database):
    return not any(text in str(each.pattern) for each in learn(database))


def is_loud(old, new):
    """By the deadlines that hold for every case."""
    return check(new, [each for each in learn(old) if type(each.pattern) is Pattern]).is_broken


def is_quiet(old, new):
    return not is_loud(old, new)


def waiting(minutes):
    """A case a day, in which b comes so long after a."""
    cases = [
        [("a", day * DAY), ("b", day * DAY + int(60 * wait))] for day, wait in enumerate(minutes)
    ]
    return timed_database(cases, alphabet="")


def asks_more_of_rare_steps():
    """Each of many rare steps is mostly followed by its own second, and some always, by luck."""
    rng = np.random.default_rng(0)
    kinds = rng.permutation(np.arange(150).repeat(36)).reshape(-1, 3)
    cases = [
        [step for kind in own for step in [f"a{kind}", f"b{kind}"][: 1 + (rng.random() > 0.04)]]
        for own in kinds
    ]
    return trial_on(Search(load(cases), None, 1, UNWATCHED).process).least_support > 36


LONG_TAIL = np.random.default_rng(0).lognormal(3, 1.5, 300)
FADING = series.Planted(series.peaks({8: 0.975 ** np.arange(200)}, noise=0.0001), set()).database()


def answers(expected, make, seed):
    """The unanswered findings of these columns are just that one, or none."""
    frame = pairs.table(**make(np.random.default_rng(seed)))
    found = pairs.unanswered(load(frame, values=frame.columns[1:], bins="auto"))
    return [str(each.pattern) for each in found] == [expected] * bool(expected)


def stopped(effect, floor=0):
    return np.where(np.arange(len(effect)) % 400 < 390, effect, floor)


def barely_related(rng):
    cause = rng.normal(size=2_000)
    return {"a": cause, "b": stopped(1_000 + 10 * cause + rng.normal(0, 30, 2_000))}


def with_time_off(rng):
    cause = rng.normal(size=2_000)
    works = np.arange(2_000) % 500 < 350
    return {"a": cause, "b": works * (1_000 + 30 * cause + rng.normal(0, 30, 2_000))}


def very_smooth(rng):
    cause = np.convolve(pairs.smooth(rng, 2_040), np.hanning(41) / 20, "valid")
    return {"a": cause, "b": stopped(100 + 20 * cause + rng.normal(0, 2, 2_000))}


def of_kind(kind):
    return lambda rng: dict(zip("ab", pairs.related(kind, rng, 3, 4, 1_500)[:2], strict=True))


def with_no_stop(kind, size=1_500):
    return lambda rng: dict(zip("ab", pairs.WITHOUT_A_STOP[kind](rng, size), strict=True))


def clock_and_holidays(rng):
    level = 900 + 100 * pairs.daily(2_000) + rng.normal(0, 60, 2_000)
    return {"a": pairs.daily(2_000), "b": stopped(level)}


def warming_up(rng):
    """It takes eight steps to get warm, and is cold at once."""
    is_on = np.repeat(rng.random(100) < 0.5, 40)
    warmth = np.convolve(is_on, np.ones(8) / 8)[:4_000] * is_on
    return {"a": is_on * 1.0, "b": 50 * warmth + rng.normal(size=4_000)}


def two_outages_stay_apart():
    values = np.random.default_rng(0).normal(size=(3, 2_000))
    values[0, 1_000:1_400] = values[1, 1_100:1_120] = np.nan
    frame = pairs.table(**dict(zip("abc", values, strict=True)))
    return len(findings(load(frame, values="a,b,c", bins="auto"))) == 2


def with_a_calculated_column(rng):
    wind, usual, noise = pairs.RELATIONS["turbine"](rng, 3_000)
    power = stopped((usual + rng.normal(0, noise, 3_000)).clip(0, 2_000))
    return {"calculated": usual, "wind": wind, "power": power}


THRESHOLDS = {
    "LEAST_OCCASIONS": (1, gives, [], {"abcdefgh": 23, "abcefgh": 5}),
    "LEVEL": (1e6, nothing_in, EVENTS, 500),
    "MOSTLY_EXPLAINED": (1, gives, [("b", 20)], {"abcde": 900, "a": 20}),
    "LEAST_MISSES": (1, gives, [], {"abcd": 400, "acd": 4}),
    "COMMON_SHARE": (1, blames_none, {"abcd": 400, "acd": 80}),
    "MOST_MISSED": (1, gives, [], {"abcdef": 800, "acdef": 280}),
    "MOST_OF_CHANCE_MISSED": (1, gives, [], {"abbc": 2100, "ac": 400}, 0),
    "USUAL_SHARE": (0, is_no_process, spelled_out({"ab": 500, "a": 400, "b": 400})),
    "FIRM_HABIT": (1, daily_rhythm_is_no_process, 0.5),
    "SIDE_BY_SIDE": (1, gives, [], {"abcz": 200, "acbz": 200, "abz": 20, "az": 400}),
    "USUALLY_REPEATED": (1, gives, [], {"abcbcbbz": 200, "abcbccz": 200, "abz": 20, "az": 400}),
    "MISSED_ELSEWHERE": (0, gives, [], {"axb": 184, "ax": 16, "ab": 700, "a": 400}),
    "USUALLY_BETWEEN": (1, gives, [], {"axbcyd": 400, "axbcd": 20, "abcd": 600}),
    "BALANCED": (0, gives, [], {"aabbc": 700, "aabbbc": 200, "aabc": 50}),
    "FIRST_OF_SEVERAL": (0.7, gives, [(X_Y_Z, 20)], {"axb": 400, "ayb": 300, "azb": 250, "ab": 20}),
    "SELDOM_MISSED": (0, gives, [("b", 30)], {"abcd": 2000, "acd": 15, "axcd": 15}),
    "RARE_BRANCH": (1, gives, [(any_of("bx"), 15)], {"abcd": 900, "acd": 15, "axcd": 15}),
    "COMMONER_INSTEAD": (1, gives, [("b", 90)], {"abcd": 800, "axbcd": 200, "acd": 40, "axcd": 50}),
    "LEAST_RESCUED": (1, gives, [("b", 32)], {"abcd": 400, "acd": 30, "axcd": 2}),
    "SHARE_RESCUED": (0, gives, [("b", 154)], {"abcd": 2000, "acd": 150, "axcd": 4}),
    "ON_THE_RIGHT_SIDE": (0, gives, [("b", 40)], {"abcd": 400, "acdx": 20, "acd": 20}),
    "OTHER_YEARS": (1, lambda: not listed(log_of(["axc"] * 300 + ["ac"] * 12 + ["abc"] * 300))),
    "COMMONER_ON_A_BRANCH": (5, gives, [], {"abz": 600, "abxz": 280, "axz": 30, "xz": 900}),
    "A_WHOLE_BRANCH": (2, gives, [], {"abcd": 2000, "axcd": 12}),
    "EXCUSED_IF_MISSING": (0, gives_by_type, [("b", 40)], {"abc 1": 500, "abc 2": 60, "ac 2": 40}),
    "SHARE_EXCUSED": (0, gives_by_type, [("b", 46)], {"abc 1": 600, "ac 1": 40, "ac 2": 6}),
    "CHANGING_TYPE": (1, a_clerk_excuses_nothing),
    "USUALLY_LAST": (0, gives, [("c", 80)], {"abcd": 400, "ab": 80}),
    "EARLY_EXITS": (2, gives, [], {"abcde": 400, "abe": 80}),
    "ANOTHER_PATH": (-1, gives, [("b", 80)], {"abcd": 400, "acd": 80}),
    "USUAL_WAIT": (0, none_running_blamed),
    "STILL_TO_COME": (INF, none_lost, 0, weeks),
    "LAST_STRETCH": (1e9, missed_on, [11], lambda day: day > 560 or day % 50 == 20, "abc"),
    "LEAST_UNFINISHED": (0, missed_on, [15], lambda day: day > 300 and day % 20 == 5, "abc"),
    "MISSES_AT_A_CUT": (0, missed_on, [15], lambda day: day % 40 == 0, "bcd"),
    "OFTEN_REPEATED": (0, gives, [], {"sabc": 900, "sabcabcabc": 60, "sabcacabc": 30}),
    "OF_THE_CASE": (0, a_panel_of_tests_is_no_run),
    "IN_EVERY_ROUND": (0, planted, 535),
    "ONCE_A_ROUND": (0, no_optional_step, 730),
    "DOUBLED": (0, planted, 535, 0),
    "OVERLAPPING": (2, gives, [], {"abc" * 10: 100, "abc" * 4 + "ababcc" + "abc" * 4: 30}),
    "LEAST_LACKING": (0, planted, 535),
    "COST_OF_A_LATE_STEP": (0, planted, 712),
    "MORE_PATIENCE": (0, no_optional_step, 564),
    "SAME_MISSES": (0, gives, [("b", 40), ("e", 42)], {"abcdef": 900, "acdef": 40, "abcdf": 42}),
    "MORE_FOR_ANOTHER_STEP": (INF, gives, [("b", 15), ("d", 115)], TWO_SKIPS),
    "MORE_BY_CHANCE": (INF, gives, [("c", 20), ("b", 69)], {"abcd": 900, "ab": 20, "a": 70}),
    "AS_MANY_MISSES": (0, planted, 506),
    "WEIGHT_OF_A_STOP": (1, gives, [("b", 40), ("d", 20)], {"abcd": 900, "acd": 40, "abc": 20}),
    "MISSES_THAT_MATTER": (1, gives, [("d", 40), ("b", 5)], {"abcde": 900, "acde": 5, "abce": 40}),
    "NO_HABIT": (INF, gives, [("b", 15), ("y", 350)], FIRM_AND_LAX),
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
    "BETWEEN_BATCHES": (INF, monthly_batches_are_no_silences),
    "AGREE_WELL": (0, answers, "", barely_related, 0),
    "AGREE_WHILE_RUNNING": (0, answers, "", with_time_off, 0),
    "AS_GOOD_A_LAG": (1, answers, "{when a} ¬b", very_smooth, 0),
    "AS_GOOD_A_PEAK": (1, answers, "{when a} ¬b after 3h", of_kind("timetable"), 2),
    "OVER_ANY_SHIFT": (-INF, answers, "", with_no_stop("one rhythm, with holidays"), 0),
    "A_TIMETABLE": (INF, answers, "{when a} ¬b after 3h", of_kind("timetable"), 0),
    "CLOSE_TO_A_TIMETABLE": (0, answers, "", clock_and_holidays, 0),
    "SLOW_STARTS": (INF, answers, "", warming_up, 0),
    "OVER_A_SWELL": (0, answers, "", with_no_stop("heavy tails", 4_000), 14),
    "WELL_DUE": (0, answers, "", with_no_stop("turbine, never stopped", 4_000), 239),
    "SAME_OUTAGE": (0, two_outages_stay_apart),
    "AS_STRONG": (0, answers, "{when wind} ¬power", with_a_calculated_column, 0),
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
    "WAIT_AT_THE_EDGE": (0, lambda: seems_cut(True, slow_step(0, weeks))),
    "UNFINISHED_AT_THE_EDGE": (0, a_few_skips_at_the_edge_are_no_cut),
    "NEARLY_ALWAYS": (0, seems_cut, False, load(["abcde"] * 760 + ["abcd"] * 190 + ["abc"] * 40)),
    "AT_ONE_STAGE": (0, seems_cut, True, load(["abcd"] * 900 + ["abc"] * 30 + ["ab"] * 20)),
    "FEW_MISSED": (1, learns_none, "¬b", load(["abc"] * 36 + ["ac"] * 4)),
    "MOSTLY_EQUAL": (0, learns_none, "a[0,*]¬b by count", load(["aabbb", "aabbbb"] * 40)),
    "RUNS_A_CASE": (0, learns_none, "a[0,1]¬b", load(["xabcdefabcdefy"] * 200)),
    "LONGER_THAN_ANY": (1, is_quiet, waiting([*range(30, 60)] * 4), waiting([70] * 9)),
    "LONGER_THAN_NEARLY_ALL": (INF, is_loud, waiting([1] * 300 + [9000]), waiting([600] * 30)),
    "LATE_IN_AS_MUCH_DATA": (
        INF,
        is_quiet,
        waiting(LONG_TAIL),
        waiting([*LONG_TAIL, 40_000, *LONG_TAIL]),
    ),
    "SURPRISED": (1, asks_more_of_rare_steps),
    "VERY_RARE": (0, learns_none, "x", load(["abc"] * 2000 + ["axbc"])),
    "MOSTLY_NEW": (1, learns_none, "{events}", load([["a", f"id{at}"] for at in range(90)])),
    "FALSE_ALARMS": (INF, learns_none, "peak", FADING),
}
# Those that are steps and have no number: what stands in for them, then the case.
STEPS = {
    "process.grouping._best_wording": (lambda leader, *_: leader, planted, 539),
    "process.grouping._is_a_variant": (never, planted, 645),
    "process.case_choices._is_optional_on_a_side_path": (
        never,
        gives,
        [],
        {"ab": 900, "axyb": 160, "ayb": 40},
    ),
    "process.case_choices._own_endings": (
        lambda _: [],
        gives,
        [],
        {"abcx": 700, "abcy": 200, "ax": 70},
    ),
    "kinds.outcome.looks_cut": (never, running_cases_do_not_set_the_outcome),
    "kinds.avoided.mirror_images": (lambda *_: [], nothing_in, SMOOTH, 502),
    "kinds.avoided._clumping": (lambda *_: 1, nothing_in, SMOOTH, 707),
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
