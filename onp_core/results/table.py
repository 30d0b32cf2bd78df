"""A result with the further columns that are shown and exported."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.words import percent
from onp_core.mining.candidates import is_positive
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.row_index import RowIndex
from onp_core.mining.workers import run_aside
from onp_core.model.database import NO_NEGATION, Array
from onp_core.model.pattern import Pattern
from onp_core.model.sequences import offsets_of
from onp_core.results.held import HeldCounter
from onp_core.results.pattern_rates import RATE_TITLES, PatternRates

# A significant effect is slight if Held is this close to chance, or a support this many times it.
SLIGHT_HELD = 0.02
_SLIGHT_SUPPORT = 1.05
_FORMATTERS: dict[str, Callable[[float], str]] = {
    **dict.fromkeys(RATE_TITLES, percent),
    "surprise": "{:z.1f}".format,
    "significant": lambda flag: "yes" if flag else "",
    "utility": lambda value: f"{value:,.1f}" if abs(value) >= 10 else f"{value:.3g}",
}


def held_figure(support: int, out_of: int) -> str:
    """Matches are taken from the left, so a negation can make room for more. That is no share."""
    return f"all +{support - out_of:,}" if support > out_of else percent(support / out_of)


class Scores(NamedTuple):
    surprise: Array
    """NaN where shuffling changes nothing."""
    significant: Array
    chance: Array
    """The mean over the shuffles of Held, or of a positive pattern's support."""
    weakest: Array | None
    """Which of a pattern's negations is the least surprising, from 0. None in old scores."""

    @property
    def is_empty(self) -> Array:
        return np.isnan(self.surprise)

    @property
    def are_old(self) -> bool:
        """From a version 1 project, where they measured Kept."""
        return self.weakest is None


class Negation(NamedTuple):
    """One negation of one pattern. Its Held is `support` over `out_of`."""

    gap: int
    support: int
    out_of: int


class Held:
    """The Held of every negation in a result. `out_of` is in the order that `held` describes."""

    def __init__(self, result: FrequentPatterns, out_of: Array) -> None:
        self.out_of = out_of
        self.starts = offsets_of(result.negations)
        self._negative = rows = np.flatnonzero(result.negations)
        self._supports = result.supports
        self.highest_shares = np.full(len(result), np.nan)
        least = np.minimum.reduceat(out_of, self.starts[rows])
        self.highest_shares[rows] = result.supports[rows] / least

    def shares(self, chosen: Array) -> Array:
        """Of one chosen negation a pattern; NaN for a positive pattern."""
        rows = self._negative
        shares = np.full(len(chosen), np.nan)
        shares[rows] = self._supports[rows] / self.out_of[self.starts[rows] + chosen[rows]]
        return shares


