"""Making data and rules that were made apart fit each other."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import listed
from onp_core.model.attributes import Attribute, may_be_called
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import Gap, reaching
from onp_core.model.qualified import conditions_of
from onp_core.model.ranges import Range, range_in
from onp_core.rules.rule import Rule


def wanted_values(rules: Iterable[Rule]) -> tuple[tuple[str, str], ...]:
    """Each attribute that they name, with each of its values."""
    conditions = (each for rule in rules for each in conditions_of(rule.pattern))
    return tuple(dict.fromkeys((name, value) for name, values in conditions for value in values))


def _ranges_of(attribute: Attribute, value: str) -> tuple[list[Range], Range] | None:
    """Of its levels, and of the value."""
    closed = [range_in(name, is_whole=True) for name in attribute.levels]
    levels = list(filter(None, closed))
    if len(levels) < len(closed):
        return None
    is_whole = all(edge % 1 == 0 for each in levels for edge in each if abs(edge) < 1e15)
    is_whole &= all(below.high < above.low for below, above in pairwise(levels))
    tops = [math.nextafter(above.low, -math.inf) for above in levels[1:]] + [math.inf]
    levels = [Range(low, min(high, top)) for (low, high), top in zip(levels, tops, strict=True)]
    wanted = range_in(value, is_whole)
    return None if wanted is None else (levels, wanted)


def _covered(attribute: Attribute, value: str) -> tuple[int, ...] | None:
    """None if reading has not told it from other values."""
    levels = enumerate(attribute.levels)
    if alike := tuple(code for code, name in levels if name.casefold() == value.casefold()):
        return alike
    if value in attribute.covers:
        return attribute.covers[value]
    if not attribute.is_ordered:
        return () if attribute.distinct == len(attribute.levels) else None
    if (ranges := _ranges_of(attribute, value)) is None:
        return None
    spans, wanted = ranges
    met = [
        code for code, (low, high) in enumerate(spans) if low <= wanted.high and wanted.low <= high
    ]
    is_clean = all(
        wanted.low <= spans[code].low and spans[code].high <= wanted.high for code in met
    )
    return tuple(met) if is_clean else None


def _knowing(attribute: Attribute, wanted: tuple[tuple[str, str], ...]) -> Attribute:
    values = (value for name, value in wanted if may_be_called(attribute.name, name))
    covers = {each: _covered(attribute, each) for each in values if each not in attribute.levels}
    known = {value: codes for value, codes in covers.items() if codes is not None}
    return replace(attribute, covers=known) if known else attribute


def _goes_by_names(rule: Rule, database: SequenceDatabase) -> bool:
    """Whether a symbol that is lacking has just not occurred, and was not cut or merged anew."""
    return all(
        part.category
        and (not whole.parts or name in database.code_of or part.category not in database.code_of)
        for name, whole in rule.meanings
        for part in whole.parts or (whole,)
    )


def prepared_for(rules: list[Rule], database: SequenceDatabase) -> SequenceDatabase:
    """With the symbols and values that they name, though the data may have none of them."""
    wanted = wanted_values(rules)
    attributes = tuple(_knowing(each, wanted) for each in database.attributes)
    if attributes != database.attributes:
        database = replace(database, attributes=attributes)
    lacking = (
        rule.mentions
        for rule in rules
        if not rule.meanings or (_goes_by_names(rule, database) and not rule.applied_to(database))
    )
    return database.declaring(set().union(*lacking))


def _in_its_measure(rule: Rule, database: SequenceDatabase) -> Rule:
    """A gap with no limit is in time if the data has times, and otherwise in positions."""
    if database.instants is not None or rule.pattern.gap != reaching(None, in_time=True):
        return rule
    return replace(rule, pattern=replace(rule.pattern, gap=Gap(0, None)), empty_gaps=True)


def in_its_terms(rule: Rule, database: SequenceDatabase) -> Rule:
    """Of data that was prepared for it."""
    applied = rule.applied_to(database) if rule.meanings else None
    for name in () if applied else sorted(rule.mentions - database.members.keys()):
        if name in database.fates:
            fate = database.fates[name]
            why = f"is called {quote_for_message(fate)}" if fate else "is left out"
            raise InputError(f"The symbol {quote_for_message(name)} {why}.")
    if applied is None and not _goes_by_names(rule, database):
        raise InputError("It was made for other symbols or bins than this data has.")
    return _in_its_measure(applied or rule.made_on(database), database)


def fitted(rule: Rule, database: SequenceDatabase) -> Rule:
    """Ready to be counted on data that was prepared for it."""
    for name, value in wanted_values([rule]):
        attribute = database.attribute(name)
        if attribute.is_ordered and range_in(value, True) is None and value not in attribute.levels:
            raise InputError(
                f"{quote_for_message(attribute.name)} holds numbers. {quote_for_message(value)} "
                'is none, nor a range such as ">= 100" or "10–20".'
            )
        if value not in (*attribute.levels, *attribute.covers):
            raise InputError(
                f"This data has {quote_for_message(attribute.name)} only as "
                f"{listed(attribute.levels)}, which cannot tell {quote_for_message(value)}. "
                "Check the file itself, so that it is read for the rule."
            )
    return in_its_terms(rule, database)
