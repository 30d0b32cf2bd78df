"""Laying a database out as the bitsets that `kernels.layout` describes."""

import numpy as np

from onp_core import kernels
from onp_core.kernels.layout import FIRST_SLOT, FIRST_SYMBOL_ROW, LANES, SHIFTS, WALLS, Bitsets
from onp_core.mining.equal_sequences import Weighed
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequences import offsets_of

# Past this, the rarest symbols are kept as lists of slots instead of bitsets.
BITSET_BYTES = 128 * 1024**2
_IN_EACH_BYTE = 0x0101010101010101


def aligned_zeros(rows: int, words: int) -> Array:
    """Rows that start on a cache line, so that vector loads do not straddle two."""
    block = np.zeros(rows * words + LANES, np.int64)
    start = -block.__array_interface__["data"][0] % 64 // 8
    return block[start : start + rows * words].reshape(rows, words)


def _edges(lengths: Array, shifts: Array | None) -> Array:
    slots = np.empty(len(lengths) + 1, np.int64)
    slots[0] = FIRST_SLOT - 1
    slots[1:] = lengths + 1
    if shifts is not None:
        slots[2:] += 128 * (shifts[1:] != shifts[:-1])  # so that a whole word is left empty
    return slots.cumsum()


def bitsets_of(
    database: SequenceDatabase, strong: tuple[str, ...], weighed: Weighed | None = None
) -> Bitsets:
    starts, stops = database.offsets[:-1], database.offsets[1:]
    if weighed is not None:
        starts, stops = starts[weighed.sequences], stops[weighed.sequences]
    edges = _edges(stops - starts, None if weighed is None else weighed.shifts)
    words = LANES * (int(edges[-1]) // (64 * LANES) + 2)
    counts = database.counts
    commonest = (-counts).argsort(kind="stable")[: BITSET_BYTES // (8 * words)]
    rows = np.full(len(counts), -1)
    rows[commonest] = np.arange(FIRST_SYMBOL_ROW, FIRST_SYMBOL_ROW + len(commonest))
    table = aligned_zeros(FIRST_SYMBOL_ROW + len(commonest), words)
    rare_starts = np.zeros(len(counts) + 1, np.int64)
    if len(commonest) < len(counts):
        laid_out = counts
        if weighed is not None:
            offsets = offsets_of(stops - starts)
            places = np.arange(offsets[-1]) + (starts - offsets[:-1]).repeat(stops - starts)
            laid_out = np.bincount(database.codes[places], minlength=len(counts))
        rare_starts = offsets_of(np.where(rows < 0, laid_out, 0))
    rare_slots = np.empty(rare_starts[-1], np.int32)
    bitsets = Bitsets(table, rows, counts, rare_starts, rare_slots, edges, weighed is not None)
    kernels.fill_bitsets(database.codes, starts, stops, bitsets, rare_starts.copy())
    for code in database.encode(strong):
        if rows[code] >= 0:
            table[WALLS] |= table[rows[code]]
        slots = rare_slots[rare_starts[code] : rare_starts[code + 1]].astype(np.int64)
        np.bitwise_or.at(table[WALLS], slots >> 6, 1 << (slots & 63))
    if weighed is not None:
        # A word has the shift of the first sequence that ends in it or later.
        sequences = edges[1:-1].searchsorted(64 * np.arange(words))
        table[SHIFTS] = weighed.shifts[sequences] * _IN_EACH_BYTE
    return bitsets
