"""How much of a log's edge to set aside, since cases there may still be running."""

from datetime import timedelta

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array
from onp_core.model.gaps import MICROSECOND, NO_TIME


def allowance(observed: Array, is_miss: Array, waits: Array, is_due: bool) -> timedelta | None:
    """How long an occasion must have been watched to be a miss; None if the log is too short.

    `observed` is how long each occasion was watched, and `waits` how long the step took on those
    that were kept. Unless the step `is_due` on this side, the edge itself must show that it is cut.
    """
    usual = np.quantile(waits, thresholds.USUAL_WAIT, method="higher")
    ladder = np.array(thresholds.ALLOWANCES)
    ladder = ladder[min(ladder.searchsorted(usual), len(ladder) - 1) :]
    if not (is_due or _is_cut(observed < ladder[0], is_miss)):
        return NO_TIME
    ladder = ladder[ladder <= np.median(observed)]
    watched, missed = np.sort(observed), np.sort(observed[is_miss])
    if not len(ladder):
        return NO_TIME if missed[0] >= waits.max() else None
    misses = len(missed) - missed.searchsorted(ladder)
    late = _still_to_come(watched, waits, ladder)
    is_enough = late + np.sqrt(late) <= thresholds.STILL_TO_COME * misses  # with its scatter
    if not is_enough.any():
        return None
    ladder = ladder[is_enough.argmax() :]
    needed = int(_past_the_last_stretch(watched, missed, ladder))
    return needed * MICROSECOND if missed[0] < needed else NO_TIME


def _is_cut(is_at_the_edge: Array, is_miss: Array) -> bool:
    there, elsewhere = is_miss[is_at_the_edge], is_miss[~is_at_the_edge]
    return bool(
        there.sum() >= thresholds.MISSES_AT_A_CUT
        and there.sum() * len(elsewhere) >= thresholds.LAST_STRETCH * elsewhere.sum() * len(there)
    )


def _still_to_come(watched: Array, waits: Array, ladder: Array) -> Array:
    """For each allowance, how many of its misses are likely to be only late.

    A wait of 40 days was seen once among the 300 occasions that were watched so long. With an
    allowance of 30 days, the 60 that were watched for 30 to 40 days then hold 60/300 such waits.
    """
    too_short = watched.searchsorted(np.sort(waits[waits > ladder[0]]))
    rates = 1 / np.maximum(len(watched) - too_short, 1)
    return np.array([rates @ np.maximum(too_short - at, 0) for at in watched.searchsorted(ladder)])


def _past_the_last_stretch(watched: Array, missed: Array, ladder: Array) -> int:
    """A step that is done in batches, or exported late, is lacking all over a last stretch."""
    occasions, misses = (each.searchsorted(ladder) for each in (watched, missed))
    sizes, counts = occasions - occasions[0], misses - misses[0]
    # A bad month in the middle of the log is no last stretch: the newest cases must miss too.
    newest = missed[misses[0] :][: thresholds.MISSES_AT_A_CUT]
    among = watched.searchsorted(newest.max(initial=0)) + 1 - occasions[0]
    if len(newest) < max(thresholds.MISSES_AT_A_CUT, thresholds.LEAST_UNFINISHED * among):
        return int(ladder[0])
    rest = (len(missed) - misses) / (len(watched) - occasions)
    is_one = counts > thresholds.LAST_STRETCH * rest * sizes
    excess = counts - 2 * rest * sizes
    return int(ladder[np.argmax(excess * is_one)])
