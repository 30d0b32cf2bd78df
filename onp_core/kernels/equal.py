"""Finding the sequences that are equal, so that each is counted only once."""

import numpy as np

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel


@helper
def _are_equal(codes: Array, extras: Array, one: int, other: int, length: int) -> bool:
    for step in range(length):
        if codes[one + step] != codes[other + step]:
            return False
        for column in range(extras.shape[1]):
            if extras[one + step, column] != extras[other + step, column]:
                return False
    return True


@kernel
def find_first_equals(
    codes: Array, extras: Array, offsets: Array, buckets: Array, firsts: Array
) -> None:
    """For each sequence, the first one with the same codes and the same rows of `extras`.

    `buckets` is a hash table full of -1, whose size is a power of two.
    """
    for sequence in range(len(firsts)):
        start = offsets[sequence]
        length = offsets[sequence + 1] - start
        mixed = length
        for place in range(start, start + length):
            row = np.int64(codes[place])
            for column in range(extras.shape[1]):
                row = row * 8191 + extras[place, column]
            mixed = (mixed ^ (mixed >> 29) ^ row) * 0x2545F4914F6CDD1D + 1
        bucket = (mixed >> 24) & (len(buckets) - 1)
        while buckets[bucket] >= 0:
            other = buckets[bucket]
            is_as_long = offsets[other + 1] - offsets[other] == length
            if is_as_long and _are_equal(codes, extras, start, offsets[other], length):
                break
            bucket = (bucket + 1) & (len(buckets) - 1)
        if buckets[bucket] < 0:
            buckets[bucket] = sequence
        firsts[sequence] = buckets[bucket]
