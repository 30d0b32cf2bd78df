"""From a database to its rules."""

from dataclasses import replace
from itertools import chain

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.words import counted
from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.learning.answers import answer_rules
from onp_core.findings.learning.clock import hole_rules, routine_rules, stream_rules
from onp_core.findings.learning.logs import Learned, known_symbols, step_rules
from onp_core.model.database import SequenceDatabase
from onp_core.rules.check import check
from onp_core.rules.file.reader import RuleList
from onp_core.rules.file.reading_keys import keywords_of
from onp_core.rules.file.writer import comment
from onp_core.rules.named import NamedRule
from onp_core.rules.tolerance import rounded_up
from onp_core.rules.verdicts import RuleResult

NOTHING_HOLDS = (
    f"No rule was learned: it takes a habit that holds on {thresholds.LEAST_OCCASIONS} or more "
    "occasions, or a routine of a series."
)


def _named(learned: Learned, search: Search) -> NamedRule:
    found = check(learned.rule, search.matcher)
    # The share of a few misses is itself uncertain, by about their square root.
    misses = found.weight + learned.allow_chance * found.weight**0.5
    expected = misses / max(found.weight + len(found.kept), 1) + learned.unseen
    share = rounded_up(expected)
    named = NamedRule(learned.rule, tolerate=share, allow_chance=learned.allow_chance and share > 0)
    figures = RuleResult(NamedRule(learned.rule), found).figures
    return replace(
        named, written=comment(f"{named}.\nWhere it was learned: {figures[0].lower()}{figures[1:]}")
    )


def learn_rules(database: SequenceDatabase, control: Control = UNWATCHED) -> RuleList:
    control.report("Learning rules")
    search = Search(database, None, thresholds.MOST_GROUPS, control)
    learned = chain(
        answer_rules(search),
        routine_rules(search),
        hole_rules(search),
        step_rules(search),
        stream_rules(search),
        known_symbols(search.database),
    )
    distinct = {each.rule: each for each in learned}
    rules = tuple(_named(each, search) for each in distinct.values())
    notes = (*([] if rules else [NOTHING_HOLDS]), *dict.fromkeys(search.notes))
    size = database.lanes_text or counted(
        database.size, "event" if database.values is None else "value"
    )
    head = comment(f"Learned from {size} in {counted(len(database), 'sequence')}.")
    return RuleList(
        rules, keywords_of(database), notes, database.instants is not None, head, is_learned=True
    )
