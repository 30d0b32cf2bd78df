"""From a database to its list of findings."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.setting import whole_number
from onp_core.base.words import joined
from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import Finding, FindingList, ScoredRule
from onp_core.findings.kinds import FINDERS
from onp_core.model.database import SequenceDatabase
from onp_core.model.overview import stray_notes
from onp_core.results.circumstances import circumstances
from onp_core.results.outcome import Outcome, choose_outcome
from onp_core.rules.check import Checked, check
from onp_core.rules.mostly import profile_of
from onp_core.rules.rule import Rule

TOP = 10


def find_findings(
    database: SequenceDatabase,
    top: int = TOP,
    outcome: str | None = None,
    control: Control = UNWATCHED,
    dismissed: Collection[Rule] = (),
) -> FindingList:
    top = whole_number(top, "The number of findings", setting="top")
    return _search(database, top + len(dismissed), outcome, control).without(dismissed, top)


def _search(
    database: SequenceDatabase, top: int, outcome: str | None, control: Control
) -> FindingList:
    chosen = None if outcome is None else choose_outcome(database, outcome)
    least = thresholds.LEAST_OCCASIONS
    too_few = f"No findings: no symbol occurs the {least} times that it takes to judge."
    has_few = database.counts.max(initial=0) < least
    # Lapses go by the numbers and silences by the times, whatever the symbols are.
    if has_few and (chosen is not None or (database.values is None and database.instants is None)):
        return FindingList(database, (), (too_few,), chosen)
    control.report("Looking for findings")
    search = Search(database, outcome, top, control)
    finders = [each for each in FINDERS if database.lanes or not each.is_for_lanes]
    other_mode = "no outcome is chosen" if chosen is None else "an outcome is chosen"
    unsuited = {
        finder: finder.why_unsuited(search)
        if finder.needs_outcome == (chosen is not None)
        else other_mode
        for finder in finders
    }
    reasons = {finder: finder.why_not(search) for finder in finders if not unsuited[finder]}
    searching = [finder for finder, why in reasons.items() if not why]
    groups = []
    for finder in searching:
        groups += [(finder, group) for group in finder.propose(search)]
        search.listed = [group[0].rule for _, group in groups]
    matcher = search.matcher

    @cache
    def checked(scored: ScoredRule) -> Checked:
        return check(scored.rule.made_on(database), matcher)

    groups = sorted(groups, key=lambda each: _tier(each[0], each[1][0], checked))[:top]
    remarks = [f"{note}." for note in stray_notes(database)] + search.notes
    del search  # it holds a copy of the data
    similar = min(thresholds.WORK_FOR_SIMILAR // database.size, thresholds.MOST_SIMILAR)
    similar = max(
        similar, not database.is_series, (thresholds.MOST_CAUSES - 1) * bool(database.lanes)
    )
    around = circumstances(database, chosen) if groups else []
    found: list[Finding] = []
    for finder, group in groups:
        control.report("Counting the findings", len(found), len(groups))
        shown, *others = (
            _finding(finder, scored, checked(scored), chosen)
            for scored in _varied(group)[: similar + 1]
        )
        mostly = profile_of(shown.checked, around).mostly
        found.append(replace(shown, mostly=mostly, similar=tuple(others)))
    notes = [*(chosen.notes if chosen else ()), *remarks]
    if not found and has_few and database.values is None and not database.lanes:
        return FindingList(database, (), (too_few,), chosen)
    if not found:
        notes.insert(0, _what_was_searched(searching))
        reasons = unsuited | reasons
    return FindingList(database, tuple(found), (*notes, *_what_was_not_searched(reasons)), chosen)


def _what_was_searched(finders: list[Finder[Any]]) -> str:
    if not finders:
        return "No findings: nothing could be searched for."
    kinds = joined([finder.looks_for for finder in finders])
    return f"No findings: {kinds} were searched for, and none stands out from chance."


def _what_was_not_searched(reasons: dict[Finder[Any], str]) -> Iterator[str]:
    for why in dict.fromkeys(filter(None, reasons.values())):
        kinds = joined([finder.looks_for for finder in reasons if reasons[finder] == why])
        yield f"Not searched for: {kinds}, since {why}."


def _tier(
    finder: Finder[Any], scored: ScoredRule, checked: Callable[[ScoredRule], Checked]
) -> tuple[bool, bool]:
    """What went wrong leads, then what is common, and last what describes the usual."""
    is_common = finder.blames_cases and _is_common(checked(scored))
    return finder.describes_the_usual, is_common


def _is_common(checked: Checked) -> bool:
    return checked.share > thresholds.COMMON_SHARE


def _varied(group: list[ScoredRule]) -> list[ScoredRule]:
    """Rules that name another absent symbol come before mere rewordings."""
    firsts = {tuple(each.rule.pattern.negated): each for each in reversed(group)}
    return sorted(group, key=lambda each: each not in firsts.values())


def _finding(
    finder: Finder[Any], scored: ScoredRule, checked: Checked, outcome: Outcome | None
) -> Finding:
    headline, brief = (say(scored, checked, outcome) for say in (finder.sentence, finder.brief))
    is_common = finder.blames_cases and _is_common(checked)
    if is_common:
        headline, brief = (f"Common: {each[0].lower()}{each[1:]}" for each in (headline, brief))
    return Finding(
        kind=finder.kind,
        checked=checked,
        sentence=" ".join([headline, *finder.remarks(scored, checked)]),
        headline=headline,
        brief=brief,
        chance=scored.chance,
        is_against_chance=finder.is_against_chance,
        rates=None if outcome is None else checked.rates(outcome),
        is_usual_shape=finder.describes_the_usual and checked.database.is_series,
        is_common=is_common,
        blames_cases=finder.blames_cases and not is_common,
    )
