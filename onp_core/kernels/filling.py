"""Setting the slots of the bitsets."""

import numpy as np

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import FIRST_SLOT, WALLS
from onp_core.kernels.machine import load, store


@helper
def _set_slot(bits: int, first_word: int, slot: int) -> None:
    word = first_word + (slot >> 6)
    store(bits, word, load(bits, word) | (1 << (slot & 63)))


@kernel
def fill_bitsets(
    codes: Array, offsets: Array, rows: Array, table: Array, rare_next: Array, rare_slots: Array
) -> None:
    """Set each slot in its symbol's row, or list it if the symbol has no row."""
    bits = np.int64(table.ctypes.data)
    words = table.shape[1]
    for sequence in range(len(offsets) - 1):
        slot = FIRST_SLOT + offsets[sequence] + sequence
        for code in codes[offsets[sequence] : offsets[sequence + 1]]:
            row = rows[np.uint32(code)]  # unsigned, to spare the check for a negative index
            if row >= 0:
                _set_slot(bits, row * words, slot)
            else:
                rare_slots[rare_next[code]] = slot
                rare_next[code] += 1
            slot += 1
        _set_slot(bits, WALLS * words, slot)
