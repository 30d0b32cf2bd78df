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

from typing import Any, NamedTuple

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
_FEWEST_BLOCKS = 3
_MOST_STRETCHES = 12
_BOUND_PER_LOSS = 3  # the walk typically finds two thirds of what the bound allows


class StripeSpace(NamedTuple):
    """Where the count takes place. `walls` and `state` are addresses."""

    walls: int
    state: int
    """STATE_WORDS of working space for each element."""
    words: int
    """The length of a bitset."""


class StripeGoal(NamedTuple):
    """What the count looks for, and when it may give up."""

    high: int
    span: int
    """The furthest that an occurrence of this pattern can end from its start."""
    scarcest: int
    """The address of a bitset of which every occurrence takes one slot."""
    bound: int
    """How many slots that bitset has."""
    minsup: int


class _Stretch(NamedTuple):
    """Eight stripes that lie end to end, each a whole number of blocks."""

    walls: int
    state: int
    high: int
    block_bytes: int
    stripe_bytes: int


@helper
def _lowest(bits: Any) -> Any:
    return bits & (spread(0) - bits)


@helper
def _walk_block(plan: Array, stretch: _Stretch, byte: int, used: Any) -> tuple[Any, Any]:
    """Walk one block of each stripe. Returns what it uses of the next, and the counts."""
    state = stretch.state
    stripe = stretch.stripe_bytes
    near_walls = gather(stretch.walls, byte, stripe)
    last = len(plan) - 1
    for gap in range(last):
        store_lanes(state, STATE_WORDS * gap, gather(plan[gap + 1, VIABLE], byte, stripe))
        barriers = (
            near_walls | gather(plan[gap, ABSENT], byte, stripe)
            if plan[gap, IS_NEGATED]
            else near_walls
        )
        store_lanes(state, STATE_WORDS * gap + LANES, ~barriers)
    roots = (
        gather(plan[0, VIABLE], byte, stripe) & spread((1 << 8 * stretch.block_bytes) - 1) & ~used
    )
    counts = spread(0)
    while any_lane(roots):
        root = path = node = _lowest(roots)
        passed_over = spread(0)
        for gap in range(last):
            free = load_lanes(state, STATE_WORDS * gap)
            is_open = load_lanes(state, STATE_WORDS * gap + LANES)
            # The carry runs from the slot after the node up to the first barrier.
            unbarred = (is_open + node + node) ^ is_open
            reach = shift_lanes_up(node, stretch.high + 2) - shift_lanes_up(
                node, plan[gap, LOW] + 1
            )
            options = unbarred & reach & free & ~used
            child = _lowest(options)
            # A node with no child is struck out, and the next turn starts again from the root.
            if gap:
                dead_end = node & where_zero(options)
                before = STATE_WORDS * (gap - 1)
                store_lanes(state, before, load_lanes(state, before) ^ dead_end)
            passed_over = passed_over | (options ^ child)
            path = path | child
            node = child
        is_found = ~where_zero(node)
        used = used | (path & is_found)
        # With no other choice on the way, the root is done with, found or not.
        roots = roots & ~used & ~(root & where_zero(passed_over))
        counts = counts - is_found
    return shift_lanes_down(used, 8 * stretch.block_bytes), counts


@helper
def _walk_stretch(plan: Array, stretch: _Stretch, first: int, before: Any) -> tuple[Any, int]:
    """Walk a stripe a lane, after a stretch with the exits `before`. Returns exits and count."""
    block = stretch.block_bytes
    stripe = stretch.stripe_bytes
    total = spread(0)
    assumed = exits = next_lanes(spread(0), before)
    for byte in range(first, first + stripe, block):
        exits, counts = _walk_block(plan, stretch, byte, exits)
        total = total + counts
    # Walk from the true entries and the assumed ones side by side until the two agree.
    while any_lane(next_lanes(exits, before) ^ assumed):
        wrong = assumed
        assumed = next_lanes(exits, before)
        right = assumed
        byte = first
        while byte < first + stripe and any_lane(wrong ^ right):
            wrong, lost = _walk_block(plan, stretch, byte, wrong)
            right, gained = _walk_block(plan, stretch, byte, right)
            total = total + gained - lost
            byte = byte + block
        exits = exits ^ wrong ^ right
    return exits, sum_lanes(total)


@helper
def count_in_stripes(plan: Array, space: StripeSpace, goal: StripeGoal) -> int:
    """The support, or 0 as soon as `minsup` is out of reach."""
    words = space.words
    bound = goal.bound
    minsup = goal.minsup
    # Both are in bytes.
    first = 8 * LANES
    block = (64 - max(goal.span, 1)) // 8
    blocks_left = -(-8 * (words - 2 * LANES) // (LANES * block))
    fewest = max(_FEWEST_BLOCKS, blocks_left // _MOST_STRETCHES)
    exits = spread(0)
    support = 0
    while support + bound >= minsup:
        # End the stretch near where a typical walk would fall short of minsup, and check there.
        slack = support + bound - minsup
        blocks = fewest + _BOUND_PER_LOSS * slack * blocks_left // max(bound, 1)
        if blocks + fewest > blocks_left:
            blocks = blocks_left
        stretch = _Stretch(space.walls, space.state, goal.high, block, blocks * block)
        exits, found = _walk_stretch(plan, stretch, first, exits)
        support = support + found
        first = first + LANES * blocks * block
        blocks_left -= blocks
        if not blocks_left:
            return support
        bound = slots_from(goal.scarcest, first >> 3, words)
    return 0
