"""How far each pattern lies above what shuffled copies of the data give."""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.mining.counting import counter_for
from onp_core.mining.miner import Miner
from onp_core.mining.result import FrequentPatterns, Level
from onp_core.mining.row_index import RowIndex
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.gaps import ClockGap
from onp_core.model.sequences import offsets_of
from onp_core.results.held import denominators, distinct_rows, first_largest, with_stand_in
from onp_core.results.shuffling import Shuffling
from onp_core.results.table import PatternTable, Scores

_PILOT_COPIES = 4
_LEVEL = 0.05
_MOST_CHANGING = 0.75
# How far below minsup a near miss may be, in square roots of minsup; less if they are too many.
_MARGINS = (2.5, 1.25, 0.6, 0.3)
_BYTES_KEPT = 500 * 1024**2


def shuffled_copies(database: SequenceDatabase, shuffling: Shuffling) -> Iterator[SequenceDatabase]:
    shuffle = (
        kernels.shuffle_plainly if shuffling.shuffle == "plain" else kernels.shuffle_keeping_pairs
    )
    state = np.random.SeedSequence(shuffling.seed).generate_state(1, np.uint64)
    # Each of several series keeps its places, so that every time still has one symbol of each.
    lanes = database.lane_of[database.codes] if database.lanes else None
    places = [np.flatnonzero(lanes == lane) for lane in range(len(database.lanes))]
    for _ in range(shuffling.shuffles):
        codes = database.codes.copy()
        for own in places:
            part = codes[own]
            shuffle(part, own.searchsorted(database.offsets), len(database.alphabet), state)
            codes[own] = part
        if not places:
            shuffle(codes, database.offsets, len(database.alphabet), state)
        yield database.reordered(codes)


