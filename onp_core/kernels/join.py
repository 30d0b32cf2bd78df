"""The pattern join, on integer ids.

A level is sorted by `keys`: the id of the pattern's suffix times the alphabet's size,
plus its first symbol. So the left partners of a pattern are one run of rows, and those
with a given first symbol are a run within it.
"""

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel


@helper
def _first_at_least(keys: Array, key: int, near: int) -> int:
    """Searched for in doubling strides from `near`, as one answer lies close to the last."""
    low = high = near
    stride = 1
    while low and keys[low - 1] >= key:
        low, high, stride = max(low - stride, 0), low, 2 * stride
    while high < len(keys) and keys[high] < key:
        low, high, stride = high, min(high + stride, len(keys)), 2 * stride
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def join_pairs(
    keys: Array,
    prefix_keys: Array,
    families: Array,
    skips: Array,
    range_starts: Array,
    range_symbols: Array,
    range_width: int,
    begin: int,
    end: int,
    totals: Array,
    pairs: Array,
) -> None:
    """List (left, right, range) for the right partners `begin` to `end`, or only count.

    A right partner's family has ranges of first symbols that may precede it. `skips` is 1
    where the first row of each run is to be left out. With no rows in `pairs`, the running
    count goes to `totals`.
    """
    made = stop = 0
    for right in range(begin, end):
        for allowed in range(range_starts[families[right]], range_starts[families[right] + 1]):
            key = prefix_keys[right] + range_symbols[allowed]
            start = _first_at_least(keys, key, stop) + skips[right]
            stop = _first_at_least(keys, key + range_width, stop)
            if len(pairs):
                for left in range(start, stop):
                    row = made + left - start
                    pairs[row, 0], pairs[row, 1], pairs[row, 2] = left, right, allowed
            made += stop - start
        if not len(pairs):
            totals[right + 1] = made


@kernel
def joined_terms(terms: Array, pairs: Array, joined: Array) -> None:
    """The left partner's first symbol and gap, then all of the right partner."""
    for row in range(len(pairs)):
        left, right = pairs[row, 0], pairs[row, 1]
        joined[row, 0] = terms[left, 0]
        joined[row, 1] = terms[left, 1] if terms.shape[1] > 1 else -1
        for term in range(terms.shape[1]):
            joined[row, term + 2] = terms[right, term]
