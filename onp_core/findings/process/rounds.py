"""Where a step is really lacking, and did not just come early, late or out of order.

A step is lacking in a sequence that does not have it at all. A sequence may also go through
its process many times. Cut it at each showing of the step, and join its tail to its head:

    a b E c a b E c a b c a b E c      rounds: (c a b) (c a b c a b) (c, a b)

A round in which everything else happens twice has missed the step once. A repeated `a`, or a
loop over `a b`, doubles only a part of the round.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process
from onp_core.model.database import Array


class Rounds(NamedTuple):
    numbers: Array
    """Each place's round."""
    is_lacking: Array
    """A flag for each round."""
    is_whole_sequence: Array
    """A flag for each round: the sequence does not have the step at all."""


def find_rounds(process: Process, step: str, others: Iterable[str]) -> Rounds:
    """`others` are the symbols that may belong to the same process."""
    database = process.database
    is_cut = database.codes == database.code_of[step]
    numbers = np.cumsum(is_cut) + process.owners
    tails = numbers[database.offsets[1:] - 1]
    heads = np.append(0, tails[:-1] + 1)
    joined = np.arange(tails[-1] + 1)
    joined[heads] = tails
    numbers = joined[numbers]
    is_whole_sequence = np.zeros(len(joined), bool)
    is_whole_sequence[tails[heads == tails]] = True

    # Longer rounds weigh more, so that a step that comes twice in a row changes little.
    weights = np.bincount(numbers[~is_cut], minlength=len(joined)) * ~is_whole_sequence
    twice = np.zeros(len(joined), np.int64)
    at_all = np.zeros(len(joined), bool)
    regulars = 0
    for other in others:
        counts = np.bincount(numbers[process.matcher.places_of(other)], minlength=len(joined))
        if (
            weights @ (counts > 0) >= thresholds.IN_EVERY_ROUND * weights.sum()
            and weights @ (counts == 1) >= thresholds.ONCE_A_ROUND * weights.sum()
        ):
            regulars += 1
            twice += counts > 1
            at_all |= counts > 0
    is_doubled = (twice >= max(thresholds.DOUBLED * regulars, 1)) & ~is_whole_sequence

    # Where runs overlap, as in "a a E E", an empty round follows: the step was only late.
    doubled = np.setdiff1d(np.flatnonzero(is_doubled), tails)
    if len(doubled) and np.mean(~at_all[doubled + 1]) > thresholds.OVERLAPPING:
        is_doubled[:] = False
    return Rounds(numbers, is_doubled | is_whole_sequence, is_whole_sequence)
