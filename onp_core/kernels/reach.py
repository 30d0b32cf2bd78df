"""One step of a pattern, for all slots at once: who has a neighbour across a gap?

With gap [0,1] and ¬G, reading slots from left to right:

    sequence   A A C A G C
    targets    . . 1 . . 1     the C slots
    sources    1 1 . 1 . .     the A slots
    result     1 1 . . . .     the third A would have to skip the G

Each function returns how many slots it kept. All bitsets are addresses.
"""

from onp_core.kernels.compiling import helper
from onp_core.kernels.machine import (
    LANES,
    count_bits,
    count_lane_bits,
    funnel,
    load,
    load_lanes,
    shift_down,
    spread,
    store,
    store_lanes,
    sum_lanes,
)

WIDEST_EXACT_GAP = 62


@helper
def reach_near(
    result: int,
    sources: int,
    targets: int,
    walls: int,
    absent: int,
    low: int,
    high: int,
    words: int,
    rightwards: bool,
) -> int:
    """Keep exactly the sources with a target across a gap of `low` to `high` slots."""
    total = spread(0)
    below = 0 if rightwards else 1
    for word in range(LANES, words - LANES, LANES):
        lower, upper = word - below, word - below + 1
        targets_lower, targets_upper = load_lanes(targets, lower), load_lanes(targets, upper)
        open_lower = ~(load_lanes(walls, lower) | load_lanes(absent, lower))
        open_upper = ~(load_lanes(walls, upper) | load_lanes(absent, upper))
        reached = spread(0)
        # From far to near: a target further off counts only if this slot may be skipped.
        for distance in range(high + 1, 0, -1):
            shift = distance if rightwards else 64 - distance
            reached = reached & funnel(open_upper, open_lower, shift)
            if distance > low:
                reached = reached | funnel(targets_upper, targets_lower, shift)
        kept = store_lanes(result, word, reached & load_lanes(sources, word))
        total = total + count_lane_bits(kept)
    return int(sum_lanes(total))


@helper
def reach_far(
    result: int, sources: int, targets: int, walls: int, absent: int, low: int, words: int
) -> int:
    """Keep the sources with a target at any distance to the right, before a barrier.

    For wide gaps. This keeps too many rather than too few; the walk checks the limits.
    """
    total = leads_above = skips_above = 0
    for word in range(words - LANES - 1, LANES - 1, -1):
        is_open = ~(load(walls, word) | load(absent, word))
        leads = load(targets, word) | (is_open & (leads_above << 63))
        run = is_open
        for shift in (1, 2, 4, 8, 16, 32):
            leads |= run & shift_down(leads, shift)
            run &= shift_down(run, shift)
        reached = shift_down(leads, 1) | (leads_above << 63)
        leads_above = leads
        if low > 0:
            skips = reached & is_open
            reached = shift_down(skips, 1) | (skips_above << 63)
            skips_above = skips
        total += count_bits(store(result, word, reached & load(sources, word)))
    return total


@helper
def reach_far_leftwards(
    result: int, sources: int, targets: int, walls: int, absent: int, low: int, words: int
) -> int:
    """As `reach_far`, for targets to the left. Addition's carry runs through open slots."""
    total = targets_below = skips_below = carry = 0
    for word in range(LANES, words - LANES):
        is_open = ~(load(walls, word) | load(absent, word))
        seeds = (load(targets, word) << 1) | shift_down(targets_below, 63)
        targets_below = load(targets, word)
        if low > 0:
            skips = seeds & is_open
            seeds = (skips << 1) | shift_down(skips_below, 63)
            skips_below = skips
        seeds |= carry
        flooded = (seeds & is_open) + is_open
        reached = seeds | (flooded ^ is_open)
        carry = shift_down(reached & is_open, 63)
        total += count_bits(store(result, word, reached & load(sources, word)))
    return total
