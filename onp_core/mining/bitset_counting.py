"""Counting on bitsets, for gaps in positions."""

from functools import cached_property

import numpy as np

from onp_core import kernels
from onp_core.kernels.layout import (
    ELEMENT_ROWS,
    FIRST_SLOT,
    HISTORY_WORDS,
    LANES,
    LONGEST_ABREAST,
    LONGEST_SPAN,
    SHARED_ROWS,
    STATE_WORDS,
    TALLY_COLUMNS,
    Bitsets,
    Limits,
    Query,
    WorkQueue,
    Workspace,
    abreast_words,
)
from onp_core.kernels.plan import PLAN_COLUMNS
from onp_core.mining.bitsets import aligned_zeros, bitsets_of
from onp_core.mining.equal_sequences import weighed_sequences
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.support_counter import SupportCounter
from onp_core.mining.workers import run_together
from onp_core.model.database import Array, SequenceDatabase

# Work is measured in words of a bitset, times pattern elements.
_WORK_PER_BATCH = 6_000_000
_WORK_PER_TURN = 10_000
_WORK_FOR_A_THREAD = 300_000  # for less, waking it costs more than it gives
_TERMS_PER_BATCH = 200_000
FEWEST_SIBLINGS = 5
MOST_SYMBOLS_ABREAST = 64
"""With more, most negations change nothing, and it is quicker to find that out."""
_BYTES_ABREAST = 4 * 1024**2
_SPARE_ELEMENTS = 3
_NOWHERE = np.empty((0, 0), np.int64)


def _kernel_limits(rules: MatchRules, longest: int) -> Limits:
    """No gap is wider than the longest sequence, so larger limits are cut down to fit."""
    gap = rules.position_gap
    high = longest if gap.high is None else min(gap.high, longest)
    return Limits(
        low=min(gap.low, high + 1),
        negated_low=min(rules.negated_low, high + 1),
        high=high,
        longest_sequence=longest,
        fewest_siblings=FEWEST_SIBLINGS,
    )


def _workspace(bitsets: Bitsets, length: int) -> Workspace:
    return Workspace(
        scratch=aligned_zeros(SHARED_ROWS + ELEMENT_ROWS * length, bitsets.table.shape[1]),
        plan=np.empty((length, PLAN_COLUMNS), np.int64),
        tallies=np.empty((len(bitsets.edges), TALLY_COLUMNS), np.int64),
        stripes=aligned_zeros(1, HISTORY_WORDS + STATE_WORDS * length),
    )


class BitsetCounter(SupportCounter):
    """Where many sequences are equal, each kind is counted once and weighed."""

    def __init__(
        self, database: SequenceDatabase, rules: MatchRules, threads: int | None = None
    ) -> None:
        super().__init__(database, rules, threads)
        self.limits = _kernel_limits(rules, database.longest)
        self._workspaces: dict[int, Workspace] = {}

    @cached_property
    def _every_sequence(self) -> Bitsets:
        return bitsets_of(self.database, self.rules.strong)

    @cached_property
    def _bitsets(self) -> Bitsets:
        if (weighed := weighed_sequences(self.database)) is None:
            return self._every_sequence
        return bitsets_of(self.database, self.rules.strong, weighed)

    @cached_property
    def _words(self) -> int:
        return int(self._bitsets.table.shape[1])

    def scratch_bytes(self, length: int) -> int:
        return 8 * self._words * (SHARED_ROWS + ELEMENT_ROWS * length) * self.threads

    def _workspace_for(self, thread: int, length: int) -> Workspace:
        space = self._workspaces.get(thread)
        if space is None or len(space.plan) < length:
            space = self._workspaces[thread] = _workspace(self._bitsets, length + _SPARE_ELEMENTS)
        return Workspace(space.scratch, space.plan[:length], space.tallies, space.stripes)

    def _suits_abreast(self, length: int) -> bool:
        limits = self.limits
        span = min((length - 1) * (limits.high + 1), limits.longest_sequence - 1)
        return (
            span > LONGEST_SPAN
            and limits.negated_low <= 1
            and limits.longest_sequence <= LONGEST_ABREAST
            and len(self.database.alphabet) <= MOST_SYMBOLS_ABREAST
            and 8 * length * abreast_words(self._words) <= _BYTES_ABREAST
        )

    def batch_size(self, length: int) -> int:
        by_work = self.threads * _WORK_PER_BATCH // (self._words * length)
        return max(32 * self.threads, min(by_work, _TERMS_PER_BATCH // length))

    def count(self, terms: Array, minsup: int = 1, once_a_sequence: bool = False) -> Array:
        length = terms.shape[1] // 2 + 1
        supports = np.empty(len(terms), np.int64)
        work = self._words * length
        queue = WorkQueue(np.zeros(1, np.int64), _WORK_PER_TURN // work + 1)
        query = Query(terms, min(minsup, self.database.size + 1), once_a_sequence)
        is_abreast = len(terms) >= LANES and not once_a_sequence and self._suits_abreast(length)

        def count_share(thread: int) -> None:
            space = self._workspace_for(thread, length)
            given = self._bitsets, self.limits, query, queue, space
            if is_abreast:
                lanes = aligned_zeros(length, abreast_words(self._words))
                bounds = np.zeros((len(self._bitsets.edges), LANES), np.int64)
                kernels.count_abreast(*given, lanes, bounds, supports)
            else:
                kernels.count_supports(*given, supports, _NOWHERE)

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
        bitsets = self._every_sequence
        space = _workspace(bitsets, length)
        kernels.count_supports(bitsets, self.limits, query, queue, space, support, found)
        slots = found[: support[0]]
        return slots - FIRST_SLOT - bitsets.edges[1:].searchsorted(slots[:, :1])
