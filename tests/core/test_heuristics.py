"""Each heuristic of the finders has a generated case that is right with it, and wrong without."""

import math
import re
from datetime import datetime, timedelta
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
from onp_resources import samples

from onp_core import findings, load
from onp_core.findings import thresholds
from onp_core.findings.kinds import avoided, missing, outcome
from onp_core.findings.process import grouping, patience, skips
from tests import processes
from tests.support import timed_database

DAY = 86_400


def listed(database, **how):
    return [(each.pattern.negated[0], each.support) for each in findings(database, **how)]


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


def log_of(counts, seconds=60):
    """So many cases of each spelling. A case begins each day, and is over within it."""
    cases = [steps for steps, count in counts.items() for _ in range(count)]
    np.random.default_rng(0).shuffle(cases)
    events = [
        [(step, day * DAY + at * seconds) for at, step in enumerate(steps)]
        for day, steps in enumerate(cases)
    ]
    return timed_database(events, alphabet="")


def gives(expected, counts, **how):
    """The first findings of that log are about these steps, with so many misses."""
    return listed(log_of(counts, **how))[: len(expected) or None] == expected


def slow_step(seed, spread, lost, days=400):
    """A log that is cut off. Its second step takes about 20 days, and `lost` never get it."""
    rng = np.random.default_rng(seed)
    cases = []
    for number, start in enumerate(rng.integers(0, days * DAY, 1500)):
        done = start + int(20 * DAY * rng.lognormal(0, spread))
        never = number < lost and start < days * DAY / 2
        cases.append([("a", start), ("b", done)][: 1 if never or done > days * DAY else 2])
    return timed_database(cases, alphabet="")


def sample_comes_first(index, as_words=False):
    sample = samples()[index]
    database = load(sample.path, **sample.reading, **sample.binning)
    if as_words:
        database = load([list(database.sequence(at)) for at in range(len(database))])
    return [str(each.pattern) for each in findings(database, 1)] == [sample.planted]


def link_alone(seed):
    database, step, _ = processes.outcome_trial(seed, "skip")
    found = [each.pattern for each in findings(database, outcome="late")]
    return [(each.negated, each.gap.high, each.has_open_end) for each in found] == [
        ([step], None, False)
    ]


def links_of(counts):
    """For each spelling: how many cases are late, and how many there are."""
    cases = [steps for steps, (_, total) in counts.items() for _ in range(total)]
    late = [at < some for some, total in counts.values() for at in range(total)]
    database = processes.with_attribute(load(cases), "late", np.where(late, "yes", "no"))
    return listed(database, outcome="late")


def no_link(seed):
    return not findings(processes.outcome_trial(seed, "length")[0], outcome="late")


def between(share, size=6000):
    """A series in which "c" comes between "a" and "b" at that share, and otherwise nearly always."""
    rng = np.random.default_rng(0)
    codes = rng.choice(4, size, p=[0.15, 0.15, 0.45, 0.25])
    for at in range(size - 5):
        if (codes[at], codes[at + 5]) == (0, 1) and rng.random() > share:
            inner = codes[at + 1 : at + 5]
            inner[inner == 2] = 3
    return load(["".join("abcd"[code] for code in codes)], sampling="regular")


#CASES
