"""Between a rule and the keys of its `[[rule]]` table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.setting import whole_number
from onp_core.model.gaps import NO_TIME, AnyGap, ClockGap, Gap, reaching
from onp_core.model.pattern import BY_CASE, BY_COUNT, Pattern, names_in
from onp_core.model.qualified import Excuse, Qualified, allowance_text, qualified
from onp_core.model.scheduled import Answer, Known, Routine, Scheduled, Stream
from onp_core.rules.expectation import Expected, expected_by
from onp_core.rules.file import levels, values
from onp_core.rules.file.values import KeyFault, Table, reading_key
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.tolerance import read_share, share_text
from onp_core.rules.usual import longest_wait

T = TypeVar("T")

ABOUT_A_RULE = ("name", "note", "tolerate", "allow_chance")
"""The other keys decide its count."""
_CLAUSES = ("by", "allow_before", "allow_after", "in_a_row", "where", "unless")
_OF_STEPS = ("after", "expect", "before", "within", *_CLAUSES)
_OF_A_PATTERN = ("pattern", "empty_gaps", "strong", *_CLAUSES)
_EVERY_KEY = (
    *ABOUT_A_RULE, *_OF_STEPS, *_OF_A_PATTERN, "known", *levels.OF_A_ROUTINE, *levels.OF_A_STREAM
)  # fmt: skip


def _taken(table: Table, key: str, read: Callable[[Any], T], default: T) -> T:
    with reading_key(key):
        return read(table[key]) if key in table else default


def _allow_only(table: Table, keys: tuple[str, ...], kind: str) -> None:
    for key in (key for key in table if key not in (*keys, *ABOUT_A_RULE)):
        raise KeyFault(key, f"'{key}' does not apply to {kind}.")


def _within(given: object) -> AnyGap:
    if isinstance(given, int) and not isinstance(given, bool):
        return Gap(0, whole_number(given, "A number of steps", least=0))
    if isinstance(given, str) and given.strip().isdecimal():
        raise InputError(f'Give a unit, as in "{given.strip()}h", or no quotes for steps.')
    return values.as_clock_gap(given)


def _conditions(given: object) -> tuple[Excuse, ...]:
    """From a table, or from entries like "channel=shop"."""
    wanted: dict[str, list[str]] = {}
    for entry in values.as_list(given):
        if isinstance(entry, str) and "=" in entry:
            name, _, value = entry.partition("=")
            entry = {name.strip(): value.strip()}
        if not isinstance(entry, dict):
            raise InputError(f'It is like {{ channel = "shop" }}, not {quote_for_message(entry)}.')
        for name, own in entry.items():
            if not name or own == []:
                raise InputError("It needs an attribute and a value.")
            wanted.setdefault(name, []).extend(values.as_names(own))
    return tuple(Excuse(name, tuple(sorted(set(own)))) for name, own in wanted.items())


def _with_clauses(pattern: Pattern, table: Table) -> Pattern:
    clauses: dict[str, Any] = {
        "by": _taken(table, "by", lambda by: values.as_choice(by, (BY_CASE, BY_COUNT)), ""),
        "allowing_before": _taken(table, "allow_before", values.as_span, NO_TIME),
        "allowing_after": _taken(table, "allow_after", values.as_span, NO_TIME),
        "in_a_row": _taken(table, "in_a_row", lambda n: whole_number(n, "It", 1, 10**8), 0),
    }
    for key in ("where", "unless"):
        clauses[key] = (*getattr(pattern, key, ()), *(_taken(table, key, _conditions, None) or ()))
    if clauses["by"] and (pattern.length > 1 or pattern.gap.high is not None):
        raise KeyFault("by", "'by' judges whole cases, so it takes one anchor and no 'within'.")
    return qualified(pattern, **{name: value for name, value in clauses.items() if value})


def _of_steps(table: Table) -> Rule:
    _allow_only(table, _OF_STEPS, "a rule with 'expect'")
    expect, after, before = (
        _taken(table, key, values.as_term, None) for key in ("expect", "after", "before")
    )
    if expect is None:
        raise InputError("It needs 'expect', 'pattern' or 'known'.")
    if after is None and before is None:
        raise InputError("It needs 'after', 'before' or both; or else 'every'.")
    gap = _taken(table, "within", _within, reaching(None, in_time=True))
    return Rule(_with_clauses(Expected(expect, after, before, gap).pattern, table))


def _of_a_pattern(table: Table) -> Rule:
    with reading_key("pattern"):
        pattern = Pattern.parse(values.as_text(table["pattern"]))
    if isinstance(pattern, Routine | Stream):
        is_routine = isinstance(pattern, Routine)
        own = levels.OF_A_ROUTINE if is_routine else levels.OF_A_STREAM
        _allow_only(table, ("pattern", *own), "a routine" if is_routine else "a stream")
        return Rule(pattern, usual=levels.usual_in(table, pattern))
    if isinstance(pattern, Answer):
        _allow_only(table, ("pattern", "levels"), "a cause and its effect")
        return Rule(pattern, usual=levels.responses_in(table))
    if isinstance(pattern, Scheduled):
        _allow_only(table, ("pattern",), "the known symbols")
        return Rule(pattern)
    _allow_only(table, _OF_A_PATTERN, "a rule with 'pattern'")
    empty_gaps = _taken(table, "empty_gaps", values.as_switch, True)
    strong = _taken(table, "strong", values.as_names, None) or ()
    return Rule(_with_clauses(pattern, table), empty_gaps, strong)


def _rule_in(table: Table) -> Rule:
    if "pattern" in table:
        return _of_a_pattern(table)
    if "known" in table:
        _allow_only(table, ("known", "by"), "the known symbols")
        by = _taken(table, "by", lambda by: values.as_choice(by, (BY_CASE,)), "")
        return Rule(Known(known=_taken(table, "known", values.as_term, ""), once_a_case=bool(by)))
    if "every" in table:
        _allow_only(table, ("expect", "every"), "a rule with 'every'")
        stream = Stream(symbol=_taken(table, "expect", values.as_term, None))
        return Rule(stream, usual=levels.usual_in(table, stream))
    return _of_steps(table)


def named_rule_in(table: Table, written: str = "") -> NamedRule:
    values.refuse_unknown_keys(table, dict.fromkeys(_EVERY_KEY))
    return NamedRule(
        _rule_in(table),
        _taken(table, "note", values.as_text, ""),
        _taken(table, "name", values.as_text, ""),
        _taken(table, "tolerate", read_share, read_share(0)),
        _taken(table, "allow_chance", values.as_switch, False),
        written,
    )


def _anchor(term: str | None) -> str | list[str] | None:
    names = names_in(term) if term else ()
    return list(names) if names[1:] else next(iter(names), None)


def _condition_keys(conditions: tuple[Excuse, ...]) -> Table:
    return {name: own[0] if len(own) == 1 else list(own) for name, own in conditions}


def _step_keys(expected: Expected, pattern: Pattern) -> Table | None:
    gap = expected.gap
    table: Table = {
        "after": _anchor(expected.after),
        "expect": list(names_in(expected.expect)),
        "before": _anchor(expected.before),
    }
    if gap.high is not None:
        table["within"] = gap.texts[1] if isinstance(gap, ClockGap) else gap.high
    if not isinstance(pattern, Qualified):
        return table
    if any(len(dict(each)) < len(each) for each in (pattern.where, pattern.unless)):
        return None  # a table cannot name an attribute twice
    return table | {
        "by": pattern.by,
        "allow_before": allowance_text(pattern.allowing_before) if pattern.allowing_before else "",
        "allow_after": allowance_text(pattern.allowing_after) if pattern.allowing_after else "",
        "in_a_row": pattern.in_a_row,
        "where": _condition_keys(pattern.where),
        "unless": _condition_keys(pattern.unless),
    }


def _rule_keys(rule: Rule, in_time: bool) -> Table:
    pattern = rule.pattern
    if isinstance(pattern, Known):
        return {"known": list(names_in(pattern.known)), "by": BY_CASE * pattern.once_a_case}
    table: Table = {"pattern": str(replace(pattern, compact=False))}
    if isinstance(pattern, Answer):
        return table | (levels.response_keys(rule.usual) if rule.usual else {})
    if isinstance(pattern, Routine | Stream):
        is_plain = isinstance(pattern, Stream) and pattern == Stream(symbol=pattern.symbol)
        if isinstance(pattern, Stream) and is_plain and longest_wait(rule.usual):
            table = {"expect": list(names_in(pattern.symbol)) if pattern.symbol else None}
        return table | (levels.usual_keys(rule.usual, pattern) if rule.usual else {})
    # The short form would count in time, and events of one time have no order there.
    counts_positions = in_time and pattern.gap == Gap(0, None) and not pattern.by
    expected = None if counts_positions else expected_by(rule)
    return (expected and _step_keys(expected, pattern)) or table | {"strong": list(rule.strong)}


def keys_of(named: NamedRule, in_time: bool) -> Table:
    """`in_time` says whether the data that it is meant for has times."""
    rule = named.rule
    counting = _rule_keys(rule, in_time)
    lengthy = {key: counting.pop(key, None) for key in ("levels", "week")}
    every = {
        "name": named.name,
        **counting,
        "tolerate": share_text(named.tolerate) if named.tolerate else "",
        "allow_chance": named.allow_chance,
        "note": named.note,
        **lengthy,
    }
    table = {key: value for key, value in every.items() if value or key == "within"}
    if replace(rule, empty_gaps=True) != rule:
        table["empty_gaps"] = False
    return table
