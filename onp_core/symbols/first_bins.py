"""The bins that `auto` gives: a few well-filled ones with round edges, or whole numbers as such."""

import math

import numpy as np

from onp_core.model.database import Array
from onp_core.model.sequences import are_whole

MOST_WHOLE_NUMBERS = 12
LEVELS = {
    2: ("low", "high"),
    3: ("low", "medium", "high"),
    4: ("very low", "low", "high", "very high"),
    5: ("very low", "low", "medium", "high", "very high"),
}
_LEAST_SHARE = 0.03
# How much of its share a bin may gain or lose for the sake of a rounder edge.
_LEEWAY = 0.2
_SAMPLE = 200_000


def few_whole_numbers(values: Array) -> list[int]:
    """The different values, if they are whole and so few that each should be a symbol."""
    if len(np.unique(values[:10_000])) > MOST_WHOLE_NUMBERS or not are_whole(values):
        return []
    distinct = np.unique(values)
    are_few = len(distinct) <= MOST_WHOLE_NUMBERS and np.abs(distinct).max() < 1e15
    return [int(value) for value in distinct] if are_few else []


def _roundest(low: float, high: float, near: float) -> float:
    """From `low` up to, but not including, `high`."""
    largest = math.ceil(math.log10(max(abs(low), abs(high))))
    for power in range(largest, max(largest - 15, -300), -1):
        for step in (10.0**power, 10.0**power / 2, 10.0**power / 5):
            below = math.floor(near / step)
            around = [float(f"{(below + more) * step:.15g}") for more in (0, 1)]
            if inside := [edge for edge in around if low <= edge < high]:
                return min(inside, key=lambda edge: abs(edge - near))
    return near


def _well_filled(distinct: Array, shares: Array, least: float) -> list[float]:
    """`shares` are those of the values up to each distinct one."""
    cuts = []
    done = 0.0
    for bins_left in range(max(LEVELS), 1, -1):
        possible = np.flatnonzero((shares > done + least) & (shares < 1 - least))
        if not len(possible):
            break
        fair = (1 - done) / bins_left
        best = possible[np.abs(shares[possible] - done - fair).argmin()]
        close = possible[np.abs(shares[possible] - shares[best]) <= _LEEWAY * fair]
        cuts.append(_roundest(*distinct[[close[0], close[-1] + 1, best]].tolist()))
        done = shares[distinct.searchsorted(cuts[-1], side="right") - 1]
    return cuts


def level_cuts(values: Array) -> tuple[float, ...]:
    """Up to four. Where many values are equal, the other bins share the rest."""
    if len(values) > _SAMPLE:
        # Of the sorted values, so that the order of the rows changes no cut.
        values = np.sort(values)[np.linspace(0, len(values) - 1, _SAMPLE).astype(int)]
    distinct, counts = np.unique(values, return_counts=True)
    shares = counts.cumsum() / len(values)
    # If nearly all values are the same, the few others are what is of interest.
    return tuple(_well_filled(distinct, shares, _LEAST_SHARE) or _well_filled(distinct, shares, 0))
