"""What is learned of several series: which column answers which, and how much."""

from collections.abc import Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.kinds.unanswered import (
    Pair,
    UnansweredCauses,
    agreeing_pairs,
    steady_pair,
    unanswered_among,
)
from onp_core.findings.learning.held_out import LEARNED_PART
from onp_core.findings.learning.logs import Learned
from onp_core.rules.rule import Rule
from onp_core.rules.series.fixing import with_levels
from onp_core.rules.series.responses import responses_in
from onp_core.rules.series.signals import Signals
from onp_core.rules.series.stops import Stops
from onp_core.rules.usual import Usual


def _carries_over(pair: Pair, signals: Signals) -> bool:
    """Whether the levels of the first two thirds raise no further alarm in the last."""
    paired = signals.paired(pair.answer)
    moments = paired.steps if signals.steps.instants is None else signals.steps.micros[paired.steps]
    earlier = responses_in(paired.take(moments <= np.quantile(moments, LEARNED_PART)), signals)
    tried = Stops(pair.answer, signals, Usual(responses=earlier))
    return (
        len(tried.missed)
        <= (1 + thresholds.FALSE_ALARMS) * len(pair.spans) + len(pair.spans) ** 0.5
    )


def answer_rules(search: Search) -> Iterator[Learned]:
    """Those that are findings, and for each other column the cause that it follows most closely."""
    if UnansweredCauses().why_not(search):
        return
    agreeing = agreeing_pairs(search)
    found = [group[0].rule for group in unanswered_among(agreeing, search)]
    effects = {rule.pattern.negated[0] for rule in found}
    for agreement in agreeing:
        if agreement.effect in effects:
            continue
        pair = steady_pair(agreement, search, needs_a_miss=False)
        if pair and _carries_over(pair, search.matcher.derived(Signals)):
            effects.add(agreement.effect)
            found.append(Rule(pair.answer))
    yield from (Learned(with_levels(rule, search.matcher)) for rule in found)
