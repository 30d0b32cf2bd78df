"""How long new data may take over a step, from how long this data did."""

import math
from datetime import timedelta

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process
from onp_core.model.database import Array
from onp_core.model.gaps import MICROSECOND
from onp_core.model.qualified import qualified
from onp_core.rules.check import check
from onp_core.rules.rule import Rule
from onp_core.rules.waits import NEVER


def finest_wait(process: Process) -> int:
    """With dates alone, a step that always came the same day may well take a day."""
    if not process.in_time:
        return 1
    gaps = np.diff(np.unique(process.database.micros))
    return int(np.gcd.reduce(gaps)) if len(gaps) > thresholds.LEAST_OCCASIONS else 1


def deadline_for(waits: Array, ladder: Array, finest: int) -> int:
    """The first rung that leaves room beyond the waits that ended; 0 if there is none."""
    came = waits[waits != NEVER]
    if not len(came):
        return 0
    nearly_all = float(np.quantile(came[came > 0], 0.99, method="higher")) if came.any() else 0
    room = min(
        thresholds.LONGER_THAN_ANY * float(came.max()),
        thresholds.LONGER_THAN_NEARLY_ALL * nearly_all,
    )
    rung = int(ladder.searchsorted(max(room, finest)))
    return int(ladder[rung]) if rung < len(ladder) else 0


def late_share(waits: Array, deadline: int) -> float:
    """The share of new waits that will pass the deadline, if it matters. The tail is a power's."""
    longest = -np.sort(-waits[(waits != NEVER) & (waits > 0)]).astype(float)
    count = math.isqrt(len(longest))
    if count < 2 or not (heaviness := float(np.log(longest[:count] / longest[count]).mean())):
        return 0
    late = count * min(longest[count] / deadline, 1) ** (1 / heaviness)
    return float(late / len(waits)) if late > thresholds.LATE_IN_AS_MUCH_DATA else 0


def with_room_at_the_edge(rule: Rule, process: Process, finest: int) -> Rule:
    """New data is cut off at its ends, even if this was not. No miss of this data is set aside."""
    pattern = rule.pattern
    onward = pattern.after is not None
    clause = "allowing_after" if onward else "allowing_before"
    is_open = pattern.has_open_end and pattern.gap.high is None
    if not (process.in_time and is_open) or getattr(pattern, clause, None):
        return rule
    lookout = process.lookout(pattern.symbols[0], onward)
    waits = lookout.waits_for(pattern.negated[0]).lengths
    ladder, found = np.array(thresholds.ALLOWANCES), check(rule, process.matcher)
    is_missed = np.isin(lookout.sequences, found.misses.sequences)
    firsts = process.database.micros[process.database.offsets[lookout.sequences]]
    observed = lookout.observed if onward else firsts - process.database.extent[0]
    most = min(deadline_for(waits, ladder, finest), observed[is_missed].min(initial=NEVER))
    span: timedelta = int(ladder[ladder <= most].max(initial=0)) * MICROSECOND
    return Rule(qualified(pattern, **{clause: span}))
