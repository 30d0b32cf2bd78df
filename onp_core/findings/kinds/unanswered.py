"""Unanswered stretches: a column was at a level that usually brings another, which stayed away."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from onp_core.base.words import counted, listed
from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import ScoredRule
from onp_core.findings.series.agreement import Agreement, agreements, share_their_changes
from onp_core.findings.series.doubts import has_a_clear_miss, least_lasting
from onp_core.findings.series.outages import grouped_by_time, in_steps
from onp_core.model.database import Array
from onp_core.model.scheduled import Answer
from onp_core.model.sequences import Lane, as_read
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import group_name
from onp_core.rules.series.responses import LEAST_PAIRS
from onp_core.rules.series.signals import Signals
from onp_core.rules.series.stops import Stops, is_inside
from onp_core.rules.series.unanswered import Unanswered

_NONE_MISSED = "so nothing counts as missed there"


class Pair(NamedTuple):
    """A cause that steadily brings its effect."""

    answer: Answer
    strength: float
    spans: Array
    """Its misses, as a row of first and last step each."""
    steps: int
    """How many were missed."""
    rises: bool
    """Whether more of the cause brings more."""


class UnansweredCauses(Finder[ScoredRule]):
    kind = "unanswered"
    looks_for = "columns that did not answer each other"
    is_for_lanes = True

    def why_not(self, search: Search) -> str:
        if len(search.given.lanes) < 2:
            return "only one column is read (--values)"
        return f"it takes {LEAST_PAIRS} steps" if as_read(search.given).size < LEAST_PAIRS else ""

    def propose(self, search: Search) -> list[list[ScoredRule]]:
        return unanswered_among(agreeing_pairs(search), search)

    def sentence(self, scored: ScoredRule, checked: Checked, outcome: Outcome | None) -> str:
        assert isinstance(checked, Unanswered)
        return checked.headline

    def remarks(self, scored: ScoredRule, checked: Checked) -> Iterable[str]:
        assert isinstance(checked, Unanswered)
        return [checked.remark]


def unanswered_among(agreeing: list[Agreement], search: Search) -> list[list[ScoredRule]]:
    """A group for each outage, with its plainest cause first."""
    signals = search.matcher.derived(Signals)
    found: list[Pair] = []
    causes: Counter[str] = Counter()
    for each in (each for each in agreeing if causes[each.effect] < thresholds.MOST_CAUSES):
        if pair := steady_pair(each, search, needs_a_miss=True):
            found.append(pair)
            causes[each.effect] += 1
    if not found:
        search.notes.append(_why_none(agreeing))
    found.sort(key=lambda each: -each.steps)
    groups = grouped_by_time([in_steps(each.answer.effect, each.spans) for each in found])
    plainest = (_plainest_first([found[at] for at in group], signals) for group in groups)
    return [[ScoredRule(Rule(each.answer)) for each in group] for group in plainest]


def _signals_of(lane: Lane) -> Iterator[str]:
    if lane.symbols is None:
        yield lane.name
        return
    counts = np.bincount(lane.values[lane.is_known], minlength=len(lane.symbols))
    is_common = counts >= max(thresholds.LEAST_VALUE_SHARE * counts.sum(), 1)
    yield from (f"{lane.name}:{lane.symbols[code]}" for code in np.flatnonzero(is_common))


def agreeing_pairs(search: Search) -> list[Agreement]:
    """For each effect, its best causes first."""
    signals = search.matcher.derived(Signals)
    # In the table's order, so that a tie does not go by the order in which they were chosen.
    lanes = sorted(signals.steps.lanes, key=lambda lane: lane.number)
    names = [name for lane in lanes for name in _signals_of(lane)]
    by_effect = defaultdict(list)
    for each in agreements(signals, names, search.control) if names else ():
        by_effect[each.effect].append(each)
    most = max(
        thresholds.STEPS_FOR_PAIRS // (max(signals.steps.size, 10_000) * len(by_effect) or 1), 2
    )
    if any(len(causes) > most for causes in by_effect.values()):
        search.notes.append(f"Each column was set against the {most} that move most like it.")
    ranked = (sorted(causes, key=lambda each: -each.strength) for causes in by_effect.values())
    return [each for causes in ranked for each in causes[:most]]


def steady_pair(agreement: Agreement, search: Search, needs_a_miss: bool) -> Pair | None:
    search.control.report("Comparing columns that move together")
    signals = search.matcher.derived(Signals)
    for lag in agreement.lags:
        answer = Answer(cause=agreement.cause, effect=agreement.effect, lag=signals.lag_of(lag))
        if _follows_its_absence(answer, signals):
            if len(signals.lane_and_value(answer.cause)[0].symbols or ()) == 2:
                continue  # the other value says that more plainly
            answer = replace(answer, without=True)
        stops = Stops(answer, signals)
        _note_groups_apart(stops, search)
        if pair := _steady(stops, agreement.strength, needs_a_miss):
            return pair
    return None


def _follows_its_absence(answer: Answer, signals: Signals) -> bool:
    """Whether the cause is a value of text, and the effect is higher where it does not stand."""
    if signals.lane_and_value(answer.cause)[1] is None:
        return False
    paired = signals.paired(answer)
    _, causes, effects = paired.take(~np.isnan(paired.effects))
    return bool(len(causes) and (causes - causes.mean()) @ effects < 0)


def _note_groups_apart(stops: Stops, search: Search) -> None:
    """A machine that never ran has that for its usual, and so can miss nothing."""
    groups = stops.signals.groups[stops.steps]
    is_due = np.bincount(groups, ~np.isnan(stops.limits)) > 0
    apart = np.flatnonzero((np.bincount(groups) >= LEAST_PAIRS) & ~is_due).tolist()
    if 0 < len(apart) <= is_due.sum() and not any(_NONE_MISSED in each for each in search.notes):
        names = listed([group_name(stops.signals.steps, code) for code in apart], 4)
        search.notes.append(
            f"“{stops.answer.cause}” and “{stops.answer.effect}” do not move together in {names} "
            f"as in the other groups, {_NONE_MISSED}."
        )


def _steady(stops: Stops, strength: float, needs_a_miss: bool) -> Pair | None:
    if np.isnan(stops.limits).all() or (needs_a_miss and not len(stops.missed)):
        return None
    if (lasting := least_lasting(stops)) is None:
        return None
    missed = stops.missed_for(lasting)
    if (needs_a_miss or len(missed)) and not has_a_clear_miss(stops, missed):
        return None
    if len(missed) > thresholds.MOST_LAPSED * (len(missed) + len(stops.kept)):
        return None
    is_running = ~is_inside(missed, np.arange(len(stops.steps)))
    ticks = stops.signals.ticks[stops.steps[is_running]] // stops.spacing
    if not share_their_changes(
        ticks, stops.causes[is_running], stops.effects[is_running], strength
    ):
        return None
    answer = replace(stops.answer, lasting=lasting)
    goes_up = stops.responses[-1].usual > stops.responses[0].usual
    steps = int(np.count_nonzero(stops.is_short & ~is_running))
    return Pair(answer, strength, stops.steps[missed], steps, goes_up)


def _plainest_first(group: list[Pair], signals: Signals) -> list[Pair]:
    """Of those that say it about equally well, the one with the cause that tells most apart.

    So wind leads, and not the power that was calculated from it and is the same in any storm. An
    amount is missed rather than a value of text, and of two that tie, the left one is the cause.
    """
    close = [each for each in group if each.steps >= thresholds.MOSTLY_EXPLAINED * group[0].steps]
    best = max(each.strength for each in close)
    close = [each for each in close if each.strength >= best - thresholds.AS_STRONG]

    def merit(pair: Pair) -> tuple[float, ...]:
        counts = np.unique(signals.values(pair.answer.cause), return_counts=True)[1]
        return (
            signals.lane_and_value(pair.answer.effect)[1] is None,
            -round(counts.max() / counts.sum(), 1),
            pair.rises,
            round(pair.strength, 4),
            -signals.lane_and_value(pair.answer.cause)[0].number,
        )

    first = max(close, key=merit)
    return [first, *(each for each in group if each is not first)]


def _why_none(agreeing: list[Agreement]) -> str:
    if not agreeing:
        return "No column follows another closely enough to be missed."
    first = max(agreeing, key=lambda each: each.strength)
    pairs = len({frozenset(each[:2]) for each in agreeing})
    others = f", like {counted(pairs - 1, 'other pair')}" if pairs > 1 else ""
    return (
        f"“{first.cause}” and “{first.effect}” move together{others}, but no column clearly "
        "stayed away where another called for it."
    )
