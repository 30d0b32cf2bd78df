"""What every way of counting supports offers."""

from abc import ABC, abstractmethod

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.workers import thread_count
from onp_core.model.database import Array, SequenceDatabase

MOST_QUICK_TO_COUNT = 5_000
"""If a thread's batch holds more, counting a pattern is quicker than sorting or looking it up."""


class SupportCounter(ABC):
    """Counts patterns in one database under one set of rules.

    It reuses its threads' scratch space, so only one caller may use it at a time.
    """

    def __init__(
        self, database: SequenceDatabase, rules: MatchRules, threads: int | None = None
    ) -> None:
        rules.check(database)
        self.database = database
        self.rules = rules
        self.threads = thread_count(threads)

    @abstractmethod
    def scratch_bytes(self, length: int) -> int:
        """The memory that counting patterns of this length takes."""

    @abstractmethod
    def batch_size(self, length: int) -> int:
        """How many patterns to count between two looks at progress and Cancel."""

    @abstractmethod
    def count(self, terms: Array, minsup: int = 1, once_a_sequence: bool = False) -> Array:
        """Supports of one batch. A support below `minsup` may come back lower still."""

    @abstractmethod
    def locate(self, terms: Array) -> Array:
        """One pattern's occurrences: a row each, of places in the database's flat arrays."""

    def count_all(
        self, terms: Array, control: Control = UNWATCHED, once_a_sequence: bool = False
    ) -> Array:
        """Exact supports of any number of patterns of one length."""
        supports = np.empty(len(terms), np.int64)
        size = self.batch_size(terms.shape[1] // 2 + 1)
        order = np.arange(len(terms))
        if terms.shape[1] > 1 and size <= MOST_QUICK_TO_COUNT * self.threads:
            # Equal endings, and siblings, share their work if they come together.
            order = np.lexsort((terms[:, 1], terms[:, 0], *terms.T[2:]))
        for start in range(0, len(terms), size):
            control.check()
            rows = order[start : start + size]
            batch = np.ascontiguousarray(terms[rows], np.int32)
            supports[rows] = self.count(batch, 1, once_a_sequence)
        return supports
