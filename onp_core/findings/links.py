"""Absences that go with an outcome.

Only sequences that have the pattern's positive form are compared, and only with others of
about the same length and as many occasions: the Cochran–Mantel–Haenszel test. So the absence
gets the credit, and not the symbols around it or the size of the sequence.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.findings.absences import Family, Outlook
from onp_core.findings.avoided import clock_gaps, fitted_gaps
from onp_core.findings.finding import Kind, Lead
from onp_core.findings.timeline import Timeline
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import NO_TIME, AnyGap, ClockGap, Gap
from onp_core.model.pattern import Pattern
from onp_core.results.outcome import Outcome

MOST_SYMBOLS = 80
_FEW_SYMBOLS = 25
_SERIES_GAPS = (Gap(1, 1), Gap(1, 2), Gap(2, 2), Gap(3, 3), Gap(4, 4), Gap(3, 6), Gap(6, 12))
_EVENT_GAPS = (Gap(0, 2), Gap(1, 3), Gap(1, 8))
_LEVEL = 0.03
_LEAST_ON_A_SIDE = 10
_LENGTH_CLASSES = 40
_MOST_OCCASIONS = 4
_MANY_TOO_SHORT = 0.1
_LEAST_DIFFERENCE = 0.05
_STILL_CLEAR = 3.5
_COST_OF_A_LIMIT = 1.5
_MOST_KEPT = 300


class _Link(NamedTuple):
    strength: float
    """In standard deviations."""
    pattern: Pattern
    sequences: Array
    strata: Array
    has: Array
    span: float

    @property
    def merit(self) -> float:
        """A limit on the gap must earn its place: one of many limits is always a little lucky."""
        return self.strength - (0 if self.pattern.gap.high is None else _COST_OF_A_LIMIT)


def gaps_to_try(
    database: SequenceDatabase, symbols: int, in_time: bool, is_series: bool
) -> list[AnyGap]:
    """No limit comes first. In a series a gap is never empty, which also rules out open ends."""
    narrower: list[AnyGap]
    if in_time:
        narrower = clock_gaps(database)
    else:
        narrower = fitted_gaps(_SERIES_GAPS if is_series else _EVENT_GAPS, database)
    unlimited = ClockGap(NO_TIME, None) if in_time else Gap(int(is_series), None)
    return [unlimited, *narrower] if symbols <= _FEW_SYMBOLS else [unlimited]


def _length_classes(lengths: Array) -> Array:
    distinct = np.unique(lengths)
    if len(distinct) > _LENGTH_CLASSES:
        distinct = np.unique(
            np.quantile(lengths, np.linspace(0, 1, _LENGTH_CLASSES), method="lower")
        )
    return distinct.searchsorted(lengths)


def _deviations(has: Array, outcomes: Array, strata: Array) -> tuple[Array, Array]:
    """For each row of `has`: its standard deviations from no link, and the difference in rates."""
    order = strata.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(strata[order], prepend=-1))
    has, outcomes = has[:, order], outcomes[order]
    sizes = np.diff(firsts, append=len(order))
    rates = np.add.reduceat(outcomes, firsts, dtype=np.int64) / sizes
    having = np.add.reduceat(has, firsts, axis=1, dtype=np.int32)
    excess = np.count_nonzero(has & outcomes, axis=1) - having @ rates
    weights = having * (1 - having / sizes)
    variance = weights @ (rates * (1 - rates) * sizes / np.maximum(sizes - 1, 1))
    # Counts of a rare outcome have a long tail, which the normal curve would underrate.
    skew = (weights * (1 - 2 * having / sizes)) @ (rates * (1 - rates) * (1 - 2 * rates))
    size = np.maximum(np.abs(excess) - 0.5, 0)
    widened = (
        variance + np.maximum(skew * np.sign(excess), 0) / np.maximum(variance, 1e-9) * size / 3
    )
    return size / np.sqrt(np.maximum(widened, 1e-9)), excess / np.maximum(weights.sum(axis=1), 1e-9)


class LinkSearch:
    def __init__(
        self,
        database: SequenceDatabase,
        outcome: Outcome,
        symbols: Array,
        gaps: list[AnyGap],
        is_cut: tuple[bool, bool],
        control: Control,
    ) -> None:
        """`is_cut` says whether cases run on past the data's end, and its start."""
        self.database = database
        self.outcome = outcome
        self.control = control
        self._symbols = symbols
        self._gaps = gaps
        self._is_cut = is_cut
        self._classes = _length_classes(database.lengths)
        self._tries: Counter[bool] = Counter()

    def groups(self) -> list[list[Lead]]:
        """Best first. Each group is one finding, and then the statements that it stands for."""
        links: list[_Link] = []
        for family in self._families():
            links += self._best_of(family)
            if len(links) > 2 * _MOST_KEPT:
                links = sorted(links, key=lambda link: -link.merit)[:_MOST_KEPT]
        links.sort(key=lambda link: -link.merit)
        return self._grouped([link for link in links if self._is_significant(link)])

    def _families(self) -> Iterator[Family]:
        in_time = isinstance(self._gaps[0], ClockGap)
        onward = Timeline.of(self.database, in_time)
        backward = Timeline.mirrored(self.database, in_time)
        for done, anchor in enumerate(self._symbols.tolist()):
            self.control.report("Looking for links to the outcome", done, len(self._symbols))
            outlooks = [Outlook(each, anchor, self._symbols) for each in (onward, backward)]
            for gap in self._gaps:
                for outlook, is_cut in zip(outlooks, self._is_cut, strict=True):
                    if not gap.low and not (is_cut and gap.high is None):
                        yield from outlook.open_end(gap)
                for closer in self._symbols.tolist():
                    yield from outlooks[0].between(closer, gap)

    def _best_of(self, family: Family) -> Iterator[_Link]:
        is_known = self.outcome.is_known[family.sequences]
        sequences = family.sequences[is_known]
        has = family.has[:, is_known]
        having = has.sum(axis=1)
        is_usable = np.minimum(having, len(sequences) - having) >= _LEAST_ON_A_SIDE
        if isinstance(family.gap, ClockGap):
            is_usable &= family.absent != family.closer
        rows = np.flatnonzero(is_usable)
        if not len(rows):
            return
        self._tries[family.gap.high is None] += len(rows)
        has, having = has[rows], having[rows]
        outcomes = self.outcome.has[sequences]
        occasions = np.minimum(family.occasions[is_known], _MOST_OCCASIONS) - 1
        classes = self._classes[sequences]
        strata = classes * _MOST_OCCASIONS + occasions
        strengths, differences = _deviations(has, outcomes, strata)
        with_outcome = np.count_nonzero(has & outcomes, axis=1)
        raw = with_outcome / having - (outcomes.sum() - with_outcome) / (len(sequences) - having)
        least = min(_LEAST_DIFFERENCE, min(outcomes.mean(), 1 - outcomes.mean()) / 2)
        is_large = (np.minimum(np.abs(raw), np.abs(differences)) >= least) & (raw * differences > 0)
        own_strata = dict.fromkeys(np.flatnonzero(is_large).tolist(), strata)
        for row in np.flatnonzero(np.abs(raw) >= least).tolist():
            # The skip itself can make a case shorter than all that have the step. Such a case is
            # compared with the shortest of those.
            shortest = classes[~has[row]].min()
            if np.mean(classes[has[row]] < shortest) >= _MANY_TOO_SHORT:
                own_strata[row] = np.maximum(classes, shortest) * _MOST_OCCASIONS + occasions
                strengths[row] = _deviations(has[row : row + 1], outcomes, own_strata[row])[0][0]
        for row in sorted(own_strata, key=lambda row: -strengths[row])[:2]:
            if strengths[row] >= _STILL_CLEAR:
                pattern = family.pattern(self.database, int(rows[row]))
                yield _Link(
                    float(strengths[row]),
                    pattern,
                    sequences,
                    own_strata[row],
                    has[row].copy(),
                    family.span,
                )

    def _is_significant(self, link: _Link) -> bool:
        """Patterns with no limit are few and plain, so they get half of the level to themselves."""
        tries = self._tries[link.pattern.gap.high is None]
        return math.erfc(link.strength / math.sqrt(2)) * tries <= _LEVEL / len(self._tries)

    def _grouped(self, links: list[_Link]) -> list[list[Lead]]:
        groups: list[list[_Link]] = []
        shown: list[Array] = []
        for link in links:
            self.control.check()
            own = link.sequences[link.has]
            overlaps = [flags[own].mean() for flags in shown]
            if overlaps and max(overlaps) > 0.5:
                groups[int(np.argmax(overlaps))].append(link)
            elif self._adds_to(link, shown):
                groups.append([link])
                shown.append(np.zeros(len(self.database), bool))
                shown[-1][own] = True
        return [
            [Lead(Kind.OUTCOME, link.pattern, None) for link in _plainest_first(group)]
            for group in groups
        ]

    def _adds_to(self, link: _Link, shown: list[Array]) -> bool:
        """Whether the link is still clear among sequences that agree in the findings above."""
        strata = link.strata
        for flags in shown[:20]:
            strata = 2 * strata + flags[link.sequences]
        outcomes = self.outcome.has[link.sequences]
        return bool(_deviations(link.has[None], outcomes, strata)[0][0] >= _STILL_CLEAR)


def _plainest_first(group: list[_Link]) -> list[_Link]:
    """Of statements about the very same cases, the one with the nearest neighbours is shown."""
    best = group[0]
    cases = best.sequences[best.has]

    def is_same(link: _Link) -> bool:
        differing = len(np.setxor1d(cases, link.sequences[link.has], assume_unique=True))
        return differing <= 0.02 * len(cases) and link.strength >= 0.8 * best.strength

    shown = min(
        filter(is_same, group),
        key=lambda link: (link.pattern.has_open_end, link.pattern.gap.high is not None, link.span),
    )
    return [shown, *(link for link in group if link is not shown)]
