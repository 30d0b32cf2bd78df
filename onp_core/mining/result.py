"""The outcome of mining: arrays, with rows made on demand."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, overload

import numpy as np

from onp_core.base.words import counted
from onp_core.mining.settings import Settings
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.sequences import offsets_of

Stop = Literal["patterns", "memory", "time", "cancelled", "running"]


class Level(NamedTuple):
    """The frequent patterns of one length. A row of `terms` is symbol, absent, symbol..."""

    terms: Array
    supports: Array


class Row(NamedTuple):
    """One frequent pattern of a result.

    Attributes:
        pattern: The `Pattern`.
        support: How many occurrences it has that share no position.
        length: How many present symbols it has.
        negations: How many of its gaps name an absent symbol.

    Example:
        >>> row = onp_core.mine(onp_core.load(["abcabc"]), gap=(1, 1), minsup=2)[4]
        >>> str(row.pattern), row.support, row.length, row.negations
        ('a[1,1]¬ac', 2, 2, 1)
    """

    pattern: Pattern
    support: int

    @property
    def length(self) -> int:
        return self.pattern.length

    @property
    def negations(self) -> int:
        return self.pattern.negations


@dataclass(frozen=True, eq=False, repr=False)
class FrequentPatterns:
    """Frequent patterns by length, then falling support, then symbols."""

    database: SequenceDatabase
    settings: Settings
    levels: tuple[Level, ...]
    candidates: int
    """Candidates of length two and more that were counted."""
    seconds: float = 0.0
    stopped: Stop | None = None
    """Why longer patterns may be missing. The levels that are here are whole."""

    def __len__(self) -> int:
        return int(self.level_starts[-1])

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[index]
        pattern = self.database.pattern_of(self.terms(index), self.settings.rules.gap)
        return Row(pattern, int(self.supports[index]))

    def __iter__(self) -> Iterator[Row]:
        for level in self.levels:
            for terms, support in zip(*level, strict=True):
                yield Row(self.database.pattern_of(terms, self.settings.rules.gap), int(support))

    def terms(self, index: int) -> Array:
        level = self.lengths[index] - 1
        return self.levels[level].terms[index - self.level_starts[level]]

    def per_pattern(self, parts: list[Array], dtype: type = np.int64) -> Array:
        """One array over all patterns from one a level."""
        return np.concatenate(parts).astype(dtype, copy=False) if parts else np.empty(0, dtype)

    @cached_property
    def level_starts(self) -> Array:
        return offsets_of([len(level.supports) for level in self.levels])

    @cached_property
    def supports(self) -> Array:
        return self.per_pattern([level.supports for level in self.levels])

    @cached_property
    def lengths(self) -> Array:
        return np.repeat(np.arange(1, len(self.levels) + 1), np.diff(self.level_starts))

    @cached_property
    def negations(self) -> Array:
        return self.per_pattern(
            [(level.terms[:, 1::2] != NO_NEGATION).sum(axis=1) for level in self.levels]
        )

    @property
    def complete(self) -> bool:
        return self.stopped is None

    @property
    def single_symbols(self) -> int:
        return len(self.levels[0].supports) if self.levels else 0

    @property
    def longer_patterns(self) -> int:
        """Patterns of length two and more, which is what the paper counts."""
        return len(self) - self.single_symbols

    @property
    def negative_patterns(self) -> int:
        return int(np.count_nonzero(self.negations))

    def stopped_by(self, reason: Stop) -> FrequentPatterns:
        """The same levels, with the columns that were worked out already."""
        other = copy(self)
        object.__setattr__(other, "stopped", reason)
        return other

    def summary(self) -> str:
        negative = self.negative_patterns
        longest = self.settings.max_length
        text = (
            f"{counted(self.longer_patterns, 'pattern')} of length two and more "
            f"({self.longer_patterns - negative:,} positive, {negative:,} negative) "
            f"and {counted(self.single_symbols, 'single symbol')}"
        )
        if longest == len(self.levels):
            text += f", up to length {longest}"
        return text

    def warning(self) -> str:
        """Why the result is incomplete and what to change, or "" if it is whole."""
        if self.stopped is None:
            return ""
        kept = f"Patterns up to length {len(self.levels)} are all here; longer ones are missing."
        if not self.levels:
            kept = "No level was finished."
        cure = "Raise minsup, narrow the gap, set a maximum length, or raise the limit."
        settings = self.settings
        return {
            "patterns": f"Incomplete: stopped at the limit of "
            f"{counted(settings.max_patterns, 'pattern')}. {kept} {cure}",
            "memory": f"Incomplete: stopped at the limit of {settings.max_memory_mb:,} MB. "
            f"{kept} {cure}",
            "time": f"Incomplete: stopped at the time limit. {kept} {cure}",
            "cancelled": f"Incomplete: mining was cancelled. {kept}",
            "running": f"Still mining. {kept}",
        }[self.stopped]
