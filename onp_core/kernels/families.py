"""Supports on lists of places, a family at a time.

The positive form is counted first, and the data is cut into stretches that none of its possible
occurrences crosses. With the gap [0,1h], the form A C has three:

    time      9:00  9:10  9:20 | 12:00  12:30 | 15:00  15:10  15:20  15:30
    sequence  A     G     C    | A      C     | A      T      A      C
    intruders G                | none         | T and A

Where a pattern negates no intruder, the form's greedy occurrences are its own: the smallest of all
is also the smallest of the fewer that it may choose from. So A ¬T C is walked only in the third.
"""

from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import (
    FIRST,
    LONE_STRONG,
    STOP,
    SYMBOL_BITS,
    TIES_START,
    TIES_STOP,
    ListSpace,
    PlaceLists,
    Query,
    WorkQueue,
)
from onp_core.kernels.list_walk import (
    ABSENT_CURSOR,
    ABSENT_END,
    BLANK_CURSOR,
    BLANK_END,
    CURSOR,
    END,
    LIST,
    NODE,
    Track,
    edge,
    next_occurrence,
    row_of,
)
from onp_core.kernels.machine import (
    address_of,
    fetch_and_add,
    greater,
    lesser,
    load,
    lowest_bit,
    store,
)
from onp_core.model.database import Array

_FEWEST_IN_A_FAMILY = 4  # fewer are quicker walked each by itself
# Columns of the tallies: a stretch's weight, the form's count there, and a bound on any count. The
# last lists the stretches that are to be walked.
_WEIGHT, _TAKEN, _MOST, _LISTED = range(4)


@helper
def _begin(lists: PlaceLists, track: Track, terms: Array, row: int, negates: bool) -> int:
    """Puts the cursors of the negations at the start, and gives a mark that no place has."""
    for gap in range(track.elements):
        code = terms[row, 2 * gap + 1] if negates and gap + 1 < track.elements else -1
        own = row_of(track, gap)
        store(own, ABSENT_CURSOR, 0 if code < 0 else lists.starts[code])
        store(own, ABSENT_END, -1 if code < 0 else lists.starts[code + 1])
        store(own, BLANK_CURSOR, 0 if code < 0 else lists.blank_spans[code, 0])
        store(own, BLANK_END, 0 if code < 0 else lists.blank_spans[code, 1])
    return int(store(track.used, len(lists.sequences), load(track.used, len(lists.sequences)) + 1))


@helper
def _count_alone(lists: PlaceLists, query: Query, row: int, track: Track, found: Array) -> int:
    for element in range(track.elements):
        own, code = row_of(track, element), query.terms[row, 2 * element]
        store(own, LIST, track.places)
        store(own, CURSOR, lists.starts[code])
        store(own, END, lists.starts[code + 1])
    mark = _begin(lists, track, query.terms, row, True)
    weight_before, end = lists.weight_before, load(track.state, END)
    support, last_sequence = 0, -1
    while support + weight_before[end] - weight_before[load(track.state, CURSOR)] >= query.minsup:
        if not next_occurrence(track, mark):
            return support
        for element in range(track.elements if support < len(found) else 0):
            found[support, element] = load(row_of(track, element), NODE)
        sequence = lists.sequences[load(track.state, NODE)]
        if not query.once_a_sequence or sequence != last_sequence:
            support += lists.weights[sequence]
        last_sequence = sequence
    return support


@helper
def _reach(track: Track, place: int) -> int:
    """No place from here on can follow it."""
    return int(greater(edge(track, place, STOP), edge(track, place, LONE_STRONG) + 1))


@helper
def _list_viable(lists: PlaceLists, terms: Array, row: int, track: Track, viable: Array) -> None:
    """From the last element back: the places from which the form may be completed."""
    for element in range(track.elements - 1, -1, -1):
        code, own = terms[row, 2 * element], row_of(track, element)
        is_last = element + 1 == track.elements
        count = at = 0
        end = 0 if is_last else load(row_of(track, element + 1), END)
        for entry in range(lists.starts[code], lists.starts[code + 1]):
            place = lists.places[entry]
            while at < end and viable[element + 1, at] < edge(track, place, FIRST):
                at += 1
            viable[element, count] = place
            count += is_last or (at < end and viable[element + 1, at] < _reach(track, place))
        store(own, LIST, address_of(viable) + 4 * element * viable.shape[1])
        store(own, CURSOR, 0)
        store(own, END, count)


@helper
def _cut_into_stretches(track: Track, space: ListSpace) -> int:
    """Writes where each begins in each list, and drops the places that no root leads to."""
    viable, firsts = space.viable, space.firsts
    stretches, furthest = 0, -1
    firsts[0] = 0
    for root in range(load(track.state, END)):
        if viable[0, root] > furthest:
            stretches += 1
            for element in range(track.elements):
                firsts[stretches, element] = firsts[stretches - 1, element]
        firsts[stretches, 0] = root + 1
        furthest = greater(furthest, viable[0, root])
        new = root
        for element in range(1, track.elements):
            own = row_of(track, element)
            at, kept = load(own, CURSOR), firsts[stretches, element]
            parents, new = range(new, firsts[stretches, element - 1]), kept
            for parent in parents:
                place = viable[element - 1, parent]
                while at < load(own, END) and viable[element, at] < _reach(track, place):
                    viable[element, kept] = viable[element, at]
                    kept += viable[element, at] >= edge(track, place, FIRST)
                    furthest = greater(furthest, viable[element, at])
                    at += 1
            store(own, CURSOR, at)
            firsts[stretches, element] = kept
    return stretches


