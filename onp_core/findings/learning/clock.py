"""What is learned from the clock: routines and streams, each with its usual levels."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.kinds.lapse import MissedRoutines, in_column, steady_routines, why_no_routine
from onp_core.findings.kinds.silence import SilentStreams, is_a_state, streams_in
from onp_core.findings.learning.held_out import LEARNED_PART
from onp_core.findings.learning.logs import Learned
from onp_core.model.gaps import MICROSECOND, round_span
from onp_core.model.scheduled import Routine, Stream
from onp_core.model.sequences import as_read
from onp_core.rules.check import check
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import slots_for
from onp_core.rules.series.fixing import with_levels
from onp_core.rules.series.judging import Judged
from onp_core.rules.series.streams import Lives, events_of, streams_of
from onp_core.rules.series.usual_days import NEARLY_A_YEAR, judge_by, usual_of_routine
from onp_core.rules.series.usual_waits import usual_of_stream
from onp_core.rules.series.words import routine_words
from onp_core.rules.usual import Usual, at_least_every


def _keeps_drifting(routine: Routine, judged: Judged, search: Search) -> bool:
    """Whether the levels of the time before fail in both of the last two quarters of the days.

    One shift fails one quarter, and the latest level is still right for what comes next.
    """
    slots = slots_for(routine, search.matcher)
    days = slots.days_of(judged.keys)
    if routine.period is None and np.ptp(days) >= NEARLY_A_YEAR:
        return False  # a part of a year would be tried on seasons that it has not seen
    for start, stop in pairwise(np.quantile(days, (0.5, 0.75, 1), method="higher")):
        usual = usual_of_routine(routine, slots, int(start))
        tried = judged if usual is None else judge_by(usual, routine, slots)
        is_new = (start <= days) & (days <= stop) & ~judged.is_missed
        alarms = np.isin(judged.keys[is_new], tried.keys[tried.is_missed])
        if alarms.sum() <= thresholds.FALSE_ALARMS * len(alarms):
            return False
    return True


def _cannot_be_broken(usual: Usual) -> bool:
    """A routine that scatters so widely that even no rise at all would be chance."""
    return usual.is_rise and all(level.limit <= 0 for level in usual.levels)


def routine_rules(search: Search) -> Iterator[Learned]:
    for column, own in search.in_columns():
        yield from (
            each._replace(rule=in_column(each.rule, column)) for each in _routine_rules(own)
        )


def _routine_rules(search: Search) -> Iterator[Learned]:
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
        if _keeps_drifting(routine, judged, search):
            search.notes.append(f"{routine_words(routine)} is left out: its level keeps falling.")
            continue
        fixed = with_levels(Rule(routine), search.matcher)
        if fixed.usual is not None and not _cannot_be_broken(fixed.usual):
            yield Learned(fixed, allow_chance=False)


def hole_rules(search: Search) -> Iterator[Learned]:
    """A day that is not there misses no routine, so the readings themselves must keep coming."""
    data = as_read(search.given)
    is_measured = data.values is not None or bool(data.lanes)
    if is_measured and data.is_regular and data.times is not None and data.instants is not None:
        for column in [lane.name for lane in data.lanes if lane.is_known.any()] or (None,):
            yield from _hole_rule(column, search)


def _hole_rule(column: str | None, search: Search) -> Iterator[Learned]:
    data = as_read(search.given)
    first, last = data.extent
    names = data.grouping.names
    has_groups = names is not None and bool(data.grouping.codes.any())
    events = events_of(Stream(of_each_group=has_groups, column=column), search.matcher)
    times = {name: np.sort(data.micros[places]) for name, places in events.items()}
    longest = max(int(np.diff(each).max(initial=0)) for each in times.values())
    span = round_span(thresholds.LONGER_THAN_ANY * max(longest, 1.5e6 * (data.step or 0)))
    reach = span // MICROSECOND
    living = [name for name, each in times.items() if last - each[-1] <= reach]
    if 4 * reach <= last - first and data.size >= thresholds.LEAST_OCCASIONS:
        stream = Stream(of_each_group=has_groups, groups=tuple(filter(None, living)), column=column)
        yield Learned(Rule(stream, usual=at_least_every(span)), allow_chance=False)


def _stays_quiet(stream: Stream, search: Search) -> bool:
    """Whether it has no silence, also by the levels of the first two thirds of its time."""
    first, last = as_read(search.given).extent
    own = list(streams_of(stream, search.matcher))
    if any(each.is_missed.any() or is_a_state(stream, each.waits, search) for each in own):
        return False
    usual = usual_of_stream(stream, search.matcher, first + int(LEARNED_PART * (last - first)))
    return usual is not None and not check(Rule(stream, usual=usual), search.matcher).broken


def stream_rules(search: Search) -> Iterator[Learned]:
    """A log of cases thins out for many reasons, so it gets only those that were found silent."""
    finder = SilentStreams()
    has_hole_rules = bool(search.given.lanes) and search.given.is_regular
    if has_hole_rules or finder.why_unsuited(search) or finder.why_not(search):
        return
    rules = [group[0].rule for group in finder.propose(search)]
    for stream in () if search.matcher.derived(Lives).are_cases else streams_in(search):
        search.control.check()
        if _stays_quiet(stream, search):
            rules.append(Rule(stream))
    for rule in rules:
        if (fixed := with_levels(rule, search.matcher)).usual is not None:
            yield Learned(fixed, allow_chance=False)
