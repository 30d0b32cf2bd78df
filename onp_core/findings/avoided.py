"""Symbols that chance would often bring between two others, and that stay away."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.findings.evidence import LEAST_OCCASIONS, divergence, needed_evidence
from onp_core.findings.finding import Kind, Lead, rules_of
from onp_core.findings.smoothness import fine_shuffles, mirror_images
from onp_core.mining.counting import counter_for
from onp_core.mining.matching import find_occurrences
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.gaps import NO_TIME, AnyGap, ClockGap, Gap, round_span
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import shuffled_copies

MOST_SYMBOLS = 20
_GAPS = (*(Gap(width, width) for width in (1, 2, 3, 4, 5, 6, 8)), Gap(1, 3), Gap(3, 6), Gap(6, 12))
_PILOT_COPIES = 2
_COPIES = 19
_FINE_COPIES = 3
_MOST_OF_CHANCE = 0.6
_LEAST_DIFFERENCE = 0.05
_MOST_FAILING = 0.4
_MOST_GROUPED = 400


class _Tally(NamedTuple):
    """For each pattern: how often its two symbols occur, and in what share the absence fails."""

    occasions: Array
    failing: Array

    def take(self, rows: Array) -> "_Tally":
        return _Tally(self.occasions[rows], self.failing[rows])


class _Scored(NamedTuple):
    evidence: float
    score: float
    lead: Lead


def _names(lead: Lead) -> tuple[str, ...]:
    return *lead.pattern.symbols, *lead.pattern.negated


def _tally(database: SequenceDatabase, gap: AnyGap, terms: Array, control: Control) -> _Tally:
    counter = counter_for(database, rules_of(gap))
    _, firsts, forms = np.unique(
        terms[:, 0] * np.int64(len(database.alphabet)) + terms[:, 2], True, True
    )
    pairs = terms[firsts]
    pairs[:, 1] = NO_NEGATION
    occasions = counter.count_all(pairs, control)[forms]
    held = counter.count_all(terms, control)
    return _Tally(occasions, np.where(occasions > 0, 1 - held / np.maximum(occasions, 1), 0))


def _pooled(tallies: Iterable[_Tally]) -> _Tally:
    occasions, failing = (np.array(part) for part in zip(*tallies, strict=True))
    total = occasions.sum(axis=0)
    return _Tally(total, (occasions * failing).sum(axis=0) / np.maximum(total, 1))


def _stands_out(real: _Tally, other: _Tally, slack: float = 1.0) -> Array:
    return (real.failing <= slack * _MOST_OF_CHANCE * other.failing) & (
        other.failing - real.failing >= _LEAST_DIFFERENCE / slack
    )


def _evidence(real: _Tally, other: _Tally) -> Array:
    """That the two rates differ, when both were counted and neither is known for sure."""
    total = np.maximum(real.occasions + other.occasions, 1)
    shared = (real.occasions * real.failing + other.occasions * other.failing) / total
    first, second = (
        each.occasions * np.array(list(map(divergence, each.failing.clip(0), shared)))
        for each in (real, other)
    )
    return first + second


def fitted_gaps(gaps: Iterable[Gap], database: SequenceDatabase) -> list[AnyGap]:
    """None is wider than the longest sequence allows."""
    widest = database.longest - 2
    return list(
        dict.fromkeys(Gap(low, min(high or widest, widest)) for low, high in gaps if low <= widest)
    )


def clock_gaps(database: SequenceDatabase) -> list[AnyGap]:
    waits = np.delete(np.diff(database.micros), database.offsets[1:-1] - 1)
    waits = waits[waits > 0]
    if not len(waits):
        return []
    spans = {round_span(events * float(np.median(waits))) for events in (2, 4, 8)}
    return [ClockGap(NO_TIME, span) for span in sorted(spans)]


class AvoidanceSearch:
    def __init__(
        self,
        database: SequenceDatabase,
        symbols: Array,
        in_time: bool,
        is_series: bool,
        control: Control,
    ) -> None:
        self.database = database
        self.control = control
        self._symbols = symbols
        self._gaps = clock_gaps(database) if in_time else fitted_gaps(_GAPS, database)
        self._needed = needed_evidence(len(symbols) ** 3 * len(self._gaps))
        self._copies = list(islice(shuffled_copies(database, Shuffling()), _COPIES))
        self._mirrors = mirror_images(database) if is_series else []
        self._fine = list(fine_shuffles(database, _FINE_COPIES)) if is_series else []

    def groups(self) -> list[list[Lead]]:
        """Best first. Each group is one finding, and then the statements that it stands for."""
        scored: list[_Scored] = []
        for done, gap in enumerate(self._gaps):
            self.control.report("Looking for symbols that stay away", done, len(self._gaps))
            scored += self._leads(gap)
        # The most striking symbols come first, each under the gap with the most evidence.
        striking = {_names(each.lead): each.score for each in sorted(scored, key=lambda s: s.score)}
        scored.sort(key=lambda each: (-striking[_names(each.lead)], -each.evidence))
        return self._grouped([each.lead for each in scored[:_MOST_GROUPED]])

    def _candidates(self, gap: AnyGap) -> Array:
        symbols = self._symbols
        pairs = np.stack(np.meshgrid(symbols, [NO_NEGATION], symbols), axis=-1).reshape(-1, 3)
        supports = counter_for(self.database, rules_of(gap)).count_all(pairs, self.control)
        pairs = pairs[supports >= LEAST_OCCASIONS]
        terms = pairs.repeat(len(symbols), axis=0).astype(np.int32)
        terms[:, 1] = np.tile(symbols, len(pairs))
        return terms

    def _leads(self, gap: AnyGap) -> list[_Scored]:
        terms = self._candidates(gap)

        def tally(database: SequenceDatabase) -> _Tally:
            return _tally(database, gap, terms, self.control)

        real = tally(self.database)
        pilot = _pooled(map(tally, self._copies[:_PILOT_COPIES]))
        is_kept = (real.failing >= 0) & (real.failing <= _MOST_FAILING)
        is_kept &= _stands_out(real, pilot, slack=1.25)
        terms, real = terms[is_kept], real.take(is_kept)
        if not len(terms):
            return []
        copies = [tally(copy) for copy in self._copies[_PILOT_COPIES:]]
        chance = _pooled(copies)
        # Neighbouring occurrences often fail together. The copies show by how much.
        scatter = np.mean(
            [each.occasions * (each.failing - chance.failing) ** 2 for each in copies], 0
        )
        clumping = np.maximum(scatter / np.maximum(chance.failing * (1 - chance.failing), 0.01), 1)
        evidence = _evidence(real, chance) / clumping
        is_kept = _stands_out(real, chance) & (evidence >= self._needed)
        if self._mirrors:
            fine = _pooled(map(tally, self._fine))
            is_kept &= _stands_out(real, fine, slack=1.1)
            is_kept &= np.any(
                [
                    _stands_out(real, image)
                    & (_evidence(real, image) / clumping >= self._needed_in_mirror(is_kept))
                    for image in map(tally, self._mirrors)
                ],
                axis=0,
            )
        # Mere frequency counts for less than in the test, or weekdays would crowd out weekends.
        scores = evidence / real.occasions ** (1 / 3)
        if isinstance(gap, Gap):
            scores /= (1 + (gap.high or 0)) ** 0.75  # over a long gap, many an absence is trivial
        return [
            _Scored(
                float(evidence[row]),
                float(scores[row]),
                Lead(
                    Kind.AVOIDED,
                    self.database.pattern_of(terms[row], gap),
                    1 - float(chance.failing[row]),
                ),
            )
            for row in np.flatnonzero(is_kept)
        ]

    def _needed_in_mirror(self, is_kept: Array) -> float:
        """Only what has passed so far is tried against the mirror images."""
        return needed_evidence(int(is_kept.sum()) * len(self._gaps) * len(self._mirrors)) - 2

    def _grouped(self, leads: list[Lead]) -> list[list[Lead]]:
        """A statement joins a finding that names the same symbols or covers the same stretches."""
        groups: list[list[Lead]] = []
        covered: list[Array] = []
        for lead in leads:
            self.control.check()
            pattern = lead.pattern
            starts, ends = find_occurrences(self.database, pattern, rules_of(pattern.gap)).places.T
            for group, running in zip(groups, covered, strict=True):
                is_covered = 2 * (running[ends + 1] - running[starts]) >= ends + 1 - starts
                if _names(lead) == _names(group[0]) or is_covered.mean() > 0.5:
                    group.append(lead)
                    break
            else:
                size = self.database.size + 1
                depth = np.bincount(starts, minlength=size) - np.bincount(ends + 1, minlength=size)
                covered.append(np.append(0, np.cumsum(depth.cumsum() > 0, dtype=np.int32)))
                groups.append([lead])
        return groups
