"""How data is laid out for the kernels. Callers need this too, so it imports no numba.

After a margin, each symbol takes one slot and each sequence is followed by one wall,
a slot that no gap may contain. Place p of sequence s is in slot FIRST_SLOT + p + s.

Where many sequences are equal, each kind is laid out once for each binary digit of its number.
Those that stand for 2**k sequences lie together, after an empty word, and what is counted
there is shifted up by k.
"""

from typing import NamedTuple

from onp_core.model.database import Array

LANES = 8
"""How many 64-bit words are worked on at once."""
FIRST_SLOT = 64 * LANES

# Rows of the bitset table that come before the symbols' own. Strong symbols are walls too.
# Each byte of SHIFTS holds the k of its eight slots.
WALLS, NOTHING, SHIFTS, FIRST_SYMBOL_ROW = 0, 1, 2, 3

# A thread's scratch table: these rows, then four for each pattern element.
USED, COVERED, SHARED_ROWS = 0, 1, 2
VIABLE_ROW, RARE_SYMBOL_ROW, RARE_ABSENT_ROW, USABLE_ROW, ELEMENT_ROWS = 0, 1, 2, 3, 4


class Bitsets(NamedTuple):
    """A database as one bitset a symbol. Where memory is short, rare symbols get a list."""

    table: Array
    """A row of 64-bit words for each bitset."""
    rows: Array
    """Each symbol's row of `table`, or -1 for a rare symbol."""
    counts: Array
    """How often each symbol occurs."""
    rare_starts: Array
    """Where each rare symbol's list begins in `rare_slots`."""
    rare_slots: Array
    edges: Array
    """The slot before the first sequence, then that of the wall after each."""
    is_weighed: bool


class Workspace(NamedTuple):
    """One thread's own memory."""

    scratch: Array
    """Bitsets. They must be empty at first, and may then be used again as they are."""
    plan: Array
    tallies: Array
    """TALLY_COLUMNS for each sequence."""
    stripes: Array
    """HISTORY_WORDS, then STATE_WORDS for each element."""


TALLY_COLUMNS = 5
LONGEST_SPAN = 56
"""The furthest that an occurrence may end from its start, to be counted in stripes."""
MOST_BLOCKS = 128
"""The length of a stripe."""
STATE_WORDS = 2 * LANES
HISTORY_WORDS = STATE_WORDS * MOST_BLOCKS


class Limits(NamedTuple):
    """The gap limits of `MatchRules` as plain numbers, cut down to what the data can hold."""

    low: int
    negated_low: int
    """The least width of a gap that has a negated symbol."""
    high: int
    longest_sequence: int
    fewest_siblings: int
    """With fewer siblings than this, counting their base first would not pay."""


class Query(NamedTuple):
    """What to count: a row of `terms` for each pattern, all of one length."""

    terms: Array
    minsup: int
    once_a_sequence: bool


class WorkQueue(NamedTuple):
    """How threads share the rows of a query."""

    next_row: Array
    """A single number, which each thread raises as it takes rows."""
    rows_a_turn: int


class FlatSequences(NamedTuple):
    """A database for the kernels that scan it without bitsets."""

    codes: Array
    offsets: Array
    is_strong: Array
    """A flag for each symbol of the alphabet."""


class JoinRanges(NamedTuple):
    """Which first symbols a left partner may have, for each right partner of a join.

    Family f owns the ranges `starts[f]` up to `starts[f + 1]`. Range r allows `width`
    symbols, from `first_symbols[r]` on.
    """

    families: Array
    """Each right partner's family."""
    skips: Array
    """For each right partner, 1 to leave out the first left partner of every range, else 0."""
    starts: Array
    first_symbols: Array
    width: int


class Join(NamedTuple):
    """A sorted level, ready to be joined with itself."""

    keys: Array
    prefix_keys: Array
    """For each right partner, the least key that a left partner of it can have."""
    ranges: JoinRanges


# Columns of the table of windows, which has a row a place. Each is a distance from that place.
FIRST = 0  # to the first place that may follow it in a pattern
STOP = 1  # to the place after the last one that may
LONE_STRONG = 2  # to a strong symbol past STOP that may follow all the same, or 0
TIES_START, TIES_STOP = 3, 4  # to the first event with the same time, and past the last
WINDOW_COLUMNS = 5


class PlaceLists(NamedTuple):
    """A database as a rising list of places for each symbol, with the window of each place."""

    places: Array
    """All the lists, end to end."""
    starts: Array
    """Where each list begins in `places`."""
    blanks: Array
    """More lists: the first place of each time at which a column is blank."""
    blank_spans: Array
    """For each symbol, where those of its column begin and end."""
    codes: Array
    hidden: Array
    """For each place, a bit for each symbol that a blank hides at its time. Empty if none does."""
    windows: Array
    sequences: Array
    """Each place's sequence."""
    weights: Array
    """How many equal sequences each one stands for."""
    weight_before: Array
    """A running total of the weights along `places`."""
    least_negated: int
    """The least distance across a gap with a negation."""


class ListSpace(NamedTuple):
    """One thread's own memory for counting on lists. `kernels.families` says what a stretch is."""

    used: Array
    """An entry a place, and one more that holds the last mark given out."""
    state: Array
    viable: Array
    """For each element, the places that it may take in the positive form."""
    firsts: Array
    """For each stretch and element, where it begins in `viable`."""
    tallies: Array
    """STRETCH_COLUMNS for each stretch."""
    intruded: Array
    """For each 64 stretches, gap and symbol: a bit where the form has that symbol in that gap."""


STATE_COLUMNS = 10
STRETCH_COLUMNS = 4
SYMBOL_BITS = 64
"""In a larger alphabet, several symbols share a bit."""


LONGEST_ABREAST = 512
"""The longest sequence in which patterns are counted eight abreast."""
SEQUENCE_WORDS = LONGEST_ABREAST // 64 + 1


def abreast_words(words: int) -> int:
    """The room that a pattern element takes there, for bitsets of this length."""
    return LANES * (3 + 2 * SEQUENCE_WORDS + 2 * words)
