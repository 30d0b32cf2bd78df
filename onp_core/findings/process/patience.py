"""How long to wait for a step before calling it missing."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Habit, Process
from onp_core.findings.process.rounds import Rounds
from onp_core.model.database import Array
from onp_core.model.gaps import AnyGap, reaching
from onp_core.rules.waits import NEVER


def choose_gap(process: Process, habit: Habit, rounds: Rounds, is_cut: bool) -> AnyGap | None:
    """The deadline whose misses are most nearly the occasions on which the step is lacking.

    A short one takes late steps for missing ones. A long one lets the next run's step stand in,
    and leaves more cases undecided. None means that no deadline tells late from missing.
    """
    lookout = process.lookout(habit.anchor, habit.onward)
    waits, observed = lookout.waits_for(habit.step).lengths, lookout.observed
    is_lacking = rounds.is_lacking[rounds.numbers[lookout.places]]
    never_came = waits == NEVER
    lacking_for_good = int((is_lacking & never_came).sum())
    ladder = process.deadlines
    # An occasion is a miss for the deadlines that are below its wait and were observed.
    rungs = np.minimum(ladder.searchsorted(waits), ladder.searchsorted(observed, side="right"))

    def misses_by_deadline(chosen: Array) -> Array:
        return np.bincount(rungs[chosen], minlength=len(ladder) + 1)[::-1].cumsum()[::-1][1:]

    late = misses_by_deadline(~is_lacking & ~never_came)
    lacking = misses_by_deadline(is_lacking)
    merits = lacking - thresholds.COST_OF_A_LATE_STEP * late
    if is_cut:
        # Late steps show only in cases that were watched for well beyond the deadline.
        watched = np.sort(observed[is_lacking])[::-1][thresholds.LEAST_MISSES - 1 :][:1]
        merits[thresholds.WATCHED_BEYOND * ladder > watched.max(initial=0)] = 0
    unlimited = reaching(None, process.in_time)
    if merits.max() < thresholds.LEAST_MISSES:
        may_be_unlimited = (
            not lacking_for_good  # the step may still have come in another order
            or (not process.in_time and not is_cut)
            or (process.in_time and _have_waited_long(waits, observed))
        )
        return unlimited if may_be_unlimited else None
    best = ladder[merits == merits.max()]
    has_undecided = (never_came & (observed < best[0])).any()
    if lacking_for_good >= merits.max() and not (is_cut and has_undecided):
        return unlimited
    missed = waits[(waits > best[0]) & (observed >= best[0])]
    if np.mean(missed <= np.ceil(thresholds.MORE_PATIENCE * best[0])) > 0.5:
        return None  # a little more patience would see most of them come
    # Of equally good deadlines the middle one is furthest from both faults.
    return reaching(int(best[(len(best) - 1) // 2]), process.in_time)


def _have_waited_long(waits: Array, observed: Array) -> bool:
    """For a step that now and then takes years, so that no deadline covers all its waits."""
    came, waited = waits[waits != NEVER], observed[waits == NEVER]
    ranks = np.sort(observed).searchsorted(waited) / len(observed)
    is_all_over = len(came) > 0 and ranks.mean() > thresholds.OLD_MISS_RANK
    return bool(is_all_over and waited.min() > np.quantile(came, thresholds.OLD_MISS_WAIT))