@dataclass(frozen=True, eq=False)
class PatternTable:
    result: FrequentPatterns
    forms: Array
    """The row of each pattern's positive form; its own row if it has none."""
    sequences: Array
    held: Held
    scores: Scores | None = None
    utility: Array | None = None
    rates: PatternRates | None = None

    def __len__(self) -> int:
        return len(self.result)

    @property
    def _weakest(self) -> Array | None:
        return None if self.scores is None else self.scores.weakest

    @cached_property
    def _columns(self) -> dict[str, Array]:
        result = self.result
        weakest = self._weakest
        columns = {
            "support": result.supports,
            "length": result.lengths,
            "negations": result.negations,
            "sequences": self.sequences,
            "held": self.held.highest_shares if weakest is None else self.held.shares(weakest),
        }
        if self.scores is not None:
            columns |= {"surprise": self.scores.surprise, "significant": self.scores.significant}
        return columns if self.utility is None else {**columns, "utility": self.utility}

    @cached_property
    def kept(self) -> Array:
        """Support over the positive form's; NaN for a positive pattern."""
        supports = self.result.supports
        return np.where(self.forms == np.arange(len(self)), np.nan, supports / supports[self.forms])

    def column(self, name: str) -> Array:
        if self.rates is not None and name in self.rates.columns:
            return self.rates.columns[name]
        return self.kept if name == "kept" else self._columns[name]

    @property
    def column_names(self) -> list[str]:
        """Those that people are shown."""
        return [*self._columns, *(RATE_TITLES if self.rates else ())]

    @property
    def exported_names(self) -> list[str]:
        """Held came later than the others, so it follows them, and Kept stays in its place."""
        released = ("kept" if name == "held" else name for name in self._columns)
        return [*released, "held", *(self.rates.columns if self.rates else ())]

    def text(self, name: str, row: int) -> str:
        """One figure as people read it."""
        if name == "held":
            negation = self.shown_negation(row)
            return "" if negation is None else held_figure(negation.support, negation.out_of)
        value = self.column(name)[row].item() if name in self.column_names else np.nan
        return "" if np.isnan(value) else _FORMATTERS.get(name, "{:,}".format)(value)

    def shown_negation(self, row: int) -> Negation | None:
        """The one whose Held is in the column: the least surprising, or else the highest."""
        result = self.result
        if not result.negations[row]:
            return None
        out_of = self.held.out_of[self.held.starts[row] : self.held.starts[row + 1]]
        which = out_of.argmin() if self._weakest is None else self._weakest[row]
        absent = result.terms(row)[1::2]
        gap = int(np.flatnonzero(absent != NO_NEGATION)[which])
        return Negation(gap, int(result.supports[row]), int(out_of[which]))

    @cached_property
    def slight(self) -> Array:
        """Flags what is significant, but too small to matter."""
        scores = self.scores
        if scores is None or scores.are_old:
            return np.zeros(len(self), bool)
        return scores.significant & np.where(
            self.result.negations > 0,
            self.column("held") - scores.chance < SLIGHT_HELD,
            self.result.supports < _SLIGHT_SUPPORT * scores.chance,
        )

    @cached_property
    def beats_chance(self) -> Array:
        """Flags what is significant and not slight."""
        if self.scores is None or self.scores.are_old:
            return np.zeros(len(self), bool)
        return self.scores.significant & ~self.slight

    def row_of(self, pattern: Pattern) -> int | None:
        result = self.result
        if (
            pattern.length > len(result.levels)
            or not pattern.is_minable
            or not pattern.mentions <= result.database.code_of.keys()
        ):
            return None
        if pattern.length > 1 and pattern.gap != result.settings.rules.gap:
            return None
        terms = result.levels[pattern.length - 1].terms
        wanted = result.database.terms_of(pattern)
        rows = np.flatnonzero(terms[:, 0] == wanted[0])
        for term in range(1, len(wanted)):
            rows = rows[terms[rows, term] == wanted[term]]
        return int(rows[0] + result.level_starts[pattern.length - 1]) if len(rows) else None


def positive_forms(terms: Array) -> Array:
    """Within one level, each pattern's positive form; itself if that is not there."""

    positives = np.flatnonzero(is_positive(terms))
    found = RowIndex(terms[positives, ::2]).find(terms[:, ::2])
    return np.where(found >= 0, np.append(positives, 0)[found], np.arange(len(terms)))


class Tabulator:
    """Makes tables of one growing result, working on each level only once."""

    def __init__(self, threads: int | None = None) -> None:
        self._threads = threads
        self._counting: HeldCounter | None = None
        self._levels: list[tuple[Array, Array, Array]] = []

    def table(self, result: FrequentPatterns, control: Control = UNWATCHED) -> PatternTable:
        control.check()
        for level in range(len(self._levels), len(result.levels)):
            self._levels.append(self._columns(result, level, control))
        control.check()
        forms, sequences, out_of = (
            result.per_pattern([columns[at] for columns in self._levels], kind)
            for at, kind in enumerate((np.int64, np.int64, np.int32))
        )
        _ = result.lengths  # cached here, off the UI thread
        return PatternTable(
            result, forms, sequences, run_aside(partial(Held, result, out_of), control)
        )

    def _columns(
        self, result: FrequentPatterns, index: int, control: Control
    ) -> tuple[Array, Array, Array]:
        if self._counting is None:
            self._counting = HeldCounter(result.database, result.settings.rules, self._threads)
        level = result.levels[index]
        start = int(result.level_starts[index])
        control.report("Counting sequences and Held", start, len(result))
        forms = start + run_aside(partial(positive_forms, level.terms), control)
        if len(result.database) == 1:
            sequences = np.ones(len(forms), np.int64)
        else:
            sequences = self._counting.counter.count_all(level.terms, control, once_a_sequence=True)
        return forms, sequences, self._counting.out_of(level, control)


def count_out_of(result: FrequentPatterns, control: Control = UNWATCHED) -> Array:
    counting = HeldCounter(result.database, result.settings.rules)
    parts = [counting.out_of(level, control) for level in result.levels]
    return result.per_pattern(parts, np.int32)


def tabulate(
    result: FrequentPatterns, threads: int | None = None, control: Control = UNWATCHED
) -> PatternTable:
    return Tabulator(threads).table(result, control)
