"""What looks like a stop and is none: a slow start, noise both ways, a cause that barely calls."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array
from onp_core.model.scheduled import LEAST_STEPS
from onp_core.rules.series.stops import Stops

_AT_AN_END = 0.1  # of the steps
_FEW = 0.25
_MOST_TRIED = 10
_SOON = 2  # steps
_FAULTY = 10  # times what a miss is below the usual; so far above it, a reading is no noise


def _lengths(stretches: Array) -> Array:
    return np.asarray(stretches[:, 1] - stretches[:, 0] + 1)


def _warming_up(stops: Stops, least_due: int) -> int:
    """For how many steps the effect is short whenever it has just become due, if it often is."""
    is_due = ~np.isnan(stops.limits)
    onsets = stops.stretches(is_due, least_due)[:, 0]
    shorts = stops.stretches(stops.is_short, 1)
    slow = _lengths(shorts[np.isin(shorts[:, 0], onsets)])
    at_any_time = stops.is_short[is_due].mean()
    is_habit = len(slow) >= max((at_any_time + thresholds.SLOW_STARTS) * len(onsets), 2)
    return int(np.quantile(slow, 0.75, method="higher")) if is_habit else 0


def _is_over(stops: Stops, share: float) -> Array:
    """Flags for the steps that are above the usual by this share of what a miss is below it."""
    margins = stops.usual - stops.limits
    above = (stops.effects - stops.usual) / np.where(np.isnan(margins), stops.scales, margins)
    # At the end of its range, it may be the cause that has stopped.
    low, high = np.quantile(stops.causes, (_AT_AN_END, 1 - _AT_AN_END))
    is_judged = ((low < stops.causes) & (stops.causes < high)) | ~np.isnan(margins)
    return np.asarray(is_judged & (share < above) & (above < _FAULTY))


def _swells(stops: Stops, is_over: Array, lasting: int) -> Array:
    """Stretches above the usual, less those that catch up on a miss, as a backlog is shipped."""
    swells, ends = stops.stretches(is_over, lasting), stops.missed[:, 1]
    follows_a_miss = ends.searchsorted(swells[:, 0]) > ends.searchsorted(swells[:, 0] - _SOON)
    return np.asarray(swells[~follows_a_miss])


def least_lasting(stops: Stops) -> int | None:
    """Misses must outlast a slow start, and stretches as far above the usual if those are many."""
    # Brief calls may be the only ones that it misses, or be so many that they hide a slow start.
    warming_up = max(_warming_up(stops, least_due) for least_due in (1, LEAST_STEPS))
    least = max(LEAST_STEPS, 2 * warming_up + 2)
    lengths = _lengths(_swells(stops, _is_over(stops, 1), least))
    longer = 2 * int(np.quantile(lengths, 0.75, method="higher")) + 1 if len(lengths) else least
    for lasting in (least, longer):
        spikes = np.count_nonzero(lengths >= lasting)
        if spikes <= max(len(stops.missed_for(lasting)) / thresholds.MISSES_A_SPIKE, 1):
            return lasting
    return None


def _was_well_due(stops: Stops, first: int, last: int) -> bool:
    """Whether noise in the cause cannot be all that made the effect due."""
    groups = stops.signals.groups[stops.steps]
    is_own = groups == groups[first]
    own = stops.causes[is_own]
    reach = thresholds.WELL_DUE * np.ptp(np.quantile(own, (_AT_AN_END, 1 - _AT_AN_END)))
    causes = stops.causes[first : last + 1][stops.is_short[first : last + 1]]
    near, idle = (
        each.searchsorted(causes + reach, "right") - each.searchsorted(causes - reach)
        for each in (np.sort(own), np.sort(own[np.isnan(stops.limits[is_own])]))
    )
    return bool((idle <= _FEW * near).any())


def has_a_clear_miss(stops: Stops, missed: Array) -> bool:
    above, is_over = (stops.effects - stops.usual) / stops.scales, _is_over(stops, 0.5)
    lacking = stops.totals(missed, -above, stops.is_short)
    excess = stops.totals(_swells(stops, is_over, LEAST_STEPS), above, is_over).max(initial=0)
    if lacking.sum() < thresholds.OVER_A_SWELL * excess:
        return False
    worst = missed[np.argsort(-lacking)[:_MOST_TRIED]]
    return any(_was_well_due(stops, first, last) for first, last in worst.tolist())
