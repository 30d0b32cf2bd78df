"""How long to wait for a step before calling it missing."""

import numpy as np

from onp_core.findings.rounds import Rounds
from onp_core.findings.skips import LEAST_MISSES
from onp_core.findings.timeline import NEVER, Timeline
from onp_core.model.database import Array

_MOST_LATE = 0.1
_COST_OF_A_LATE_STEP = 5
_LEAST_OLD_MISSES = 20


def choose_window(
    timeline: Timeline, anchor: int, step: int, rounds: Rounds, is_cut: bool
) -> int | None:
    """The window whose misses are most nearly the occasions on which the step is lacking.

    A narrow window takes late steps for missing ones. A wide one lets the next run's step stand
    in, and leaves more cases undecided. None means that no window tells late from missing.
    """
    places = timeline.places_of(anchor)
    delays = timeline.delays(places, timeline.next_place(step, places))
    is_lacking = rounds.is_lacking[rounds.numbers[timeline.in_database(places)]]
    never_came = delays == NEVER
    lacking_for_good = int((is_lacking & never_came).sum())
    room = timeline.room[places]
    windows = timeline.windows
    # An occasion is a miss for the windows that are below its delay and fit in its room.
    rungs = np.minimum(windows.searchsorted(delays), windows.searchsorted(room, side="right"))

    def misses_by_window(chosen: Array) -> Array:
        return np.bincount(rungs[chosen], minlength=len(windows) + 1)[::-1].cumsum()[::-1][1:]

    late = misses_by_window(~is_lacking & ~never_came)
    lacking = misses_by_window(is_lacking)
    merits = np.where(late <= _MOST_LATE * lacking, lacking - _COST_OF_A_LATE_STEP * late, 0)
    if is_cut:
        # Late steps show only in cases that were watched for well beyond the window.
        waited = np.sort(room[is_lacking])[::-1][LEAST_MISSES - 1 : LEAST_MISSES]
        merits[windows + windows // 2 > waited.max(initial=0)] = 0
    if merits.max() < LEAST_MISSES:
        may_be_unlimited = (
            not lacking_for_good  # the step may still have come in another order
            or (not timeline.in_time and not is_cut)
            or (timeline.in_time and _are_old(delays, room))
        )
        return NEVER if may_be_unlimited else None
    best = windows[merits == merits.max()]
    has_undecided = (never_came & (room < best[0])).any()
    if lacking_for_good >= merits.max() and not (is_cut and has_undecided):
        return NEVER
    is_missed = (delays > best[0]) & (room >= best[0])
    if np.mean(delays[is_missed] <= best[0] + (best[0] + 1) // 2) > 0.5:
        return None  # a little more patience would see most of them come
    # Of equally good windows the middle one is furthest from both faults.
    return int(best[(len(best) - 1) // 2])


def _are_old(delays: Array, room: Array) -> bool:
    """For a step that now and then takes years, so that no window covers all its delays.

    Cases that are still running crowd at the end of the log. These are no such cases if they
    lie all over it, and each has waited longer than four steps in five took.
    """
    waited = room[delays == NEVER]
    if len(waited) < _LEAST_OLD_MISSES or len(waited) == len(delays):
        return False
    ranks = np.sort(room).searchsorted(waited) / len(room)
    return bool(waited.min() > np.quantile(delays[delays != NEVER], 0.8) and ranks.mean() > 0.4)
