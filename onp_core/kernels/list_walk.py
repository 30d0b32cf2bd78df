"""MatchDB's greedy walk over lists of places, for gaps whose width differs from place to place.

With the gap [0,1h] and ¬G:

    time      9:00  9:20  9:20  9:50  11:00
    sequence  A     C     G     C     C
    window          x     x     x             of the A: later than it, and within the hour
    barrier               x                   the first G from the A's own time on

Neither C in the window can follow the A. The second lies past the barrier, and the first has
the barrier's time. As in `walk`, occurrences never cross, so each list needs only one cursor.
"""

import numpy as np

from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import (
    FIRST,
    LONE_STRONG,
    STOP,
    TIES_START,
    TIES_STOP,
    PlaceLists,
    Query,
    WorkQueue,
)
from onp_core.kernels.machine import fetch_and_add
from onp_core.model.database import Array

# The walk's state, a row an element. The last four columns are about the gap after it.
_NODE, _CURSOR, _END, _ABSENT_CURSOR, _ABSENT_END, _BARRED_FROM, _LONE_BARRIER = range(7)
_COLUMNS = 7
_NOWHERE = 1 << 40


@helper
def _find_barrier(places: Array, windows: Array, state: Array, element: int, node: int) -> None:
    """Where the negated symbol ends the gap after this node.

    Its whole time is barred. Only the barrier itself may follow, if it is the next element's
    symbol as well and has no twin at that time.
    """
    at = state[element, _ABSENT_CURSOR]
    end = state[element, _ABSENT_END]
    while at < end and places[at] < node + windows[node, TIES_START]:
        at += 1
    state[element, _ABSENT_CURSOR] = at
    if at < end and places[at] == node:
        at += 1
    state[element, _BARRED_FROM] = state[element, _LONE_BARRIER] = _NOWHERE
    if at < end:
        barrier = places[at]
        state[element, _BARRED_FROM] = barrier + windows[barrier, TIES_START]
        if at + 1 == end or places[at + 1] >= barrier + windows[barrier, TIES_STOP]:
            state[element, _LONE_BARRIER] = barrier


@helper
def _walk(
    lists: PlaceLists, query: Query, row: int, state: Array, used: Array, mark: int, found: Array
) -> int:
    """One pattern's support. A place is used if `used` holds `mark` there."""
    places = lists.places
    windows = lists.windows
    terms = query.terms
    for element in range(len(state)):
        code = terms[row, 2 * element]
        state[element, _CURSOR] = lists.starts[code]
        state[element, _END] = lists.starts[code + 1]
        state[element, _ABSENT_CURSOR] = state[element, _ABSENT_END] = 0
        if element + 1 < len(state) and terms[row, 2 * element + 1] >= 0:
            state[element, _ABSENT_CURSOR] = lists.starts[terms[row, 2 * element + 1]]
            state[element, _ABSENT_END] = lists.starts[terms[row, 2 * element + 1] + 1]
    support = element = 0
    last_sequence = -1
    while True:
        at = state[element, _CURSOR]
        end = state[element, _END]
        parent = least = 0
        if element:
            parent = state[element - 1, _NODE]
            least = parent + windows[parent, FIRST]
            if terms[row, 2 * element - 1] >= 0:
                least = max(least, parent + lists.least_negated)
        while at < end and (places[at] < least or used[places[at]] == mark):
            at += 1
        state[element, _CURSOR] = at
        if at == end or support + lists.weight_before[end] - lists.weight_before[at] < query.minsup:
            return support
        node = places[at]
        if element:
            in_window = (
                node < parent + windows[parent, STOP]
                or node == parent + windows[parent, LONE_STRONG]
            )
            is_unbarred = (
                node < state[element - 1, _BARRED_FROM] or node == state[element - 1, _LONE_BARRIER]
            )
            if not (in_window and is_unbarred):
                element -= 1
                continue
        state[element, _NODE] = node
        state[element, _CURSOR] = at + 1
        if element + 1 < len(state):
            _find_barrier(places, windows, state, element, node)
            element += 1
            continue
        for taken in range(len(state)):
            used[state[taken, _NODE]] = mark
            if support < len(found):
                found[support, taken] = state[taken, _NODE]
        sequence = lists.sequences[node]
        if not query.once_a_sequence or sequence != last_sequence:
            support += lists.weights[sequence]
        last_sequence = sequence
        element = 0


@kernel
def count_on_lists(
    lists: PlaceLists, query: Query, queue: WorkQueue, used: Array, supports: Array, found: Array
) -> None:
    """Write each row's support, or some number below minsup if the support is.

    `used` has an entry a place, and one more that holds the last mark given out. The places
    of the occurrences go to `found` while it has rows; the weights must then be 1.
    """
    state = np.empty((query.terms.shape[1] // 2 + 1, _COLUMNS), np.int64)
    while True:
        first = fetch_and_add(np.int64(queue.next_row.ctypes.data), queue.rows_a_turn)
        if first >= len(supports):
            return
        for row in range(first, min(first + queue.rows_a_turn, len(supports))):
            used[-1] += 1
            supports[row] = _walk(lists, query, row, state, used, used[-1], found)
