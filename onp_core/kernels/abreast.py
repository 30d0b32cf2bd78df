"""The greedy count for wide gaps in short sequences, on eight patterns at once.

Each lane holds one pattern's slots. As in `stripes`, a node is a single bit and a carry runs from
it to the first barrier, but here the carry goes on from word to word. The lanes go through the
sequences together, so there is next to no branch for the processor to guess.

A gap's least width must be 0 or 1, and no sequence may be longer than LONGEST_ABREAST.
"""

from typing import Any

from onp_core.kernels.bounds import bound_by_sequence, scarcest_slots, weight_shift
from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import (
    LANES,
    SEQUENCE_WORDS,
    USED,
    Bitsets,
    Limits,
    Query,
    WorkQueue,
    Workspace,
)
from onp_core.kernels.machine import (
    address_of,
    any_lane,
    count_lane_bits,
    fetch_and_add,
    greater,
    load,
    load_lanes,
    shift_lanes_down,
    shift_lanes_up,
    spread,
    store,
    store_lanes,
    where_zero,
)
from onp_core.kernels.plan import ABSENT, LOW, MOST, ROOTS, VIABLE
from onp_core.kernels.planning import begin_planning, plan_pattern, row_address, swap_term
from onp_core.kernels.reach import Ground
from onp_core.kernels.walk import bits_between
from onp_core.model.database import Array

# The table of lanes has a row an element, of vectors: first these, then two for each word of the
# bitsets, with the element's free slots and the slots that the gap after it may hold.
_SKIPS = 0  # all bits set if the gap may not be empty
_ROWS, _SUPPORTS = (
    LANES,
    2 * LANES,
)  # only in the first row: each lane's row of the query, and count
_NODES = 3 * LANES  # the present node, in the words of the present sequence
_PASSED = _NODES + SEQUENCE_WORDS * LANES  # the node, and the open slots that its carry ran over
_FREE = _PASSED + SEQUENCE_WORDS * LANES
_OPEN = _FREE + LANES
_WORD = 2 * LANES


@helper
def _enter(plan: Array, ground: Ground, lanes: Array, lane: int) -> None:
    """Copy the planned pattern into a lane."""
    for element in range(len(plan)):
        own = address_of(lanes) + 8 * (element * lanes.shape[1] + lane)
        viable = plan[element, VIABLE]
        absent = plan[element, ABSENT] if element + 1 < len(plan) else ground.walls
        store(own, _SKIPS, -1 if plan[element, LOW] else 0)
        for word in range(LANES, ground.words - LANES):
            store(own, _FREE + _WORD * word, load(viable, word))
            store(own, _OPEN + _WORD * word, ~(load(ground.walls, word) | load(absent, word)))


@helper
def _cross(own: int, after: int, words: tuple[int, int], high: int, is_alive: Any) -> Any:
    """Give each living lane's node its first child, or strike it out. Returns who has a child.

    `own` and `after` are the rows of the two elements. `high` is -1 if no gap can be too wide.
    """
    first_word, count = words
    nothing = spill = carry = children = width = spread(0)
    skips = load_lanes(own, _SKIPS)
    for step in range(count):
        at = _WORD * (first_word + step)
        node = load_lanes(own, _NODES + LANES * step) & is_alive
        is_open = load_lanes(own, _OPEN + at)
        neighbour = (node + node) | spill
        spill = shift_lanes_down(node, 63)
        unbarred = (is_open + (neighbour | carry)) ^ is_open
        options = unbarred & load_lanes(after, _FREE + at) & ~(neighbour & skips)
        child = store_lanes(after, _NODES + LANES * step, options & (nothing - options))
        passed = unbarred & is_open & (child - spread(1))
        store_lanes(own, _PASSED + LANES * step, node | passed)
        carry = shift_lanes_down(passed, 63)
        children = children | child
        if high >= 0:
            width = width + count_lane_bits(passed)
    # With no child before the barrier, the slots on the way there have none either.
    has_none = where_zero(children)
    has_failed = has_none
    if high >= 0:
        has_failed = has_none | ~where_zero(shift_lanes_down(spread(high) - width, 63))
    for step in range(count):
        at = _FREE + _WORD * (first_word + step)
        dead = load_lanes(own, _NODES + LANES * step) & is_alive & has_failed
        dead = dead | (load_lanes(own, _PASSED + LANES * step) & has_none)
        store_lanes(own, at, load_lanes(own, at) & ~dead)
    return ~has_failed


