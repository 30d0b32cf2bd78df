"""e-NSP and e-RNSP: no gap limits, and negations made from a frequent positive pattern."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.base.control import Control
from onp_core.mining.miner import LimitError
from onp_core.model.database import Array, SequenceDatabase

_SYMBOLS_A_BATCH = 5_000_000


class Found(NamedTuple):
    """Patterns of one length, a row each."""

    symbols: Array
    is_negated: Array
    supports: Array


def _negation_choices(length: int) -> Iterator[list[bool]]:
    """Every non-empty set of places with no two adjacent."""
    chosen = 1
    while chosen < 1 << length:
        yield [bool(chosen >> at & 1) for at in range(length)]
        chosen += 1
        while clash := chosen & (chosen >> 1):
            chosen += clash & -clash


class ContainmentMiner:
    def __init__(
        self,
        database: SequenceDatabase,
        minsup: int,
        repeats: bool,
        limits: tuple[int | None, int],
        control: Control,
    ) -> None:
        """`limits` are the greatest length and the most patterns."""
        self.database = database
        self.minsup = min(minsup, database.size + len(database) + 1)
        self.control = control
        self.max_length, self._room = limits
        self._most = database.size + 1 if repeats else 1
        self._batch = _SYMBOLS_A_BATCH // max(database.size, 100) + 1
        self.candidates = 0
        self.found: list[Found] = []

    def run(self) -> None:
        singles = np.arange(len(self.database.alphabet))[:, None]
        singles = level = self._frequent(singles, np.zeros(singles.shape, bool))
        levels = []
        while len(level):
            levels.append(level)
            if len(levels) == self.max_length:
                break
            parts = []
            for start in range(0, len(level) * len(singles), self._batch):
                row, last = np.divmod(
                    np.arange(start, min(start + self._batch, len(level) * len(singles))),
                    len(singles),
                )
                extended = np.column_stack((level[row], singles[last]))
                parts.append(self._frequent(extended, np.zeros(extended.shape, bool)))
            level = np.concatenate(parts)
        for level in levels:
            choices = _negation_choices(level.shape[1])
            while some := list(islice(choices, self._batch // len(level) + 1)):
                self._frequent(np.repeat(level, len(some), axis=0), np.tile(some, (len(level), 1)))

    def _frequent(self, symbols: Array, is_negated: Array) -> Array:
        database = self.database
        supports = np.zeros(len(symbols), np.int64)
        for start in range(0, len(symbols), self._batch):
            self.control.report(f"Length {symbols.shape[1]}: {self.candidates:,} candidates so far")
            span = slice(start, start + self._batch)
            kernels.count_containment(
                database.codes,
                database.offsets,
                symbols[span],
                is_negated[span],
                self._most,
                supports[span],
            )
        if symbols.shape[1] > 1 or is_negated.any():
            self.candidates += len(symbols)
        keep = supports >= self.minsup
        self._room -= int(keep.sum())
        if self._room < 0:
            raise LimitError("patterns")
        if keep.any():
            self.found.append(Found(symbols[keep], is_negated[keep], supports[keep]))
        return symbols[keep]
