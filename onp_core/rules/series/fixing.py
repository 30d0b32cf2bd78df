"""Giving a rule of the clock its usual levels, so that it can be asked of other data."""

from dataclasses import replace

from onp_core.mining.matching import Matcher
from onp_core.model.scheduled import Answer, MeasuredPattern, Routine, Stream
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import slots_for
from onp_core.rules.series.responses import responses_in
from onp_core.rules.series.signals import Signals
from onp_core.rules.series.usual_days import usual_of_routine
from onp_core.rules.series.usual_waits import usual_of_stream
from onp_core.rules.usual import Usual


def lacks_levels(rule: Rule) -> bool:
    return rule.usual is None and isinstance(rule.pattern, MeasuredPattern)


def with_levels(rule: Rule, matcher: Matcher) -> Rule:
    """It is left as it is if it needs none, or if this data cannot give them."""
    pattern = rule.pattern
    if rule.usual is None and isinstance(pattern, Routine):
        return replace(rule, usual=usual_of_routine(pattern, slots_for(pattern, matcher)))
    if rule.usual is None and isinstance(pattern, Answer):
        signals = matcher.derived(Signals)
        responses = responses_in(signals.paired(pattern), signals)
        return replace(rule, usual=Usual(responses=responses) if responses else None)
    if rule.usual is None and isinstance(pattern, Stream):
        return replace(rule, usual=usual_of_stream(pattern, matcher))
    return rule
