"""The pattern join, on integer ids.

A level is sorted by `keys`: the id of the pattern's suffix times the alphabet's size,
plus its first symbol. So the left partners of a pattern are one run of rows, and those
with a given first symbol are a run within it.
"""

from onp_core.kernels.compiling import kernel
from onp_core.kernels.layout import Join
from onp_core.kernels.search import first_at_least
from onp_core.model.database import Array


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
            start = first_at_least(keys, key, stop, 0, len(keys)) + ranges.skips[right]
            stop = first_at_least(keys, key + ranges.width, stop, 0, len(keys))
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
