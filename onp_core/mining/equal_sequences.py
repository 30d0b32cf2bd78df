"""Sequences that give the same count for every pattern, and so need counting only once."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from onp_core import kernels
from onp_core.model.database import Array, SequenceDatabase

FEWEST_SEQUENCES = 32
"""Fewer are not searched for equal ones."""
_WORTH_KEEPING = 0.8  # of the slots
_NO_EXTRAS = np.empty((0, 0), np.int32)


class Weighed(NamedTuple):
    """Sequences that stand for all the others. One that stands for 5 is listed for 1 and for 4."""

    sequences: Array
    shifts: Array
    """Each stands for 2 to the power of this. It never falls."""


_known: WeakKeyDictionary[SequenceDatabase, Weighed | None] = WeakKeyDictionary()


def _weights(codes: Array, extras: Array, starts: Array, stops: Array) -> Array:
    weights = np.zeros(len(starts), np.int64)
    buckets = np.zeros(2 << len(starts).bit_length(), np.int32)
    kernels.count_equals(codes, extras, starts, stops, buckets, weights)
    return weights


def weights_of_firsts(codes: Array, extras: Array, offsets: Array) -> Array:
    """For the first of each kind of sequence, how many there are; 0 for the others.

    `extras` has a row a place, with whatever else must agree.
    """
    return _weights(codes, extras, offsets[:-1], offsets[1:])


def weighed_sequences(database: SequenceDatabase) -> Weighed | None:
    """For gaps in positions, where only the symbols matter. None if it would save little."""
    if database not in _known:
        _known[database] = _weigh(database) if _may_repeat(database) else None
    return _known[database]


def _may_repeat(database: SequenceDatabase) -> bool:
    """Judges by a sample. If every sequence had a twin, it would hold about thirty pairs."""
    if len(database) < FEWEST_SEQUENCES:
        return False
    # Squares, since an even stride could step over the copies in data that repeats in a cycle.
    steps = np.arange(8 * math.isqrt(len(database)))
    sample = np.sort(steps * steps * 40_503 // 7 % len(database))
    sample = sample[np.append(True, sample[1:] != sample[:-1])]
    offsets = database.offsets
    return bool(
        _weights(database.codes, _NO_EXTRAS, offsets[sample], offsets[sample + 1]).max() > 1
    )


def _weigh(database: SequenceDatabase) -> Weighed | None:
    weights = weights_of_firsts(database.codes, _NO_EXTRAS, database.offsets)
    firsts = (weights > 0).nonzero()[0]
    weights = weights[firsts]
    digits = [firsts[weights >> shift & 1 > 0] for shift in range(int(weights.max()).bit_length())]
    sequences = np.concatenate(digits)
    slots = database.lengths[sequences].sum() + len(sequences)
    if slots > _WORTH_KEEPING * (database.size + len(database)):
        return None
    return Weighed(sequences, np.arange(len(digits)).repeat([len(each) for each in digits]))
