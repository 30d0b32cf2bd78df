"""Finding rows of codes in a table, by hashing."""

import numpy as np

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel


@helper
def _probe(table: Array, slots: Array, row: Array) -> int:
    """The slot that holds `row`, or the empty one where it belongs."""
    mixed = 0
    for code in row:
        mixed = (mixed ^ (mixed >> 29) ^ code) * 0x2545F4914F6CDD1D + 1
    slot = (mixed >> 24) & (len(slots) - 1)
    while slots[slot] >= 0:
        cell = 0
        while cell < len(row) and table[slots[slot], cell] == row[cell]:
            cell += 1
        if cell == len(row):
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@kernel
def _insert_rows(table: Array, slots: Array) -> None:
    for row in range(len(table)):
        slots[_probe(table, slots, table[row])] = row


@kernel
def _find_rows(table: Array, slots: Array, wanted: Array, found: Array) -> None:
    for row in range(len(wanted)):
        found[row] = slots[_probe(table, slots, wanted[row])]


class RowIndex:
    def __init__(self, table: Array) -> None:
        self._table = np.ascontiguousarray(table, np.int32)
        self._slots = np.full(2 << len(table).bit_length(), -1, np.int32)
        _insert_rows(self._table, self._slots)

    def find(self, wanted: Array) -> Array:
        """Each wanted row's place in the table, or -1."""
        found = np.empty(len(wanted), np.int64)
        _find_rows(self._table, self._slots, np.ascontiguousarray(wanted, np.int32), found)
        return found