@helper
def _count_sequence(lanes: Array, before: int, end: int, high: int, most: Any) -> Any:
    """Each lane's count between two slots, which is known to be no more than `most`."""
    first = address_of(lanes)
    stride = 8 * lanes.shape[1]
    first_word = (before + 1) >> 6
    count = (end >> 6) + 1 - first_word
    nothing = counts = spread(0)
    while True:
        wants_more = has_no_root = ~where_zero(most - counts)
        for step in range(count):
            inside = spread(bits_between(first_word + step, before, end))
            roots = load_lanes(first, _FREE + _WORD * (first_word + step)) & inside & has_no_root
            store_lanes(first, _NODES + LANES * step, roots & (nothing - roots))
            has_no_root = has_no_root & where_zero(roots)
        is_alive = wants_more & ~has_no_root
        if not any_lane(is_alive):
            return counts
        for gap in range(len(lanes) - 1):
            own = first + stride * gap
            is_alive = _cross(own, own + stride, (first_word, count), high, is_alive)
        counts = counts - is_alive
        for step in range(count):
            path = nothing
            for element in range(len(lanes)):
                path = path | load_lanes(first + stride * element, _NODES + LANES * step)
            unused = ~(path & is_alive)
            at = _FREE + _WORD * (first_word + step)
            for element in range(len(lanes)):
                own = first + stride * element
                store_lanes(own, at, load_lanes(own, at) & unused)


@helper
def _count_all_sequences(
    lanes: Array, bounds: Array, ground: Ground, edges: Array, longest: int, minsup: int
) -> None:
    """Bring each lane's _SUPPORTS down from its bound, until it is exact or below `minsup`."""
    total = load_lanes(address_of(lanes), _SUPPORTS)
    for sequence in range(len(edges) - 1):
        end = edges[sequence + 1]
        before = greater(edges[sequence], end - longest - 1)
        high = ground.high if ground.high < end - before - 3 else -1
        bound = load_lanes(address_of(bounds), LANES * sequence)
        most = spread(-1)
        if minsup > 1:
            has_hope = where_zero(shift_lanes_down(total - spread(minsup), 63))
            if not any_lane(has_hope):
                break
            most = bound & has_hope
        counts = _count_sequence(lanes, before, end, high, most)
        total = total + shift_lanes_up(counts - bound, weight_shift(ground, end >> 6))
    store_lanes(address_of(lanes), _SUPPORTS, total)


@kernel
def count_abreast(
    bitsets: Bitsets,
    limits: Limits,
    query: Query,
    queue: WorkQueue,
    space: Workspace,
    lanes: Array,
    bounds: Array,
    supports: Array,
) -> None:
    """As `count_supports`. `lanes` has a row an element, of `abreast_words`, and `bounds` a row
    of zeros for each sequence.
    """
    plan = space.plan
    edges = bitsets.edges
    ground = begin_planning(bitsets, limits, space)
    spare = row_address(space.scratch, USED)
    ready = len(plan)
    waiting = row = turn_end = 0
    while row < len(supports) or waiting:
        if row == turn_end:
            row = fetch_and_add(address_of(queue.next_row), queue.rows_a_turn)
            turn_end = row + queue.rows_a_turn
        if row < len(supports):
            supports[row] = 0
            ready = plan_pattern(bitsets, limits, ground, query, space, (row, False), ready)
            bound = plan[ready, ROOTS]
            if bound >= query.minsup > 1:
                bound = scarcest_slots(plan, ground, query.minsup)[1]
                if bound >= query.minsup:
                    bound = bound_by_sequence(plan, ground, edges, spare, space.tallies)
                    for sequence in range(len(edges) - 1):
                        bounds[sequence, waiting] = space.tallies[sequence, MOST]
            if bound >= query.minsup:
                lanes[0, _SUPPORTS + waiting] = bound if query.minsup > 1 else 0
                _enter(plan, ground, lanes, waiting)
                lanes[0, _ROWS + waiting] = row
                waiting += 1
            row += 1
        if waiting == LANES or (waiting and row >= len(supports)):
            _count_all_sequences(
                lanes, bounds, ground, edges, limits.longest_sequence, query.minsup
            )
            for lane in range(waiting):
                supports[lanes[0, _ROWS + lane]] = greater(lanes[0, _SUPPORTS + lane], 0)
            waiting = 0
    for term in range(query.terms.shape[1]):
        swap_term(bitsets, space, term, -1)
