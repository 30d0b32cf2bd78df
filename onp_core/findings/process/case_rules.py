"""Steps that a case lacks altogether, or has too few of. A repeat without the step is no skip."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.allowance import allowance
from onp_core.findings.process.cases import Cases
from onp_core.findings.process.choices import alternatives, excuse_for, is_another_path, signs
from onp_core.findings.process.habits import Process
from onp_core.findings.process.skips import Skip, is_often_enough, score_of
from onp_core.findings.significance import divergence
from onp_core.mining import windows
from onp_core.model.database import Array
from onp_core.model.gaps import reaching
from onp_core.model.pattern import BY_CASE, BY_COUNT, Pattern, any_of
from onp_core.model.qualified import Excuse, qualified
from onp_core.rules.clauses import excused_by, is_cut_short
from onp_core.rules.rule import Rule


@dataclass(frozen=True, eq=False, kw_only=True)
class _Draft:
    """A rule on its way through the tests. Symbols are codes."""

    table: Cases
    anchor: int
    steps: list[int]
    by: str
    cases: Array
    """Those that it is about, so far."""
    unless: tuple[Excuse, ...] = ()

    @cached_property
    def is_miss(self) -> Array:
        counts = self.table.counts
        seen = sum(counts[self.cases, step] for step in self.steps)
        return seen < (counts[self.cases, self.anchor] if self.by == BY_COUNT else 1)

    @cached_property
    def _kept_places(self) -> tuple[Array, Array]:
        """Of the anchor and of the step, in the cases that keep it."""
        kept = self.cases[~self.is_miss]
        places = self.table.lasts if self.by == BY_COUNT else self.table.firsts
        steps = np.min([places[kept, step] for step in self.steps], axis=0)
        return places[kept, self.anchor], steps

    @cached_property
    def delays(self) -> Array:
        """From the anchor to the step, which are negative where that came first."""
        anchors, steps = self._kept_places
        return self.table.moments[steps] - self.table.moments[anchors]

    @property
    def distance(self) -> float:
        return float(np.abs(np.subtract(*self._kept_places)).mean())

    @cached_property
    def onward(self) -> bool:
        return bool(np.sign(self.delays).sum() >= 0)

    @cached_property
    def places(self) -> Array:
        """Of the occasions, as `check` has them."""
        return (self.table.lasts if self.onward else self.table.firsts)[self.cases, self.anchor]

    @cached_property
    def has(self) -> Array:
        return self.table.has[self.cases]

    def is_in_place(self, other: int) -> bool:
        """Whether the misses that have this symbol have it on the step's side of the anchor."""
        table, cases = self.table, self.cases[self.is_miss & self.has[:, other]]
        furthest, sign = (table.lasts, 1) if self.onward else (table.firsts, -1)
        own, anchors = furthest[cases, other], table.firsts[cases, self.anchor]
        delays = table.moments[own] - table.moments[anchors]
        return bool(np.mean(sign * delays >= 0) >= thresholds.ON_THE_RIGHT_SIDE)

    def without(self, is_left_out: Array) -> "_Draft":
        return replace(self, cases=self.cases[~is_left_out]) if is_left_out.any() else self


def case_skips(process: Process, step: int) -> Iterator[Skip]:
    table = process.cases
    anchors = {
        BY_CASE: _anchors_worth_trying(table, step),
        BY_COUNT: np.flatnonzero(table.is_in_balance[:, step]).tolist(),
    }
    for by in anchors:
        for anchor in anchors[by]:
            process.control.check()
            draft = _Draft(table=table, anchor=anchor, steps=[step], by=by, cases=table.having(anchor))
            if _has_its_place(draft) if by == BY_CASE else _falls_short(draft):
                yield from filter(None, [_judged(process, _without_choices(draft))])


