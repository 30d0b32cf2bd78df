"""A result with the further columns that are shown and exported."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from onp_core.control import UNWATCHED, Control
from onp_core.database import NO_NEGATION, Array
from onp_core.mining.result import MiningResult
from onp_core.pattern import Pattern


@dataclass(frozen=True, eq=False)
class PatternTable:
    result: MiningResult
    forms: Array
    """The row of each pattern's positive form; its own row if it has none."""
    sequences: Array
    kept: Array
    """Support over the positive form's; NaN for a positive pattern."""

    def __len__(self) -> int:
        return len(self.result)

    def column(self, name: str) -> Array:
        result = self.result
        columns = {
            "support": result.supports,
            "length": result.lengths,
            "negations": result.negations,
            "sequences": self.sequences,
            "kept": self.kept,
        }
        return columns[name]

    @property
    def column_names(self) -> list[str]:
        return ["support", "length", "negations", "sequences", "kept"]

    def row_of(self, pattern: Pattern) -> int | None:
        result = self.result
        names = {*pattern.symbols, *filter(None, pattern.absent)}
        if pattern.length > len(result.levels) or not names <= result.database.code_of.keys():
            return None
        if pattern.length > 1 and pattern.gap != result.settings.rules.gap:
            return None
        cells, wanted = result.levels[pattern.length - 1].cells, result.database.cells_of(pattern)
        rows = np.flatnonzero(cells[:, 0] == wanted[0])
        for column in range(1, len(wanted)):
            rows = rows[cells[rows, column] == wanted[column]]
        return int(rows[0] + result.level_starts[pattern.length - 1]) if len(rows) else None


def positive_forms(result: MiningResult) -> Array:
    from onp_core.kernels.lookup import RowIndex

    forms = np.arange(len(result))
    for level, start in zip(result.levels, result.level_starts, strict=False):
        positives = np.flatnonzero((level.cells[:, 1::2] == NO_NEGATION).all(axis=1))
        found = RowIndex(level.cells[positives, ::2]).find(level.cells[:, ::2])
        known = np.flatnonzero(found >= 0)
        forms[start + known] = start + positives[found[known]]
    return forms


def sequence_counts(
    result: MiningResult, threads: int | None = None, control: Control = UNWATCHED
) -> Array:
    from onp_core.mining.counter import Counter

    if len(result.database) == 1:
        return np.ones(len(result), np.int64)
    counter = Counter(result.database, result.settings.rules, threads)
    parts = []
    for level, start in zip(result.levels, result.level_starts, strict=False):
        control.report("Counting sequences", int(start), len(result))
        parts.append(counter.count_all(level.cells, control, once_a_sequence=True))
    return result.per_pattern(parts)


def tabulate(
    result: MiningResult,
    threads: int | None = None,
    control: Control = UNWATCHED,
    sequences: Array | None = None,
) -> PatternTable:
    forms = positive_forms(result)
    kept = result.supports / result.supports[forms]
    kept[forms == np.arange(len(result))] = np.nan
    if sequences is None:
        sequences = sequence_counts(result, threads, control)
    return PatternTable(result, forms, sequences, kept)
