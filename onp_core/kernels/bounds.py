"""Upper bounds on a support, to spare most infrequent candidates the walk.

Each rests on the slots that lie on some whole occurrence: an occurrence takes one such
slot for every element, and no two take the same.
"""

from onp_core.database import Array
from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import LANES
from onp_core.kernels.machine import (
    count_bits,
    count_lane_bits,
    load,
    load_lanes,
    spread,
    store,
    store_lanes,
    sum_lanes,
)
from onp_core.kernels.plan import ABSENT, CODE, LOW, SHARERS, USABLE, VIABLE
from onp_core.kernels.reach import Crossing, reach


@helper
def _pool_repeats(plan: Array, element: int, words: int) -> None:
    """An element that repeats an earlier symbol must share that one's slots with it."""
    plan[element, SHARERS] = 1
    for earlier in range(element - 1, -1, -1):
        if plan[earlier, CODE] == plan[element, CODE]:
            own = plan[element, USABLE]
            other = plan[earlier, USABLE]
            for word in range(LANES, words - LANES, LANES):
                store_lanes(own, word, load_lanes(own, word) | load_lanes(other, word))
            plan[element, SHARERS] += plan[earlier, SHARERS]
            return


@helper
def scarcest_slots(
    plan: Array, walls: int, high: int, words: int, roots: int, minsup: int
) -> tuple[int, int]:
    """The forward pass: the bitset of the element with the fewest slots, and their number.

    Unless that is below `minsup`, it leaves each element's slots in USABLE.
    """
    scarcest = plan[0, USABLE] = plan[0, VIABLE]
    fewest = roots
    for gap in range(len(plan) - 1):
        if fewest < minsup:
            break
        result = plan[gap + 1, USABLE]
        viable = plan[gap + 1, VIABLE]
        reached = plan[gap, USABLE]
        crossing = Crossing(walls, plan[gap, ABSENT], plan[gap, LOW], high)
        slots = reach(result, viable, reached, crossing, words, False)
        if slots < fewest:
            scarcest = result
            fewest = slots
    return scarcest, fewest


@helper
def slots_from(bitset: int, first_word: int, words: int) -> int:
    """How many slots are set from `first_word` to the end."""
    total = spread(0)
    for word in range(first_word, words - LANES, LANES):
        total = total + count_lane_bits(load_lanes(bitset, word))
    return int(sum_lanes(total))


@helper
def bound_by_sequence(plan: Array, ends: Array, spare: int, words: int, bounds: Array) -> None:
    """After `scarcest_slots`: `bounds[s]` is the most that sequences s and later can give.

    In each sequence the scarcest element decides, and it is seldom the same in all.
    """
    for element in range(len(plan)):
        _pool_repeats(plan, element, words)
        usable = plan[element, USABLE]
        share = 1 / plan[element, SHARERS]
        before = 0
        for word in range(LANES, words - LANES):
            before = store(spare, word, before) + count_bits(load(usable, word))
        before = 0
        for sequence in range(len(ends)):
            word = ends[sequence] >> 6
            below_end = (1 << (ends[sequence] & 63)) - 1
            up_to_end = load(spare, word) + count_bits(load(usable, word) & below_end)
            most = int((up_to_end - before + 0.5) * share)
            bounds[sequence] = min(bounds[sequence], most) if element else most
            before = up_to_end
    bounds[len(ends)] = 0
    for sequence in range(len(ends) - 1, -1, -1):
        bounds[sequence] += bounds[sequence + 1]
