"""Numbers such as -999 that instruments write where they have no value."""

import numpy as np

from onp_core.model.database import Array

_NINES = [float("9" * whole + "." + "9" * part) for whole in range(2, 9) for part in range(3)]
_MARKERS = frozenset(
    {-200, -888, -8888, -7777, -32768, -32767, 32767, 65535, -2147483648, 2147483647}
    | {sign * nines for nines in _NINES for sign in (1, -1)}
) - {99.0, 99.9, 99.99}


def likely_markers(values: Array) -> dict[float, int]:
    """The usual markers that stand apart from all other values, and how often each does."""
    counts: dict[float, int] = {}
    for extreme in (np.fmin, np.fmax):
        while (value := float(extreme.reduce(values, initial=np.nan))) in _MARKERS:
            others = values[values != value]
            counts[value], values = len(values) - len(others), others
    return {value: count for value, count in counts.items() if _stands_apart(value, count, values)}


def _stands_apart(value: float, count: int, others: Array) -> bool:
    least, most = np.fmin.reduce(others, initial=np.nan), np.fmax.reduce(others, initial=np.nan)
    gap, span = max(least - value, value - most), most - least
    return bool(gap > span or (count > 1 and (value < 0 <= least or gap > span / 2)))
