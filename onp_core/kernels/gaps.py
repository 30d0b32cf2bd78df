"""What lies in the gaps of a pattern's occurrences."""

import numpy as np

from onp_core.kernels.compiling import kernel
from onp_core.model.database import Array


@kernel
def count_gaps_containing(codes: Array, befores: Array, afters: Array, totals: Array) -> None:
    """Add to `totals`, for each symbol, how many gaps contain it.

    Gap i lies between the places `befores[i]` and `afters[i]`. Both rise with i, so one
    sliding window visits all the gaps.
    """
    inside = np.zeros(len(totals), np.int64)
    since = np.zeros(len(totals), np.int64)
    left = right = 0
    for gap in range(len(befores) + 1):
        is_past_the_last = gap == len(befores)
        start = right if is_past_the_last else befores[gap] + 1
        while left < min(start, right):
            inside[codes[left]] -= 1
            if not inside[codes[left]]:
                totals[codes[left]] += gap - since[codes[left]]
            left += 1
        if right < start:  # what lies between two gaps is not visited
            left = right = start
        while not is_past_the_last and right < afters[gap]:
            if not inside[codes[right]]:
                since[codes[right]] = gap
            inside[codes[right]] += 1
            right += 1
