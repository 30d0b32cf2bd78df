"""Skipped steps: habits, and the occasions on which they were broken."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.process.cut_edges import looks_cut
from onp_core.findings.process.grouping import group_skips
from onp_core.findings.process.habits import Habit, Process
from onp_core.findings.process.patience import choose_gap
from onp_core.findings.process.rounds import Rounds, find_rounds
from onp_core.findings.process.skips import Skip, judge
from onp_core.findings.process.wording import skip_sentence
from onp_core.model.gaps import reaching
from onp_core.model.pattern import Pattern
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked


class SkippedSteps(Finder[Skip]):
    kind = "missing"
    looks_for = "skipped steps"

    def why_unsuited(self, search: Search) -> str:
        return "" if search.given.values is None else self.why_not(search)

    def why_not(self, search: Search) -> str:
        return "this was read as a series (--sampling)" if search.given.is_series else ""

    def propose(self, search: Search) -> list[list[Skip]]:
        process = search.process
        search.noted("Skipped steps", process.database)
        search.commonest("Habits", search.symbols, thresholds.MOST_ANCHORS)
        is_cut = {onward: looks_cut(process, onward) for onward in (True, False)}
        by_step = defaultdict(list)
        for habit in process.habits:
            by_step[habit.step].append(habit)
        skips: list[Skip] = []
        for done, habits in enumerate(by_step.values()):
            search.control.report("Looking for skipped steps", done, len(by_step))
            rounds = _rounds_of(process, habits)
            for pattern, distance in _patterns(process, habits, rounds, is_cut):
                search.control.check()
                skips += filter(None, [judge(pattern, process, rounds, distance)])
        return group_skips(skips, process.owners, search.control)

    def sentence(self, scored: Skip, checked: Checked, outcome: Outcome | None) -> str:
        return skip_sentence(checked, scored.instead)


def _rounds_of(process: Process, habits: list[Habit]) -> Rounds:
    """The step's anchors may belong to its rounds, and so may symbols that are about as common."""
    database, step, most = process.database, habits[0].step, thresholds.MOST_IN_A_ROUND
    anchors = dict.fromkeys(each.anchor for each in sorted(habits, key=lambda one: -one.evidence))
    differences = np.abs(database.counts - database.counts[database.code_of[step]])
    alike = [database.alphabet[code] for code in differences.argsort(kind="stable")[:most]]
    return find_rounds(process, step, {*list(anchors)[:most], *alike} - {step})


def _worth_trying(habits: list[Habit]) -> list[Habit]:
    """The step's nearest neighbours, and the anchors that have it most surely."""
    nearest = sorted(habits, key=lambda habit: habit.distance)[: thresholds.NEAREST_ANCHORS]
    surest = sorted(habits, key=lambda habit: -habit.evidence)[: thresholds.SUREST_ANCHORS]
    return list(dict.fromkeys([*nearest, *surest]))


def _patterns(
    process: Process, habits: list[Habit], rounds: Rounds, is_cut: dict[bool, bool]
) -> Iterator[tuple[Pattern, float]]:
    """No step after an anchor, before one, or between two; each with the anchors' distance."""
    compact, step = process.database.compact, habits[0].step
    near_misses: dict[bool, list[Habit]] = {}
    for onward in (True, False):
        own = [habit for habit in habits if habit.onward == onward]
        for habit in _worth_trying([habit for habit in own if habit.is_usual]):
            if (gap := choose_gap(process, habit, rounds, is_cut[onward])) is not None:
                before, after = (None, step) if onward else (step, None)
                yield Pattern((habit.anchor,), (), gap, compact, before, after), habit.distance
        near_misses[onward] = [
            habit
            for habit in _worth_trying(own)
            if rounds.is_lacking[rounds.numbers[process.matcher.places_of(habit.anchor)]].sum()
            >= thresholds.LEAST_MISSES
        ]
    unlimited = reaching(None, process.in_time)
    for first in near_misses[True]:
        for second in near_misses[False]:
            if first.anchor != second.anchor:
                pattern = Pattern((first.anchor, second.anchor), (step,), unlimited, compact)
                yield pattern, (first.distance + second.distance) / 2
