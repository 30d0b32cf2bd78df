"""Skipped steps: habits, and the occasions on which they were broken."""

from collections import defaultdict

from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.process.case_rules import case_skips
from onp_core.findings.process.grouping import group_skips
from onp_core.findings.process.run_rules import rounds_of, run_skips
from onp_core.findings.process.skips import Skip
from onp_core.findings.process.wording import skip_sentence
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
        by_step = defaultdict(list)
        for habit in process.habits:
            by_step[habit.step].append(habit)
        steps = process.cases.symbols
        skips: list[Skip] = []
        for code, step in enumerate(steps):
            search.control.report("Looking for skipped steps", code, len(steps))
            habits = by_step[step]
            rounds = rounds_of(process, habits) if habits else None
            skips += run_skips(process, habits, rounds) if rounds else case_skips(process, code)
        return group_skips(skips, process)

    def sentence(self, scored: Skip, checked: Checked, outcome: Outcome | None) -> str:
        return skip_sentence(checked, ())
