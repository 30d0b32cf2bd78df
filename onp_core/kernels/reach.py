"""One step of a pattern, for all slots at once: who has a neighbour across a gap?

With gap [0,1] and ¬G, reading slots from left to right:

    sequence   A A C A G C
    targets    . . 1 . . 1     the C slots
    sources    1 1 . 1 . .     the A slots
    result     1 1 . . . .     the third A would have to skip the G

Each function returns how many slots it kept. All bitsets are addresses.
"""

from typing import Any, NamedTuple

from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import LANES
from onp_core.kernels.machine import (
    count_lane_bits,
    funnel,
    load_lanes,
    shift_lanes_down,
    spread,
    store_lanes,
    sum_lanes,
)

WIDEST_EXACT_GAP = 62


class Crossing(NamedTuple):
    """One gap of a pattern: the bitsets that it may not overlap, and how wide it may be."""

    walls: int
    absent: int
    low: int
    high: int


@helper
def _reach_near(
    result: int,
    sources: int,
    targets: int,
    gap: Crossing,
    words: int,
    rightwards: bool,
) -> int:
    """Keep exactly the sources with a target across a gap of an allowed width."""
    total = spread(0)
    is_possible = spread(-1 if gap.low <= gap.high else 0)
    onward = 1 if rightwards else -1
    for word in range(LANES, words - LANES, LANES):
        targets_here = load_lanes(targets, word)
        targets_there = load_lanes(targets, word + onward)
        open_here = ~(load_lanes(gap.walls, word) | load_lanes(gap.absent, word))
        open_there = ~(load_lanes(gap.walls, word + onward) | load_lanes(gap.absent, word + onward))
        # Back from the targets a slot at a time: first the optional skips, then the required.
        here = targets_here
        there = targets_there
        for _ in range(gap.high - gap.low):
            here = targets_here | (open_here & _step(here, there, rightwards))
            there = targets_there | (open_there & _step(there, spread(0), rightwards))
        for _ in range(gap.low):
            here = open_here & _step(here, there, rightwards)
            there = open_there & _step(there, spread(0), rightwards)
        reached = _step(here, there, rightwards) & is_possible
        kept = store_lanes(result, word, reached & load_lanes(sources, word))
        total = total + count_lane_bits(kept)
    return int(sum_lanes(total))


@helper
def _flood(seeds: Any, is_open: Any, rightwards: bool) -> Any:
    """The seeds, and the open slots that lead to one within the word."""
    if not rightwards:  # addition's carry runs up through the open slots
        next_to = (seeds + seeds) & is_open
        return seeds | next_to | (((next_to + is_open) ^ is_open) & is_open)
    for shift in (1, 2, 4, 8, 16, 32):
        seeds = seeds | (is_open & shift_lanes_down(seeds, shift))
        is_open = is_open & shift_lanes_down(is_open, shift)
    return seeds


@helper
def _reach_far(
    result: int,
    sources: int,
    targets: int,
    gap: Crossing,
    words: int,
    rightwards: bool,
) -> int:
    """Keep the sources with a target at any distance before a barrier, for wide gaps.

    This keeps too many rather than too few, and the walk checks the limits. So that words
    need not wait for each other, a target is taken to lie beyond any wholly open word.
    """
    total = spread(0)
    onward, far_edge = (1, spread(-1 << 63)) if rightwards else (-1, spread(1))
    for word in range(LANES, words - LANES, LANES):
        here = ~(load_lanes(gap.walls, word) | load_lanes(gap.absent, word))
        there = ~(load_lanes(gap.walls, word + onward) | load_lanes(gap.absent, word + onward))
        leads_there = _flood(
            load_lanes(targets, word + onward) | (there & far_edge), there, rightwards
        )
        leads_here = load_lanes(targets, word) | (here & _step(spread(0), leads_there, rightwards))
        reached = _step(_flood(leads_here, here, rightwards), leads_there, rightwards)
        if gap.low > 0:
            skips_there = there & _step(leads_there, spread(0), rightwards)
            reached = _step(reached & here, skips_there, rightwards)
        kept = store_lanes(result, word, reached & load_lanes(sources, word))
        total = total + count_lane_bits(kept)
    return int(sum_lanes(total))


@helper
def _step(here: Any, there: Any, rightwards: bool) -> Any:
    """The slots whose neighbour on that side is set. `there` is the word on that side."""
    return funnel(there, here, 1) if rightwards else funnel(here, there, 63)


@helper
def reach(
    result: int,
    sources: int,
    targets: int,
    gap: Crossing,
    words: int,
    rightwards: bool,
) -> int:
    """Write to `result` the sources that have a target across the gap, on the given side."""
    if gap.high <= WIDEST_EXACT_GAP:
        return int(_reach_near(result, sources, targets, gap, words, rightwards))
    return int(_reach_far(result, sources, targets, gap, words, rightwards))
