"""The rules of a process that hold in nearly every case, without those that others imply."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.learning.implied import Implications
from onp_core.findings.learning.patience import (
    deadline_for,
    finest_wait,
    late_share,
    waits_on_one_side,
)
from onp_core.findings.process.case_choices import without_choices
from onp_core.findings.process.draft import Draft
from onp_core.findings.process.habits import Process, nearest
from onp_core.findings.significance import needed_evidence
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND, reaching
from onp_core.model.pattern import BY_CASE, BY_COUNT, Pattern, any_of, names_in, open_ended
from onp_core.model.qualified import Excuse, qualified
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule
from onp_core.rules.waits import NEVER

_ONWARD, _BACK = "onward", "back"
_IN_TURN = (_ONWARD, _BACK, BY_COUNT, BY_CASE)  # each of the others implies the last
_NEARLY_ALL = 0.9


class Candidate(NamedTuple):
    rule: Rule
    support: int
    """How many cases or runs have its anchor."""
    lacking: int
    """On how many occasions the step did not come at all."""
    late: float = 0
    """The share of new occasions on which it will be late, going by the tail of the waits."""


class _Claim(NamedTuple):
    anchor: str
    step: str
    relation: str
    unless: tuple[Excuse, ...] = ()

    @property
    def steps(self) -> tuple[str, ...]:
        return names_in(self.step)


def least_cases(support: int, database: SequenceDatabase) -> int:
    """However much support a rule needs, a step of nearly every case has enough."""
    nearly_all = int(_NEARLY_ALL * len(database))
    return min(support, max(nearly_all, thresholds.LEAST_OCCASIONS))


class StepSearch:
    def __init__(self, process: Process, least: int) -> None:
        """`least` is the support that a rule needs."""
        self._process, self._table = process, process.cases
        self._least, self._least_runs = least_cases(least, process.database), least
        self._database = process.database
        self._totals = self._table.together.diagonal()
        self._finest = finest_wait(process)
        self._unlimited = reaching(None, process.in_time)
        self._implied = {relation: Implications() for relation in _IN_TURN}
        self.has_exceptions = False
        """Whether a few cases break a rule that all others keep. Then new data will have some."""

    def candidates(self, watched: Iterable[str] = ()) -> list[Candidate]:
        """`watched` are steps that other rules expect already."""
        keeping = self._cases_keeping()
        found: dict[_Claim, Candidate] = {}
        for relation in _IN_TURN:
            for claim in self._pairs(relation, keeping[relation]):
                self._try(claim, found)
        for claim in self._with_choices():
            self._try(claim, found)
        self.has_exceptions = any(each.lacking for each in found.values())
        firm = {
            claim: each
            for claim, each in found.items()
            if not each.lacking
            and not self._implied[claim.relation].is_needless(claim.anchor, claim.step)
        }
        wandering = self._wandering(keeping)
        settled = {name for claim in firm if claim.anchor not in wandering for name in claim.steps}
        firm = {
            claim: each
            for claim, each in firm.items()
            if claim.anchor not in wandering or settled.isdisjoint(claim.steps)
        }
        # A rule with a few misses is kept only for a step that nothing else watches over.
        watched = {*watched, *(name for claim in firm for name in claim.steps)}
        for claim, each in sorted(found.items(), key=lambda it: it[1].lacking / it[1].support):
            if each.lacking and not watched.issuperset(claim.steps):
                firm[claim] = each
                watched.update(claim.steps)
        return [*map(self._plainest, firm, firm.values()), *self._of_runs()]

    def _cases_keeping(self) -> dict[str, Array]:
        """For each relation and each two symbols, how many of the first's cases have it."""
        table, size = self._table, len(self._table.symbols)
        keeping = {relation: np.zeros((size, size), np.int64) for relation in _IN_TURN}
        keeping[BY_CASE] = table.together
        for anchor in np.flatnonzero(self._totals >= self._least).tolist():
            self._process.control.check()
            cases = table.having(anchor)
            has, counts = table.has[cases], table.counts[cases]
            lasts = table.moments[table.lasts[cases]]
            firsts = table.moments[table.firsts[cases].clip(max=self._database.size - 1)]
            keeping[_ONWARD][anchor] = (has & (lasts >= lasts[:, [anchor]])).sum(axis=0)
            keeping[_BACK][anchor] = (has & (firsts <= firsts[:, [anchor]])).sum(axis=0)
            repeating = counts[counts[:, anchor] > 1]
            if len(repeating) >= self._least:
                equal = (repeating == repeating[:, [anchor]]).mean(axis=0)
                as_often = (counts >= counts[:, [anchor]]).sum(axis=0)
                keeping[BY_COUNT][anchor] = as_often * (equal >= thresholds.MOSTLY_EQUAL)
        return keeping

    def _wandering(self, keeping: dict[str, Array]) -> set[str]:
        """Occasional symbols, such as a note, that come on both sides of most of the usual steps.

        What comes after one is an accident, so it is no anchor for a step that has a better one.
        """
        together, totals = self._table.together, self._totals
        is_usual = together >= thresholds.BALANCED * totals[:, None]
        is_usual &= totals > totals[:, None]
        swaps = together - np.maximum(keeping[_ONWARD], keeping[_BACK])
        passed = (is_usual & (swaps > thresholds.FEW_MISSED * together)).sum(axis=1)
        codes = np.flatnonzero(2 * passed >= is_usual.sum(axis=1).clip(min=1))
        return {self._table.symbols[code] for code in codes}

    def _pairs(self, relation: str, keeping: Array) -> Iterator[_Claim]:
        """The nearest first, so that a chain of them implies the others."""
        table, totals = self._table, self._totals[:, None]
        # With times, the cases at the edges of the log may lack a step without breaking a rule.
        may_lack = totals // 2 if self._process.in_time else thresholds.LEAST_MISSES - 1
        is_likely = (totals >= self._least) & (keeping >= totals - may_lack)
        if relation in (_ONWARD, _BACK):
            is_likely &= table.together - keeping < thresholds.LEAST_MISSES
        np.fill_diagonal(is_likely, False)
        needed = needed_evidence(int((totals >= self._least).sum()) * len(table.symbols))
        anchors, steps = np.nonzero(is_likely)
        for at in table.distances[anchors, steps].argsort(kind="stable").tolist():
            pair = table.symbols[anchors[at]], table.symbols[steps[at]]
            is_no_chance = table.chance[anchors[at], steps[at]] >= needed
            if is_no_chance or relation == BY_COUNT or pair in self._process.firmness:
                yield _Claim(*pair, relation)

    def _with_choices(self) -> Iterator[_Claim]:
        """Where a step has alternatives, or some types of case go without it."""
        table, totals = self._table, self._totals
        is_usual = table.together >= thresholds.FIRST_OF_SEVERAL * totals[:, None]
        is_open = is_usual & (totals[:, None] - table.together >= thresholds.LEAST_MISSES)
        claims: dict[_Claim, float] = {}
        for anchor in np.flatnonzero(totals >= self._least).tolist():
            steps = np.flatnonzero(is_open[anchor])
            near = steps[table.distances[anchor, steps].argsort(kind="stable")]
            for step in near[: thresholds.ANCHORS_OF_A_STEP].tolist():
                self._process.control.check()
                draft = without_choices(Draft(table, BY_CASE, anchor, [step], table.having(anchor)))
                is_wider = (draft.steps[1:] or draft.unless) and len(draft.cases) >= self._least
                if is_wider and not draft.is_miss.all():
                    term = any_of(table.symbols[code] for code in draft.steps)
                    relation = _ONWARD if draft.onward else _BACK
                    claim = _Claim(table.symbols[anchor], term, relation, draft.unless)
                    claims.setdefault(claim, draft.distance)
        yield from sorted(claims, key=claims.__getitem__)

    def _try(self, claim: _Claim, found: dict[_Claim, Candidate]) -> None:
        implied = self._implied[claim.relation]
        if any(implied.has(claim.anchor, each) for each in (claim.step, *claim.steps)):
            return
        self._process.control.check()
        if (candidate := self._candidate(claim)) is None:
            return
        found[claim] = candidate
        if not candidate.lacking:
            for relation in {claim.relation, BY_CASE}:
                self._implied[relation].add(claim.anchor, claim.step)

    def _candidate(self, claim: _Claim, is_of_runs: bool = False) -> Candidate | None:
        """Without times, a case is taken to be whole, and only a run needs a deadline."""
        process, (anchor, step, relation, unless) = self._process, claim
        by = relation if relation in (BY_CASE, BY_COUNT) else ""
        lookout = process.lookout(anchor, relation != _BACK)
        waits = lookout.waits_for(step).lengths
        gap, clauses, deadline = self._unlimited, {}, 0
        if by and process.in_time:
            later, earlier = (self._allowance(claim, onward) for onward in (True, False))
            clauses = {"allowing_after": later, "allowing_before": earlier}
            deadline = max(later, earlier) // MICROSECOND
        elif process.in_time or is_of_runs:
            if not (deadline := deadline_for(waits, process.deadlines, self._finest)):
                return None
            if relation == _ONWARD:
                gap = reaching(deadline, process.in_time)
            else:
                clauses = {"allowing_before": deadline * MICROSECOND}
        plain = open_ended(anchor, step, relation != _BACK, gap, self._database.compact)
        found = check(Rule(qualified(plain, by=by, unless=unless, **clauses)), process.matcher)
        if found.undecided and np.sum(lookout.observed >= deadline) < self._least:
            return None  # the log is too short to show that the step always comes
        is_late = waits[lookout.places.searchsorted(found.misses.starts)] != NEVER
        lacking = found.broken if by else int(np.sum(~is_late))
        if lacking >= thresholds.LEAST_MISSES or found.share > thresholds.FEW_MISSED:
            return None
        support = self._support(found)
        if support < (self._least_runs if is_of_runs else 1):
            return None
        late = late_share(waits, deadline) if deadline and relation == _ONWARD else 0
        return Candidate(found.rule, support, lacking, late)

    def _support(self, found: Checked) -> int:
        """The runs of one case are alike, so where there are enough cases, those count."""
        is_by_case = len(self._database) >= self._least_runs
        return len(np.unique(found.kept.sequences)) if is_by_case else len(found.kept)

    def _allowance(self, claim: _Claim, onward: bool) -> timedelta:
        waits = waits_on_one_side(self._process, claim.anchor, claim.step, onward, claim.relation)
        return deadline_for(waits, self._process.deadlines, self._finest) * MICROSECOND

    def _between(self, first: str, claim: _Claim) -> Candidate | None:
        """Its step, expected between `first` and its anchor, if that always holds."""
        symbols, compact = (first, claim.anchor), self._database.compact
        pattern = Pattern(symbols, (claim.step,), self._unlimited, compact)
        found = check(Rule(qualified(pattern, unless=claim.unless)), self._process.matcher)
        return None if found.broken else Candidate(found.rule, self._support(found), 0)

    def _plainest(self, claim: _Claim, candidate: Candidate) -> Candidate:
        """A case that has its opening step did not begin before the data, however new it is."""
        if claim.relation != _BACK or not self._process.in_time:
            return candidate
        back = self._implied[_BACK]
        before = set.intersection(*(back.reached_from(name) for name in claim.steps))
        openers = [name for name in self._table.symbols if name in before - {claim.anchor}]
        opener = min(openers, key=lambda name: len(back.reached_from(name)), default=None)
        between = opener and self._between(opener, claim)
        if between and between.support >= thresholds.SAME_MISSES * candidate.support:
            return between._replace(support=candidate.support)
        return candidate

    def _of_runs(self) -> Iterator[Candidate]:
        """Where a sequence holds many runs, each step is tied to its nearest neighbours."""
        counts, names = self._database.counts[: len(self._totals)], self._table.symbols
        is_of_runs = (counts >= self._least_runs) & (
            (self._totals < thresholds.LEAST_OCCASIONS)
            | (counts >= thresholds.RUNS_A_CASE * self._totals)
        )
        anchors = {names[code] for code in np.flatnonzero(is_of_runs & (counts > self._totals))}
        habits = [each for each in self._process.firm_habits if each.anchor in anchors]
        pairs = {(each.anchor, each.step, each.onward) for each in self._process.firm_habits}
        # A note is always followed by some step too, but that step does not look back to it.
        habits = [each for each in habits if (each.step, each.anchor, not each.onward) in pairs]
        for step in dict.fromkeys(each.step for each in habits):
            self._process.control.check()
            earlier, later = (
                nearest(each for each in habits if each.step == step and each.onward == onward)
                for onward in (True, False)
            )
            in_time = (
                self._candidate(_Claim(each.anchor, step, _ONWARD), True) for each in earlier
            )
            if (due := next(filter(None, in_time), None)) is None:
                continue
            yield due
            first = due.rule.pattern.symbols[0]
            closers = (_Claim(each.anchor, step, _BACK) for each in later if each.anchor != first)
            between = next(filter(None, (self._between(first, each) for each in closers)), None)
            if between and between.support >= self._least_runs:
                yield between
