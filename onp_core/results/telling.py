"""Which negative patterns say something, and which of those are near copies of each other.

Most frequent negative patterns are filler: "a, no x, b" is frequent for every x that is seldom
near. An absence says something if it holds clearly more often than in shuffled data, or if it is
sometimes broken, so that it tells one sort of occasion from another.

What a pattern says is its least telling absence with the two symbols around it. So "a, no x, b",
"a, no x, b, c" and "c, a, no x, b" are near copies, and the shortest stands for the others.
"""

from typing import NamedTuple

import numpy as np

from onp_core.model.database import NO_NEGATION, Array
from onp_core.results.held import distinct_rows, first_largest
from onp_core.results.table import SLIGHT_HELD, PatternTable

NONE_TELLS = (
    "None of these absences says anything: each symbol is hardly ever near. Findings has the rare "
    "misses, and a lower support or a wider gap may bring more."
)


class Telling(NamedTuple):
    rows: Array
    """Those that say something, the most telling first."""
    leaders: Array
    """For each of them, the row that stands for it and its near copies."""


def telling_among(table: PatternTable, rows: Array) -> Telling:
    result, scores, beats_chance = table.result, table.scores, table.beats_chance
    is_broken = table.held.highest_shares <= 1 - SLIGHT_HELD
    rows = np.sort(rows[(result.negations[rows] > 0) & (beats_chance | is_broken)[rows]])
    if not len(rows):
        return Telling(rows, rows)
    # How many occasions each is about: those beyond chance, or else the rarer of its two sorts.
    supports, held = result.supports[rows], table.held.highest_shares[rows]
    occasions = np.minimum(supports, supports / held - supports)
    if scores is not None and beats_chance.any():
        held = table.column("held")[rows]
        beyond = (np.minimum(held, 1) - scores.chance[rows]) * supports / held
        occasions = np.where(beats_chance[rows], beyond, occasions)
    points = _points(table, rows)
    # "a, no b, b" only says that b is the next b.
    names_a_neighbour = (points[:, 1] == points[:, 0]) | (points[:, 1] == points[:, 2])
    tiers = 2 * ~beats_chance[rows] + names_a_neighbour
    _, groups = distinct_rows(points)
    plainest = np.lexsort((-occasions, result.negations[rows], result.lengths[rows], tiers))
    leaders = plainest[np.unique(groups[plainest], return_index=True)[1]][groups]
    places = plainest.argsort()
    order = np.lexsort((places, leaders, -occasions[leaders], tiers[leaders]))
    return Telling(rows[order], rows[leaders[order]])


def _points(table: PatternTable, rows: Array) -> Array:
    """For rows in rising order: the symbol before the least telling absence, it, and the next."""
    result, held = table.result, table.held
    which = np.zeros(len(table), np.int64)
    negative = np.flatnonzero(result.negations)
    starts = np.append(held.starts[negative], len(held.out_of))
    which[negative] = first_largest(-held.out_of, starts) - starts[:-1]
    if table.scores is not None and table.scores.weakest is not None:
        which = np.where(table.beats_chance, table.scores.weakest, which)
    parts = []
    for level, start in zip(result.levels[1:], result.level_starts[1:], strict=False):
        own = rows[(rows >= start) & (rows < start + len(level.terms))]
        terms = level.terms[own - start]
        gaps = ((terms[:, 1::2] != NO_NEGATION).cumsum(axis=1) <= which[own, None]).sum(axis=1)
        parts.append(np.take_along_axis(terms, 2 * gaps[:, None] + np.arange(3), axis=1))
    return np.concatenate(parts)
