"""Saying a rule about whole cases without its clause, where that changes no count."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.findings.process.habits import Process
from onp_core.findings.process.skips import Skip
from onp_core.model.pattern import BY_CASE, Pattern
from onp_core.model.qualified import qualified
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule


def _plainer(group: list[Skip]) -> Iterator[Pattern]:
    """Between two steps, which shows where the third was due, or else as an open end."""
    shown, pattern = group[0], qualified(group[0].rule.pattern, by="")
    earlier = [each for each in group if each.onward and each.steps == shown.steps]
    if earlier and not shown.onward:
        first = min(earlier, key=lambda each: each.distance).rule.pattern.symbols[0]
        symbols = first, pattern.symbols[0]
        yield replace(pattern, symbols=symbols, absent=(pattern.before,), before=None)
    yield pattern


def _counts(checked: Checked) -> tuple[list[int], int, int, int]:
    return checked.misses.sequences.tolist(), checked.out_of, checked.undecided, checked.excused


def plainest(group: list[Skip], process: Process) -> list[Skip]:
    """With its first rule as a plain pattern, if one has the very same cases."""
    shown = group[0]
    anchors = process.matcher.places_of(shown.rule.pattern.symbols[0])
    if shown.by != BY_CASE or not np.diff(process.owners[anchors]).all():
        return group
    counts = _counts(check(shown.rule, process.matcher))
    for rule in map(Rule, _plainer(group)):
        if _counts(check(rule, process.matcher)) == counts:
            return [replace(shown, rule=rule), *group[1:]]
    return group
