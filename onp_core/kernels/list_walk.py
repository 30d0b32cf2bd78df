"""MatchDB's greedy walk over lists of places, for gaps whose width differs from place to place.

With the gap [0,1h] and ¬G:

    time      9:00  9:20  9:20  9:50  11:00
    sequence  A     C     G     C     C
    window          x     x     x             of the A: later than it, and within the hour
    barrier               x                   the first G from the A's own time on

Neither C in the window can follow the A. The second lies past the barrier, and the first has
the barrier's time. As in `walk`, occurrences never cross, so each list needs only one cursor.
"""

from typing import NamedTuple

from onp_core.kernels.compiling import helper
from onp_core.kernels.layout import (
    FIRST,
    LONE_STRONG,
    STATE_COLUMNS,
    STOP,
    TIES_START,
    TIES_STOP,
    WINDOW_COLUMNS,
)
from onp_core.kernels.machine import greater, load, load_half, store

# The walk's state, a row an element. CURSOR and END count from the address in LIST.
LIST, CURSOR, END, NODE = range(4)
# These are about the gap after the element. They count in `Track.places` and `Track.blanks`.
ABSENT_CURSOR, ABSENT_END, BLANK_CURSOR, BLANK_END, _BARRED_FROM, _LONE_BARRIER = range(4, 10)
_NOWHERE = 1 << 40


class Track(NamedTuple):
    """The addresses that a walk reads and writes."""

    state: int
    windows: int
    places: int
    blanks: int
    used: int
    """A place is used if this holds the walk's mark there."""
    elements: int
    least_negated: int


@helper
def row_of(track: Track, element: int) -> int:
    return track.state + 8 * STATE_COLUMNS * element


@helper
def edge(track: Track, place: int, column: int) -> int:
    """The place that a column of the table of windows leads to."""
    return int(place + load_half(track.windows, WINDOW_COLUMNS * place + column))


@helper
def _first_from(places: int, at: int, end: int, least: int) -> int:
    """In strides that double, since most of a list may lie between two walks."""
    while at < end and load_half(places, at) < least:
        stride = 1
        while at + 2 * stride < end and load_half(places, at + 2 * stride) < least:
            stride *= 2
        at += stride
    return at


@helper
def _find_barrier(track: Track, own: int, node: int) -> None:
    """Where the negated symbol ends the gap after this node.

    Its whole time is barred. Only the barrier itself may follow, if it is the next element's
    symbol as well and has no twin at that time. A blank in its column bars a time too.
    """
    places, end = track.places, load(own, ABSENT_END)
    at = _first_from(places, load(own, ABSENT_CURSOR), end, edge(track, node, TIES_START))
    store(own, ABSENT_CURSOR, at)
    if at < end and load_half(places, at) == node:
        at += 1
    barred_from = lone = _NOWHERE
    if at < end:
        barrier = load_half(places, at)
        barred_from = edge(track, barrier, TIES_START)
        if at + 1 == end or load_half(places, at + 1) >= edge(track, barrier, TIES_STOP):
            lone = barrier
    blanks, end = track.blanks, load(own, BLANK_END)
    at = _first_from(blanks, load(own, BLANK_CURSOR), end, edge(track, node, TIES_START))
    store(own, BLANK_CURSOR, at)
    if at < end and load_half(blanks, at) <= barred_from:
        barred_from = load_half(blanks, at)
        lone = _NOWHERE
    store(own, _BARRED_FROM, barred_from)
    store(own, _LONE_BARRIER, lone)


@helper
def next_occurrence(track: Track, mark: int) -> bool:
    """Leaves its places in NODE, and marks them. A gap that negates nothing has ABSENT_END -1."""
    element = 0
    while element < track.elements:
        own = row_of(track, element)
        before = own - 8 * STATE_COLUMNS
        places, at, end = load(own, LIST), load(own, CURSOR), load(own, END)
        parent = least = 0
        if element:
            parent = load(before, NODE)
            least = edge(track, parent, FIRST)
            if load(before, ABSENT_END) >= 0:
                least = greater(least, parent + track.least_negated)
        while at < end and (
            load_half(places, at) < least or load(track.used, load_half(places, at)) == mark
        ):
            at += 1
        if at == end:
            return False
        node = load_half(places, at)
        may_follow = not element or (
            (node < edge(track, parent, STOP) or node == edge(track, parent, LONE_STRONG))
            and (node < load(before, _BARRED_FROM) or node == load(before, _LONE_BARRIER))
        )
        store(own, CURSOR, at + may_follow)
        if may_follow:
            store(own, NODE, node)
            _find_barrier(track, own, node)
        element += 1 if may_follow else -1
    for taken in range(track.elements):
        store(track.used, load(row_of(track, taken), NODE), mark)
    return True