def can_change(database: SequenceDatabase, shuffling: Shuffling) -> Array:
    """Flags the sequences that a shuffle might change; the others it surely leaves as they are."""
    lengths = database.lengths
    if shuffling.shuffle == "plain" or database.lanes:
        return lengths > 1
    # To keep its pairs in another order, a sequence must leave some symbol twice.
    symbols = len(database.alphabet)
    flags = lengths > symbols + 1
    is_left = np.repeat(~flags & (lengths > 3), lengths)
    is_left[database.offsets[1:][lengths > 0] - 1] = False
    keys = np.sort(
        database.sequence_at(np.flatnonzero(is_left)) * symbols + database.codes[is_left]
    )
    flags[keys[1:][keys[1:] == keys[:-1]] // symbols] = True
    return flags


class _Copies:
    """Counts in shuffled copies. If much of the data cannot change, that is counted only once."""

    def __init__(
        self, result: FrequentPatterns, shuffling: Shuffling, threads: int | None, control: Control
    ) -> None:
        self._rules = result.settings.rules
        self._shuffling = shuffling
        self._threads = threads
        self._control = control
        database = result.database
        if isinstance(self._rules.gap, ClockGap):
            database = database.with_ties_sorted()  # their order must change no score
        whole, self.stand_in = with_stand_in(database, self._rules)
        self._parts = [whole]
        is_changing = np.repeat(can_change(database, shuffling), database.lengths)
        if is_changing.mean() < _MOST_CHANGING:
            self._parts = [database.beginnings(flags) for flags in (is_changing, ~is_changing)]
            if whole is not database:
                self._parts = [part.with_unused_symbol() for part in self._parts]

    def _counts(self, database: SequenceDatabase, levels: list[Array]) -> Array:
        if not database.size:
            return np.zeros(sum(map(len, levels)), np.int32)
        counter = counter_for(database, self._rules, self._threads)
        counts = [counter.count_all(terms, self._control) for terms in levels[1:]]
        return np.concatenate([database.counts[levels[0][:, 0]], *counts], dtype=np.int32)

    def real_counts(self, levels: list[Array]) -> Array:
        """`levels` has the terms of each length from 1. Their supports come end to end."""
        first, *others = (self._counts(part, levels) for part in self._parts)
        return sum(others, first)

    def chance_counts(self, levels: list[Array]) -> Iterator[Array]:
        changing, *others = self._parts
        fixed = self._counts(others[0], levels) if others else 0
        for copy in shuffled_copies(changing, self._shuffling):
            yield self._counts(copy, levels) + fixed


def _near_misses(
    result: FrequentPatterns, copies: _Copies, threads: int | None, control: Control
) -> list[Level]:
    """Patterns that the result lacks, but that a shuffled copy might make frequent.

    The result holds whatever was lucky in the real data. If the copies could be lucky only
    with those same patterns, noise would be called significant far more often than 5%.
    """
    settings = result.settings
    counter = counter_for(result.database, settings.rules, threads)
    longest = min(len(result.levels) + result.complete, settings.max_length or sys.maxsize)
    for margin in _MARGINS:
        minsup = max(round(settings.minsup - margin * math.sqrt(settings.minsup)), 1)
        most = len(result) + max(min(3 * len(result), 200_000), 3_000)
        lower = replace(settings, minsup=minsup, max_patterns=most, max_length=longest)
        wider = Miner(counter, lower, control.quiet()).run()
        control.check()
        if wider.complete:
            break
    levels = list(wider.levels)
    for length, (own, level) in enumerate(zip(result.levels, levels, strict=False)):
        is_new = RowIndex(own.terms).find(level.terms) < 0
        levels[length] = Level(level.terms[is_new], level.supports[is_new])
    # Most near misses owe that to the real data's structure, and come close in no copy.
    terms = [level.terms for level in levels]
    starts = offsets_of(list(map(len, terms)))
    if not starts[-1]:
        return []
    pilots = islice(copies.chance_counts(terms), _PILOT_COPIES)
    flags = np.split(np.max(list(pilots), axis=0) >= minsup, starts[1:-1])
    return [
        Level(level.terms[is_close], level.supports[is_close])
        for level, is_close in zip(levels, flags, strict=True)
    ]


class _Measures(NamedTuple):
    """What is scored: each negation's Held, or the support of a pattern that has none.

    Both arrays index a list of counts. That ends in a 1, which a support is divided by.
    """

    supports: Array
    out_of: Array
    starts: Array
    """Where each pattern's measures begin, and where the last one's end."""

    def figures(self, counts: Array) -> Array:
        """The plain ratio, and 1 where both are 0."""
        out_of = counts[self.out_of]
        return np.divide(counts[self.supports], out_of, out=np.ones(len(out_of)), where=out_of > 0)

    def least(self, scores: Array) -> Array:
        """For each pattern; NaN if one of its scores is."""
        return np.minimum.reduceat(scores, self.starts[:-1])


class _Tested:
    """The result's patterns and the near misses, level by level, and how to count them."""

    def __init__(
        self, result: FrequentPatterns, shuffling: Shuffling, threads: int | None, control: Control
    ) -> None:
        self._shuffles = shuffling.shuffles
        self._control = control
        self._copies = _Copies(result, shuffling, threads, control)
        near = _near_misses(result, self._copies, threads, control)
        self._counted: list[Array] = []
        supports, out_of, negations, is_own = [], [], [], []
        for own, more in zip_longest(result.levels, near):
            control.check()
            terms = np.concatenate([level.terms for level in (own, more) if level is not None])
            further, rows = denominators(terms, self._copies.stand_in)
            counted, places = distinct_rows(np.concatenate((terms, further)))
            places += sum(map(len, self._counted))
            self._counted.append(counted)
            supports.append(places[: len(terms)])
            out_of.append(places[rows])
            negations.append((terms[:, 1::2] != NO_NEGATION).sum(axis=1))
            is_own.append(np.arange(len(terms)) < (0 if own is None else len(own.terms)))
        self.is_own = np.concatenate(is_own)
        """Flags the patterns of the result, which keep their order."""
        self.supports = np.concatenate(supports)
        """Where each pattern's support is among the counts."""
        sizes = np.maximum(np.concatenate(negations), 1)
        divisors = np.full(sizes.sum(), -1)
        divisors[np.repeat(np.concatenate(negations) > 0, sizes)] = np.concatenate(out_of)
        self.measures = _Measures(np.repeat(self.supports, sizes), divisors, offsets_of(sizes))

    def real_counts(self) -> Array:
        return np.append(self._copies.real_counts(self._counted), np.int32(1))

    def chance_counts(self) -> Iterator[Array]:
        total = self._shuffles
        for done, counts in enumerate(self._copies.chance_counts(self._counted), 1):
            self._control.report(f"Scoring: shuffle {done} of {total}", done, total)
            yield np.append(counts, np.int32(1))


def check_shuffleable(database: SequenceDatabase, shuffling: Shuffling) -> None:
    least = 2 if shuffling.shuffle == "plain" else 5
    if database.longest < least:
        raise InputError(
            f"The sequences are too short to shuffle: the longest has {database.longest}, "
            f"and the {shuffling.shuffle} shuffle needs {least} symbols."
        )


def scored(
    table: PatternTable,
    shuffling: Shuffling,
    threads: int | None = None,
    control: Control = UNWATCHED,
) -> PatternTable:
    result = table.result
    copies = shuffling.shuffles
    check_shuffleable(result.database, shuffling)
    if not len(table):
        nothing = np.empty(0)
        return replace(table, scores=Scores(nothing, nothing > 0, nothing, np.empty(0, np.int32)))
    control.report("Scoring", 0, copies)
    tested = _Tested(result, shuffling, threads, control)
    measures = tested.measures
    real_counts = tested.real_counts()
    real = measures.figures(real_counts)
    # Sums of differences from the real figure, which stay exactly 0 if nothing can change.
    total = np.zeros(len(real))
    squares = np.zeros(len(real))
    kept: list[Array] = []
    can_keep = real_counts.nbytes * copies <= _BYTES_KEPT
    for counts in tested.chance_counts():
        difference = measures.figures(counts) - real
        total += difference
        squares += difference**2
        if can_keep:
            kept.append(counts)
    mean = total / copies
    pooled_mean = total / (copies + 1)
    squares[squares == 0] = np.nan
    deviation = np.sqrt(np.maximum(squares - total * mean, 0) / (copies - 1))
    # With the data counted in, it and each copy are scored alike, so their ranks are fair.
    pooled_deviation = np.sqrt((squares - total * pooled_mean) / copies)
    largest = []
    for counts in kept if can_keep else tested.chance_counts():
        control.check()
        scores = measures.least((measures.figures(counts) - real - pooled_mean) / pooled_deviation)
        is_tried = tested.is_own | (counts[tested.supports] >= result.settings.minsup)
        largest.append(np.fmax.reduce(scores, where=is_tried, initial=-np.inf))
    pooled = measures.least(-pooled_mean / pooled_deviation)
    as_large = copies - np.sort(largest).searchsorted(pooled - 1e-9)
    significant = ~np.isnan(pooled) & ((1 + as_large) / (copies + 1) <= _LEVEL)
    # If all the copies agree with each other but not with the data, count the data in.
    surprise = -mean / np.where(deviation > 1e-6 * np.abs(mean), deviation, pooled_deviation) + 0.0
    # A negation that has no score is the least surprising of all.
    own = tested.is_own
    weakest = first_largest(np.nan_to_num(-surprise, nan=np.inf), measures.starts)[own]
    which = (weakest - measures.starts[:-1][own]).astype(np.int32)
    return replace(
        table, scores=Scores(surprise[weakest], significant[own], (real + mean)[weakest], which)
    )
