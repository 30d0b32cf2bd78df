"""Counting on bitsets, for gaps in positions."""

import numpy as np

from onp_core import kernels
from onp_core.database import Array, SequenceDatabase, offsets_of
from onp_core.kernels.layout import (
    ELEMENT_ROWS,
    FIRST_SLOT,
    FIRST_SYMBOL_ROW,
    LANES,
    SHARED_ROWS,
    WALLS,
    Bitsets,
    Limits,
    Query,
    WorkQueue,
)
from onp_core.mining.rules import Rules
from onp_core.mining.support_counter import SupportCounter
from onp_core.mining.workers import run_together

# Past this, the rarest symbols are kept as lists of slots instead of bitsets.
BITSET_BYTES = 128 * 1024**2
# Work is measured in words of a bitset, times pattern elements.
_WORK_PER_BATCH = 6_000_000
_WORK_PER_TURN = 10_000
_WORK_FOR_A_THREAD = 20_000
_TERMS_PER_BATCH = 200_000
_NOWHERE = np.empty((0, 0), np.int64)


def _aligned_zeros(rows: int, words: int) -> Array:
    """Rows that start on a cache line, so that vector loads do not straddle two."""
    block = np.zeros(rows * words + LANES, np.int64)
    start = -block.__array_interface__["data"][0] % 64 // 8
    return block[start : start + rows * words].reshape(rows, words)


def _kernel_limits(rules: Rules, longest: int) -> Limits:
    """No gap is wider than the longest sequence, so larger limits are cut down to fit."""
    gap = rules.position_gap
    high = longest if gap.high is None else min(gap.high, longest)
    return Limits(
        low=min(gap.low, high + 1),
        negated_low=min(rules.negated_low, high + 1),
        high=high,
        longest_sequence=longest,
    )


class BitsetCounter(SupportCounter):
    def __init__(
        self, database: SequenceDatabase, rules: Rules, threads: int | None = None
    ) -> None:
        super().__init__(database, rules, threads)
        vectors = -(-(database.size + len(database)) // (64 * LANES))
        self._words = LANES * (vectors + 2)
        self.limits = _kernel_limits(rules, database.longest)
        self._bitsets = self._build_bitsets()
        self._scratch: dict[int, Array] = {}

    def _build_bitsets(self) -> Bitsets:
        database = self.database
        counts = self.database.counts
        commonest = np.argsort(-counts, kind="stable")[: BITSET_BYTES // (8 * self._words)]
        rows = np.full(len(counts), -1)
        rows[commonest] = np.arange(FIRST_SYMBOL_ROW, FIRST_SYMBOL_ROW + len(commonest))
        table = _aligned_zeros(FIRST_SYMBOL_ROW + len(commonest), self._words)
        rare_starts = offsets_of(np.where(rows < 0, counts, 0))
        rare_slots = np.empty(rare_starts[-1], np.int32)
        kernels.fill_bitsets(
            database.codes, database.offsets, rows, table, rare_starts.copy(), rare_slots
        )
        if self.rules.strong:
            places = np.flatnonzero(np.isin(database.codes, database.encode(self.rules.strong)))
            slots = FIRST_SLOT + places + database.sequence_at(places)
            np.bitwise_or.at(table[WALLS], slots >> 6, 1 << (slots & 63))
        ends = FIRST_SLOT + database.offsets[1:] + np.arange(len(database))
        return Bitsets(table, rows, counts, rare_starts, rare_slots, ends)

    def scratch_bytes(self, length: int) -> int:
        return 8 * self._words * (SHARED_ROWS + ELEMENT_ROWS * length) * self.threads

    def _scratch_for(self, thread: int, length: int) -> Array:
        rows = SHARED_ROWS + ELEMENT_ROWS * length
        if len(self._scratch.get(thread, ())) < rows:
            self._scratch[thread] = _aligned_zeros(rows + 2 * ELEMENT_ROWS, self._words)
        return self._scratch[thread]

    def batch_size(self, length: int) -> int:
        by_work = self.threads * _WORK_PER_BATCH // (self._words * length)
        return max(16 * self.threads, min(by_work, _TERMS_PER_BATCH // length))

    def count(self, terms: Array, minsup: int = 1, once_a_sequence: bool = False) -> Array:
        length = terms.shape[1] // 2 + 1
        supports = np.empty(len(terms), np.int64)
        work = self._words * length
        queue = WorkQueue(np.zeros(1, np.int64), rows_a_turn=_WORK_PER_TURN // work + 1)
        query = Query(terms, min(minsup, self.database.size + 1), once_a_sequence)

        def count_share(thread: int) -> None:
            scratch = self._scratch_for(thread, length)
            kernels.count_supports(
                self._bitsets, self.limits, query, queue, scratch, supports, _NOWHERE
            )

        run_together(count_share, min(self.threads, work * len(terms) // _WORK_FOR_A_THREAD + 1))
        return supports

    def locate(self, terms: Array) -> Array:
        length = len(terms) // 2 + 1
        database = self.database
        most = min(database.counts[terms[::2]].min(), database.size // length)
        if not most:
            return np.empty((0, length), np.int64)
        found = np.empty((most, length), np.int64)
        support = np.empty(1, np.int64)
        query = Query(np.array([terms], np.int32), minsup=1, once_a_sequence=False)
        queue = WorkQueue(np.zeros(1, np.int64), rows_a_turn=1)
        scratch = self._scratch_for(0, length)
        kernels.count_supports(self._bitsets, self.limits, query, queue, scratch, support, found)
        slots = found[: support[0]]
        return slots - FIRST_SLOT - self._bitsets.ends.searchsorted(slots[:, :1])