@helper
def _enter(track: Track, firsts: Array, stretch: int) -> int:
    """Puts the cursors on it, and gives the length of its longest list."""
    longest = 0
    for element in range(track.elements):
        start = store(row_of(track, element), CURSOR, firsts[stretch, element])
        end = store(row_of(track, element), END, firsts[stretch + 1, element])
        longest = greater(longest, end - start)
    return longest


@helper
def _note_intruders(lists: PlaceLists, track: Track, intruded: Array, stretch: int) -> None:
    """Those of the occurrence that was just found."""
    for gap in range(track.elements - 1):
        first, last = load(row_of(track, gap), NODE), load(row_of(track, gap + 1), NODE)
        symbols = 0
        for place in range(edge(track, first, TIES_START), edge(track, last, TIES_STOP)):
            if place != first and place != last:
                symbols |= 1 << (lists.codes[place] & (SYMBOL_BITS - 1))
            if len(lists.hidden):
                symbols |= lists.hidden[place]
        while symbols:
            intruded[stretch >> 6, gap, lowest_bit(symbols)] |= 1 << (stretch & 63)
            symbols &= symbols - 1


@helper
def _count_form(lists: PlaceLists, track: Track, space: ListSpace, count: int, mark: int) -> int:
    """In each of so many stretches, whose tallies it fills in."""
    support = 0
    for stretch in range(count):
        if not stretch & 63:
            space.intruded[stretch >> 6] = 0
        most = _enter(track, space.firsts, stretch)
        for element in range(track.elements):
            most = lesser(most, space.firsts[stretch + 1, element] - space.firsts[stretch, element])
        weight = lists.weights[lists.sequences[space.viable[0, space.firsts[stretch, 0]]]]
        taken = 0
        while next_occurrence(track, mark):
            _note_intruders(lists, track, space.intruded, stretch)
            taken += weight
        space.tallies[stretch, _WEIGHT] = weight
        space.tallies[stretch, _TAKEN] = taken
        space.tallies[stretch, _MOST] = weight * most
        support += taken
    return support


@helper
def _count_member(
    lists: PlaceLists, query: Query, row: int, track: Track, space: ListSpace, form: tuple[int, int]
) -> int:
    """`form` has the number of its stretches, and its support."""
    terms, tallies = query.terms, space.tallies
    stretches, possible = form
    is_told_apart = len(lists.starts) <= SYMBOL_BITS + 1
    listed = 0
    for word in range((stretches + 63) >> 6):
        bits = 0
        for gap in range(track.elements - 1):
            if terms[row, 2 * gap + 1] >= 0:
                bits |= space.intruded[word, gap, terms[row, 2 * gap + 1] & (SYMBOL_BITS - 1)]
        while bits:
            stretch = (word << 6) + lowest_bit(bits)
            possible += tallies[stretch, _MOST] - tallies[stretch, _TAKEN]
            tallies[listed, _LISTED] = stretch
            listed += 1
            bits &= bits - 1
    mark = _begin(lists, track, terms, row, True)
    for entry in range(listed):
        if possible < query.minsup:
            break
        stretch = tallies[entry, _LISTED]
        possible -= tallies[stretch, _MOST]
        # Where the form's occurrence is the only possible one, it is lost.
        if _enter(track, space.firsts, stretch) > 1 or not is_told_apart:
            while next_occurrence(track, mark):
                possible += tallies[stretch, _WEIGHT]
    return int(possible)


@kernel
def count_on_lists(
    lists: PlaceLists,
    query: Query,
    queue: WorkQueue,
    space: ListSpace,
    families: Array,
    supports: Array,
    found: Array,
) -> None:
    """Write each row's support, or some number below minsup if the support is.

    Family f is the rows `families[f]` up to `families[f + 1]`, and the queue counts families. The
    places of the occurrences go to `found` while it has rows; the weights must then be 1.
    """
    track = Track(
        address_of(space.state),
        address_of(lists.windows),
        address_of(lists.places),
        address_of(lists.blanks),
        address_of(space.used),
        len(space.state),
        lists.least_negated,
    )
    while True:
        first = fetch_and_add(address_of(queue.next_row), queue.rows_a_turn)
        if first + 1 >= len(families):
            return
        for family in range(first, lesser(first + queue.rows_a_turn, len(families) - 1)):
            start, stop = families[family], families[family + 1]
            if stop - start < _FEWEST_IN_A_FAMILY or query.once_a_sequence:
                for row in range(start, stop):
                    supports[row] = _count_alone(lists, query, row, track, found)
                continue
            _list_viable(lists, query.terms, start, track, space.viable)
            stretches = _cut_into_stretches(track, space)
            mark = _begin(lists, track, query.terms, start, False)
            form = stretches, _count_form(lists, track, space, stretches, mark)
            for row in range(start, stop):
                supports[row] = _count_member(lists, query, row, track, space, form)
