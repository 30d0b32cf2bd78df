"""Counts that are kept from one trial of a minsup to the next."""

import numpy as np

from onp_core.mining.support_counter import MOST_QUICK_TO_COUNT, SupportCounter
from onp_core.model.database import Array

_MOST_REMEMBERED = 500_000


class RememberingCounter(SupportCounter):
    """Gives the counts of another counter, and asks it only for what it does not know."""

    def __init__(self, inner: SupportCounter) -> None:
        super().__init__(inner.database, inner.rules, inner.threads)
        self._inner = inner
        self.lowest_to_come: int | None = None
        """No later minsup will be lower, so what is counted down to this holds for them all."""
        self._known: dict[bytes, int] = {}
        """A support, or minus a number that the support is below."""

    @classmethod
    def around(cls, counter: SupportCounter) -> "RememberingCounter":
        return counter if isinstance(counter, cls) else cls(counter)

    def scratch_bytes(self, length: int) -> int:
        return self._inner.scratch_bytes(length)

    def batch_size(self, length: int) -> int:
        return self._inner.batch_size(length)

    def locate(self, terms: Array) -> Array:
        return self._inner.locate(terms)

    def count(self, terms: Array, minsup: int = 1, once_a_sequence: bool = False) -> Array:
        if once_a_sequence or self.batch_size(3) > MOST_QUICK_TO_COUNT * self.threads:
            return self._inner.count(terms, minsup, once_a_sequence)
        keys = terms.view(f"V{terms.itemsize * terms.shape[1]}").ravel().tolist()
        known = np.array([self._known.get(key, -minsup - 1) for key in keys], np.int64)
        new = np.flatnonzero(known < -minsup)
        if len(new):
            least = min(minsup, self.lowest_to_come or minsup)
            supports = self._inner.count(terms[new], least)
            known[new] = np.where(supports >= least, supports, -least)
            if len(self._known) < _MOST_REMEMBERED:
                self._known.update((keys[row], int(known[row])) for row in new.tolist())
        return known.clip(min=0)
