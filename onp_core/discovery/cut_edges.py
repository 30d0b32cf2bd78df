"""Whether a log without times was cut off while its cases were running."""

import numpy as np

from onp_core.discovery.habits import Habit
from onp_core.discovery.timeline import Timeline

_LEAST_STAGES = 3
_LAST_PART = 0.75


def looks_cut(timeline: Timeline, habits: list[Habit], steps: set[int]) -> bool:
    """With no clock, a case that stops cannot be told from one that is still running.

    The log as a whole can tell. If cases stop at many stages of the process, or mostly near the
    end of the file, it was cut off. If they stop at one stage, something fails there.
    """
    stages = sorted(steps & {habit.anchor for habit in habits if habit.is_usual})
    places = np.flatnonzero(np.isin(timeline.codes, sorted(steps)))
    lasts = places[np.diff(timeline.sequences[places], append=-1) != 0]
    stops = lasts[np.isin(timeline.codes[lasts], stages)]
    if not len(stops):
        return False
    if len(np.unique(timeline.codes[stops])) >= max(min(_LEAST_STAGES, len(stages)), 2):
        return True
    return bool(np.median(stops) > _LAST_PART * len(timeline.codes))
