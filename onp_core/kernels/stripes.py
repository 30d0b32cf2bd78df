"""The greedy count for short patterns, on eight stripes of the data at once.

Each lane holds 64 slots of its stripe: a block in which occurrences may start, and
room for them to end. Nodes are single bits, so the first child of a node is the lowest
bit of a few ANDs. With gap [0,1], and slots read from left to right:

    node        . 1 . . . .
    in reach    . . 1 1 . .     shifts of the node
    unbarred    . . 1 1 1 .     up to and on the first wall or negated symbol
    free        1 . . 1 . 1     viable for the next element, and not used
    child       . . . 1 . .

A stripe cannot know which of its first slots the stripe before will use. It assumes
none, and `_walk_stretch` then corrects that, which seldom takes more than a block.
The data is walked a stretch of eight stripes at a time, so that a near miss can be given up.
"""

from typing import Any

from onp_core.database import Array
from onp_core.kernels.bounds import slots_from
from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import LANES
from onp_core.kernels.machine import (
    any_lane,
    gather,
    load_lanes,
    next_lanes,
    shift_lanes_down,
    shift_lanes_up,
    spread,
    store_lanes,
    sum_lanes,
    where_zero,
)
from onp_core.kernels.plan import ABSENT, IS_NEGATED, LOW, VIABLE

LONGEST_SPAN = 56
"""The furthest that an occurrence may end from its start."""
STATE_WORDS = 2 * LANES
"""Working space for each pattern element: its free slots, and those a gap may hold."""
_FEWEST_BLOCKS, _MOST_STRETCHES = 3, 12
_BOUND_PER_LOSS = 3  # the walk typically finds two thirds of what the bound allows


@helper
def _lowest(bits: Any) -> Any:
    return bits & (spread(0) - bits)


@helper
def _walk_block(plan: Array, shape: tuple[int, ...], byte: int, used: Any) -> tuple[Any, Any]:
    """Walk one block of each stripe. Returns what it uses of the next, and the counts."""
    walls, state, high, block, stripe = shape
    near_walls, last = gather(walls, byte, stripe), len(plan) - 1
    for gap in range(last):
        store_lanes(state, STATE_WORDS * gap, gather(plan[gap + 1, VIABLE], byte, stripe))
        barriers = (
            near_walls | gather(plan[gap, ABSENT], byte, stripe)
            if plan[gap, IS_NEGATED]
            else near_walls
        )
        store_lanes(state, STATE_WORDS * gap + LANES, ~barriers)
    roots = gather(plan[0, VIABLE], byte, stripe) & spread((1 << 8 * block) - 1) & ~used
    counts = spread(0)
    while any_lane(roots):
        root = path = node = _lowest(roots)
        passed_over = spread(0)
        for gap in range(last):
            free = load_lanes(state, STATE_WORDS * gap)
            is_open = load_lanes(state, STATE_WORDS * gap + LANES)
            # The carry runs from the slot after the node up to the first barrier.
            unbarred = (is_open + node + node) ^ is_open
            reach = shift_lanes_up(node, high + 2) - shift_lanes_up(node, plan[gap, LOW] + 1)
            options = unbarred & reach & free & ~used
            child = _lowest(options)
            # A node with no child is struck out, and the next turn starts again from the root.
            if gap:
                dead_end = node & where_zero(options)
                before = STATE_WORDS * (gap - 1)
                store_lanes(state, before, load_lanes(state, before) ^ dead_end)
            passed_over = passed_over | (options ^ child)
            path, node = path | child, child
        is_found = ~where_zero(node)
        used = used | (path & is_found)
        # With no other choice on the way, the root is done with, found or not.
        roots = roots & ~used & ~(root & where_zero(passed_over))
        counts = counts - is_found
    return shift_lanes_down(used, 8 * block), counts


@helper
def _walk_stretch(plan: Array, shape: tuple[int, ...], first: int, before: Any) -> tuple[Any, int]:
    """Walk a stripe a lane, after a stretch with the exits `before`. Returns exits and count."""
    block, stripe = shape[3], shape[4]
    total = spread(0)
    assumed = exits = next_lanes(spread(0), before)
    for byte in range(first, first + stripe, block):
        exits, counts = _walk_block(plan, shape, byte, exits)
        total = total + counts
    # Walk from the true entries and the assumed ones side by side until the two agree.
    while any_lane(next_lanes(exits, before) ^ assumed):
        wrong, assumed = assumed, next_lanes(exits, before)
        right, byte = assumed, first
        while byte < first + stripe and any_lane(wrong ^ right):
            wrong, lost = _walk_block(plan, shape, byte, wrong)
            right, gained = _walk_block(plan, shape, byte, right)
            total, byte = total + gained - lost, byte + block
        exits = exits ^ wrong ^ right
    return exits, sum_lanes(total)


@helper
def count_in_stripes(
    plan: Array, bitsets: tuple[int, int, int, int], limits: tuple[int, int, int, int]
) -> int:
    """The support, or 0 as soon as `minsup` is out of reach.

    Every occurrence takes one of the `bound` slots in `scarcest`.
    """
    walls, state, scarcest, words = bitsets
    high, span, bound, minsup = limits
    first, block = 8 * LANES, (64 - max(span, 1)) // 8  # in bytes
    blocks_left = -(-8 * (words - 2 * LANES) // (LANES * block))
    fewest = max(_FEWEST_BLOCKS, blocks_left // _MOST_STRETCHES)
    exits, support = spread(0), 0
    while support + bound >= minsup:
        # Stop to look about where a typical walk would fall short.
        slack = support + bound - minsup
        blocks = fewest + _BOUND_PER_LOSS * slack * blocks_left // max(bound, 1)
        if blocks + fewest > blocks_left:
            blocks = blocks_left
        shape = (walls, state, high, block, blocks * block)
        exits, found = _walk_stretch(plan, shape, first, exits)
        support, first = support + found, first + LANES * blocks * block
        blocks_left -= blocks
        if not blocks_left:
            return support
        bound = slots_from(scarcest, first >> 3, words)
    return 0
