"""Finding rows of codes in a table, by hashing."""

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
        term = 0
        while term < len(row) and table[slots[slot], term] == row[term]:
            term += 1
        if term == len(row):
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@kernel
def insert_rows(table: Array, slots: Array) -> None:
    for row in range(len(table)):
        slots[_probe(table, slots, table[row])] = row


@kernel
def find_rows(table: Array, slots: Array, wanted: Array, found: Array) -> None:
    for row in range(len(wanted)):
        found[row] = slots[_probe(table, slots, wanted[row])]
