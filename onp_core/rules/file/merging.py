"""Saving rules into a file that someone may have edited meanwhile."""

import tomllib
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from onp_core.rules.file.keys import ABOUT_A_RULE, keys_of, named_rule_in
from onp_core.rules.file.reader import RuleList
from onp_core.rules.named import NamedRule


class _Marks(NamedTuple):
    """What a rule can be known by, the surest first."""

    whole: str
    counting: str
    name: str


def _marks(named: NamedRule, in_time: bool) -> _Marks:
    keys = keys_of(named, in_time)
    counting = {key: value for key, value in keys.items() if key not in ABOUT_A_RULE}
    return _Marks(repr(keys), repr(counting), named.name)


def _marks_as_written(named: NamedRule, in_time: bool) -> _Marks:
    tables = tomllib.loads(named.written).get("rule")
    return _marks(named_rule_in(tables[0]), in_time) if tables else _Marks("", "", "")


def _paired(ours: list[tuple[_Marks, _Marks]], theirs: list[_Marks]) -> dict[int, int]:
    """For each of theirs that is one of ours, which. Ours go by what they were, or are."""
    pairs: dict[int, int] = {}
    for kind in range(len(_Marks._fields)):
        free = defaultdict(list)
        for place, marks in enumerate(theirs):
            if marks[kind] and place not in pairs:
                free[marks[kind]].append(place)
        for at in sorted(set(range(len(ours))) - set(pairs.values())):
            if places := next(filter(None, (free[marks[kind]] for marks in ours[at])), None):
                pairs[places.pop(0)] = at
    return pairs


def merged(ours: RuleList, theirs: RuleList, earlier: RuleList) -> RuleList:
    """Ours, in their order and with their comments. `earlier` is what we last read or saved.

    A rule that we have not changed stays as they have it. One that only they have stays too,
    unless we deleted it.
    """
    in_time = ours.in_time
    our_marks = [(_marks_as_written(each, in_time), _marks(each, in_time)) for each in ours]
    their_marks = [_marks(each, in_time) for each in theirs]
    pairs = _paired(our_marks, their_marks)
    seen_before = {_marks(each, in_time) for each in earlier}
    items = []
    for place, other in enumerate(theirs):
        if place in pairs:
            was, now = our_marks[pairs[place]]
            items.append(
                other if was == now else replace(ours[pairs[place]], written=other.written)
            )
        elif their_marks[place] not in seen_before:
            items.append(other)
    placed = set(pairs.values())
    items += [each for at, each in enumerate(ours) if at not in placed]
    return replace(ours, items=tuple(items), head=theirs.head)
