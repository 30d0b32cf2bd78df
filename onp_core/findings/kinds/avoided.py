"""Symbols that chance would often bring between two others, and that stay away."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.base.words import percent
from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import ScoredRule
from onp_core.findings.gaps import clock_gaps, fitted_gaps
from onp_core.findings.sampling import sample_of
from onp_core.findings.significance import divergence, needed_evidence
from onp_core.findings.smoothness import levels_of, mirror_images
from onp_core.findings.wording import share_words
from onp_core.mining.counting import counter_for
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.matching import Matcher
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.gaps import AnyGap, Gap
from onp_core.results.outcome import Outcome
from onp_core.results.sentence import distance_words, quoted
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import shuffled_copies
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule


@dataclass(frozen=True, eq=False, kw_only=True)
class Avoidance(ScoredRule):
    evidence: float

    @property
    def names(self) -> tuple[str, ...]:
        return *self.rule.pattern.symbols, *self.rule.pattern.negated


class AvoidedSymbols(Finder[Avoidance]):
    kind = "avoided"
    looks_for = "avoided symbols"
    is_against_chance = True
    describes_the_usual = True

    def why_unsuited(self, search: Search) -> str:
        return "several columns are read together" if search.given.lanes else ""

    def why_not(self, search: Search) -> str:
        if len(search.symbols) < 2:
            how_many = "only one" if len(search.symbols) else "no"
            return f"{how_many} symbol occurs {thresholds.LEAST_OCCASIONS} times"
        if len(_free_symbols(search)) < 2:
            return "this was read as a process (--sampling)"
        return ""

    def propose(self, search: Search) -> list[list[Avoidance]]:
        database, symbols = search.database, _free_symbols(search)
        sample = search.noted("Avoidances", sample_of(database, thresholds.SYMBOLS_FOR_AVOIDANCE))
        symbols = search.commonest("Avoidances", symbols, thresholds.MOST_AVOIDED_SYMBOLS)
        return _AvoidanceSearch(sample, symbols, search.in_time, search.control).groups()

    def sentence(self, scored: Avoidance, checked: Checked, outcome: Outcome | None) -> str:
        figures = f"({percent(checked.share)}); chance gives {percent(scored.chance or 0)}."
        return f"{_words(checked, '')} {share_words(checked)} {figures}"

    def brief(self, scored: Avoidance, checked: Checked, outcome: Outcome | None) -> str:
        return _words(checked, "usually " if checked.share > 0.5 else "often ").rstrip(",") + "."


def _words(checked: Checked, how_often: str) -> str:
    database, pattern = checked.database, checked.rule.pattern
    first, last = (quoted(database, symbol) for symbol in pattern.symbols)
    absent = quoted(database, pattern.negated[0])
    later = distance_words(database, pattern.gap)
    if absent == last:
        which = "next" if first == last else "first"
        return (
            f"When {first} was followed by {last} {later}, that was {how_often}the {which} {last}, "
            "with none sooner,"
        )
    further = "further " if absent == first else ""
    return f"Between {first} and {last} {later} there was {how_often}no {further}{absent}"


def _free_symbols(search: Search) -> Array:
    """That the steps of a process stay out of each other's way is no news."""
    habits = [] if search.database.is_series else search.process.firm_habits
    steps = search.database.encode({name for habit in habits for name in habit[:2]})
    return search.symbols[~np.isin(search.symbols, steps)]


class _Tally(NamedTuple):
    """For each pattern: how often its two symbols occur, and in what share the absence fails."""

    occasions: Array
    failing: Array

    def take(self, rows: Array) -> "_Tally":
        return _Tally(self.occasions[rows], self.failing[rows])


