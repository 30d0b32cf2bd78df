"""How far each pattern lies above what shuffled copies of the data give."""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from onp_core import kernels
from onp_core.analysis.shuffling import Shuffling
from onp_core.analysis.table import PatternTable, Scores, positive_forms
from onp_core.control import UNWATCHED, Control
from onp_core.database import Array, SequenceDatabase, offsets_of
from onp_core.errors import InputError
from onp_core.gaps import ClockGap
from onp_core.mining.candidates import is_positive
from onp_core.mining.counting import counter_for
from onp_core.mining.miner import Miner
from onp_core.mining.result import FrequentPatterns, Level
from onp_core.mining.row_index import RowIndex

_PILOT_COPIES = 4
_LEVEL = 0.05
# How far below minsup a near miss may be, in square roots of minsup; less if they are too many.
_MARGINS = (2.5, 1.25, 0.6, 0.3)
_BYTES_KEPT = 500 * 1024**2


def shuffled_copies(database: SequenceDatabase, shuffling: Shuffling) -> Iterator[SequenceDatabase]:
    shuffle = (
        kernels.shuffle_plainly if shuffling.shuffle == "plain" else kernels.shuffle_keeping_pairs
    )
    state = np.random.SeedSequence(shuffling.seed).generate_state(1, np.uint64)
    for _ in range(shuffling.shuffles):
        codes = database.codes.copy()
        shuffle(codes, database.offsets, len(database.alphabet), state)
        yield database.reordered(codes)


class _Tested:
    """The result's patterns, then the near misses that a shuffled copy might make frequent.

    The result holds whatever was lucky in the real data. If the copies could be lucky only
    with those same patterns, noise would be called significant far more often than 5%.
    """

    def __init__(
        self, result: FrequentPatterns, shuffling: Shuffling, threads: int | None, control: Control
    ) -> None:
        self.result = result
        self.shuffling = shuffling
        self.threads = threads
        self.control = control
        self.database = result.database
        if isinstance(result.settings.rules.gap, ClockGap):
            self.database = self.database.with_ties_sorted()  # their order must change no score
        self.levels: list[Level] = []
        near = self._near_misses()
        for own, more in zip_longest(result.levels, near):
            parts = [level for level in (own, more) if level is not None]
            self.levels.append(Level(*map(np.concatenate, zip(*parts, strict=True))))
        starts = offsets_of([len(level.supports) for level in self.levels])
        self.forms = np.concatenate(
            [
                start + positive_forms(level.terms)
                for start, level in zip(starts, self.levels, strict=False)
            ]
        )
        self.is_negative = self.forms != np.arange(len(self.forms))
        self.own_rows = (
            np.arange(len(result))
            + (starts[: len(result.levels)] - result.level_starts[:-1])[result.lengths - 1]
        )

    def _near_misses(self) -> list[Level]:

        result = self.result
        settings = self.result.settings
        counter = counter_for(result.database, settings.rules, self.threads)
        longest = min(len(result.levels) + result.complete, settings.max_length or sys.maxsize)
        for margin in _MARGINS:
            minsup = max(round(settings.minsup - margin * math.sqrt(settings.minsup)), 1)
            most = len(result) + max(min(3 * len(result), 200_000), 3_000)
            lower = replace(settings, minsup=minsup, max_patterns=most, max_length=longest)
            wider = Miner(counter, lower, self.control.quiet()).run()
            self.control.check()
            if wider.complete:
                break
        # Most near misses owe that to the real data's structure, and come close in no copy.
        copies = islice(shuffled_copies(self.database, self.shuffling), _PILOT_COPIES)
        pilots = [counter_for(copy, settings.rules, self.threads) for copy in copies]
        levels = []
        for length, (terms, supports) in enumerate(wider.levels):
            keep = is_positive(terms)
            for pilot in pilots:
                keep |= pilot.count_all(terms, self.control) >= minsup
            if length < len(result.levels):
                keep &= RowIndex(result.levels[length].terms).find(terms) < 0
            levels.append(Level(terms[keep], supports[keep]))
        return levels

    def figures(self, supports: Array) -> Array:
        """Kept, steadied against small counts, or a positive pattern's support."""
        return np.where(self.is_negative, (supports + 0.5) / (supports[self.forms] + 1), supports)

    def chance_supports(self) -> Iterator[Array]:

        shuffling = self.shuffling
        for done, copy in enumerate(shuffled_copies(self.database, shuffling)):
            self.control.report(
                f"Scoring: shuffle {done + 1} of {shuffling.shuffles}", done, shuffling.shuffles
            )
            counter = counter_for(copy, self.result.settings.rules, self.threads)
            longer = [counter.count_all(level.terms, self.control) for level in self.levels[1:]]
            yield np.concatenate([self.levels[0].supports, *longer], dtype=np.int32)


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
        return replace(table, scores=Scores(np.empty(0), np.empty(0, bool), np.empty(0)))
    tested = _Tested(result, shuffling, threads, control)
    real = tested.figures(np.concatenate([level.supports for level in tested.levels]))
    # Sums of differences from the real figure, which stay exactly 0 if nothing can change.
    total = np.zeros(len(real))
    squares = np.zeros(len(real))
    kept: list[Array] = []
    can_keep = 4 * len(real) * copies <= _BYTES_KEPT
    for supports in tested.chance_supports():
        difference = tested.figures(supports) - real
        total += difference
        squares += difference**2
        if can_keep:
            kept.append(supports)
    mean = total / copies
    pooled_mean = total / (copies + 1)
    varies = squares > 0
    deviation = np.sqrt(np.maximum(squares - total * mean, 0) / (copies - 1))
    pooled_deviation = np.sqrt(np.maximum(squares - total * pooled_mean, 0) / copies)
    scale = np.divide(1, pooled_deviation, out=np.zeros(len(real)), where=varies)
    largest = []
    own = tested.own_rows
    for supports in kept if can_keep else tested.chance_supports():
        control.check()
        scores = (tested.figures(supports) - real - pooled_mean) * scale
        largest.append(
            scores.max(where=supports >= result.settings.minsup, initial=scores[own].max())
        )
    as_large = copies - np.sort(largest).searchsorted(-pooled_mean * scale - 1e-9)
    significant = varies & ((1 + as_large) / (copies + 1) <= _LEVEL)
    # If all the copies agree with each other but not with the data, count the data in.
    deviation = np.where(deviation > 1e-6 * np.abs(mean), deviation, pooled_deviation)
    surprise = np.divide(-mean, deviation, out=np.full(len(real), np.nan), where=varies) + 0.0
    return replace(table, scores=Scores(surprise[own], significant[own], (real + mean)[own]))
