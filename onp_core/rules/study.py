"""A rule that is being written, with all that shows what it would count."""

from typing import NamedTuple

from onp_core.base.control import Control
from onp_core.mining.matching import Matcher
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import open_ended
from onp_core.rules.deadlines import Bar, Delays, Tally, is_deadline, suggest_pair
from onp_core.rules.expectation import expected_by
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.verdicts import Checker, RuleResult


class Timing(NamedTuple):
    delays: Delays
    bars: list[Bar]
    tally: Tally


class Study(NamedTuple):
    result: RuleResult
    timing: Timing | None
    """Only for a plain deadline."""


def suggested_rule(database: SequenceDatabase, selected: Rule | None, control: Control) -> Rule:
    """The selected deadline; or else one for a step that is selected, or that takes long."""
    if selected is not None and is_deadline(database, selected):
        return selected
    matcher, expected = Matcher(database), selected and expected_by(selected)
    if expected and expected.after and not expected.before:
        first, second = expected.after, expected.expect
    else:
        first, second = suggest_pair(matcher, control)
    deadline = Delays(matcher, first, second).usual_deadline()
    return Rule(open_ended(first, second, True, deadline, database.compact))


def study_of(rule: Rule, database: SequenceDatabase) -> Study:
    named = NamedRule(rule)
    result = Checker([named], database).result(named)
    checked, pattern = result.checked, result.checked.rule.pattern
    if not is_deadline(checked.database, checked.rule):
        return Study(result, None)
    delays = Delays(Matcher(checked.database), pattern.symbols[0], pattern.negated[0])
    timing = Timing(delays, delays.bars(pattern.gap), delays.tally(checked))
    return Study(result, timing if len(delays.places) else None)
