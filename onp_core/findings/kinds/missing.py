"""Skipped steps: habits, and the occasions on which they were broken."""

from collections import defaultdict
from collections.abc import Iterable

from onp_core.base.words import percent
from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.process.case_rules import balance_skips, case_skips
from onp_core.findings.process.grouping import group_skips
from onp_core.findings.process.plainest import plainest
from onp_core.findings.process.run_rules import rounds_of, run_skips
from onp_core.findings.process.skips import Skip
from onp_core.findings.process.wording import skip_brief, skip_remarks, skip_sentence
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked


class SkippedSteps(Finder[Skip]):
    kind = "missing"
    looks_for = "skipped steps"
    blames_cases = True

    def why_unsuited(self, search: Search) -> str:
        is_symbols = search.given.values is None and not search.given.lanes
        return "" if is_symbols else self.why_not(search)

    def why_not(self, search: Search) -> str:
        if search.given.lanes:
            return "several columns are read together"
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
            skips += run_skips(process, habits, rounds) if rounds else balance_skips(process, code)
            skips += case_skips(process, code)
        groups = group_skips(skips, process)
        if not process.in_time:
            groups = _without_many_stops(groups, search)
        return [plainest(group, process) for group in groups[: search.most]]

    def sentence(self, scored: Skip, checked: Checked, outcome: Outcome | None) -> str:
        return skip_sentence(checked)

    def brief(self, scored: Skip, checked: Checked, outcome: Outcome | None) -> str:
        return skip_brief(checked)

    def remarks(self, scored: Skip, checked: Checked) -> Iterable[str]:
        return skip_remarks(checked, scored.signs)


def _without_many_stops(groups: list[list[Skip]], search: Search) -> list[list[Skip]]:
    """With no times, cases that stop early are a finding only while they are few in all."""
    stops = [first for first, *_ in groups if first.onward and first.by and not first.is_common]
    share = sum(len(each.places) for each in stops) / len(search.process.database)
    if share <= thresholds.COMMON_SHARE:
        return groups
    search.notes.append(
        f"{percent(share)} of the cases stop early, at several stages. With no times they are "
        "taken to be still running."
    )
    return [group for group in groups if not (group[0].onward and group[0].by)]
