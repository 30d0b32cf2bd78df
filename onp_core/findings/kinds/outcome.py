"""Absences that go with an outcome.

Only sequences that have the pattern's positive form are compared, and only with others of
about the same length and as many occasions: the Cochran–Mantel–Haenszel test. So the absence
gets the credit, and not the symbols around it or the size of the sequence.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from onp_core.base.words import percent
from onp_core.findings import thresholds
from onp_core.findings.absences import Family, Outlook
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import ScoredRule
from onp_core.findings.gaps import clock_gaps, fitted_gaps
from onp_core.findings.process.cut_edges import looks_cut
from onp_core.findings.sampling import sequences_drawn
from onp_core.findings.significance import count_distinct
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array
from onp_core.model.gaps import NO_TIME, AnyGap, ClockGap, Gap, reaching
from onp_core.results.outcome import Outcome
from onp_core.results.sentence import distance_words, quoted
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.waits import Lookout


@dataclass(frozen=True, eq=False, kw_only=True)
class Link(ScoredRule):
    strength: float
    """In standard deviations."""
    sequences: Array
    strata: Array
    has: Array
    span: float

    @property
    def is_limited(self) -> bool:
        return self.rule.pattern.gap.high is not None


class OutcomeLinks(Finder[Link]):
    kind = "outcome"
    looks_for = "links to an outcome"
    needs_outcome = True

    def propose(self, search: Search) -> list[list[Link]]:
        return _LinkSearch(search).groups()

    def sentence(self, scored: Link, checked: Checked, outcome: Outcome | None) -> str:
        assert outcome is not None
        having, otherwise = (
            f"{percent(each.share)} ({each.cases:,} of {each.total:,})"
            for each in checked.rates(outcome)
        )
        brief = self.brief(scored, checked, outcome).removesuffix(".")
        pattern = checked.rule.pattern
        which = (
            f"with {quoted(checked.database, pattern.negated[0])}" if pattern.by else "otherwise"
        )
        return f"{brief}: {having}, against {otherwise} {which}."

    def brief(self, scored: Link, checked: Checked, outcome: Outcome | None) -> str:
        assert outcome is not None
        having, otherwise = checked.rates(outcome)
        how = "more common" if having.share > otherwise.share else "rarer"
        return f"{outcome.subject} is {how} {_absence_words(checked)}."


def _absence_words(checked: Checked) -> str:
    database, pattern = checked.database, checked.rule.pattern
    first, last = (quoted(database, pattern.symbols[at]) for at in (0, -1))
    further = "further " if pattern.negated[0] in pattern.symbols else ""
    absent = f"no {further}{quoted(database, pattern.negated[0])}"
    if pattern.by:
        return f"in {database.noun}s with {first} but {absent}"
    when = distance_words(database, pattern.gap, onward=pattern.before is None)
    if not pattern.has_open_end:
        last = "another" if last == first else last
        return f"with {absent} between {first} and {last} {when}".rstrip()
    anchors = database.sequence_at(database.places_of(pattern.symbols[0]))
    repeats = not when and count_distinct(anchors) < len(anchors)
    if pattern.after is not None:
        return f"when {'the last ' * repeats}{first} is followed by {absent} {when}".rstrip()
    return f"when {'the first ' * repeats}{first} comes with {absent} {when or 'before it'}"


def _gaps_to_try(search: Search, symbols: int) -> list[AnyGap]:
    """No limit comes first. In a series a gap is never empty, which also rules out open ends."""
    database = search.database
    if search.in_time:
        gaps = [ClockGap(NO_TIME, None), *clock_gaps(database)]
    else:
        narrower = thresholds.SERIES_LINK_GAPS if database.is_series else thresholds.LINK_GAPS
        gaps = [Gap(int(database.is_series), None), *fitted_gaps(narrower, database)]
    return gaps if symbols <= thresholds.FEW_LINK_SYMBOLS else gaps[:1]


def _length_classes(lengths: Array) -> Array:
    distinct = np.unique(lengths)
    if len(distinct) > thresholds.LENGTH_CLASSES:
        distinct = np.unique(
            np.quantile(lengths, np.linspace(0, 1, thresholds.LENGTH_CLASSES), method="lower")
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


class _LinkSearch:
    def __init__(self, search: Search) -> None:
        database, outcome = search.database, search.outcome
        assert outcome is not None
        codes = search.commonest("Links", search.symbols, thresholds.MOST_LINK_SYMBOLS)
        self._symbols = [database.alphabet[code] for code in codes]
        self._gaps = _gaps_to_try(search, len(codes))
        affordable = thresholds.WORK_FOR_LINKS // (len(codes) ** 2 * len(self._gaps))
        if database.size > (most := min(affordable, thresholds.SYMBOLS_FOR_LINKS)):
            is_drawn = sequences_drawn(database, most)
            database = search.noted("Links", database.beginnings(is_drawn.repeat(database.lengths)))
            outcome = outcome.among(is_drawn)
        self.database = database
        self.outcome = outcome
        self.control = search.control
        self._in_time = search.in_time
        is_process = not database.is_series and bool(search.process.firm_habits)
        self._is_cut = [is_process and looks_cut(search.process, each) for each in (True, False)]
        self._classes = _length_classes(database.lengths)
        self._tries: Counter[bool] = Counter()

    def groups(self) -> list[list[Link]]:
        links: list[Link] = []
        for family in self._families():
            links += self._best_of(family)
            if len(links) > 2 * thresholds.MOST_GROUPED:
                links = sorted(links, key=lambda link: -link.score)[: thresholds.MOST_GROUPED]
        links.sort(key=lambda link: -link.score)
        return self._grouped([link for link in links if self._is_significant(link)])

    def _families(self) -> Iterator[Family]:
        matcher = Matcher(self.database)
        for done, anchor in enumerate(self._symbols):
            self.control.report("Looking for links to the outcome", done, len(self._symbols))
            outlooks = [
                Outlook(Lookout(matcher, anchor, self._in_time, onward), self._symbols)
                for onward in (True, False)
            ]
            if not any(self._is_cut):
                yield from outlooks[0].nowhere(reaching(None, self._in_time))
            for gap in self._gaps:
                for outlook, is_cut in zip(outlooks, self._is_cut, strict=True):
                    if not gap.low and not (is_cut and gap.high is None):
                        yield from outlook.open_end(gap)
                for closer in self._symbols:
                    yield from outlooks[0].between(closer, gap)

    def _best_of(self, family: Family) -> Iterator[Link]:
        is_known = self.outcome.is_known[family.sequences]
        sequences = family.sequences[is_known]
        has = family.has[:, is_known]
        having = has.sum(axis=1)
        is_usable = np.minimum(having, len(sequences) - having) >= thresholds.LEAST_ON_A_SIDE
        if isinstance(family.gap, ClockGap):
            is_usable &= np.array([name != family.closer for name in family.absent], bool)
        rows = np.flatnonzero(is_usable)
        if not len(rows):
            return
        self._tries[family.gap.high is None] += len(rows)
        has, having = has[rows], having[rows]
        outcomes = self.outcome.has[sequences]
        occasions = np.minimum(family.occasions[is_known], thresholds.OCCASION_CLASSES) - 1
        classes = self._classes[sequences]
        strata = classes * thresholds.OCCASION_CLASSES + occasions
        strengths, differences = _deviations(has, outcomes, strata)
        with_outcome = np.count_nonzero(has & outcomes, axis=1)
        raw = with_outcome / having - (outcomes.sum() - with_outcome) / (len(sequences) - having)
        least = min(thresholds.LEAST_LINK, min(outcomes.mean(), 1 - outcomes.mean()) / 2)
        is_large = (np.minimum(np.abs(raw), np.abs(differences)) >= least) & (raw * differences > 0)
        own_strata = dict.fromkeys(np.flatnonzero(is_large).tolist(), strata)
        for row in np.flatnonzero(np.abs(raw) >= least).tolist():
            # The skip itself can make a case shorter than all that have the step. Such a case is
            # compared with the shortest of those.
            shortest = classes[~has[row]].min()
            if np.mean(classes[has[row]] < shortest) >= thresholds.MANY_TOO_SHORT:
                own_strata[row] = (
                    np.maximum(classes, shortest) * thresholds.OCCASION_CLASSES + occasions
                )
                strengths[row] = _deviations(has[row : row + 1], outcomes, own_strata[row])[0][0]
        for row in sorted(own_strata, key=lambda row: -strengths[row])[:2]:
            if strengths[row] >= thresholds.STILL_CLEAR:
                strength = float(strengths[row])
                # Any symbol can stand beside a whole case's absence, so one may be just lucky.
                is_plain = family.gap.high is None and not family.is_by_case
                yield Link(
                    Rule(family.pattern(int(rows[row]), self.database.compact)),
                    strength - (0 if is_plain else thresholds.COST_OF_A_LIMIT),
                    strength=strength,
                    sequences=sequences,
                    strata=own_strata[row],
                    has=has[row].copy(),
                    span=family.span,
                )

    def _is_significant(self, link: Link) -> bool:
        """Patterns with no limit are few and plain, so they get half of the level to themselves."""
        tries = self._tries[not link.is_limited]
        return math.erfc(link.strength / math.sqrt(2)) * tries <= thresholds.LINK_LEVEL / len(
            self._tries
        )

    def _grouped(self, links: list[Link]) -> list[list[Link]]:
        groups: list[list[Link]] = []
        shown: list[Array] = []
        for link in links:
            self.control.check()
            own = link.sequences[link.has]
            overlaps = [flags[own].mean() for flags in shown]
            if overlaps and max(overlaps) > thresholds.MOSTLY_EXPLAINED:
                groups[int(np.argmax(overlaps))].append(link)
            elif self._adds_to(link, shown):
                groups.append([link])
                shown.append(np.zeros(len(self.database), bool))
                shown[-1][own] = True
        return list(map(_plainest_first, groups))

    def _adds_to(self, link: Link, shown: list[Array]) -> bool:
        """Whether the link is still clear among sequences that agree in the findings above."""
        strata = link.strata
        for flags in shown[:20]:
            strata = 2 * strata + flags[link.sequences]
        outcomes = self.outcome.has[link.sequences]
        return bool(_deviations(link.has[None], outcomes, strata)[0][0] >= thresholds.STILL_CLEAR)


def _plainest_first(group: list[Link]) -> list[Link]:
    """Of rules about the very same cases, the one with the nearest neighbours is shown."""
    cases = group[0].sequences[group[0].has]
    shown = min(
        (link for link in group if np.array_equal(link.sequences[link.has], cases)),
        key=lambda link: (link.rule.pattern.has_open_end, link.is_limited, link.span),
    )
    return [shown, *(link for link in group if link is not shown)]
