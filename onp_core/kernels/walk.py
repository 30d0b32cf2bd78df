"""MatchDB's greedy walk, over the slots from which a pattern can still be completed.

Greedy occurrences never cross, so a slot that was passed or led nowhere need not be
looked at again for that element: one cursor an element is all the memory it needs.
"""

from onp_core.database import Array
from onp_core.kernels.compiling import helper
from onp_core.kernels.machine import load, lowest_bit, store
from onp_core.kernels.plan import ABSENT, BARRIER, CURSOR, LOW, NODE, VIABLE


@helper
def _first_free(bitset: int, used: int, start: int, last: int) -> int:
    """The first slot from `start` that is set and not used; above `last` if none is."""
    word = start >> 6
    bits = load(bitset, word) & ~load(used, word) & (-1 << (start & 63))
    while not bits and word < last >> 6:
        word += 1
        bits = load(bitset, word) & ~load(used, word)
    return int((word << 6) + lowest_bit(bits))


@helper
def _first_barrier(walls: int, absent: int, start: int) -> int:
    word = start >> 6
    bits = (load(walls, word) | load(absent, word)) & (-1 << (start & 63))
    while not bits:
        word += 1
        bits = load(walls, word) | load(absent, word)
    return int((word << 6) + lowest_bit(bits))


@helper
def walk(
    plan: Array,
    bitsets: tuple[int, int, int],
    ends: Array,
    limits: tuple[int, int, int, bool],
    bounds: Array,
    found: Array,
) -> int:
    """The support for any gap, or 0 as soon as `minsup` is out of reach.

    `bounds` is from `bound_by_sequence`, or empty. The slots of the occurrences go to
    `found` while it has rows.
    """
    walls, used, words = bitsets
    high, roots, minsup, once_a_sequence = limits
    sequence, sequence_end, enough = -1, 0, -1
    for word in range(words):
        store(used, word, 0)
    for element in range(len(plan)):
        plan[element, CURSOR] = plan[element, BARRIER] = 0
    support = element = 0
    while True:
        start, last = plan[element, CURSOR], 64 * words - 1
        if element:
            gap = element - 1
            parent = plan[gap, NODE]
            if plan[gap, BARRIER] <= parent:
                plan[gap, BARRIER] = _first_barrier(walls, plan[gap, ABSENT], parent + 1)
            start = max(start, parent + 1 + plan[gap, LOW])
            last = min(parent + 1 + high, plan[gap, BARRIER])
        elif support + roots < minsup:
            return 0
        slot = _first_free(plan[element, VIABLE], used, min(start, last), last)
        if start > last or slot > last:
            if not element:
                return support
            plan[element, CURSOR] = max(plan[element, CURSOR], last + 1)
            element -= 1
            continue
        roots -= element == 0
        if slot > sequence_end:
            while slot > sequence_end:
                sequence += 1
                sequence_end = ends[sequence]
            enough = support + 1 if once_a_sequence else -1
            if len(bounds):
                enough = support + bounds[sequence] - bounds[sequence + 1]
                if support + bounds[sequence] < minsup:
                    return 0
        plan[element, NODE], plan[element, CURSOR] = slot, slot + 1
        element += 1
        if element == len(plan):
            for taken in range(element):
                slot = plan[taken, NODE]
                store(used, slot >> 6, load(used, slot >> 6) | (1 << (slot & 63)))
                if support < len(found):
                    found[support, taken] = slot
            support += 1
            if support == enough:
                plan[0, CURSOR] = sequence_end
            element = 0
