"""MatchDB's greedy walk, over the slots from which a pattern can still be completed.

Both walks read a plan with one row a pattern element. Greedy occurrences never cross,
so a slot that was passed or led nowhere need not be looked at again for that element.
"""

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.machine import WINDOW, load, lowest_bit, shift_down, store, window

# Columns of a plan. The gap columns describe the gap after the element.
SYMBOL = 0  # bitset of the element's symbol
VIABLE = 1  # bitset of its slots from which the rest can be completed
ABSENT = 2  # bitset of the negated symbol
LOW = 3  # least gap
DISTANCES = 4  # bit d is set if the next element may lie d slots on
NODE, FREE, CURSOR, BARRIER = 5, 6, 7, 8  # the walks' own state
PLAN_COLUMNS = 9


@helper
def _children(plan: Array, element: int, node: int, root: int, near_walls: int) -> int:
    """Where the element after `node` may lie. Bit 0 of every word here is the root."""
    barriers = (near_walls | window(plan[element, ABSENT], root)) & -(node << 1)
    return int(node * plan[element, DISTANCES] & (barriers ^ (barriers - 1)))


@helper
def _backtrack(plan: Array, root: int, used: int, near_walls: int) -> int:
    """The smallest occurrence from `root`, as bits from it, or 0."""
    last = len(plan) - 1
    for element in range(1, last + 1):
        plan[element, FREE] = window(plan[element, VIABLE], root) & ~used
    element = 0
    plan[0, NODE] = 1
    while 0 <= element < last:
        options = _children(plan, element, plan[element, NODE], root, near_walls)
        options &= plan[element + 1, FREE]
        if options:
            element += 1
            plan[element, NODE] = options & -options
            plan[element, FREE] ^= options & -options
        else:
            element -= 1
    path = 0
    for taken in range(element + 1):
        path |= plan[taken, NODE]
    return path


@kernel
def walk_short(plan: Array, walls: int, roots: int, floor: int) -> int:
    """The support of a pattern whose every occurrence fits in one window.

    The usual case has no branch to mispredict: take the first child at each element,
    and search properly only if that fails where there was another choice. Returns 0 as
    soon as `floor` is out of reach.
    """
    support = used = root = 0
    upcoming = plan[0, VIABLE]
    while roots:
        ahead = window(upcoming, root + 1)
        step = lowest_bit(ahead | (1 << (WINDOW - 1))) + 1
        root += step
        is_root = shift_down(ahead, step - 1) & 1
        roots -= is_root
        used = shift_down(used, step)
        near_walls = window(walls, root)
        path = node = is_root & ~used
        choices = passed_over = 0
        for element in range(len(plan) - 1):
            choices |= passed_over
            options = _children(plan, element, node, root, near_walls)
            options &= window(plan[element + 1, VIABLE], root) & ~used
            node = options & -options
            passed_over = options ^ node
            path |= node
        path &= -int(node != 0)
        if choices & -int(node == 0):
            path = _backtrack(plan, root, used, near_walls)
        used |= path
        support += path & 1
        if support + roots < floor:
            return 0
    return support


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


@kernel
def walk(
    plan: Array,
    walls: int,
    ends: int,
    high: int,
    used: int,
    words: int,
    roots: int,
    floor: int,
    found: Array,
) -> int:
    """The support for any gap. The slots of occurrences go to `found` while it has rows.

    Given `ends` other than 0, it takes only the first occurrence of each sequence.
    """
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
        elif support + roots < floor:
            return 0
        slot = _first_free(plan[element, VIABLE], used, min(start, last), last)
        if start > last or slot > last:
            if not element:
                return support
            plan[element, CURSOR] = max(plan[element, CURSOR], last + 1)
            element -= 1
            continue
        roots -= element == 0
        plan[element, NODE], plan[element, CURSOR] = slot, slot + 1
        element += 1
        if element == len(plan):
            for taken in range(element):
                slot = plan[taken, NODE]
                store(used, slot >> 6, load(used, slot >> 6) | (1 << (slot & 63)))
                if support < len(found):
                    found[support, taken] = slot
            if ends:
                plan[0, CURSOR] = _first_barrier(ends, ends, slot)
            support += 1
            element = 0
