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
)
from onp_core.kernels.machine import fetch_and_add, load, store
from onp_core.kernels.plan import ABSENT, CODE, IS_NEGATED, LOW, PLAN_COLUMNS, USABLE, VIABLE
from onp_core.kernels.reach import WIDEST_EXACT_GAP, reach
from onp_core.kernels.stripes import LONGEST_SPAN, STATE_WORDS, count_in_stripes
from onp_core.kernels.walk import walk

Bitsets = tuple[Array, Array, Array, Array, Array, Array]
"""The table, each symbol's row or -1, its count, the rare symbols' starts and slots, and
the slot of the wall after each sequence."""
Limits = tuple[int, int, int, int]
"""Least gap, least negated gap, widest gap, longest sequence."""


@helper
def _address(table: Array, row: int) -> int:
    return int(np.int64(table.ctypes.data) + row * table.strides[0])


@helper
def _toggle_rare(bitsets: Bitsets, symbol: int, spare: int) -> None:
    _, rows, _, rare_starts, rare_slots, _ = bitsets
    if symbol >= 0 and rows[symbol] < 0:
        for at in range(rare_starts[symbol], rare_starts[symbol + 1]):
            slot = rare_slots[at]
            store(spare, slot >> 6, load(spare, slot >> 6) ^ (1 << (slot & 63)))


@helper
def _swap_term(bitsets: Bitsets, scratch: Array, held: Array, term: int, symbol: int) -> int:
    """The bitset of `symbol`. A rare one is painted over the term's last in a spare row."""
    table, rows = bitsets[0], bitsets[1]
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
    terms: Array,
    minsup: int,
    once_a_sequence: bool,
    ticket: Array,
    grain: int,
    scratch: Array,
    supports: Array,
    found: Array,
) -> None:
    """Write each row's support, or some number below `minsup` if the support is.

    Threads take `grain` rows at a time from the shared `ticket`. The backward pass is
    redone only for the elements before the ending that a row shares with the last one.
    """
    table, counts, ends = bitsets[0], bitsets[2], bitsets[5]
    low, negated_low, high, longest = limits
    words, walls = table.shape[1], _address(table, WALLS)
    width = terms.shape[1]
    last = width >> 1
    near = high <= WIDEST_EXACT_GAP
    span = min(last * (high + 1), longest - 1)
    in_stripes = near and span <= LONGEST_SPAN and not len(found) and not once_a_sequence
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
        first = fetch_and_add(np.int64(ticket.ctypes.data), grain)
        if first >= len(terms):
            break
        for row in range(first, min(first + grain, len(terms))):
            term = width - 1
            while term >= 2 * ready and held[term] == terms[row, term]:
                term -= 1
            ready = (term >> 1) + 1
            while ready > 0 and (ready > last or viable_counts[ready] >= minsup):
                ready -= 1
                code = plan[ready, CODE] = terms[row, 2 * ready]
                symbol = _swap_term(bitsets, scratch, held, 2 * ready, code)
                if ready == last:
                    plan[last, VIABLE], viable_counts[last] = symbol, counts[code]
                    continue
                code = terms[row, 2 * ready + 1]
                absent = _swap_term(bitsets, scratch, held, 2 * ready + 1, code)
                least = low if code < 0 else negated_low
                viable = _address(scratch, SHARED_ROWS + ELEMENT_ROWS * ready + VIABLE_ROW)
                plan[ready, ABSENT], plan[ready, LOW], plan[ready, VIABLE] = absent, least, viable
                plan[ready, IS_NEGATED] = code >= 0
                after = plan[ready + 1, VIABLE]
                viable_counts[ready] = reach(
                    viable, symbol, after, walls, absent, least, high, words, True
                )

            supports[row] = 0
            roots, is_bounded = viable_counts[ready], minsup > 1
            scarcest, bound = plan[0, VIABLE], roots
            if is_bounded and roots >= minsup:
                scarcest, bound = scarcest_slots(plan, walls, high, words, roots, minsup)
            if bound < minsup:
                continue
            if in_stripes:
                places = (walls, _address(state, 0), scarcest, words)
                supports[row] = count_in_stripes(plan, places, (high, span, bound, minsup))
                continue
            used = _address(scratch, USED)
            if is_bounded:
                bound_by_sequence(plan, ends, used, words, bounds)
            wanted = (high, roots, minsup, once_a_sequence)
            # After an exact backward pass, a root alone shows that its sequence has a match.
            walked = plan[:1] if once_a_sequence and near else plan
            supports[row] = walk(walked, (walls, used, words), ends, wanted, bounds, found)

    for term in range(width):
        _swap_term(bitsets, scratch, held, term, -1)
