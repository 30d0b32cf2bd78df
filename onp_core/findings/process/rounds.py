"""Where a sequence goes through its process many times, and which of those runs lack a step.

Cut the sequence at each showing of the step, and join its tail to its head:

    a b E c a b E c a b c a b E c      rounds: (c a b) (c a b c a b) (c, a b)

A round in which everything else happens twice has missed the step once. A repeated `a`, or a
loop over `a b`, doubles only a part of the round.
"""

from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process
from onp_core.model.database import Array


class Rounds(NamedTuple):
    step: str
    numbers: Array
    """Each place's round."""
    is_lacking: Array
    """A flag for each round. A sequence that does not have the step at all is one round."""
    often_repeats: bool


def _one_time_steps(repeating: Array) -> int:
    """How many steps come just once in these sequences, which have a row of counts each."""
    having, once = (repeating > 0).sum(axis=0), (repeating == 1).sum(axis=0)
    return int(((2 * having > len(repeating)) & (once >= thresholds.IN_EVERY_ROUND * having)).sum())


def find_rounds(process: Process, step: str, others: list[str]) -> Rounds | None:
    """None unless the process starts over with the step. `others` may belong to that process."""
    database = process.database
    showings = process.matcher.places_of(step)
    by_sequence = np.diff(showings.searchsorted(database.offsets))
    repeating = (by_sequence > 1).sum() / np.count_nonzero(by_sequence)
    if not repeating:
        return None
    often_repeats = bool(repeating >= thresholds.OFTEN_REPEATED)
    one_time_steps = _one_time_steps(process.cases.counts[by_sequence > 1])
    if one_time_steps and not often_repeats:
        return None
    is_cut = np.zeros(database.size, bool)
    is_cut[showings] = True
    numbers = np.cumsum(is_cut) + process.owners
    tails = numbers[database.offsets[1:] - 1]
    heads = np.append(0, tails[:-1] + 1)
    joined = np.arange(tails[-1] + 1)
    joined[heads] = tails
    numbers = joined[numbers]
    is_whole_sequence = np.zeros(len(joined), bool)
    is_whole_sequence[tails[heads == tails]] = True

    # Longer rounds weigh more, so that a step that comes twice in a row changes little.
    weights = np.bincount(numbers[~is_cut], minlength=len(joined))
    weights[tails] = 0
    twice = np.zeros(len(joined), np.int64)
    at_all = np.zeros(len(joined), bool)
    regulars, events = 0, len(showings)
    for other in others:
        counts = np.bincount(numbers[process.matcher.places_of(other)], minlength=len(joined))
        if (
            weights @ (counts > 0) >= thresholds.IN_EVERY_ROUND * weights.sum() > 0
            and weights @ (counts == 1) >= thresholds.ONCE_A_ROUND * weights.sum()
        ):
            regulars += 1
            events += int(counts.sum())
            twice += counts > 1
            at_all |= counts > 0
    # A loop within a case repeats less of the process than it leaves alone.
    if regulars < (max(one_time_steps, 2) if one_time_steps else 1):
        return None
    # Nor is a panel of tests, among all else that is done for a patient, a run of the process.
    theirs = database.lengths[by_sequence > 0]
    if len(theirs) >= thresholds.LEAST_OCCASIONS and events < thresholds.OF_THE_CASE * theirs.sum():
        return None
    is_doubled = (twice >= thresholds.DOUBLED * regulars) & ~is_whole_sequence

    # Where runs overlap, as in "a a E E", an empty round follows: the step was only late.
    doubled = np.setdiff1d(np.flatnonzero(is_doubled), tails)
    if len(doubled) and np.mean(~at_all[doubled + 1]) > thresholds.OVERLAPPING:
        return None
    return Rounds(step, numbers, is_doubled | is_whole_sequence, often_repeats)
