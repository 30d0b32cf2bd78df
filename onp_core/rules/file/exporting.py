"""Between the rules that are kept with some data, and a file that stands without it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import PathLike
from onp_core.mining.matching import Matcher
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.rules.file.keys import keys_of
from onp_core.rules.file.reader import RuleList, rules_in, text_of_file
from onp_core.rules.file.reading_keys import cut_as, keywords_of
from onp_core.rules.file.writer import SeenFile, save_rules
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


class Taken(NamedTuple):
    """A file's rules, each with what its symbols stand for."""

    rules: tuple[NamedRule, ...]
    binning: Binning | None
    """The file's own, if that of the data cannot say what the rules mean."""
    seen: SeenFile


def _taken(rules: RuleList, database: SequenceDatabase, seen: SeenFile) -> Taken:
    own = cut_as(rules.reading, database)
    prepared = prepared_for([each.rule for each in rules], own)
    named = [replace(each, rule=in_its_terms(each.rule, prepared)) for each in rules]
    if any(each.rule.applied_to(own) and not each.rule.applied_to(database) for each in named):
        return Taken(tuple(named), own.binning, seen)
    followed = (replace(each, rule=each.rule.followed(database)) for each in named)
    return Taken(tuple(followed), None, seen)


def imported(path: PathLike, database: SequenceDatabase) -> Taken:
    text, name = text_of_file(path), quote_for_message(Path(path).name)
    if not (rules := rules_in(text, name)):
        raise InputError(f"{name} holds no rule.")
    return _taken(rules, database, SeenFile.of(path, text, keywords_of(database)))


def exported(
    rules: Sequence[NamedRule], database: SequenceDatabase, path: PathLike, seen: SeenFile
) -> Taken:
    """Saves them, and gives what the file then holds: also what was changed in it by hand."""
    try:
        alone = standing_alone(rules, database)
    except InputError as error:
        cure = " Nothing was written: delete that rule, or bring its symbols back."
        raise InputError(*error.parts, cure) from None
    seen = save_rules(alone, path, seen)
    saved = rules_in(seen.text)
    taken = _taken(saved, database, seen)
    ours = {repr(keys_of(each, alone.in_time)): own for each, own in zip(alone, rules, strict=True)}
    same = (ours.get(repr(keys_of(each, alone.in_time))) for each in saved)
    pairs = zip(same, taken.rules, strict=True)
    return taken._replace(
        rules=tuple(replace(own or new, written=new.written) for own, new in pairs)
    )
