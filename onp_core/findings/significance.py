"""How strongly a rate speaks against chance, and how strong is strong enough."""

import math

from onp_core.findings import thresholds
from onp_core.model.database import Array


def divergence(rate: float, chance: float) -> float:
    """The Kullback–Leibler divergence of one yes-or-no rate from another.

    Chance gives a rate this far off, over n occasions, at most once in exp(n × divergence) tries.
    """
    chance = min(max(chance, 1e-4), 1 - 1e-4)
    sides = ((rate, chance), (1 - rate, 1 - chance))
    return sum(seen * math.log(seen / expected) for seen, expected in sides if seen > 0)


def needed_evidence(tries: int) -> float:
    """The least occasions × divergence that is significant after so many tries."""
    return math.log(max(tries, 1) / thresholds.LEVEL)


def count_distinct(rising: Array) -> int:
    return int((rising[1:] != rising[:-1]).sum()) + min(len(rising), 1)
