"""Reading a project's rules, and what it takes to ask them of another file."""

from dataclasses import replace
from typing import Any

from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.sequences import Sequences
from onp_core.project import schema
from onp_core.project.members import require
from onp_core.reading.origin import Origin
from onp_core.reading.settled import settled_keywords
from onp_core.rules.file.reader import rules_in
from onp_core.rules.file.reading_keys import keywords_in, reading_table
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.tolerance import read_share
from onp_core.rules.usual import HOURS_A_WEEK


def rule_of(record: schema.RuleRecord, database: SequenceDatabase) -> Rule:
    pattern = Pattern.parse(record.pattern)
    pattern = replace(pattern, compact=pattern.compact and database.compact)
    usual = record.usual
    require(usual is None or len(usual.week) in (0, HOURS_A_WEEK), "A stream's week is not whole.")
    return Rule(pattern, record.empty_gaps, record.strong, record.meanings, usual)


def _star(record: schema.StarRecord, database: SequenceDatabase) -> NamedRule:
    require(len(rules_in(record.written)) <= 1, "A rule has the text of several.")
    rule, tolerate = rule_of(record.rule, database), read_share(record.tolerate)
    return NamedRule(rule, record.note, record.name, tolerate, record.allow_chance, record.written)


def stars_of(manifest: schema.Manifest, database: SequenceDatabase) -> tuple[NamedRule, ...]:
    rules_in(manifest.rules_file.text)
    keywords_in(reading_table(manifest.rules_file.reading))
    stars = [_star(each, database) for each in manifest.stars]
    deadlines = [rule_of(each, database) for each in manifest.deadlines]
    starred = {each.rule for each in stars}
    return (*stars, *(NamedRule(each) for each in deadlines if each not in starred))


def reading_of(record: schema.SequencesRecord, origin: Origin, data: Sequences) -> dict[str, Any]:
    if record.reading is not None:
        keywords_in(reading_table(record.reading))
        return record.reading
    categories = {"bins": "categories"} if origin.as_numbers is False else {}
    return settled_keywords(origin.options, data) | categories
