"""The pattern join, on integer ids.

A level is sorted by `keys`: the id of the pattern's suffix times the alphabet's size,
plus its first symbol. So the left partners of a pattern are one run of rows, and those
with a given first symbol are a run within it.
"""

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import Join


@helper
def _first_at_least(keys: Array, key: int, near: int) -> int:
    """The first row whose key is `key` or more.

    Each answer lies close to the one before, so the search spreads from `near` in doubling strides.
    """
    low = high = near
    stride = 1
    while low and keys[low - 1] >= key:
        low, high, stride = max(low - stride, 0), low, 2 * stride
    while high < len(keys) and keys[high] < key:
        low = high
        high = min(high + stride, len(keys))
        stride = 2 * stride
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def join_pairs(join: Join, begin: int, end: int, totals: Array, pairs: Array) -> None:
    """Write (left, right, range) to `pairs` for the right partners `begin` up to `end`.

    If `pairs` has no rows, the pairs are only counted, and the running count goes to `totals`.
    """
    keys = join.keys
    ranges = join.ranges
    made = stop = 0
    for right in range(begin, end):
        family = ranges.families[right]
        for allowed in range(ranges.starts[family], ranges.starts[family + 1]):
            key = join.prefix_keys[right] + ranges.first_symbols[allowed]
            start = _first_at_least(keys, key, stop) + ranges.skips[right]
            stop = _first_at_least(keys, key + ranges.width, stop)
            if len(pairs):
                for left in range(start, stop):
                    row = made + left - start
                    pairs[row, 0] = left
                    pairs[row, 1] = right
                    pairs[row, 2] = allowed
            made += stop - start
        if not len(pairs):
            totals[right + 1] = made


@kernel
def joined_terms(terms: Array, pairs: Array, joined: Array) -> None:
    """The left partner's first symbol and gap, then all of the right partner."""
    for row in range(len(pairs)):
        left = pairs[row, 0]
        right = pairs[row, 1]
        joined[row, 0] = terms[left, 0]
        joined[row, 1] = terms[left, 1] if terms.shape[1] > 1 else -1
        for term in range(terms.shape[1]):
            joined[row, term + 2] = terms[right, term]
