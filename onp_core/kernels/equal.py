"""Finding the sequences that are equal, so that each is counted only once."""

import numpy as np

from onp_core.kernels.compiling import helper, kernel
from onp_core.model.database import Array


@helper
def _are_equal(codes: Array, extras: Array, one: int, other: int, length: int) -> bool:
    for step in range(length):
        if codes[np.uint64(one + step)] != codes[np.uint64(other + step)]:
            return False
        for column in range(extras.shape[1]):
            if extras[one + step, column] != extras[other + step, column]:
                return False
    return True


@kernel
def count_equals(
    codes: Array, extras: Array, starts: Array, stops: Array, buckets: Array, weights: Array
) -> None:
    """Add 1 for each sequence to the first that has the same codes and rows of `extras`.

    `buckets` is an empty hash table of sequences numbered from 1. Its size is a power of two.
    """
    for sequence in range(len(weights)):
        start = starts[sequence]
        length = stops[sequence] - start
        mixed = length
        for place in range(start, start + length):
            mixed = mixed * 8191 + codes[np.uint64(place)]
            for column in range(extras.shape[1]):
                mixed = mixed * 8191 + extras[place, column]
            mixed ^= mixed >> 29
        bucket = (mixed * 0x2545F4914F6CDD1D >> 32) & (len(buckets) - 1)
        while buckets[bucket]:
            other = buckets[bucket] - 1
            is_as_long = stops[other] - starts[other] == length
            if is_as_long and _are_equal(codes, extras, start, starts[other], length):
                break
            bucket = (bucket + 1) & (len(buckets) - 1)
        if not buckets[bucket]:
            buckets[bucket] = sequence + 1
        weights[buckets[bucket] - 1] += 1
