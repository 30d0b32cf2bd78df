"""Searching sorted numbers, where each answer lies close to the one before."""

from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.machine import greater, lesser
from onp_core.model.database import Array


@helper
def first_at_least(keys: Array, key: int, near: int, start: int, stop: int) -> int:
    """The first row from `start` up to `stop` whose key is `key` or more; `stop` if none is.

    The search spreads from `near` in doubling strides.
    """
    low = high = near
    stride = 1
    while low > start and keys[low - 1] >= key:
        low, high, stride = greater(low - stride, start), low, 2 * stride
    while high < stop and keys[high] < key:
        low = high
        high = lesser(high + stride, stop)
        stride = 2 * stride
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def find_moments(micros: Array, offsets: Array, places: Array, later: int, found: Array) -> None:
    """For each place, the first one of its sequence that is `later` microseconds on, or more."""
    start = stop = sequence = near = 0
    for row in range(len(places)):
        place = int(places[row])
        if not start <= place < stop:
            sequence = first_at_least(offsets, place + 1, sequence, 0, len(offsets))
            start = int(offsets[sequence - 1])
            stop = int(offsets[sequence])
            near = place
        near = first_at_least(micros, micros[place] + later, near, start, stop)
        found[row] = near
