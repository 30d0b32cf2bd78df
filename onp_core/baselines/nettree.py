"""SRMP-N: ONP-Miner's candidates, counted on a nettree from the right."""

import numpy as np

from onp_core import kernels
from onp_core.kernels.layout import FlatSequences
from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.model.database import Array

_SYMBOLS_A_BATCH = 3_000_000


class NettreeCounter(BitsetCounter):
    def batch_size(self, length: int) -> int:
        return _SYMBOLS_A_BATCH // (length * max(self.database.size, 100)) + 1

    def count(self, terms: Array, minsup: int = 1, once_a_sequence: bool = False) -> Array:
        return self._run(terms, np.empty((0, 0), np.int64))

    def locate(self, terms: Array) -> Array:
        """In the order taken. For a database of one sequence."""
        found = np.empty((self.database.size, len(terms) // 2 + 1), np.int64)
        return found[: self._run(terms[None], found)[0]]

    def _run(self, terms: Array, found: Array) -> Array:
        database = self.database
        supports = np.zeros(len(terms), np.int64)
        is_strong = np.isin(np.arange(len(database.alphabet)), database.encode(self.rules.strong))
        most_nodes = min(database.longest, database.counts.max(initial=0))
        nodes = np.empty((terms.shape[1] // 2 + 1, most_nodes, 3), np.int32)
        data = FlatSequences(database.codes, database.offsets, is_strong)
        used = np.empty(database.longest, bool)
        kernels.count_on_nettrees(data, terms, self.limits, nodes, used, supports, found)
        return supports
