"""Setting the slots of the bitsets."""

import numpy as np

from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import WALLS, Bitsets
from onp_core.kernels.machine import address_of, load, store
from onp_core.model.database import Array


@helper
def _set_slot(bits: int, first_word: int, slot: int) -> None:
    word = first_word + (slot >> 6)
    store(bits, word, load(bits, word) | (1 << (slot & 63)))


@kernel
def fill_bitsets(
    codes: Array, starts: Array, stops: Array, bitsets: Bitsets, rare_next: Array
) -> None:
    """Set each slot in its symbol's row, or list it if the symbol has no row."""
    bits = address_of(bitsets.table)
    words = bitsets.table.shape[1]
    for sequence in range(len(starts)):
        wall = bitsets.edges[sequence + 1]
        for place in range(starts[sequence], stops[sequence]):
            slot = wall - stops[sequence] + place
            code = codes[np.uint64(place)]  # unsigned, to spare the check for a negative index
            row = bitsets.rows[np.uint32(code)]
            if row >= 0:
                _set_slot(bits, row * words, slot)
            else:
                bitsets.rare_slots[rare_next[code]] = slot
                rare_next[code] += 1
        _set_slot(bits, WALLS * words, wall)
