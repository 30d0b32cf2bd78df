"""The most frequent patterns and symbols among some rows of a result."""

import numpy as np

from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array


def heaviest(rows: Array, weights: Array, most: int) -> Array:
    """Ties go by the result's order, so how the table is sorted makes no difference."""
    rows = rows[~np.isnan(weights[rows])]
    if len(rows) > most:
        least = np.partition(weights[rows], -most)[-most]
        rows = rows[weights[rows] >= least]
    rows = np.sort(rows)
    return rows[(-weights[rows]).argsort(kind="stable")[:most]]


def symbol_frequencies(result: FrequentPatterns, rows: Array) -> tuple[Array, Array]:
    """By symbol, how many of these patterns have it present, and how many negate it."""
    is_chosen = np.zeros(len(result), bool)
    is_chosen[rows] = True
    totals = np.zeros((2, len(result.database.alphabet)), np.int64)
    for level, start in zip(result.levels, result.level_starts, strict=False):
        terms = level.terms[is_chosen[start : start + len(level.terms)]]
        for role in (0, 1):
            codes = np.sort(terms[:, role::2], axis=1)
            is_new = np.diff(codes, axis=1, prepend=-1) > 0
            totals[role] += np.bincount(codes[is_new], minlength=totals.shape[1])
    return totals[0], totals[1]
