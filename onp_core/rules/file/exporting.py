"""Between the rules that are kept with some data, and a file that stands without it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import PathLike
from onp_core.mining.matching import Matcher
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.rules.file.keys import keys_of
from onp_core.rules.file.reader import RuleList, rules_in
from onp_core.rules.file.reading_keys import cut_as, keywords_of
from onp_core.rules.file.writer import save_rules
from onp_core.rules.fitting import in_its_terms, prepared_for
from onp_core.rules.named import NamedRule
from onp_core.rules.series.fixing import with_levels


def standing_alone(rules: Iterable[NamedRule], database: SequenceDatabase) -> RuleList:
    """They go by this data's names and bins, and routines and streams take its usual levels."""
    rules = list(rules)
    prepared = prepared_for([each.rule for each in rules], database)
    matcher, items = Matcher(prepared), []
    for each in rules:
        try:
            rule = with_levels(in_its_terms(each.rule, prepared), matcher)
        except InputError as error:
            raise InputError(f"{quote_for_message(each, 80)}: ", *error.parts) from None
        items.append(replace(each, rule=replace(rule, meanings=())))
    return RuleList(tuple(items), keywords_of(database), in_time=database.instants is not None)


def exported(
    rules: Sequence[NamedRule], database: SequenceDatabase, path: PathLike, earlier: str
) -> tuple[str, list[str]]:
    """Saves them. It gives the file's text, and each rule's part of that."""
    alone = replace(standing_alone(rules, database), head=rules_in(earlier).head)
    text = save_rules(alone, path, earlier)
    parts = {repr(keys_of(each, alone.in_time)): each.written for each in rules_in(text)}
    return text, [parts.get(repr(keys_of(each, alone.in_time)), each.written) for each in alone]


def imported(rules: RuleList, database: SequenceDatabase) -> tuple[list[NamedRule], Binning | None]:
    """With what their symbols stand for, and their own binning if this data's cannot say that."""
    own = cut_as(rules.reading, database)
    prepared = prepared_for([each.rule for each in rules], own)
    named = [replace(each, rule=in_its_terms(each.rule, prepared)) for each in rules]
    is_lost = (each.rule.applied_to(own) and not each.rule.applied_to(database) for each in named)
    if any(is_lost):
        return named, own.binning
    return [replace(each, rule=each.rule.followed(database)) for each in named], None
