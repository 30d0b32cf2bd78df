"""Counting the rules that were kept on some data, there and on another file.

One rule that cannot be counted does not keep the others from it.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.files import PathLike
from onp_core.model.database import SequenceDatabase
from onp_core.reading.options import ReadOptions
from onp_core.rules.file.exporting import standing_alone
from onp_core.rules.file.reading_keys import keywords_of, read_for
from onp_core.rules.fitting import wanted_values
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.verdicts import Checker, ResultList, RuleResult


class Counts(NamedTuple):
    database: SequenceDatabase
    by_rule: dict[Rule, RuleResult | InputError]
    options: ReadOptions | None = None
    """Those with which the other file was read."""

    def of(self, named: NamedRule) -> RuleResult | InputError | None:
        """Under its name and tolerance of the moment, which change no count."""
        found = self.by_rule.get(named.rule)
        return replace(found, rule=named) if isinstance(found, RuleResult) else found

    def results(self, rules: Sequence[NamedRule]) -> ResultList:
        found = (each for each in map(self.of, rules) if isinstance(each, RuleResult))
        return ResultList(self.database, tuple(found))


def counts_on(database: SequenceDatabase, rules: Sequence[NamedRule], control: Control) -> Counts:
    checker = Checker(rules, database)
    by_rule: dict[Rule, RuleResult | InputError] = {}
    for done, named in enumerate(rules):
        control.report("Counting the rules", done, len(rules))
        try:
            by_rule[named.rule] = checker.result(named)
        except InputError as error:
            by_rule[named.rule] = error
    return Counts(checker.database, by_rule)


def counts_in_file(
    path: PathLike, rules: Sequence[NamedRule], database: SequenceDatabase, control: Control
) -> Counts:
    """As `onp check` would count them, once they were exported from `database`."""
    alone: dict[Rule, NamedRule] = {}
    by_rule: dict[Rule, RuleResult | InputError] = {}
    for named in rules:
        control.check()
        try:
            for name, _ in wanted_values([named.rule]):
                database.attribute(name)
            alone[named.rule] = standing_alone([named], database)[0]
        except InputError as error:
            by_rule[named.rule] = error
    exported = list(alone.values())
    other, options = read_for(exported, keywords_of(database), path, control)
    counts = counts_on(other, exported, control)
    by_rule |= {rule: counts.by_rule[named.rule] for rule, named in alone.items()}
    return Counts(counts.database, by_rule, options)
