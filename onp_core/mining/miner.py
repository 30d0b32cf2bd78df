"""The level-by-level search."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import CancelledError
from onp_core.mining import candidates
from onp_core.mining.candidates import FAMILY, PREFIX, Batch, Candidates
from onp_core.mining.result import FrequentPatterns, Level, Stop
from onp_core.mining.settings import Settings
from onp_core.mining.support_counter import SupportCounter
from onp_core.mining.workers import run_aside
from onp_core.model.database import Array

LevelCallback = Callable[[FrequentPatterns], object]

# A level is held three times over while it is gathered and sorted, with its links.
_COPIES_WHILE_SORTING = 3
_LINK_BYTES = 64
_MANY_PATTERNS = 50_000
_WORTH_PACKING = 500

T = TypeVar("T")


def growing_bytes(length: int) -> int:
    """What a pattern takes while its level is being made."""
    return _COPIES_WHILE_SORTING * (8 * length + _LINK_BYTES)


class LimitError(Exception):
    def __init__(self, limit: Stop) -> None:
        self.limit = limit


class Miner:
    """One run of ONP-Miner. The paper's other methods replace `grow` or the counter."""

    def __init__(
        self,
        counter: SupportCounter,
        settings: Settings,
        control: Control = UNWATCHED,
    ) -> None:
        self._started = time.perf_counter()
        self.counter = counter
        self.settings = settings
        self.control = control
        self.database = database = counter.database
        self.symbols = len(database.alphabet)
        self.negatable = np.arange(self.symbols)
        if settings.negatable is not None:
            self.negatable = np.unique(database.encode(settings.negatable))
        self.levels: list[Level] = []
        self.candidates = 0
        self._patterns = self._finished_bytes = self._growing_bytes = 0
        self._ranks = np.zeros(1, np.int64)
        self._positive_rows = np.empty(0, np.int64)

    def run(self, on_level: LevelCallback | None = None) -> FrequentPatterns:
        try:
            self.control.check()
            level, supports = self._single_symbols()
            while len(supports):
                self.finish(level, supports)
                if len(self.levels) == self.settings.max_length:
                    break
                if on_level is not None:
                    on_level(self._result("running"))
                level, supports = self.grow(level)
        except LimitError as reached:
            return self._result(reached.limit)
        except CancelledError:
            return self._result("cancelled")
        return self._result(None)

    def _result(self, stopped: Stop | None) -> FrequentPatterns:
        seconds = time.perf_counter() - self._started
        levels = tuple(self.levels)
        return FrequentPatterns(
            self.database, self.settings, levels, self.candidates, seconds, stopped
        )

    def _single_symbols(self) -> tuple[Batch, Array]:
        is_frequent = self.database.counts >= min(self.settings.minsup, self.database.size + 1)
        is_frequent[self.database.encode(self.settings.weak)] = False
        codes = np.flatnonzero(is_frequent)
        self._positive_rows = np.arange(len(codes))
        links = np.zeros((len(codes), 3), np.int64)
        links[:, FAMILY] = self._positive_rows
        self._admit(len(codes), 1)
        return Batch(codes.astype(np.int32)[:, None].copy(), links), self.database.counts[codes]

    def grow(self, level: Batch) -> tuple[Batch, Array]:
        """The next level: positive candidates first, then the negatives of those that pass."""
        forms, form_supports = self.frequent(
            self.step(candidates.join_all, level, self.symbols, self._positive_rows)
        )
        if not len(form_supports):
            return forms, form_supports
        forms.links[:, FAMILY] = np.arange(len(form_supports))
        if len(self.levels) == 1:
            negatives = candidates.negated_pairs(forms, self.negatable)
        else:
            negatives = self.step(
                candidates.join_negative, level, self.symbols, self._positive_rows, forms
            )
        grown, supports, order = self.step(
            self.merged, [(forms, form_supports), self.frequent(negatives)]
        )
        self._positive_rows = np.flatnonzero(order < len(form_supports))
        return grown, supports

    def step(self, work: Callable[..., T], *arguments: object) -> T:
        """Sorting or joining a large level must not keep Cancel waiting."""
        if self._patterns < _MANY_PATTERNS:
            return work(*arguments)
        return run_aside(lambda: work(*arguments), self.control)

    def merged(self, parts: list[tuple[Batch, Array]]) -> tuple[Batch, Array, Array]:
        """The parts as one level in the order that the join needs, and that order."""
        level, supports = _concatenated(parts)
        order = candidates.join_keys(level, self.symbols).argsort(kind="stable")
        return level.take(order), supports[order], order

    def frequent(self, offered: Candidates, length: int = 0) -> tuple[Batch, Array]:
        length = length or len(self.levels) + 1
        minsup = self.settings.minsup
        self._admit(0, length)
        parts = []
        done = 0
        for batch in offered.batches(self.counter.batch_size(length)):
            message = f"Length {length}: {done:,} of {offered.total:,} candidates"
            self.control.report(message, done, offered.total)
            supports = self.count(batch.terms)
            kept = (supports >= minsup).nonzero()[0]
            done += len(supports)
            self.candidates += len(supports)
            self._admit(len(kept), length)
            parts.append((batch.take(kept), supports[kept]))
        if not parts:
            nothing = Batch(np.empty((0, 2 * length - 1), np.int32), np.empty((0, 3), np.int64))
            return nothing, np.empty(0, np.int64)
        return self.step(_concatenated, parts)

    def count(self, terms: Array) -> Array:
        return self.counter.count(terms, self.settings.minsup)

    def _admit(self, patterns: int, length: int) -> None:
        """Stop here if keeping these would pass a limit, before another batch is built."""
        self._patterns += patterns
        self._growing_bytes += patterns * growing_bytes(length)
        if self._patterns > self.settings.max_patterns:
            raise LimitError("patterns")
        needed = self._finished_bytes + self._growing_bytes + self.counter.scratch_bytes(length)
        if needed > self.settings.max_memory_mb * 1024**2:
            raise LimitError("memory")

    def finish(self, level: Batch, supports: Array) -> None:
        finished, self._ranks = self.step(self._in_result_order, level, supports)
        self.levels.append(finished)
        self._finished_bytes += level.terms.nbytes + supports.nbytes
        self._growing_bytes = level.terms.nbytes + _LINK_BYTES * len(supports)

    def _in_result_order(self, level: Batch, supports: Array) -> tuple[Level, Array]:
        """The level by falling support and then by symbols, and each row's rank by symbols.

        A pattern is its prefix and two more terms. The prefixes were ranked a level earlier,
        so one number a row is enough to sort by symbols, however long the patterns are.
        """
        keys = self._ranks[level.links[:, PREFIX]]
        for codes in level.terms[:, -2:].T:
            keys = keys * (self.symbols + 1) + codes + 1
        by_symbols = _rising_order(keys)
        ranks = np.empty(len(keys), np.int64)
        ranks[by_symbols] = np.arange(len(keys))
        order = by_symbols[_rising_order(supports.max() - supports[by_symbols])]
        return Level(level.terms.take(order, axis=0), supports[order]), ranks


def _rising_order(keys: Array) -> Array:
    """A stable `argsort` of numbers from 0 up. Sorting them with their rows attached is faster."""
    row_bits = len(keys).bit_length()
    if len(keys) < _WORTH_PACKING or int(keys.max()).bit_length() + row_bits > 63:
        return keys.argsort(kind="stable")
    packed = keys << row_bits
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << row_bits) - 1
    return packed


def _concatenated(parts: list[tuple[Batch, Array]]) -> tuple[Batch, Array]:
    if len(parts) == 1:
        return parts[0]
    terms = np.concatenate([batch.terms for batch, _ in parts])
    links = np.concatenate([batch.links for batch, _ in parts])
    return Batch(terms, links), np.concatenate([supports for _, supports in parts])
