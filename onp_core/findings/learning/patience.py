"""How long new data may take over a step, from how long this data did."""

import math

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process
from onp_core.model.database import Array
from onp_core.model.gaps import MICROSECOND, NO_TIME
from onp_core.model.pattern import BY_CASE
from onp_core.model.qualified import qualified
from onp_core.rules.rule import Rule
from onp_core.rules.waits import NEVER

_NEARLY_ALL = 0.99


def finest_wait(process: Process) -> int:
    """With dates alone, a step that always came the same day may well take a day."""
    if not process.in_time:
        return 1
    gaps = np.diff(np.unique(process.database.micros))
    return int(np.gcd.reduce(gaps)) if len(gaps) > thresholds.LEAST_OCCASIONS else 1


def rung_for(wait: float, ladder: Array) -> int:
    """The first that is so long, or else the last."""
    return int(ladder[min(int(ladder.searchsorted(wait)), len(ladder) - 1)])


def waits_on_one_side(process: Process, anchor: str, step: str, onward: bool, by: str) -> Array:
    """Those that ended. By case, only where the step is not on the other side too."""
    own, other = (
        process.lookout(anchor, side).waits_for(step).lengths for side in (onward, not onward)
    )
    return own[(own != NEVER) & ((other == NEVER) | (by != BY_CASE))]


def deadline_for(waits: Array, ladder: Array, finest: int) -> int:
    """The first rung that leaves room beyond the waits that ended; 0 if none did."""
    came = waits[waits != NEVER]
    if not len(came):
        return 0
    nearly_all = (
        float(np.quantile(came[came > 0], _NEARLY_ALL, method="higher")) if came.any() else 0
    )
    room = min(
        thresholds.LONGER_THAN_ANY * float(came.max()),
        thresholds.LONGER_THAN_NEARLY_ALL * nearly_all,
    )
    return rung_for(max(room, finest), ladder)


def late_share(waits: Array, deadline: int) -> float:
    """The share of new waits that will pass the deadline, if it matters. The tail is a power's."""
    longest = -np.sort(-waits[(waits != NEVER) & (waits > 0)]).astype(float)
    count = math.isqrt(len(longest))
    if count < 2 or not (heaviness := float(np.log(longest[:count] / longest[count]).mean())):
        return 0
    late = count * min(longest[count] / deadline, 1) ** (1 / heaviness)
    return float(late / len(waits)) if late > thresholds.LATE_IN_AS_MUCH_DATA else 0


def with_room_at_the_edges(rule: Rule, process: Process) -> Rule:
    """New data is cut off at its ends, even if this was not."""
    pattern = rule.pattern
    if not (process.in_time and pattern.has_open_end and pattern.gap.high is None):
        return rule
    clauses = {}
    for onward in (True, False) if pattern.by else (pattern.after is not None,):
        waits = waits_on_one_side(
            process, pattern.symbols[0], pattern.negated[0], onward, pattern.by
        )
        clause = "allowing_after" if onward else "allowing_before"
        if waits.any():
            nearly_all = rung_for(np.quantile(waits, _NEARLY_ALL), np.array(thresholds.ALLOWANCES))
            clauses[clause] = max(nearly_all * MICROSECOND, getattr(pattern, clause, NO_TIME))
    return Rule(qualified(pattern, **clauses))