def _anchors_worth_trying(table: Cases, step: int) -> list[int]:
    """Those that have the step most surely, most often, and nearest."""
    totals, having = table.together.diagonal(), table.together[:, step]
    misses = totals - having
    anchors = np.flatnonzero(
        (totals >= thresholds.LEAST_OCCASIONS)
        & (misses >= thresholds.LEAST_MISSES)
        & (having >= thresholds.FIRST_OF_SEVERAL * totals)
    )
    orders = misses[anchors] / totals[anchors], -having[anchors], table.distances[anchors, step]
    most = thresholds.ANCHORS_OF_A_STEP
    return np.unique([anchors[each.argsort(kind="stable")[:most]] for each in orders]).tolist()


def _has_its_place(draft: _Draft) -> bool:
    """Steps that run side by side, or are tests that both repeat, do not call for each other."""
    table, anchor, (step,) = draft.table, draft.anchor, draft.steps
    kept = draft.cases[~draft.is_miss]
    earlier, later = (draft.delays < 0).sum(), (draft.delays > 0).sum()
    repeating = min((table.counts[kept, each] > 1).mean() for each in (anchor, step))
    return bool(
        min(earlier, later) <= thresholds.SIDE_BY_SIDE * len(kept)
        and (repeating <= thresholds.USUALLY_REPEATED or table.is_in_balance[anchor, step])
    )


def _is_a_bystander(draft: _Draft, share: float) -> bool:
    """An occasional anchor, such as a change of address, may merely go with the step.

    It calls for the step if the other cases lack that far more often, or if it hardly ever comes
    without the step before it.
    """
    having = int(draft.table.has[:, draft.steps].any(axis=1).sum())
    own = int((~draft.is_miss).sum())
    if 2 * own >= having:
        return False
    elsewhere = 1 - (having - own) / (len(draft.table.database) - len(draft.cases))
    is_needed_first = not draft.onward and share <= thresholds.SELDOM_MISSED
    return not is_needed_first and elsewhere < thresholds.MISSED_ELSEWHERE * share


def _falls_short(draft: _Draft) -> bool:
    """Cases that do not have the step at all are left to the rules by case."""
    has_some = draft.table.has[draft.cases[draft.is_miss], draft.steps[0]]
    return bool(0 < len(has_some) <= 2 * has_some.sum())


def _without_choices(draft: _Draft) -> _Draft:
    """With its alternatives, and without the type of case that is excused."""
    database = draft.table.database
    wider = _with_alternatives(draft)
    unless = excuse_for(database, wider.cases, wider.is_miss)
    if not unless:
        return wider
    is_excused = excused_by(unless, database)[draft.cases]
    return _with_alternatives(replace(draft, unless=unless).without(is_excused))


def _with_alternatives(draft: _Draft) -> _Draft:
    if draft.by == BY_COUNT or draft.is_miss.all():
        return draft
    others = alternatives(draft.has, draft.is_miss, draft.is_in_place)
    return replace(draft, steps=[*draft.steps, *others]) if others else draft


def _took_another_branch(draft: _Draft) -> bool:
    """Whether most misses show where they went instead, by steps that are no plain alternatives.

    After the anchor a slight excess tells: a case is cancelled at once, and others only later.
    """
    has, is_miss = draft.has, draft.is_miss
    times = thresholds.COMMONER_ON_A_BRANCH if draft.onward else thresholds.COMMONER_INSTEAD
    instead = list(filter(draft.is_in_place, signs(has, is_miss, times).tolist()))
    return bool(has[is_miss][:, instead].any(axis=1).mean() >= thresholds.A_WHOLE_BRANCH)


def _allowances(draft: _Draft, is_decided: Array) -> tuple[dict[str, timedelta], Array] | None:
    """The clauses, and flags for the cases that are too near an edge of the log."""
    clauses, is_near = {}, np.zeros(len(draft.cases), bool)
    for name, onward in (("allowing_after", True), ("allowing_before", False)):
        waits = draft.delays if onward else -draft.delays
        waits = np.maximum(waits, 0) if onward == draft.onward else np.append(0, waits[waits > 0])
        observed = windows.observed_beyond(draft.table.database, draft.places, True, onward)
        rows = is_decided & ~(is_near & draft.is_miss)
        if not draft.is_miss[rows].any():
            return None
        span = allowance(observed[rows], draft.is_miss[rows], waits, onward and draft.onward)
        if span is None:
            return None
        if span:
            clauses[name] = span
            is_near |= observed < span // timedelta(microseconds=1)
    return clauses, is_near


