"""MatchDB's greedy walk, over the slots from which a pattern can still be completed.

Greedy occurrences never cross, so a slot that was passed or led nowhere need not be
looked at again for that element: one cursor an element is all the memory it needs.
"""

from typing import NamedTuple

from onp_core.kernels.bounds import weight_shift
from onp_core.kernels.compiling import helper
from onp_core.kernels.machine import count_bits, greater, lesser, load, lowest_bit, store
from onp_core.kernels.plan import (
    ABSENT,
    BARRIER,
    CURSOR,
    LISTED,
    LISTED_MOST,
    LISTED_ROOTS,
    LOW,
    MOST,
    NODE,
    TAKEN,
    VIABLE,
)
from onp_core.kernels.reach import Ground
from onp_core.model.database import Array


class Route(NamedTuple):
    """Which sequences to walk: those that have a slot in both `marks` and `more_marks`."""

    marks: int
    more_marks: int
    base_support: int
    """The other sequences give what they gave the base. -1 if they give nothing."""
    has_bounds: bool
    """Whether the column MOST holds for this pattern."""


class WalkGoal(NamedTuple):
    """What the walk looks for, and when it may give up."""

    minsup: int
    once_a_sequence: bool
    elements: int
    """How many of the pattern's elements need finding."""
    used: int
    """The address of a bitset to work in."""
    covered: int
    """The address of a bitset that gets the slots of each occurrence's first gap, or 0."""
    is_greatest: bool
    """Whether no stricter pattern can have a higher count in any sequence."""


@helper
def _first_in_both(one: int, other: int, flip: int, start: int, last: int) -> int:
    """The first slot from `start` in `one` and in `other ^ flip`; above `last` if there is none."""
    word = start >> 6
    bits = load(one, word) & (load(other, word) ^ flip) & (-1 << (start & 63))
    while not bits and word < last >> 6:
        word += 1
        bits = load(one, word) & (load(other, word) ^ flip)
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
def bits_between(word: int, before: int, after: int) -> int:
    """The bits of this word whose slots lie between two others."""
    bits = -2 << (before & 63) if word == before >> 6 else -1
    return bits & ((1 << (after & 63)) - 1) if word == after >> 6 else bits


@helper
def _list_sequences(
    plan: Array, ground: Ground, edges: Array, route: Route, tallies: Array
) -> tuple[int, int]:
    """List the sequences of the route. Returns their number, and a bound on the whole support."""
    listed = sequence = 0
    possible = greater(route.base_support, 0)
    last = edges[len(edges) - 1]
    while True:
        slot = _first_in_both(route.marks, route.more_marks, 0, edges[sequence], last)
        if slot > last:
            return listed, possible
        while edges[sequence + 1] < slot:
            sequence += 1
        before = edges[sequence]
        end = edges[sequence + 1]
        roots = 0
        for word in range(before >> 6, (end >> 6) + 1):
            roots += count_bits(load(plan[0, VIABLE], word) & bits_between(word, before, end))
        most = lesser(roots, tallies[sequence, MOST]) if route.has_bounds else roots
        counted = tallies[sequence, TAKEN] if route.base_support >= 0 else 0
        possible += (most - counted) << weight_shift(ground, end >> 6)
        tallies[listed, LISTED] = sequence
        tallies[listed, LISTED_MOST] = most
        tallies[listed, LISTED_ROOTS] = roots
        listed += most > 0
        sequence += 1


@helper
def _walk_sequence(
    plan: Array,
    ground: Ground,
    goal: WalkGoal,
    slots: tuple[int, int],
    counts: tuple[int, int],
    found: tuple[Array, int],
) -> int:
    """The count between two `slots`. Occurrences go to `found` from the given row, if it has any.

    `counts` has a bound on it, and how many roots may fail before it is of no interest.
    """
    before, end = slots
    most, may_fail = counts
    occurrences, first_row = found
    used = goal.used
    for word in range(before >> 6, (end >> 6) + 1):
        store(used, word, 0)
    for element in range(goal.elements):
        plan[element, CURSOR] = plan[element, BARRIER] = before
    count = element = 0
    while count < most:
        start = plan[element, CURSOR]
        last = end
        if element:
            gap = element - 1
            parent = plan[gap, NODE]
            if plan[gap, BARRIER] <= parent:
                plan[gap, BARRIER] = _first_barrier(ground.walls, plan[gap, ABSENT], parent + 1)
            start = greater(start, parent + 1 + plan[gap, LOW])
            last = lesser(parent + 1 + ground.high, plan[gap, BARRIER])
        slot = _first_in_both(plan[element, VIABLE], used, -1, lesser(start, last), last)
        if start > last or slot > last:
            may_fail -= element == 1
            if not element or may_fail < 0:
                break
            plan[element, CURSOR] = greater(plan[element, CURSOR], last + 1)
            element -= 1
            continue
        plan[element, NODE] = slot
        plan[element, CURSOR] = slot + 1
        element += 1
        if element == goal.elements:
            for taken in range(element):
                slot = plan[taken, NODE]
                store(used, slot >> 6, load(used, slot >> 6) | (1 << (slot & 63)))
                if len(occurrences):
                    occurrences[first_row + count, taken] = slot
            if goal.covered:
                root = plan[0, NODE]
                for word in range(root >> 6, (plan[1, NODE] >> 6) + 1):
                    bits = bits_between(word, root, plan[1, NODE])
                    store(goal.covered, word, load(goal.covered, word) | bits)
            count += 1
            element = 0
    return count


@helper
def walk(
    plan: Array,
    ground: Ground,
    edges: Array,
    route: Route,
    goal: WalkGoal,
    tallies: Array,
    found: Array,
) -> int:
    """The support for any gap, or 0 as soon as `minsup` is out of reach.

    If `found` has rows, it gets the slots of the occurrences.
    """
    listed, possible = _list_sequences(plan, ground, edges, route, tallies)
    rows = 0
    for entry in range(listed):
        if possible < goal.minsup:
            return 0
        sequence = tallies[entry, LISTED]
        most = tallies[entry, LISTED_MOST]
        slots = edges[sequence], edges[sequence + 1]
        shift = weight_shift(ground, slots[1] >> 6)
        may_fail = tallies[entry, LISTED_ROOTS] - most + ((possible - goal.minsup) >> shift)
        counts = (1 if goal.once_a_sequence else most), may_fail
        count = _walk_sequence(plan, ground, goal, slots, counts, (found, rows))
        possible -= (most - count) << shift
        rows += count
        if goal.covered:
            tallies[sequence, TAKEN] = count
            tallies[sequence, MOST] = count if goal.is_greatest else most
    return possible
