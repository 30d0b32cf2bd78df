"""Saying a rule about whole cases without its clause, where a plain pattern has its misses.

Where the log's start cuts cases, a pattern between two steps may decide more of them.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process, nearest
from onp_core.findings.process.skips import Skip
from onp_core.model.gaps import NO_TIME
from onp_core.model.pattern import BY_CASE, Pattern
from onp_core.model.qualified import qualified
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule


def _openers(shown: Skip, process: Process) -> list[str]:
    """The nearest steps that usually come before the expected one."""
    anchor = shown.rule.pattern.symbols[0]
    habits = (each for each in process.habits if each.onward and each.step in shown.steps)
    return [habit.anchor for habit in nearest(each for each in habits if each.anchor != anchor)]


def _plainer(shown: Skip, process: Process) -> Iterator[Pattern]:
    """Between two steps, which shows where the third was due, or else as an open end."""
    pattern = qualified(shown.rule.pattern, by="")
    for first in () if shown.onward else _openers(shown, process):
        symbols = first, pattern.symbols[0]
        between = replace(pattern, symbols=symbols, absent=(pattern.before,), before=None)
        yield qualified(between, allowing_before=NO_TIME)
    yield pattern


def _says_the_same(plain: Checked, by_case: Checked) -> bool:
    """Or says it better: a case that has an earlier step did not begin before the log."""
    broken = plain.misses.sequences
    if plain.rule.pattern.has_open_end or not by_case.undecided:
        counts = [(each.out_of, each.undecided, each.excused) for each in (plain, by_case)]
        return counts[0] == counts[1] and np.array_equal(broken, by_case.misses.sequences)
    lacking = np.append(
        by_case.misses.sequences, by_case.database.sequence_at(by_case.misses.undecided_starts)
    )
    is_wide = plain.out_of >= thresholds.SAME_MISSES * by_case.out_of
    return (
        is_wide and plain.broken >= thresholds.LEAST_MISSES and bool(np.isin(broken, lacking).all())
    )


def plainest(group: list[Skip], process: Process) -> list[Skip]:
    """With its first rule as a plain pattern, if one has the same cases."""
    shown = group[0]
    anchors = process.matcher.places_of(shown.rule.pattern.symbols[0])
    if shown.by != BY_CASE or not np.diff(process.owners[anchors]).all():
        return group
    by_case = check(shown.rule, process.matcher)
    for rule in map(Rule, _plainer(shown, process)):
        if _says_the_same(check(rule, process.matcher), by_case):
            return [replace(shown, rule=rule), *group[1:]]
    return group
