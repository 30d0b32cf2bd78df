"""How long to wait for a step before the next run's could stand in for it."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Habit, Process
from onp_core.findings.process.rounds import Rounds
from onp_core.model.database import Array
from onp_core.model.gaps import AnyGap, reaching
from onp_core.rules.waits import NEVER


def choose_gap(process: Process, habit: Habit, rounds: Rounds) -> AnyGap | None:
    """The deadline whose misses are most nearly the occasions on which the step is lacking.

    A short one takes late steps for missing ones. A long one lets the next run's step stand in,
    and leaves more cases undecided. None means that no deadline tells late from missing.
    """
    lookout = process.lookout(habit.anchor, habit.onward)
    waits, observed = lookout.waits_for(rounds.step).lengths, lookout.observed
    is_lacking = rounds.is_lacking[rounds.numbers[lookout.places]]
    ladder = process.deadlines
    # An occasion is a miss for the deadlines that are below its wait and were observed.
    rungs = np.minimum(ladder.searchsorted(waits), ladder.searchsorted(observed, side="right"))

    def misses_by_deadline(chosen: Array) -> Array:
        return np.bincount(rungs[chosen], minlength=len(ladder) + 1)[::-1].cumsum()[::-1][1:]

    late = misses_by_deadline(~is_lacking & (waits != NEVER))
    merits = misses_by_deadline(is_lacking) - thresholds.COST_OF_A_LATE_STEP * late
    if merits.max() < thresholds.LEAST_MISSES:
        return None
    best = ladder[merits == merits.max()]
    missed = waits[(waits > best[0]) & (observed >= best[0])]
    if np.mean(missed <= np.ceil(thresholds.MORE_PATIENCE * best[0])) > 0.5:
        return None  # a little more patience would see most of them come
    # Of equally good deadlines the middle one is furthest from both faults.
    return reaching(int(best[(len(best) - 1) // 2]), process.in_time)
