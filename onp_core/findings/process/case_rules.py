"""Steps that a case lacks altogether, or has too few of. A repeat without the step is no skip."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.allowance import allowance
from onp_core.findings.process.case_choices import is_a_choice, without_choices
from onp_core.findings.process.cases import Cases
from onp_core.findings.process.choices import signs
from onp_core.findings.process.draft import Draft
from onp_core.findings.process.habits import Process
from onp_core.findings.process.skips import Skip, is_often_enough, score_of
from onp_core.findings.significance import divergence
from onp_core.mining import windows
from onp_core.model.database import Array
from onp_core.model.gaps import MICROSECOND, reaching
from onp_core.model.pattern import BY_CASE, BY_COUNT, Pattern, any_of, open_ended
from onp_core.model.qualified import qualified
from onp_core.rules.clauses import is_cut_short
from onp_core.rules.rule import Rule

Allowances = dict[str, timedelta]


def case_skips(process: Process, step: int) -> Iterator[Skip]:
    table = process.cases
    for anchor in _anchors_worth_trying(table, step):
        process.control.check()
        draft = Draft(table, BY_CASE, anchor, [step], table.having(anchor))
        if _has_its_place(draft):
            yield from filter(None, [_judged(process, without_choices(draft))])


def balance_skips(process: Process, step: int) -> Iterator[Skip]:
    table = process.cases
    for anchor in np.flatnonzero(table.is_in_balance[:, step]).tolist():
        process.control.check()
        draft = Draft(table, BY_COUNT, anchor, [step], table.having(anchor))
        falls_short = draft.is_miss & draft.has[:, step]
        if falls_short.sum() >= thresholds.LEAST_MISSES and not _is_replaced(draft):
            yield from filter(None, [_judged(process, without_choices(draft))])


def _is_replaced(draft: Draft) -> bool:
    """Whether most cases with too few of the step have none, and have made a choice."""
    by_case = replace(draft, by=BY_CASE)
    if 2 * by_case.is_miss.sum() <= draft.is_miss.sum():
        return False
    return without_choices(by_case).steps != draft.steps or is_a_choice(by_case)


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
    return sorted({*np.ravel([anchors[each.argsort(kind="stable")[:most]] for each in orders])})


def _has_its_place(draft: Draft) -> bool:
    """Steps that run side by side, or are tests that both repeat, do not call for each other."""
    table, anchor, (step,) = draft.table, draft.anchor, draft.steps
    kept = draft.cases[~draft.is_miss]
    earlier, later = (draft.delays < 0).sum(), (draft.delays > 0).sum()
    repeating = min((table.counts[kept, each] > 1).mean() for each in (anchor, step))
    return bool(
        min(earlier, later) <= thresholds.SIDE_BY_SIDE * len(kept)
        and (repeating <= thresholds.USUALLY_REPEATED or table.is_in_balance[anchor, step])
    )


def _set_aside(draft: Draft, in_time: bool) -> tuple[Allowances, Array] | None:
    """The clauses, and flags for the cases at an edge; None if the log is too short to judge."""
    database = draft.table.database
    clauses, is_aside = {}, is_cut_short(database, draft.by, draft.onward)[draft.cases]
    for name, onward in (("allowing_after", True), ("allowing_before", False)) if in_time else ():
        is_decided = ~(is_aside & draft.is_miss)
        if not (is_miss := draft.is_miss[is_decided]).any():
            return None
        first, last = database.extent
        delays = draft.delays[np.abs(draft.delays) <= last - first]  # a stray date is no wait
        waits = delays if onward else -delays
        # On its unusual side, only the times that it did come there say how far it strays.
        waits = np.append(0, np.maximum(waits, 0) if onward == draft.onward else waits[waits > 0])
        places = draft.places if onward else database.offsets[draft.cases]
        observed = windows.observed_beyond(database, places, True, onward)
        span = allowance(observed[is_decided], is_miss, waits, is_due=onward and draft.onward)
        if span is None:
            return None
        if span:
            clauses[name] = span
            is_aside = is_aside | (observed < span // MICROSECOND)
    return clauses, is_aside


def _against_chance(process: Process, draft: Draft) -> tuple[float | None, float]:
    """The share that shuffled data misses, and the evidence that the step's coming is a habit."""
    table, share, occasions = draft.table, draft.share, len(draft.cases)
    if draft.by == BY_COUNT:  # by chance, two counts above 1 agree less than half the time
        return None, occasions * divergence(share, 0.5)
    shares = table.chance[draft.anchor, draft.steps] / table.together[draft.anchor, draft.anchor]
    chance = float(shares.prod())
    is_beyond_chance = share < thresholds.MOST_OF_CHANCE_MISSED * chance
    evidence = occasions * divergence(share, chance) if is_beyond_chance else 0
    # A step that repeats is in most cases by chance too, and shows its habit by its order.
    pair = table.symbols[draft.anchor], table.symbols[draft.steps[0]]
    return chance, max(evidence, process.firmness.get(pair, 0))


def _judged(process: Process, whole: Draft) -> Skip | None:
    if whole.is_miss.sum() < thresholds.LEAST_MISSES or whole.share > 0.5:
        return None
    if (edges := _set_aside(whole, process.in_time)) is None:
        return None
    # Near an edge only the kept are decided, so a fair share leaves those out too.
    allowances, is_aside = edges
    draft = whole.without(is_aside)
    if not is_often_enough(int(draft.is_miss.sum()), len(draft.cases)):
        return None
    chance, evidence = _against_chance(process, draft)
    if evidence < process.needed_evidence or is_a_choice(draft):
        return None
    table, database, broken = draft.table, process.database, draft.cases[draft.is_miss]
    weight = thresholds.WEIGHT_OF_A_STOP if whole.onward else 1
    # By count, only the cases that have some of the step say more than a rule by case would.
    is_telling = whole.is_miss & ~is_aside & (whole.has[:, draft.steps[0]] | (draft.by == BY_CASE))
    if not is_telling.any():
        return None
    marks = signs(draft.has, draft.is_miss, thresholds.COMMONER_INSTEAD, len(table.symbols))
    return Skip(
        Rule(
            qualified(_pattern_of(whole, process), by=draft.by, unless=draft.unless, **allowances)
        ),
        weight * score_of(evidence, len(broken), draft.share),
        chance,
        places=whole.places[is_telling],
        starts=database.offsets[broken],
        stops=database.offsets[broken + 1],
        out_of=len(draft.cases),
        sequences=draft.cases,
        signs=tuple(table.symbols[code] for code in marks),
        lacking=int(is_telling.sum()),
        distance=draft.distance,
    )


def _pattern_of(draft: Draft, process: Process) -> Pattern:
    symbols, gap = draft.table.symbols, reaching(None, process.in_time)
    step = any_of(symbols[code] for code in draft.steps)
    return open_ended(symbols[draft.anchor], step, draft.onward, gap, process.database.compact)
