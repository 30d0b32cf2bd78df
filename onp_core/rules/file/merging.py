"""Saving rules into a file that someone may have edited meanwhile.

Each side's changes since the file was last read or saved are kept. Where both changed one thing,
ours holds.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from onp_core.rules.file.keys import ABOUT_A_RULE, keys_of, named_rule_in
from onp_core.rules.file.reader import RuleList
from onp_core.rules.file.reading_keys import Keywords, overridden
from onp_core.rules.named import NamedRule

_ABOUT_WHICH_STEPS = ("after", "expect", "before", "pattern")


class _Marks(NamedTuple):
    """What a rule can be known by, the surest first."""

    whole: str
    counting: str
    name: str = ""
    steps: str = ""


def _marks(named: NamedRule, in_time: bool) -> _Marks:
    keys = keys_of(named, in_time)
    counting = {key: value for key, value in keys.items() if key not in ABOUT_A_RULE}
    steps = [keys.get(key) for key in _ABOUT_WHICH_STEPS]
    return _Marks(repr(keys), repr(counting), named.name, repr(steps))


def _as_it_was(named: NamedRule, earlier: set[str], in_time: bool) -> NamedRule | None:
    """None if it was not in that file."""
    tables = tomllib.loads(named.written).get("rule")
    was = named_rule_in(tables[0]) if tables else None
    return was if was and _marks(was, in_time).whole in earlier else None


def _paired(ours: list[_Marks], theirs: list[_Marks]) -> dict[int, int]:
    """For each of theirs that is one of ours, which."""
    pairs: dict[int, int] = {}
    for kind in range(len(_Marks._fields)):
        free = defaultdict(list)
        for place, marks in enumerate(theirs):
            if marks[kind] and place not in pairs:
                free[marks[kind]].append(place)
        for at in sorted(set(range(len(ours))) - set(pairs.values())):
            if places := free[ours[at][kind]]:
                pairs[places.pop(0)] = at
    return pairs


def _both(ours: NamedRule, theirs: NamedRule, was: NamedRule | None, in_time: bool) -> NamedRule:
    was = was or NamedRule(ours.rule)
    changed = [key for key in ABOUT_A_RULE if getattr(ours, key) != getattr(was, key)]
    changed += ["rule"] * (_marks(ours, in_time).counting != _marks(was, in_time).counting)
    return replace(theirs, **{key: getattr(ours, key) for key in changed})


def merged(ours: RuleList, theirs: RuleList, earlier: Iterable[NamedRule]) -> tuple[NamedRule, ...]:
    """In their order and with their comments. `earlier` is what the file held when we saw it."""
    in_time = ours.in_time
    seen = {_marks(each, in_time).whole for each in earlier}
    were = [_as_it_was(each, seen, in_time) for each in ours]
    # A rule that is new to the file must not take the place of another that is only like it.
    our_marks = [
        _marks(was, in_time) if was else _Marks(*_marks(own, in_time)[:2])
        for own, was in zip(ours, were, strict=True)
    ]
    pairs = _paired(our_marks, [_marks(each, in_time) for each in theirs])
    items = []
    for place, other in enumerate(theirs):
        if place in pairs:
            items.append(_both(ours[pairs[place]], other, were[pairs[place]], in_time))
        elif _marks(other, in_time).whole not in seen:  # or else we have deleted it
            items.append(other)
    for at in sorted(set(range(len(ours))) - set(pairs.values())):
        if not were[at] or _marks(ours[at], in_time) != our_marks[at]:  # or else they have
            items.append(ours[at])
    return tuple(items)


def merged_reading(ours: Keywords, theirs: Keywords, earlier: Keywords) -> Keywords:
    """`earlier` are ours when we last saw the file."""
    changed = {key: value for key, value in ours.items() if earlier.get(key) != value}
    if changed.keys() & {"cuts", "bins"}:  # these go together
        changed |= {key: ours[key] for key in ("labels", "window") if key in ours}
    staying = {key: value for key, value in theirs.items() if key in ours or key not in earlier}
    return overridden(staying, changed) | changed
