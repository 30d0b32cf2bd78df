"""Supports of many patterns of one length, shared among threads."""

import numpy as np

from onp_core.database import Array
from onp_core.kernels.bounds import bound_by_sequence, scarcest_slots
from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import (
    ELEMENT_ROWS,
    NOTHING,
    RARE_SYMBOL_ROW,
    SHARED_ROWS,
    USABLE_ROW,
    USED,
    VIABLE_ROW,
    WALLS,
    Bitsets,
    Limits,
    Query,
    WorkQueue,
)
from onp_core.kernels.machine import fetch_and_add, load, store
from onp_core.kernels.plan import ABSENT, CODE, IS_NEGATED, LOW, PLAN_COLUMNS, USABLE, VIABLE
from onp_core.kernels.reach import WIDEST_EXACT_GAP, Crossing, reach
from onp_core.kernels.stripes import (
    LONGEST_SPAN,
    STATE_WORDS,
    StripeGoal,
    StripeSpace,
    count_in_stripes,
)
from onp_core.kernels.walk import WalkGoal, WalkSpace, walk


@helper
def _address(table: Array, row: int) -> int:
    return int(np.int64(table.ctypes.data) + row * table.strides[0])


@helper
def _toggle_rare(bitsets: Bitsets, symbol: int, spare: int) -> None:
    """Flip the slots of a rare symbol in `spare`: once to paint them, again to wipe them."""
    if symbol >= 0 and bitsets.rows[symbol] < 0:
        for at in range(bitsets.rare_starts[symbol], bitsets.rare_starts[symbol + 1]):
            slot = bitsets.rare_slots[at]
            store(spare, slot >> 6, load(spare, slot >> 6) ^ (1 << (slot & 63)))


@helper
def _swap_term(bitsets: Bitsets, scratch: Array, held: Array, term: int, symbol: int) -> int:
    """Make `symbol` the one that `held` lists for this term, and return its bitset.

    A rare symbol has no bitset of its own. It is painted into the term's spare row, after
    the symbol that was there has been wiped.
    """
    table = bitsets.table
    rows = bitsets.rows
    row = SHARED_ROWS + ELEMENT_ROWS * (term >> 1) + RARE_SYMBOL_ROW + (term & 1)
    spare = _address(scratch, row)
    if held[term] != symbol:
        _toggle_rare(bitsets, held[term], spare)
        _toggle_rare(bitsets, symbol, spare)
        held[term] = symbol
    if symbol < 0:
        return int(_address(table, NOTHING))
    return int(spare if rows[symbol] < 0 else _address(table, rows[symbol]))


@kernel
def count_supports(
    bitsets: Bitsets,
    limits: Limits,
    query: Query,
    queue: WorkQueue,
    scratch: Array,
    supports: Array,
    found: Array,
) -> None:
    """Write each row's support, or some number below `minsup` if the support is.

    Neighbouring rows often end alike, as ABC and BBC do. The backward pass over the shared
    ending is then kept, and only the elements before it are planned again.
    """
    table = bitsets.table
    ends = bitsets.ends
    terms = query.terms
    minsup = query.minsup
    once_a_sequence = query.once_a_sequence
    high = limits.high
    words = table.shape[1]
    walls = _address(table, WALLS)
    width = terms.shape[1]
    last = width >> 1
    is_exact = high <= WIDEST_EXACT_GAP
    span = min(last * (high + 1), limits.longest_sequence - 1)
    in_stripes = is_exact and span <= LONGEST_SPAN and not len(found) and not once_a_sequence
    state = np.empty((1, STATE_WORDS * (last + 1)), np.int64)
    bounds = np.empty(len(ends) + 1 if minsup > 1 and not in_stripes else 0, np.int64)
    plan = np.empty((last + 1, PLAN_COLUMNS), np.int64)
    viable_counts = np.empty(last + 1, np.int64)
    held = np.empty(width, np.int64)
    for term in range(width):
        held[term] = -1
    for element in range(last + 1):
        plan[element, USABLE] = _address(scratch, SHARED_ROWS + ELEMENT_ROWS * element + USABLE_ROW)
    ready = last + 1  # the elements from here on are planned for the terms in `held`

    while True:
        first = fetch_and_add(np.int64(queue.next_row.ctypes.data), queue.rows_a_turn)
        if first >= len(terms):
            break
        for row in range(first, min(first + queue.rows_a_turn, len(terms))):
            term = width - 1
            while term >= 2 * ready and held[term] == terms[row, term]:
                term -= 1
            ready = (term >> 1) + 1
            while ready > 0 and (ready > last or viable_counts[ready] >= minsup):
                ready -= 1
                code = plan[ready, CODE] = terms[row, 2 * ready]
                symbol = _swap_term(bitsets, scratch, held, 2 * ready, code)
                if ready == last:
                    plan[last, VIABLE] = symbol
                    viable_counts[last] = bitsets.counts[code]
                    continue
                code = terms[row, 2 * ready + 1]
                absent = _swap_term(bitsets, scratch, held, 2 * ready + 1, code)
                least = limits.low if code < 0 else limits.negated_low
                viable = _address(scratch, SHARED_ROWS + ELEMENT_ROWS * ready + VIABLE_ROW)
                plan[ready, ABSENT] = absent
                plan[ready, LOW] = least
                plan[ready, VIABLE] = viable
                plan[ready, IS_NEGATED] = code >= 0
                after = plan[ready + 1, VIABLE]
                gap = Crossing(walls, absent, least, high)
                viable_counts[ready] = reach(viable, symbol, after, gap, words, True)

            supports[row] = 0
            roots = viable_counts[ready]
            is_bounded = minsup > 1
            scarcest = plan[0, VIABLE]
            bound = roots
            if is_bounded and roots >= minsup:
                scarcest, bound = scarcest_slots(plan, walls, high, words, roots, minsup)
            if bound < minsup:
                continue
            if in_stripes:
                stripe_space = StripeSpace(walls, _address(state, 0), words)
                stripe_goal = StripeGoal(high, span, scarcest, bound, minsup)
                supports[row] = count_in_stripes(plan, stripe_space, stripe_goal)
                continue
            used = _address(scratch, USED)
            if is_bounded:
                bound_by_sequence(plan, ends, used, words, bounds)
            goal = WalkGoal(high, roots, minsup, once_a_sequence)
            # After an exact backward pass, a root alone shows that its sequence has a match.
            walked = plan[:1] if once_a_sequence and is_exact else plan
            supports[row] = walk(walked, WalkSpace(walls, used, words, ends), goal, bounds, found)

    for term in range(width):
        _swap_term(bitsets, scratch, held, term, -1)
