"""MatchDB's greedy walk, over the slots from which a pattern can still be completed.

Greedy occurrences never cross, so a slot that was passed or led nowhere need not be
looked at again for that element: one cursor an element is all the memory it needs.
"""

from typing import NamedTuple

from onp_core.database import Array
from onp_core.kernels.compiling import helper
from onp_core.kernels.machine import load, lowest_bit, store
from onp_core.kernels.plan import ABSENT, BARRIER, CURSOR, LOW, NODE, VIABLE


class WalkSpace(NamedTuple):
    """Where the walk takes place. `walls` and `used` are addresses of bitsets of `words` words."""

    walls: int
    used: int
    words: int
    ends: Array
    """The slot of the wall after each sequence."""


class WalkGoal(NamedTuple):
    """What the walk looks for, and when it may give up."""

    high: int
    roots: int
    """How many slots an occurrence could start in."""
    minsup: int
    once_a_sequence: bool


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
    space: WalkSpace,
    goal: WalkGoal,
    bounds: Array,
    found: Array,
) -> int:
    """The support for any gap, or 0 as soon as `minsup` is out of reach.

    `bounds` is from `bound_by_sequence`, or empty. The slots of the occurrences go to
    `found` while it has rows.
    """
    used = space.used
    roots = goal.roots
    sequence = -1
    sequence_end = 0
    enough = -1
    for word in range(space.words):
        store(used, word, 0)
    for element in range(len(plan)):
        plan[element, CURSOR] = plan[element, BARRIER] = 0
    support = element = 0
    while True:
        start = plan[element, CURSOR]
        last = 64 * space.words - 1
        if element:
            gap = element - 1
            parent = plan[gap, NODE]
            if plan[gap, BARRIER] <= parent:
                plan[gap, BARRIER] = _first_barrier(space.walls, plan[gap, ABSENT], parent + 1)
            start = max(start, parent + 1 + plan[gap, LOW])
            last = min(parent + 1 + goal.high, plan[gap, BARRIER])
        elif support + roots < goal.minsup:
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
                sequence_end = space.ends[sequence]
            enough = support + 1 if goal.once_a_sequence else -1
            if len(bounds):
                enough = support + bounds[sequence] - bounds[sequence + 1]
                if support + bounds[sequence] < goal.minsup:
                    return 0
        plan[element, NODE] = slot
        plan[element, CURSOR] = slot + 1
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
