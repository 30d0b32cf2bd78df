"""Where sequences lie in a bitset. Callers need this too, so it imports no numba.

After a margin, each symbol takes one slot and each sequence is followed by one wall,
a slot that no gap may contain. Place p of sequence s is in slot FIRST_SLOT + p + s.
"""

LANES = 8
"""How many 64-bit words are worked on at once."""
FIRST_SLOT = 64 * LANES

# Rows of the bitset table that come before the symbols' own. Strong symbols are walls too.
WALLS, NOTHING, FIRST_SYMBOL_ROW = 0, 1, 2

# A thread's scratch table: these rows, then four for each pattern element.
USED, SHARED_ROWS = 0, 1
VIABLE_ROW, RARE_SYMBOL_ROW, RARE_ABSENT_ROW, USABLE_ROW, ELEMENT_ROWS = 0, 1, 2, 3, 4
