"""Giving a rule of the clock its usual levels, so that it can be asked of other data."""

from dataclasses import replace

from onp_core.mining.matching import Matcher
from onp_core.model.scheduled import Routine, Stream
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import Slots
from onp_core.rules.series.usual_days import usual_of_routine
from onp_core.rules.series.usual_waits import usual_of_stream


def lacks_levels(rule: Rule) -> bool:
    return rule.usual is None and isinstance(rule.pattern, Routine | Stream)


def with_levels(rule: Rule, matcher: Matcher) -> Rule:
    """It is left as it is if it needs none, or if this data cannot give them."""
    pattern = rule.pattern
    if rule.usual is None and isinstance(pattern, Routine):
        slots = matcher.derived(Slots, pattern.period)
        return replace(rule, usual=usual_of_routine(pattern, slots))
    if rule.usual is None and isinstance(pattern, Stream):
        return replace(rule, usual=usual_of_stream(pattern, matcher))
    return rule