def _judged(process: Process, draft: _Draft) -> Skip | None:
    table, database = draft.table, process.database
    is_miss = draft.is_miss
    if is_miss.sum() < thresholds.LEAST_MISSES or is_miss.mean() > 0.5:
        return None
    is_unseen = is_cut_short(database, draft.by, draft.onward)[draft.cases]
    clauses: dict[str, timedelta] = {}
    if process.in_time:
        if (found := _allowances(draft, ~(is_unseen & is_miss))) is None:
            return None
        clauses, is_near = found
        is_unseen = is_unseen | is_near
    is_broken = is_miss & ~is_unseen
    # Near an edge only the kept are decided, so a fair share leaves those out too.
    misses, occasions = int(is_broken.sum()), int((~is_unseen).sum())
    if not is_often_enough(misses, occasions):
        return None
    share, broken = misses / occasions, draft.cases[is_broken]
    chance, evidence = _against_chance(process, draft, share, occasions)
    if evidence < process.needed_evidence:
        return None
    seen = draft.without(is_unseen)
    if draft.by == BY_CASE and (_is_a_bystander(draft, share) or _took_another_branch(seen)):
        return None
    is_of_the_main_path = 2 * len(draft.cases) >= len(database)
    if share > thresholds.COMMON_SHARE and (not is_of_the_main_path or _are_early_exits(seen)):
        return None
    anchor, step = database.alphabet[draft.anchor], any_of(table.symbols[at] for at in draft.steps)
    ends = (None, step) if draft.onward else (step, None)
    plain = Pattern((anchor,), (), reaching(None, process.in_time), database.compact, *ends)
    return Skip(
        Rule(qualified(plain, by=draft.by, unless=draft.unless, **clauses)),
        score_of(evidence, misses, share) * (thresholds.WEIGHT_OF_A_DOUBT if draft.onward and not process.in_time else 1),
        chance,
        places=draft.places[is_broken],
        starts=database.offsets[broken],
        stops=database.offsets[broken + 1],
        out_of=occasions,
        sequences=seen.cases,
        signs=frozenset(signs(seen.has, seen.is_miss, thresholds.COMMONER_INSTEAD).tolist()),
        lacking=int(table.has[broken, draft.steps[0]].sum()) if draft.by == BY_COUNT else misses,
        distance=draft.distance,
    )


def _against_chance(
    process: Process, draft: _Draft, share: float, occasions: int
) -> tuple[float | None, float]:
    """The share that shuffled data misses, and the evidence that the step's coming is a habit."""
    if draft.by == BY_COUNT:  # chance makes two counts above 1 agree less than half the time
        return None, occasions * divergence(share, 0.5)
    table = draft.table
    shares = table.chance[draft.anchor, draft.steps] / table.together[draft.anchor, draft.anchor]
    chance = float(shares.prod())
    is_beyond_chance = share < thresholds.MOST_OF_CHANCE_MISSED * chance
    evidence = occasions * divergence(share, chance) if is_beyond_chance else 0
    # A step that repeats is in most cases by chance too, and shows its habit by its order.
    pair = table.symbols[draft.anchor], table.symbols[draft.steps[0]]
    return chance, max(evidence, process.firmness.get(pair, 0))


def _are_early_exits(draft: _Draft) -> bool:
    """Many cases that come to a usual end by another path have made a choice."""
    ends_as_usual = draft.table.ends_as_usual[draft.cases[draft.is_miss]]
    return bool(ends_as_usual.mean() >= thresholds.EARLY_EXITS) and is_another_path(
        draft.table.has[draft.cases], draft.is_miss, draft.steps
    )
