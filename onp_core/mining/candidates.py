"""Candidates for the next level, made a batch at a time so that memory stays bounded."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.kernels.layout import Join, JoinRanges
from onp_core.model.database import NO_NEGATION, Array

_NO_PAIRS = np.empty((0, 3), np.int64)
_NO_TOTALS = np.empty(0, np.int64)


class Batch(NamedTuple):
    """Patterns of one length, with the links that the next join needs."""

    terms: Array
    links: Array
    """A row each: its prefix and suffix as rows of the level before, and its family."""

    def take(self, rows: Array) -> "Batch":
        return Batch(self.terms.take(rows, axis=0), self.links.take(rows, axis=0))


PREFIX, SUFFIX, FAMILY = 0, 1, 2


class Candidates(NamedTuple):
    total: int
    batches: Callable[[int], Iterator[Batch]]
    """Takes about how many candidates a batch should hold."""


def join_keys(level: Batch, symbols: int) -> Array:
    """What a level must be sorted by, with a positive pattern first among equals."""
    return level.links[:, SUFFIX] * symbols + level.terms[:, 0]


def join_all(level: Batch, symbols: int, rows: Array | None = None) -> Candidates:
    """Every join within the level, or within these rows of it."""
    part = level if rows is None else level.take(rows)
    zeros = np.zeros(max(len(part.terms), 1), np.int64)
    # One family, with one range that allows every first symbol.
    ranges = JoinRanges(
        families=zeros, skips=zeros, starts=np.array([0, 1]), first_symbols=zeros[:1], width=symbols
    )
    return _join(part, symbols, ranges, rows)


def join_negative(level: Batch, symbols: int, positive_rows: Array, forms: Batch) -> Candidates:
    """The negative joins whose positive form is one of `forms`."""
    families = np.ascontiguousarray(level.links[:, FAMILY])
    # Two positive partners would give the positive form again, so that pair is skipped.
    skips = np.zeros(len(families), np.int64)
    skips[positive_rows] = 1
    starts = np.searchsorted(families[forms.links[:, SUFFIX]], np.arange(len(positive_rows) + 1))
    first_symbols = forms.terms[:, 0].astype(np.int64)
    return _join(level, symbols, JoinRanges(families, skips, starts, first_symbols, width=1), None)


def _join(level: Batch, symbols: int, ranges: JoinRanges, ids: Array | None) -> Candidates:
    size, width = level.terms.shape
    join = Join(join_keys(level, symbols), level.links[:, PREFIX] * symbols, ranges)
    totals = np.zeros(size + 1, np.int64)
    kernels.join_pairs(join, 0, size, totals, _NO_PAIRS)
    total = int(totals[-1])

    def batches(batch_size: int) -> Iterator[Batch]:
        begin = 0
        while totals[begin] < total:
            end = min(int(totals.searchsorted(totals[begin] + batch_size)), size)
            pairs = np.empty((totals[end] - totals[begin], 3), np.int64)
            kernels.join_pairs(join, begin, end, _NO_TOTALS, pairs)
            # One pattern can have more partners than a batch should hold.
            for start in range(0, len(pairs), 2 * batch_size):
                links = pairs[start : start + 2 * batch_size]
                terms = np.empty((len(links), width + 2), np.int32)
                kernels.joined_terms(level.terms, links, terms)
                if ids is not None:
                    links[:, :FAMILY] = ids[links[:, :FAMILY]]
                yield Batch(terms, links)
            begin = end

    return Candidates(total, batches)


def negated_pairs(pairs: Batch, negatable: Array) -> Candidates:
    """Each pair with each symbol negated in its gap."""
    total = len(pairs.terms) * len(negatable)

    def batches(batch_size: int) -> Iterator[Batch]:
        for start in range(0, total, batch_size):
            pair, absent = np.divmod(
                np.arange(start, min(start + batch_size, total)), len(negatable)
            )
            batch = pairs.take(pair)
            batch.terms[:, 1] = negatable[absent]
            yield batch

    return Candidates(total, batches)


def is_positive(terms: Array) -> Array:
    """Flags the rows of `terms` that negate nothing."""
    return (terms[:, 1::2] == NO_NEGATION).all(axis=1)
