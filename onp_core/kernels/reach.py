"""One step of a pattern, for all slots at once: who has a neighbour across a gap?

With gap [0,1] and ¬G, reading slots from left to right:

    sequence   A A C A G C
    targets    . . 1 . . 1     the C slots
    sources    1 1 . 1 . .     the A slots
    result     1 1 . . . .     the third A would have to skip the G

A slot is counted as often as the sequences that its own stands for.
"""

from typing import Any, NamedTuple

from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import LANES
from onp_core.kernels.machine import (
    count_lane_bits,
    funnel,
    lesser,
    load_lanes,
    shift_lanes_down,
    spread,
    store_lanes,
    sum_lanes,
    weighed,
)

WIDEST_EXACT_GAP = 62


class Ground(NamedTuple):
    """What all the patterns of a count have in common. Bitsets are addresses."""

    walls: int
    shifts: int
    """0 where each sequence stands for itself alone."""
    words: int
    """The length of a bitset."""
    high: int
    """The widest gap."""


class Crossing(NamedTuple):
    """One gap of a pattern: the slots that it may not hold, its least width, and a direction."""

    absent: int
    low: int
    rightwards: bool


@helper
def _step(here: Any, there: Any, rightwards: bool) -> Any:
    """The slots whose neighbour on that side is set. `there` is the word on that side."""
    return funnel(there, here, 1) if rightwards else funnel(here, there, 63)


@helper
def _flood(seeds: Any, is_open: Any, rightwards: bool) -> Any:
    """The seeds, and the open slots that lead to one within the word."""
    if not rightwards:  # addition's carry runs up through the open slots
        next_to = (seeds + seeds) & is_open
        return seeds | next_to | (((next_to + is_open) ^ is_open) & is_open)
    for power in range(6):
        seeds = seeds | (is_open & shift_lanes_down(seeds, 1 << power))
        is_open = is_open & shift_lanes_down(is_open, 1 << power)
    return seeds


@helper
def reach(result: int, sources: int, targets: int, gap: Crossing, ground: Ground) -> int:
    """Write to `result` the sources that have a target across the gap, on the given side.

    Past WIDEST_EXACT_GAP this keeps too many rather than too few, and the walk checks the limits:
    a target may lie at any distance before a barrier, and so that words need not wait for each
    other, one is taken to lie beyond any wholly open word.
    """
    rightwards = gap.rightwards
    nothing = total = spread(0)
    is_possible = spread(-1 if gap.low <= ground.high else 0)
    onward = 1 if rightwards else -1
    for word in range(LANES, ground.words - LANES, LANES):
        beside = word + onward
        here = targets_here = load_lanes(targets, word)
        there = targets_there = load_lanes(targets, beside)
        open_here = ~(load_lanes(ground.walls, word) | load_lanes(gap.absent, word))
        open_there = ~(load_lanes(ground.walls, beside) | load_lanes(gap.absent, beside))
        # Back from the targets a slot at a time: first the optional skips, then the required.
        required = gap.low
        if ground.high <= WIDEST_EXACT_GAP:
            for _ in range(ground.high - gap.low):
                here = targets_here | (open_here & _step(here, there, rightwards))
                there = targets_there | (open_there & _step(there, nothing, rightwards))
        else:
            far_edge = spread(-1 << 63 if rightwards else 1)
            there = _flood(there | (open_there & far_edge), open_there, rightwards)
            here = here | (open_here & _step(nothing, there, rightwards))
            here = _flood(here, open_here, rightwards)
            required = lesser(required, 1)
        for _ in range(required):
            here = open_here & _step(here, there, rightwards)
            there = open_there & _step(there, nothing, rightwards)
        reached = _step(here, there, rightwards) & is_possible
        kept = count_lane_bits(store_lanes(result, word, reached & load_lanes(sources, word)))
        total = total + (weighed(kept, load_lanes(ground.shifts, word)) if ground.shifts else kept)
    return int(sum_lanes(total))
