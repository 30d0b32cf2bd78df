"""Sequences that give the same count for every pattern, and so need counting only once."""

import numpy as np

from onp_core import kernels
from onp_core.database import Array


def weights_of_firsts(codes: Array, extras: Array, offsets: Array) -> Array:
    """For the first of each kind of sequence, how many there are; 0 for the others.

    `extras` has a row a place, with whatever else must agree.
    """
    firsts = np.empty(len(offsets) - 1, np.int64)
    buckets = np.full(2 << len(firsts).bit_length(), -1, np.int32)
    kernels.find_first_equals(codes, extras, offsets, buckets, firsts)
    return np.bincount(firsts, minlength=len(firsts))