def _tally(database: SequenceDatabase, gap: AnyGap, terms: Array, control: Control) -> _Tally:
    counter = counter_for(database, MatchRules(gap, empty_gaps=True))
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
    return (real.failing <= slack * thresholds.MOST_OF_CHANCE_SHOWN * other.failing) & (
        other.failing - real.failing >= thresholds.LEAST_BELOW_CHANCE / slack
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


def _clumping(copies: list[_Tally], chance: _Tally) -> Array:
    """Neighbouring occurrences often fail together. The copies show by how much."""
    scatter = np.mean([each.occasions * (each.failing - chance.failing) ** 2 for each in copies], 0)
    return np.maximum(scatter / np.maximum(chance.failing * (1 - chance.failing), 0.01), 1)


class _AvoidanceSearch:
    def __init__(
        self, database: SequenceDatabase, symbols: Array, in_time: bool, control: Control
    ) -> None:
        self.database = database
        self.control = control
        self._symbols = symbols
        self._gaps = (
            clock_gaps(database) if in_time else fitted_gaps(thresholds.AVOIDANCE_GAPS, database)
        )
        self._needed = needed_evidence(len(symbols) ** 3 * len(self._gaps))
        self._copies = list(
            islice(shuffled_copies(database, Shuffling()), thresholds.AVOIDANCE_COPIES)
        )
        levels = None if in_time else levels_of(database)
        self._mirrors = [] if levels is None else mirror_images(database, levels)

    def groups(self) -> list[list[Avoidance]]:
        found: list[Avoidance] = []
        for done, gap in enumerate(self._gaps):
            self.control.report("Looking for symbols that stay away", done, len(self._gaps))
            found += self._avoidances(gap)
        # The most striking symbols come first, each under the gap with the most evidence.
        striking = {each.names: each.score for each in sorted(found, key=lambda one: one.score)}
        found.sort(key=lambda each: (-striking[each.names], -each.evidence))
        return self._grouped(found[: thresholds.MOST_GROUPED])

    def _candidates(self, gap: AnyGap) -> Array:
        symbols = self._symbols
        pairs = np.stack(np.meshgrid(symbols, [NO_NEGATION], symbols), axis=-1).reshape(-1, 3)
        supports = counter_for(self.database, MatchRules(gap)).count_all(pairs, self.control)
        pairs = pairs[supports >= thresholds.LEAST_OCCASIONS]
        terms = pairs.repeat(len(symbols), axis=0).astype(np.int32)
        terms[:, 1] = np.tile(symbols, len(pairs))
        return terms

    def _avoidances(self, gap: AnyGap) -> list[Avoidance]:
        terms = self._candidates(gap)

        def tally(database: SequenceDatabase) -> _Tally:
            return _tally(database, gap, terms, self.control)

        real = tally(self.database)
        pilot = _pooled(map(tally, self._copies[: thresholds.PILOT_COPIES]))
        is_kept = (real.failing >= 0) & (real.failing <= thresholds.MOST_SHOWN)
        is_kept &= _stands_out(real, pilot, thresholds.PILOT_SLACK)
        terms, real = terms[is_kept], real.take(is_kept)
        if not len(terms):
            return []
        copies = [tally(copy) for copy in self._copies[thresholds.PILOT_COPIES :]]
        chance = _pooled(copies)
        clumping = _clumping(copies, chance)
        evidence = _evidence(real, chance) / clumping
        is_kept = _stands_out(real, chance) & (evidence >= self._needed)
        if self._mirrors:
            # Only what has passed so far is tried against the mirror images.
            needed = needed_evidence(int(is_kept.sum()) * len(self._gaps) * len(self._mirrors))
            is_kept &= np.any(
                [
                    _stands_out(real, image) & (_evidence(real, image) / clumping >= needed)
                    for image in map(tally, self._mirrors)
                ],
                axis=0,
            )
        span = 1 + (gap.high or 0) if isinstance(gap, Gap) else 1
        scores = evidence / span**thresholds.LONG_GAP_DISCOUNT
        return [
            Avoidance(
                Rule(self.database.pattern_of(terms[row], gap)),
                float(scores[row]),
                1 - float(chance.failing[row]),
                evidence=float(evidence[row]),
            )
            for row in np.flatnonzero(is_kept)
        ]

    def _grouped(self, found: list[Avoidance]) -> list[list[Avoidance]]:
        """A rule joins a finding that names the same symbols or covers the same stretches."""
        groups: list[list[Avoidance]] = []
        covered: list[Array] = []
        matcher = Matcher(self.database)
        for each in found:
            self.control.check()
            starts, ends = matcher.find(each.rule.pattern, each.rule.match_rules).places.T
            for group, running in zip(groups, covered, strict=True):
                is_covered = 2 * (running[ends + 1] - running[starts]) >= ends + 1 - starts
                if each.names == group[0].names or is_covered.mean() > thresholds.MOSTLY_EXPLAINED:
                    group.append(each)
                    break
            else:
                size = self.database.size + 1
                depth = np.bincount(starts, minlength=size) - np.bincount(ends + 1, minlength=size)
                covered.append(np.append(0, np.cumsum(depth.cumsum() > 0, dtype=np.int32)))
                groups.append([each])
        return groups
