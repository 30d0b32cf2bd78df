"""Making a pattern's plan: the backward pass, kept for as long as patterns end alike."""

from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import (
    ELEMENT_ROWS,
    NOTHING,
    RARE_SYMBOL_ROW,
    SHARED_ROWS,
    SHIFTS,
    USABLE_ROW,
    VIABLE_ROW,
    WALLS,
    Bitsets,
    Limits,
    Query,
    Workspace,
)
from onp_core.kernels.machine import address_of, load, store
from onp_core.kernels.plan import ABSENT, CODE, HELD, IS_NEGATED, LOW, ROOTS, USABLE, VIABLE
from onp_core.kernels.reach import Crossing, Ground, reach
from onp_core.model.database import Array


@helper
def row_address(table: Array, row: int) -> int:
    return int(address_of(table) + 8 * row * table.shape[1])


@helper
def begin_planning(bitsets: Bitsets, limits: Limits, space: Workspace) -> Ground:
    for element in range(len(space.plan)):
        usable = SHARED_ROWS + ELEMENT_ROWS * element + USABLE_ROW
        space.plan[element, USABLE] = row_address(space.scratch, usable)
        space.plan[element, HELD] = space.plan[element, HELD + 1] = -1
    shifts = row_address(bitsets.table, SHIFTS) if bitsets.is_weighed else 0
    return Ground(row_address(bitsets.table, WALLS), shifts, bitsets.table.shape[1], limits.high)


@helper
def swap_term(bitsets: Bitsets, space: Workspace, term: int, symbol: int) -> int:
    """Make `symbol` the one that is HELD for this term, and return its bitset.

    A rare symbol has no bitset of its own. It is painted into the term's spare row, after
    the symbol that was there has been wiped. Flipping the slots does either.
    """
    element = term >> 1
    row = SHARED_ROWS + ELEMENT_ROWS * element + RARE_SYMBOL_ROW + (term & 1)
    spare = row_address(space.scratch, row)
    held = space.plan[element, HELD + (term & 1)]
    space.plan[element, HELD + (term & 1)] = symbol
    if len(bitsets.rare_slots) and held != symbol:
        for turn in range(2):
            flipped = symbol if turn else held
            if flipped >= 0:
                for at in range(bitsets.rare_starts[flipped], bitsets.rare_starts[flipped + 1]):
                    slot = bitsets.rare_slots[at]
                    store(spare, slot >> 6, load(spare, slot >> 6) ^ (1 << (slot & 63)))
    row = NOTHING if symbol < 0 else bitsets.rows[symbol]
    return spare if row < 0 else row_address(bitsets.table, row)


@helper
def plan_pattern(
    bitsets: Bitsets,
    limits: Limits,
    ground: Ground,
    query: Query,
    space: Workspace,
    pattern: tuple[int, bool],
    ready: int,
) -> int:
    """Plan a row of the query, or its base. The elements from `ready` on are planned already.

    Returns the new `ready`: 0, or an element with too few ROOTS for the pattern to be frequent.
    """
    row, is_base = pattern
    terms = query.terms
    plan = space.plan
    last = len(plan) - 1
    term = 2 * last
    while term > 1 and term >= 2 * ready and plan[term >> 1, HELD + (term & 1)] == terms[row, term]:
        term -= 1
    element = (term >> 1) + 1
    while element > 0 and (element > last or plan[element, ROOTS] >= query.minsup):
        element -= 1
        code = plan[element, CODE] = terms[row, 2 * element]
        symbol = swap_term(bitsets, space, 2 * element, plan[element, CODE])
        if element == last:
            plan[last, VIABLE] = symbol
            plan[last, ROOTS] = bitsets.counts[code]
            continue
        code = terms[row, 2 * element + 1]
        plan[element, LOW] = limits.low if code < 0 else limits.negated_low
        negated = -1 if is_base and not element else code
        plan[element, IS_NEGATED] = negated >= 0
        plan[element, ABSENT] = swap_term(bitsets, space, 2 * element + 1, negated)
        viable = row_address(space.scratch, SHARED_ROWS + ELEMENT_ROWS * element + VIABLE_ROW)
        plan[element, VIABLE] = viable
        gap = Crossing(plan[element, ABSENT], plan[element, LOW], True)
        plan[element, ROOTS] = reach(viable, symbol, plan[element + 1, VIABLE], gap, ground)
    return element
