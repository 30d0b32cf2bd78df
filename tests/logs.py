"""Small logs that are spelled out, one letter a step."""

import numpy as np

from onp_core import findings
from tests.processes import with_attribute
from tests.support import timed_database

DAY = 86_400


def spelled_out(counts):
    """So many cases of each spelling, shuffled."""
    cases = [steps for steps, count in counts.items() for _ in range(count)]
    np.random.default_rng(0).shuffle(cases)
    return cases


def log_of(cases, seconds=60):
    """From spellings, or counts of them. A case begins each day, and is over within it."""
    cases = spelled_out(cases) if isinstance(cases, dict) else cases
    events = [
        [(step, day * DAY + at * seconds) for at, step in enumerate(steps)]
        for day, steps in enumerate(cases)
    ]
    return timed_database(events, alphabet="")


def typed_log(counts, name="type"):
    """Each spelling is followed by a space and the value of an attribute."""
    cases, types = zip(*map(str.split, spelled_out(counts)), strict=True)
    return with_attribute(log_of(cases), name, types)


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


def now_and_then_a_year(rng):
    return 300 * rng.random() if rng.random() < 0.03 else 1


def listed(database, **how):
    """Each finding's absent step, and its misses."""
    found = (each for each in findings(database, **how) if each.kind != "silence")
    return [(each.pattern.negated[0], each.support) for each in found]
