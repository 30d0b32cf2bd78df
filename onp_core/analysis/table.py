"""A result with the further columns that are shown and exported."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from onp_core.control import UNWATCHED, Control
from onp_core.database import Array
from onp_core.mining.candidates import is_positive
from onp_core.mining.counting import counter_for
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.row_index import RowIndex
from onp_core.mining.workers import run_aside
from onp_core.pattern import Pattern
from onp_core.words import percent

UNSCORABLE = (
    "Shuffling cannot change its figure, as with short sequences, "
    "neighbours, or a symbol that is never near."
)
_FORMATTERS: dict[str, Callable[[float], str]] = {
    "kept": percent,
    "surprise": "{:.1f}".format,
    "significant": lambda flag: "yes" if flag else "",
    "utility": lambda value: f"{value:,.1f}" if abs(value) >= 10 else f"{value:.3g}",
}


class Scores(NamedTuple):
    surprise: Array
    """NaN where shuffling changes nothing."""
    significant: Array
    chance: Array
    """The mean over the shuffles of Kept, or of a positive pattern's support."""

    @property
    def is_empty(self) -> Array:
        return np.isnan(self.surprise)


@dataclass(frozen=True, eq=False)
class PatternTable:
    result: FrequentPatterns
    forms: Array
    """The row of each pattern's positive form; its own row if it has none."""
    sequences: Array
    kept: Array
    """Support over the positive form's; NaN for a positive pattern."""
    scores: Scores | None = None
    utility: Array | None = None

    def __len__(self) -> int:
        return len(self.result)

    @cached_property
    def _columns(self) -> dict[str, Array]:
        result = self.result
        columns = {
            "support": result.supports,
            "length": result.lengths,
            "negations": result.negations,
            "sequences": self.sequences,
            "kept": self.kept,
        }
        if self.scores is not None:
            columns |= {"surprise": self.scores.surprise, "significant": self.scores.significant}
        return columns if self.utility is None else {**columns, "utility": self.utility}

    def column(self, name: str) -> Array:
        return self._columns[name]

    @property
    def column_names(self) -> list[str]:
        return list(self._columns)

    def text(self, name: str, row: int) -> str:
        """One figure as people read it."""
        value = self.column(name)[row].item() if name in self.column_names else np.nan
        return "" if np.isnan(value) else _FORMATTERS.get(name, "{:,}".format)(value)

    def evidence(self, row: int) -> str:
        """What the figures of one row say, in a sentence."""
        is_negative = not np.isnan(self.kept[row])
        scores = self.scores
        seen = f"The absence held in {percent(self.kept[row])} of cases" if is_negative else ""
        if scores is None or self.result.lengths[row] == 1:
            return f"{seen}." if is_negative else ""
        if np.isnan(scores.surprise[row]):
            no_score = f"No score. {UNSCORABLE}"
            return f"{seen}. {no_score}" if is_negative else no_score
        chance = (
            f"{seen}; chance gives {percent(scores.chance[row])}"
            if is_negative
            else f"Chance gives {scores.chance[row]:,.0f}"
        )
        return f"{chance}. {'Significant' if scores.significant[row] else 'Not significant'}."

    def row_of(self, pattern: Pattern) -> int | None:
        result = self.result
        if (
            pattern.length > len(result.levels)
            or pattern.has_open_end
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


def kept_shares(result: FrequentPatterns, forms: Array) -> Array:
    return np.where(
        forms == np.arange(len(forms)), np.nan, result.supports / result.supports[forms]
    )


class Tabulator:
    """Makes tables of one growing result, working on each level only once."""

    def __init__(self, threads: int | None = None) -> None:
        self._threads = threads
        self._forms: list[Array] = []
        self._sequences: list[Array] = []

    def table(self, result: FrequentPatterns, control: Control = UNWATCHED) -> PatternTable:
        control.check()
        for level in range(len(self._forms), len(result.levels)):
            terms = result.levels[level].terms
            within = run_aside(partial(positive_forms, terms), control)
            self._forms.append(result.level_starts[level] + within)
        forms = result.per_pattern(self._forms)
        control.check()
        _ = result.lengths, result.negations  # cached here, off the UI thread
        return PatternTable(
            result, forms, self._count_sequences(result, control), kept_shares(result, forms)
        )

    def _count_sequences(self, result: FrequentPatterns, control: Control) -> Array:

        if len(result.database) == 1:
            return np.ones(len(result), np.int64)
        counter = counter_for(result.database, result.settings.rules, self._threads)
        for level in range(len(self._sequences), len(result.levels)):
            control.report("Counting sequences", int(result.level_starts[level]), len(result))
            terms = result.levels[level].terms
            self._sequences.append(counter.count_all(terms, control, once_a_sequence=True))
        return result.per_pattern(self._sequences)


def tabulate(
    result: FrequentPatterns, threads: int | None = None, control: Control = UNWATCHED
) -> PatternTable:
    return Tabulator(threads).table(result, control)
