"""Whether a log was cut off while its cases were running."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Habit, Process
from onp_core.rules.waits import NEVER


def looks_cut(process: Process, onward: bool) -> bool:
    """At its end or, if not `onward`, at its start."""
    habits = [habit for habit in process.firm_habits if habit.onward == onward]
    if process.in_time:
        return _is_unfinished_at_the_edge(process, habits)
    return _stops_at_any_stage(process, habits, onward)


def _is_unfinished_at_the_edge(process: Process, habits: list[Habit]) -> bool:
    """In a log that was cut off, steps that were not yet due at its end are often missing."""
    nearest = {habit.anchor: habit for habit in sorted(habits, key=lambda each: -each.distance)}
    at_the_edge = unfinished = 0
    running: set[int] = set()
    for habit in nearest.values():
        lookout = process.lookout(habit.anchor, habit.onward)
        waits = lookout.waits_for(habit.step).lengths
        usual = np.quantile(waits[waits != NEVER], thresholds.WAIT_AT_THE_EDGE)
        is_at_the_edge = lookout.observed < usual
        at_the_edge += int(is_at_the_edge.sum())
        waiting = lookout.places[is_at_the_edge & (waits > lookout.observed)]
        unfinished += len(waiting)
        running.update(process.owners[waiting[:100]].tolist())
    is_often = unfinished >= thresholds.UNFINISHED_AT_THE_EDGE * at_the_edge
    return not nearest or (len(running) > 1 and is_often)


def _stops_at_any_stage(process: Process, habits: list[Habit], onward: bool) -> bool:
    """With no clock, a case that stops cannot be told from one that is still running.

    The log as a whole can tell. If cases stop only just before the last step, then that step
    fails. Any other stops are taken as a sign that the log was cut off.
    """
    database = process.database
    steps = {each.step for each in process.firm_habits if each.share >= thresholds.NEARLY_ALWAYS}
    stages = steps & {habit.anchor for habit in habits}
    places = np.flatnonzero(np.isin(database.codes, database.encode(steps)))[:: 1 if onward else -1]
    lasts = database.codes[places[np.diff(process.owners[places], append=-1) != 0]]
    stops = np.bincount(lasts[np.isin(lasts, database.encode(stages))])
    if not len(stops):
        return not stages
    usual = database.alphabet[stops.argmax()]
    is_before_the_last = not any(each.anchor == usual and each.step in stages for each in habits)
    return not (is_before_the_last and stops.max() >= thresholds.AT_ONE_STAGE * stops.sum())
