"""Gathering the patterns of a family that differ only in negations which make no difference."""

from typing import NamedTuple

import numpy as np

from onp_core.model.database import NO_NEGATION, Array
from onp_core.results.held import distinct_rows
from onp_core.results.table import PatternTable


class Fold(NamedTuple):
    rows: Array
    terms: Array
    """What the patterns have in common, with a plain gap for each idle negation."""
    idle: dict[int, Array]
    """By gap, from 0, the codes of the symbols that are negated there to no effect."""

    def place(self, gap: int) -> str:
        return "never in this gap" if len(self.terms) == 3 else f"never in gap {gap + 1}"


def fold_family(table: PatternTable, members: Array) -> tuple[Array, list[Fold]]:
    """The members that keep a line of their own, and the folds. Both keep the order given.

    The patterns of a fold have the same support. A significant pattern is never filler, even if
    its absence never fails, unless it is slight.
    """
    if len(members) < 2:
        return members, []
    result = table.result
    level = result.lengths[members[0]] - 1
    terms = result.levels[level].terms.take(members - result.level_starts[level], axis=0)
    supports = result.supports[members]
    is_negated = terms[:, 1::2] != NO_NEGATION
    entries = table.held.starts[members, None] + is_negated.cumsum(axis=1) - 1
    is_idle = is_negated & (table.held.out_of[entries] == supports[:, None])
    is_idle[table.beats_chance[members]] = False
    marked = np.where(is_idle, len(result.database.alphabet), terms[:, 1::2])
    _, groups = distinct_rows(np.column_stack((marked, supports)))
    sizes = np.bincount(groups)
    is_folded = sizes[groups] > 1
    folded = np.flatnonzero(is_folded)
    parts = np.split(folded[groups[folded].argsort(kind="stable")], sizes[sizes > 1].cumsum())
    folds = []
    for part in sorted(parts[:-1], key=lambda part: part[0]):
        gaps = np.flatnonzero(is_idle[part[0]])
        shared = terms[part[0]].copy()
        shared[2 * gaps + 1] = NO_NEGATION
        idle = {int(gap): np.unique(terms[part, 2 * gap + 1]) for gap in gaps}
        folds.append(Fold(members[part], shared, idle))
    return members[~is_folded], folds
