"""Rules that soon show a step which has stopped, where a deadline for every case is far too long.

A few permits wait half a year for their receipt, so three weeks of data would decide nothing. But
most get it within the hour, and never have more than 9 in a row failed to. So 20 in a row is news.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.learning.patience import finest_wait, rung_for
from onp_core.findings.process.habits import Process
from onp_core.model.gaps import MICROSECOND, NO_TIME, ClockGap, reaching
from onp_core.model.pattern import Pattern, names_in, open_ended
from onp_core.model.qualified import qualified
from onp_core.rules.check import check
from onp_core.rules.clauses import run_lengths
from onp_core.rules.rule import Rule
from onp_core.rules.waits import NEVER

_USUAL_WAIT = 0.75  # the quantile; any near the middle would do
_BY_CHANCE = 0.001


class _Watch(NamedTuple):
    delay: float
    """How many microseconds of data it takes to show that the step has stopped."""
    rule: Rule


def _watch(process: Process, anchor: str, step: str, onward: bool, finest: int) -> _Watch | None:
    database, ladder = process.database, process.deadlines
    waits = process.lookout(anchor, onward).waits_for(step).lengths
    if np.mean(waits != NEVER) < 0.5:
        return None
    usual = max(np.quantile(waits[waits != NEVER], _USUAL_WAIT), finest)
    deadline = rung_for(usual, ladder)
    pattern = open_ended(anchor, step, onward, reaching(deadline, True), database.compact)
    found = check(Rule(pattern), process.matcher)
    share = (found.broken + 1) / (found.out_of + 2)
    by_chance = math.log(_BY_CHANCE / max(found.out_of, 1)) / math.log(share)
    longest = run_lengths(database, found.misses.starts, found.kept.starts).max(initial=0)
    run = math.ceil(max(thresholds.LONGER_THAN_ANY * longest, by_chance, thresholds.LEAST_MISSES))
    if 4 * run > found.out_of:
        return None
    first, last = database.extent
    delay = deadline + run * (last - first) / len(waits)
    return _Watch(delay, Rule(qualified(pattern, in_a_row=run)))


def _patience(pattern: Pattern) -> float:
    """How many microseconds of data it takes before that rule can be broken."""
    if not pattern.has_open_end:
        return 0
    room = (getattr(pattern, side, NO_TIME) for side in ("allowing_before", "allowing_after"))
    deadline = pattern.gap.high if isinstance(pattern.gap, ClockGap) else None
    return ((deadline or NO_TIME) + sum(room, NO_TIME)) / MICROSECOND


def stop_rules(process: Process, others: list[Rule], least: int) -> Iterator[Rule]:
    """For each step of most cases, unless one of the `others` would be nearly as quick."""
    table, finest = process.cases, finest_wait(process)
    totals = table.together.diagonal()
    is_in_most_cases = 2 * totals >= len(table.has)
    patience: dict[str, float] = {}
    for pattern in (rule.pattern for rule in others):
        step, *alternatives = names_in(*pattern.negated)
        if not alternatives and is_in_most_cases[table.symbols.index(pattern.symbols[-1])]:
            patience[step] = min(patience.get(step, math.inf), _patience(pattern))
    related = {
        (each.anchor, each.step)
        for each in process.habits
        if each.evidence >= process.needed_evidence
    }
    is_usual = (totals >= least) & is_in_most_cases
    for code in np.flatnonzero(is_usual).tolist():
        process.control.check()
        step, anchors = table.symbols[code], np.setdiff1d(np.flatnonzero(is_usual), [code])
        if patience.get(step) == 0:  # another rule shows it at once
            continue
        by_distance = anchors[table.distances[anchors, code].argsort(kind="stable")]
        near = [each for each in by_distance if (table.symbols[each], step) in related]
        watches = (
            _watch(process, table.symbols[anchor], step, onward, finest)
            for anchor in near[: thresholds.NEAREST_ANCHORS]
            for onward in (True, False)
        )
        best = min(filter(None, watches), key=lambda each: each.delay, default=None)
        if best is not None and 2 * best.delay < patience.get(step, math.inf):
            yield best.rule
