"""Where sequences lie in a bitset.

After a margin, each symbol takes one slot and each sequence is followed by one wall,
a slot that no gap may contain. Place p of sequence s is in slot FIRST_SLOT + p + s.
"""

from onp_core.database import Array
from onp_core.kernels.compiling import kernel
from onp_core.kernels.machine import LANES

FIRST_SLOT = 64 * LANES

# Rows of the bitset table that come before the symbols' own. Strong symbols are walls too.
WALLS, NOTHING, FIRST_SYMBOL_ROW = 0, 1, 2


@kernel
def fill_bitsets(
    codes: Array, offsets: Array, rows: Array, table: Array, rare_next: Array, rare_slots: Array
) -> None:
    """Set each slot in its symbol's row, or list it if the symbol has no row."""
    for sequence in range(len(offsets) - 1):
        for place in range(offsets[sequence], offsets[sequence + 1]):
            slot = FIRST_SLOT + place + sequence
            code = codes[place]
            if rows[code] >= 0:
                table[rows[code], slot >> 6] |= 1 << (slot & 63)
            else:
                rare_slots[rare_next[code]] = slot
                rare_next[code] += 1
        wall = FIRST_SLOT + offsets[sequence + 1] + sequence
        table[WALLS, wall >> 6] |= 1 << (wall & 63)
