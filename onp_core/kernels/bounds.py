"""Upper bounds on a support, to spare most infrequent candidates the walk.

Each rests on the slots that lie on some whole occurrence: an occurrence takes one such
slot for every element, and no two take the same.
"""

from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import LANES
from onp_core.kernels.machine import count_bits, lesser, load, load_lanes, store, store_lanes
from onp_core.kernels.plan import ABSENT, CODE, LOW, MOST, ROOTS, SHARERS, USABLE, VIABLE
from onp_core.kernels.reach import Crossing, Ground, reach
from onp_core.model.database import Array


@helper
def weight_shift(ground: Ground, word: int) -> int:
    """A slot of this word counts 2 to the power of this."""
    return int(load(ground.shifts, word) & 63) if ground.shifts else 0


@helper
def has_distinct_symbols(plan: Array) -> bool:
    """If so, the greedy count is the greatest possible, and bounds that of any stricter pattern.

    Occurrences that cross can be uncrossed by sorting each element's slots. The greedy one then
    lies at or before the first of them in every element, and can take its place.
    """
    for element in range(len(plan)):
        for earlier in range(element):
            if plan[earlier, CODE] == plan[element, CODE]:
                return False
    return True


@helper
def scarcest_slots(plan: Array, ground: Ground, minsup: int) -> tuple[int, int]:
    """The forward pass: the bitset of the element with the fewest slots, and their number.

    Unless that is below `minsup`, it leaves each element's slots in USABLE.
    """
    scarcest = plan[0, USABLE] = plan[0, VIABLE]
    fewest = plan[0, ROOTS]
    for gap in range(len(plan) - 1):
        if fewest < minsup:
            break
        result = plan[gap + 1, USABLE]
        crossing = Crossing(plan[gap, ABSENT], plan[gap, LOW], False)
        slots = reach(result, plan[gap + 1, VIABLE], plan[gap, USABLE], crossing, ground)
        if slots < fewest:
            scarcest = result
            fewest = slots
    return scarcest, fewest


@helper
def bound_by_sequence(plan: Array, ground: Ground, edges: Array, spare: int, tallies: Array) -> int:
    """After `scarcest_slots`: write the MOST that each sequence can give, and return the total.

    In each sequence the scarcest element decides, and it is seldom the same in all.
    """
    total = 0
    for element in range(len(plan)):
        usable = plan[element, USABLE]
        # An element that repeats an earlier symbol must share that one's slots with it.
        earlier = element - 1
        while earlier >= 0 and plan[earlier, CODE] != plan[element, CODE]:
            earlier -= 1
        plan[element, SHARERS] = 1
        if earlier >= 0:
            plan[element, SHARERS] += plan[earlier, SHARERS]
            other = plan[earlier, USABLE]
            for word in range(LANES, ground.words - LANES, LANES):
                store_lanes(usable, word, load_lanes(usable, word) | load_lanes(other, word))
        share = 1 / plan[element, SHARERS]
        before = 0
        for word in range(LANES, ground.words - LANES):
            before = store(spare, word, before) + count_bits(load(usable, word))
        before = total = 0
        for sequence in range(len(edges) - 1):
            end = edges[sequence + 1]
            below_end = load(usable, end >> 6) & ((1 << (end & 63)) - 1)
            up_to_end = load(spare, end >> 6) + count_bits(below_end)
            most = int((up_to_end - before + 0.5) * share)
            if element:
                most = lesser(most, tallies[sequence, MOST])
            tallies[sequence, MOST] = most
            total += most << weight_shift(ground, end >> 6)
            before = up_to_end
    return total
