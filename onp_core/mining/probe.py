"""Estimating the levels that are still to come, from a sample of their candidates.

A sample of one level's frequent patterns is lengthened in sampled ways. Each result carries the
number of patterns that it stands for, and those that prove frequent are the next level's sample.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from onp_core.mining.result import Level
from onp_core.mining.support_counter import SupportCounter
from onp_core.model.database import NO_NEGATION, Array
from onp_core.model.sequences import offsets_of

_SAMPLE = 1000
_GOLDEN = 0.6180339887


class Estimate(NamedTuple):
    length: int
    candidates: float
    patterns: float
    top_support: int


def estimate_levels(
    counter: SupportCounter, levels: Sequence[Level], negatable: Array, minsup: int
) -> Iterator[Estimate]:
    """The levels after the finished `levels`, which were mined at this minsup or a lower one."""
    singles, *pairs, terms = (
        level.terms[level.supports >= minsup] for level in (*levels[:2], levels[-1])
    )
    symbols = len(counter.database.alphabet)
    gaps = np.append(NO_NEGATION, negatable)
    # A pattern goes on as a frequent pair does. Until those are known, it may go on in any way.
    ways = np.full(symbols, len(gaps) * len(singles))
    if pairs:
        onward = pairs[0][pairs[0][:, 0].argsort(kind="stable")]
        ways = np.bincount(onward[:, 0], minlength=symbols)
    weights = np.ones(len(terms))
    while ways[terms[:, -1]].any():
        length = terms.shape[1] // 2 + 2
        size = min(_SAMPLE, counter.batch_size(length))
        rows, way, weights = _draw(weights, ways[terms[:, -1]], size)
        if pairs:
            endings = onward[offsets_of(ways)[terms[rows, -1]] + way, 1:]
        else:
            endings = np.column_stack((gaps[way % len(gaps)], singles[way // len(gaps), 0]))
        terms = np.column_stack((terms[rows], endings)).astype(np.int32)
        forms = terms.copy()
        forms[:, 1::2] = NO_NEGATION
        is_positive = (forms == terms).all(axis=1)
        is_candidate = is_positive | (counter.count(forms, minsup) >= minsup)
        is_candidate &= counter.count(terms[:, 2:].copy(), minsup) >= minsup
        terms, weights = terms[is_candidate], weights[is_candidate]
        supports = counter.count(terms, minsup)
        candidates = float(weights.sum())
        terms, weights = terms[supports >= minsup], weights[supports >= minsup]
        yield Estimate(length, candidates, float(weights.sum()), int(supports.max(initial=0)))


def _draw(weights: Array, ways: Array, size: int) -> tuple[Array, Array, Array]:
    """Rows, a way for each to go on, and what each such pair stands for."""
    if ways.sum() <= size:
        rows = np.arange(len(ways)).repeat(ways)
        return rows, np.arange(len(rows)) - offsets_of(ways)[rows], weights[rows]
    ends = np.cumsum(weights * ways)
    # One draw from each equal share, at a place in it that keeps step with no cycle in the rows.
    draws = np.arange(size)
    points = (draws + draws * _GOLDEN % 1) * ends[-1] / size
    rows = ends.searchsorted(points, side="right")
    way = np.minimum((ends[rows] - points) // weights[rows], ways[rows] - 1).astype(np.int64)
    return rows, way, np.full(size, ends[-1] / size)
