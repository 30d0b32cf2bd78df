"""What is learned from the clock: routines and streams, each with its usual levels."""

from collections.abc import Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.kinds.lapse import MissedRoutines, steady_routines, why_no_routine
from onp_core.findings.kinds.silence import SilentStreams, is_a_state, streams_in
from onp_core.findings.learning.held_out import LEARNED_PART
from onp_core.findings.learning.logs import Learned
from onp_core.rules.check import check
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import Slots, as_read
from onp_core.rules.series.fixing import with_levels
from onp_core.rules.series.streams import Lives, streams_of
from onp_core.rules.series.usual_days import NEARLY_A_YEAR
from onp_core.rules.usual import Usual


def _false_alarms(rule: Rule, search: Search, until: int) -> int:
    """How many misses the levels from before `until` add, when they judge what came later."""
    earlier = with_levels(rule, search.matcher, until)
    tried, known = (check(each, search.matcher).misses.starts for each in (earlier, rule))
    return len(np.setdiff1d(tried, known))


def _cannot_be_broken(usual: Usual) -> bool:
    """A routine that scatters so widely that even no rise at all would be chance."""
    return usual.is_rise and all(level.limit <= 0 for level in usual.levels)


def routine_rules(search: Search) -> Iterator[Learned]:
    finder = MissedRoutines()
    if finder.why_unsuited(search):
        return
    if why := finder.why_not(search):
        search.notes.append(f"No routine was looked for, since {why}.")
        return
    found = steady_routines(search)
    if not found:
        search.notes.append(why_no_routine(search))
    for routine, judged in found:
        search.control.check()
        days = search.matcher.derived(Slots, routine.period).days_of(judged.keys)
        until = int(np.quantile(days, LEARNED_PART))
        # Two thirds of a year would be tried on a season that they have not seen.
        has_seasons = routine.period is None and np.ptp(days) >= NEARLY_A_YEAR
        allowed = thresholds.FALSE_ALARMS * np.count_nonzero(days >= until)
        fixed = with_levels(Rule(routine), search.matcher)
        if fixed.usual is None or _cannot_be_broken(fixed.usual):
            continue
        if has_seasons or _false_alarms(Rule(routine), search, until) <= allowed:
            yield Learned(fixed, allow_chance=False)


def stream_rules(search: Search) -> Iterator[Learned]:
    """A log of cases thins out for many reasons, so it gets only those that were found silent."""
    finder = SilentStreams()
    if finder.why_unsuited(search) or finder.why_not(search):
        return
    rules = [group[0].rule for group in finder.propose(search)]
    first, last = as_read(search.given).extent
    until = first + int(LEARNED_PART * (last - first))
    for stream in () if search.matcher.derived(Lives).are_cases else streams_in(search):
        search.control.check()
        own = list(streams_of(stream, search.matcher))
        is_steady = not any(
            each.is_missed.any() or is_a_state(stream, each.waits, search) for each in own
        )
        if is_steady and not _false_alarms(Rule(stream), search, until):
            rules.append(Rule(stream))
    for rule in rules:
        if (fixed := with_levels(rule, search.matcher)).usual is not None:
            yield Learned(fixed, allow_chance=False)
