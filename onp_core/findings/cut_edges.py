"""Whether a log was cut off while its cases were running."""

import numpy as np

from onp_core.findings.habits import Habit
from onp_core.findings.timeline import NEVER, Timeline

_AT_OTHER_STAGES = 0.07
_LAST_PART = 0.75
_UNFINISHED_AT_THE_EDGE = 0.25


def looks_cut(timeline: Timeline, habits: list[Habit], steps: set[int]) -> bool:
    """`habits` are the firm ones in the timeline's direction; `steps` come in nearly every run."""
    if timeline.in_time:
        return _is_unfinished_at_the_edge(
            timeline, [habit for habit in habits if habit.step in steps] or habits
        )
    return _stops_at_any_stage(timeline, habits, steps)


def _is_unfinished_at_the_edge(timeline: Timeline, habits: list[Habit]) -> bool:
    """In a log that was cut off, steps that were not yet due at its end are often missing."""
    nearest = {habit.anchor: habit for habit in sorted(habits, key=lambda each: -each.distance)}
    at_the_edge = unfinished = 0
    running: set[int] = set()
    for habit in nearest.values():
        places = timeline.places_of(habit.anchor)
        delays = timeline.delays(places, timeline.next_place(habit.step, places))
        is_at_the_edge = timeline.room[places] < np.quantile(delays[delays != NEVER], 0.75)
        at_the_edge += int(is_at_the_edge.sum())
        waiting = places[is_at_the_edge & (delays == NEVER)]
        unfinished += len(waiting)
        running.update(timeline.sequences[waiting[:100]].tolist())
    return not nearest or (len(running) > 1 and unfinished >= _UNFINISHED_AT_THE_EDGE * at_the_edge)


def _stops_at_any_stage(timeline: Timeline, habits: list[Habit], steps: set[int]) -> bool:
    """With no clock, a case that stops cannot be told from one that is still running.

    The log as a whole can tell. If cases stop only just before the last step, and all over the
    file, then that step fails. Any other stops are taken as a sign that the log was cut off.
    """
    stages = sorted(steps & {habit.anchor for habit in habits})
    places = np.flatnonzero(np.isin(timeline.codes, sorted(steps)))
    lasts = places[np.diff(timeline.sequences[places], append=-1) != 0]
    stops = lasts[np.isin(timeline.codes[lasts], stages)]
    if not len(stops):
        return not stages
    by_stage = np.bincount(timeline.codes[stops])
    return bool(
        any(habit.anchor == by_stage.argmax() and habit.step in stages for habit in habits)
        or np.count_nonzero(by_stage) > 2
        or by_stage.max() < (1 - _AT_OTHER_STAGES) * len(stops)
        or np.median(stops) > _LAST_PART * len(timeline.codes)
    )
