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

from onp_core.kernels.bounds import weight_shift
from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import HISTORY_WORDS, LANES, MOST_BLOCKS, STATE_WORDS
from onp_core.kernels.machine import (
    any_lane,
    count_bits,
    gather,
    greater,
    lesser,
    load,
    load_lanes,
    next_lanes,
    scatter_bits,
    shift_lanes_down,
    shift_lanes_up,
    spread,
    store_lanes,
    sum_lanes,
    weighed,
    where_zero,
)
from onp_core.kernels.plan import ABSENT, IS_NEGATED, LOW, VIABLE
from onp_core.kernels.reach import Ground
from onp_core.model.database import Array

_FEWEST_BLOCKS = 3
_MOST_STRETCHES = 12
_BOUND_PER_LOSS = 3  # the walk typically finds two thirds of what the bound allows


class Stripes(NamedTuple):
    """Where the count takes place."""

    history: int
    """The address of the workspace's `stripes`. A block's history is its exits and its counts."""
    block_bytes: int
    blocks: int
    """How many each lane has to walk."""
    covered: int
    """The address of a bitset that gets the slots of each occurrence's first gap, or 0."""


@helper
def _within_reach(node: Any, is_open: Any, low: int, high: int) -> Any:
    # The carry runs from the slot after the node up to the first barrier.
    unbarred = (is_open + node + node) ^ is_open
    return unbarred & (shift_lanes_up(node, high + 2) - shift_lanes_up(node, low + 1))


@helper
def _walk_block(
    plan: Array, ground: Ground, stripes: Stripes, byte: int, stripe: int, used: Any
) -> tuple[Any, Any]:
    """Walk one block of each stripe. Returns what it uses of the next, and the counts."""
    state = stripes.history + 8 * HISTORY_WORDS  # each element's free slots, and its open ones
    near_walls = gather(ground.walls, byte, stripe)
    last = len(plan) - 1
    for gap in range(last):
        store_lanes(state, STATE_WORDS * gap, gather(plan[gap + 1, VIABLE], byte, stripe))
        barriers = near_walls
        if plan[gap, IS_NEGATED]:
            barriers = barriers | gather(plan[gap, ABSENT], byte, stripe)
        store_lanes(state, STATE_WORDS * gap + LANES, ~barriers)
    in_block = spread((1 << 8 * stripes.block_bytes) - 1)
    roots = gather(plan[0, VIABLE], byte, stripe) & in_block & ~used
    nothing = counts = covered = spread(0)
    if last == 1:
        # A pair has no dead end to go back from, so each turn waits less for the one before.
        free = load_lanes(state, 0) & ~used
        is_open = load_lanes(state, LANES)
        while any_lane(roots):
            root = roots & (nothing - roots)
            options = _within_reach(root, is_open, plan[0, LOW], ground.high) & free
            child = options & (nothing - options)
            free = free ^ child
            roots = (roots ^ root) & ~child
            used = used | child
            is_found = ~where_zero(child)
            counts = counts - is_found
            covered = covered | ((child - root - root) & is_found)
    while any_lane(roots):
        root = path = node = roots & (nothing - roots)
        passed_over = nothing
        for gap in range(last):
            free = load_lanes(state, STATE_WORDS * gap)
            is_open = load_lanes(state, STATE_WORDS * gap + LANES)
            options = _within_reach(node, is_open, plan[gap, LOW], ground.high) & free & ~used
            child = options & (nothing - options)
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
        if stripes.covered:
            second = (path ^ root) & (nothing - (path ^ root))
            covered = covered | ((second - root - root) & is_found)
    if stripes.covered:
        scatter_bits(stripes.covered, byte, stripe, covered)
    if ground.shifts:
        counts = weighed(counts, gather(ground.shifts, byte, stripe))
    return shift_lanes_down(used, 8 * stripes.block_bytes), counts


@helper
def _walk_stretch(
    plan: Array, ground: Ground, stripes: Stripes, first: int, blocks: int, before: Any
) -> tuple[Any, int]:
    """Walk a stripe a lane, after a stretch with the exits `before`. Returns exits and count."""
    history = stripes.history
    stripe = blocks * stripes.block_bytes
    total = spread(0)
    entries = next_lanes(total, before)
    is_correcting = False
    while True:
        used = entries
        for block in range(blocks):
            byte = first + block * stripes.block_bytes
            used, counts = _walk_block(plan, ground, stripes, byte, stripe, used)
            at = STATE_WORDS * block
            total = total + counts
            agrees = False
            if is_correcting:
                total = total - load_lanes(history, at + LANES)
                agrees = not any_lane(used ^ load_lanes(history, at))
            store_lanes(history, at, used)
            store_lanes(history, at + LANES, counts)
            if agrees:
                break
        exits = load_lanes(history, STATE_WORDS * (blocks - 1))
        if not any_lane(next_lanes(exits, before) ^ entries):
            return exits, sum_lanes(total)
        entries = next_lanes(exits, before)
        is_correcting = True


@helper
def count_in_stripes(
    plan: Array, ground: Ground, stripes: Stripes, scarcest: int, bound: int, minsup: int
) -> int:
    """The support, or 0 as soon as `minsup` is out of reach.

    Every occurrence takes one slot of the bitset `scarcest`, which has `bound` of them.
    """
    blocks_left = stripes.blocks
    fewest = greater(_FEWEST_BLOCKS, blocks_left // _MOST_STRETCHES)
    exits = spread(0)
    support = 0
    word = LANES
    while support + bound >= minsup:
        # End the stretch near where a typical walk would fall short of minsup, and check there.
        slack = support + bound - minsup
        blocks = fewest + _BOUND_PER_LOSS * slack * blocks_left // greater(bound, 1)
        blocks = lesser(blocks_left if blocks + fewest > blocks_left else blocks, MOST_BLOCKS)
        exits, found = _walk_stretch(plan, ground, stripes, 8 * word, blocks, exits)
        support += found
        blocks_left -= blocks
        if not blocks_left:
            return support
        for _ in range(LANES * blocks * stripes.block_bytes // 8):
            bound -= count_bits(load(scarcest, word)) << weight_shift(ground, word)
            word += 1
    return 0
