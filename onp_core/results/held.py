"""Held: a support over what it would be if one negation named a symbol that never occurs.

Figures for negations lie end to end in one array: pattern after pattern, gap after gap.
"""

from functools import cached_property

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.counting import counter_for
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.result import Level
from onp_core.mining.row_index import RowIndex
from onp_core.mining.support_counter import SupportCounter
from onp_core.mining.workers import run_aside
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase

_KEY_BITS = 62


def with_stand_in(database: SequenceDatabase, rules: MatchRules) -> tuple[SequenceDatabase, int]:
    """Data to count in, and the term that stands for negating a symbol that never occurs."""
    if rules.negated_low in (0, rules.gap.low):
        return database, NO_NEGATION  # such a negation asks no more than a plain gap
    if database.counts.all():
        database = database.with_unused_symbol()
    return database, int(database.counts.argmin())


def distinct_rows(terms: Array) -> tuple[Array, Array]:
    """The different rows, and where among them each row is.

    Rows that end alike come together, which is the order that is quickest to count.
    """
    bits = (int(terms.max(initial=0)) + 1).bit_length()
    ranks = np.zeros(len(terms), np.int64)
    count = 0
    stop = terms.shape[1]
    while stop:
        width = min((_KEY_BITS - count.bit_length()) // bits, stop)
        weights = 1 << (bits * np.arange(width))
        keys = (ranks << (bits * width)) + terms[:, stop - width : stop] @ weights + weights.sum()
        different, ranks = np.unique(keys, return_inverse=True)
        count = len(different)
        stop -= width
    examples = np.empty(count, np.int64)
    examples[ranks] = np.arange(len(terms))
    return terms.take(examples, axis=0), ranks


def denominators(terms: Array, stand_in: int) -> tuple[Array, Array]:
    """What the negations of some patterns of one length are compared with.

    First the terms of those that are not among the patterns themselves, each once. Then, for
    each negation, its denominator's row among the patterns followed by those.
    """
    is_negated = terms[:, 1::2] != NO_NEGATION
    known = RowIndex(terms) if (terms == stand_in).any() else None
    rows = np.empty(is_negated.shape, np.int32)
    parts = [terms[:0]]
    for gap in range(is_negated.shape[1]):
        owners = np.flatnonzero(is_negated[:, gap])
        if not len(owners):
            continue
        relaxed = terms.take(owners, axis=0)
        relaxed[:, 2 * gap + 1] = stand_in
        if known is not None:
            found = rows[owners, gap] = known.find(relaxed)
            owners, relaxed = owners[found < 0], relaxed[found < 0]
        twins = RowIndex(relaxed).find(relaxed)
        is_example = twins == np.arange(len(twins))
        rows[owners, gap] = len(terms) + sum(map(len, parts)) + is_example.cumsum()[twins] - 1
        parts.append(relaxed[is_example])
    # Different gaps can lead to the same denominator.
    further, ranks = distinct_rows(np.concatenate(parts))
    places = np.concatenate((np.arange(len(terms)), len(terms) + ranks), dtype=np.int32)
    return further, places[rows[is_negated]]


def first_largest(values: Array, starts: Array) -> Array:
    """Where each run first has its largest value. `starts` has one more, and no run is empty."""
    if not len(values):
        return np.empty(0, np.int64)
    largest = np.maximum.reduceat(values, starts[:-1])
    ties = np.flatnonzero(values == np.repeat(largest, np.diff(starts)))
    return ties[ties.searchsorted(starts[:-1])]


class HeldCounter:
    def __init__(
        self, database: SequenceDatabase, rules: MatchRules, threads: int | None = None
    ) -> None:
        self._database, self.stand_in = with_stand_in(database, rules)
        self._rules = rules
        self._threads = threads

    @cached_property
    def counter(self) -> SupportCounter:
        """Built only if needed. It also counts any pattern of the data as it was given."""
        return counter_for(self._database, self._rules, self._threads)

    def out_of(self, level: Level, control: Control = UNWATCHED) -> Array:
        """For each negation, the support if it named a symbol that never occurs."""
        further, rows = run_aside(lambda: denominators(level.terms, self.stand_in), control)
        more = self.counter.count_all(further, control) if len(further) else level.supports[:0]
        return np.concatenate((level.supports, more), dtype=np.int32)[rows]
