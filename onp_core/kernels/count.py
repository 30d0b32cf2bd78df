"""Supports of many patterns of one length, shared among threads.

Siblings are neighbouring rows that differ only in which symbol their first gap negates. Their
base negates there a symbol that never occurs. It is counted first, and marks the slots that its
first gaps cover. Where a sibling's symbol is in none of those, the base's greedy occurrences are
the sibling's too: the smallest of all is also the smallest of the fewer that it may choose from.
"""

from onp_core.kernels.bounds import bound_by_sequence, has_distinct_symbols, scarcest_slots
from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import (
    COVERED,
    FIRST_SLOT,
    LANES,
    LONGEST_SPAN,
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
    fetch_and_add,
    greater,
    lesser,
    load_lanes,
    spread,
    store_lanes,
)
from onp_core.kernels.plan import ABSENT, ROOTS, VIABLE
from onp_core.kernels.planning import begin_planning, plan_pattern, row_address, swap_term
from onp_core.kernels.reach import WIDEST_EXACT_GAP, Ground
from onp_core.kernels.stripes import Stripes, count_in_stripes
from onp_core.kernels.walk import Route, WalkGoal, walk
from onp_core.model.database import Array

_NO_BASE = -1
_HOPELESS = -2
"""In place of a base's support: none of its siblings can be frequent."""


@helper
def _follows_a_sibling(terms: Array, row: int) -> bool:
    if not 0 < row < len(terms) or terms.shape[1] == 1:
        return False
    for term in range(terms.shape[1]):
        if term != 1 and terms[row, term] != terms[row - 1, term]:
            return False
    return bool(terms[row, 1] >= 0 and terms[row - 1, 1] >= 0)


@helper
def _overlap(one: int, other: int, words: int) -> bool:
    word = LANES
    while word < words - LANES and not any_lane(load_lanes(one, word) & load_lanes(other, word)):
        word += LANES
    return word < words - LANES


@helper
def _count_planned(
    bitsets: Bitsets,
    limits: Limits,
    ground: Ground,
    query: Query,
    space: Workspace,
    base: tuple[int, bool],
    found: Array,
) -> int:
    """`base` has the support of the pattern's base, and whether the pattern is a base itself."""
    base_support, is_base = base
    plan = space.plan
    edges = bitsets.edges
    minsup = query.minsup
    is_exact = ground.high <= WIDEST_EXACT_GAP
    span = lesser((len(plan) - 1) * (ground.high + 1), limits.longest_sequence - 1)
    in_stripes = is_exact and span <= LONGEST_SPAN and not len(found) and not query.once_a_sequence
    is_partial = base_support >= 0 and not in_stripes
    is_bounded = minsup > 1 and not is_partial
    used = row_address(space.scratch, USED)
    covered = row_address(space.scratch, COVERED)
    scarcest = plan[0, VIABLE]
    bound = plan[0, ROOTS]
    if is_bounded:
        scarcest, bound = scarcest_slots(plan, ground, minsup)
        if bound >= minsup and not in_stripes:
            bound = bound_by_sequence(plan, ground, edges, used, space.tallies)
    if bound < minsup:
        return _HOPELESS
    is_greatest = is_base and has_distinct_symbols(plan)
    if is_base:
        for word in range(LANES, ground.words, LANES):
            store_lanes(covered, word, spread(0))
    to_cover = covered if is_base else 0
    if in_stripes:
        block_bytes = (64 - greater(span, 1)) // 8
        blocks = (edges[len(edges) - 1] - FIRST_SLOT) // (8 * LANES * block_bytes) + 1
        stripes = Stripes(address_of(space.stripes), block_bytes, blocks, to_cover)
        support = count_in_stripes(plan, ground, stripes, scarcest, bound, minsup)
    else:
        route = Route(plan[0, VIABLE], plan[0, VIABLE], _NO_BASE, is_bounded)
        if is_partial:
            route = Route(covered, plan[0, ABSENT], base_support, True)
        # After an exact backward pass, a root alone shows that its sequence has a match.
        elements = 1 if query.once_a_sequence and is_exact else len(plan)
        least = 0 if is_base and not is_greatest else minsup
        goal = WalkGoal(least, query.once_a_sequence, elements, used, to_cover, is_greatest)
        support = walk(plan, ground, edges, route, goal, space.tallies, found)
    return _HOPELESS if is_greatest and support < minsup else support


@kernel
def count_supports(
    bitsets: Bitsets,
    limits: Limits,
    query: Query,
    queue: WorkQueue,
    space: Workspace,
    supports: Array,
    found: Array,
) -> None:
    """Write each row's support, or some number below `minsup` if the support is."""
    terms = query.terms
    plan = space.plan
    ground = begin_planning(bitsets, limits, space)
    covered = row_address(space.scratch, COVERED)
    ready = len(plan)
    first = turn_end = 0
    while True:
        if first >= turn_end:
            first = fetch_and_add(address_of(queue.next_row), queue.rows_a_turn)
            if first >= len(terms):
                break
            turn_end = lesser(first + queue.rows_a_turn, len(terms))
            # Siblings belong to the turn in which they begin.
            while first < turn_end and _follows_a_sibling(terms, first):
                first += 1
            continue
        stop = first + 1
        while _follows_a_sibling(terms, stop):
            stop += 1
        has_base = stop - first >= limits.fewest_siblings and not query.once_a_sequence
        base_support = _NO_BASE
        for turn in range(first - has_base, stop):
            row = greater(turn, first)
            is_base = turn < first
            support = base_support
            needs_counting = base_support == _NO_BASE
            if base_support >= 0:
                absent = swap_term(bitsets, space, 1, terms[row, 1])
                needs_counting = _overlap(covered, absent, ground.words)
            if needs_counting:
                ready = plan_pattern(bitsets, limits, ground, query, space, (row, is_base), ready)
                support = _HOPELESS
                if plan[ready, ROOTS] >= query.minsup:
                    base = base_support, is_base
                    support = _count_planned(bitsets, limits, ground, query, space, base, found)
            if is_base:
                base_support = support
            supports[row] = greater(support, 0)
        first = stop

    for term in range(terms.shape[1]):
        swap_term(bitsets, space, term, -1)
