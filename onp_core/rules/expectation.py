"""A rule as its owner would say it: after this, expect that."""

from typing import NamedTuple

from onp_core.base.errors import InputError
from onp_core.base.words import counted, joined
from onp_core.model.gaps import AnyGap, ClockGap, span_words
from onp_core.model.pattern import BY_COUNT, Pattern, is_compact, names_in, open_ended
from onp_core.model.qualified import Qualified
from onp_core.model.scheduled import Answer, Known, Routine, Scheduled, Stream
from onp_core.rules.rule import Rule
from onp_core.rules.series.words import MOST_GROUPS_NAMED, group_words, routine_words
from onp_core.rules.usual import Usual, longest_wait


class Expected(NamedTuple):
    """The parts of `after [0,within] ¬expect before`. It has one anchor, or both."""

    expect: str
    after: str | None
    before: str | None
    gap: AnyGap

    @property
    def pattern(self) -> Pattern:
        anchors = tuple(each for each in (self.after, self.before) if each is not None)
        compact = is_compact(names_in(*anchors, self.expect))
        if not anchors:
            raise InputError("Say what it comes after, what it comes before, or both.")
        if len(anchors) == 2:
            return Pattern(anchors, (self.expect,), self.gap, compact)
        return open_ended(anchors[0], self.expect, self.before is None, self.gap, compact)


def expected_by(rule: Rule) -> Expected | None:
    """None if it has another shape, or is matched in another way."""
    pattern = rule.pattern
    if isinstance(pattern, Scheduled) or pattern.negations != 1 or pattern.gap.low or rule.strong:
        return None
    (expect,), first, last = pattern.negated, pattern.symbols[0], pattern.symbols[-1]
    if pattern.length == 1:
        after, before = (first, None) if pattern.before is None else (None, first)
        return Expected(expect, after, before, pattern.gap)
    is_between = pattern.length == 2 and not pattern.has_open_end
    may_be_empty = rule.empty_gaps or isinstance(pattern.gap, ClockGap)
    return Expected(expect, first, last, pattern.gap) if is_between and may_be_empty else None


def _quoted(term: str) -> str:
    return joined([f"“{name}”" for name in names_in(term)], "or")


def _of_steps(expected: Expected, by: str) -> str:
    expect, after, before = (term and _quoted(term) for term in expected[:3])
    if by:
        often = " at least as often" if by == BY_COUNT else " too"
        return f"In a case with {after or before}, expect {expect}{often}"
    limit = _limit(expected.gap)
    if after and before:
        return f"After {after}, expect {expect} before {before}" + (
            limit and f" if that is {limit}"
        )
    return f"{'After' if after else 'Before'} {after or before}, expect {expect} {limit}".strip()


def _limit(gap: AnyGap) -> str:
    """A file counts the steps between, and a picture the steps on. So both are said."""
    if gap.high is None:
        return ""
    if isinstance(gap, ClockGap):
        return f"within {span_words(gap.high, gap.units[1])}"
    return f"within {counted(gap.high + 1, 'step')} ({gap.high:,} between)"


def _of_the_clock(pattern: Routine | Stream, usual: Usual | None) -> str:
    if isinstance(pattern, Routine):
        words = routine_words(pattern).replace("The", "Expect the", 1)
    else:
        span = longest_wait(usual)
        pace = (
            f"at least every {span_words(span).removeprefix('an ')}" if span else "to keep coming"
        )
        named = pattern.symbol or pattern.column
        what = _quoted(named) if named else "data"
        words = f"Expect {what} {pace.replace('every a ', 'every ')}"
    if len(pattern.groups) > MOST_GROUPS_NAMED:
        return f"{words} in {len(pattern.groups):,} groups"
    if pattern.groups:
        return f"{words} in {group_words(pattern.groups)}"
    return f"{words} in each group" if getattr(pattern, "of_each_group", False) else words


def expectation(rule: Rule) -> str:
    pattern = rule.pattern
    if isinstance(pattern, Known):
        return "Expect only known symbols"
    if isinstance(pattern, Answer):
        later = f" {span_words(pattern.lag)} later" if pattern.lag else ""
        link = "wherever there is no" if pattern.without else "to answer"
        return f"Expect “{pattern.effect}” {link} “{pattern.cause}”{later}"
    if isinstance(pattern, Routine | Stream):
        return _of_the_clock(pattern, rule.usual)
    if (expected := expected_by(rule)) is None:
        return f"Never {pattern}"
    parts = [_of_steps(expected, pattern.by)]
    if isinstance(pattern, Qualified):
        often = f"at least once in {pattern.in_a_row:,} times" if pattern.in_a_row else ""
        parts += [often, pattern.case_words]
    return ", ".join(filter(None, parts))
