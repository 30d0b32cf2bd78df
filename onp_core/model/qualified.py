"""Patterns with clauses after them, which say how cases are counted and which are left out.

admit [0s,*] ¬(release|transfer) by case
open [0,*] ¬close by count
pay [0s,*] ¬ship allowing 7d after
order [0s,*] ¬confirm pay unless channel = (shop|phone)
order [0,2d] ¬ship where country = NO
pay [0,1h] ¬ship when 20 in a row
"""

from dataclasses import dataclass, fields, replace
from datetime import timedelta
from typing import Any, NamedTuple

from onp_core.base.errors import InputError
from onp_core.model.gaps import NO_TIME, UNITS, ClockGap, checked_gap, in_units, span_words
from onp_core.model.pattern import (
    BY_CASE,
    BY_COUNT,
    NOTATIONS,
    PLAIN,
    Parser,
    Pattern,
    any_of,
    written,
)


class Excuse(NamedTuple):
    """The cases in which an attribute has one of these values."""

    attribute: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        return f"{written(self.attribute)} = {written(any_of(self.values))}"

    @property
    def words(self) -> str:
        values = " or ".join(self.values)
        return f"{self.attribute} {'' if values.startswith(('<', '>', '≤', '≥')) else '= '}{values}"


@dataclass(frozen=True, kw_only=True)
class Qualified(Pattern):
    """It has at least one clause. `qualified` makes one."""

    by: str = ""
    """With either value a sequence is one occasion, and the absent symbol may be anywhere in it.

    BY_CASE is broken if it is nowhere, and BY_COUNT if it comes less often than the present one.
    """
    allowing_before: timedelta = NO_TIME
    allowing_after: timedelta = NO_TIME
    """A miss is undecided if less than this was observed before it, or after it."""
    in_a_row: int = 0
    """A miss counts only among so many that come with no kept occasion between them."""
    where: tuple[Excuse, ...] = ()
    """A case counts only if it fits each of these, and none of `unless`."""
    unless: tuple[Excuse, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        is_unlimited = not self.gap.low and self.gap.high is None
        if self.by and not (self.length == self.negations == 1 and is_unlimited):
            raise InputError(
                f"“by {self.by}” needs one present and one absent symbol and a gap with no "
                f"limits, as in a [0,*] !b by {self.by}."
            )

    @property
    def plain(self) -> Pattern:
        return Pattern(**{each.name: getattr(self, each.name) for each in fields(Pattern)})

    @property
    def positive_form(self) -> Pattern:
        return self.plain.positive_form

    @property
    def excuse_words(self) -> str:
        return " or ".join(each.words for each in self.unless)

    @property
    def case_words(self) -> str:
        """Such as "where country = NO, unless channel = shop"; empty if all cases count."""
        clauses = {
            "where": " and ".join(each.words for each in self.where),
            "unless": self.excuse_words,
        }
        return ", ".join(f"{clause} {words}" for clause, words in clauses.items() if words)

    @property
    def edge_words(self) -> str:
        """Such as "the last 7 days of the data"; empty if nothing is allowed."""
        edges = [
            f"the {which} {span_words(span, _unit_of(span)).removeprefix('an ').removeprefix('a ')}"
            for which, span in (("first", self.allowing_before), ("last", self.allowing_after))
            if span
        ]
        return f"{' and '.join(edges)} of the data" if edges else ""

    def __str__(self) -> str:
        clauses = [f"by {self.by}"] if self.by else []
        for side, span in (("before", self.allowing_before), ("after", self.allowing_after)):
            if span:
                clauses.append(f"allowing {allowance_text(span)} {side}")
        clauses += [f"when {self.in_a_row} in a row"] if self.in_a_row else []
        clauses += [f"where {each}" for each in self.where]
        clauses += [f"unless {each}" for each in self.unless]
        return " ".join([str(self.plain), *clauses])


def _unit_of(span: timedelta) -> str:
    """140 days are not called 20 weeks."""
    return "" if span % timedelta(1) else "d"


def allowance_text(span: timedelta) -> str:
    return "".join(in_units(span, _unit_of(span)))


def conditions_of(pattern: Pattern) -> tuple[Excuse, ...]:
    return (*pattern.where, *pattern.unless) if isinstance(pattern, Qualified) else ()


def qualified(pattern: Pattern, **clauses: Any) -> Pattern:
    """With these clauses besides its own. It is a plain pattern again if none is left."""
    if not isinstance(pattern, Qualified):
        pattern = Qualified(**vars(pattern))
    pattern = replace(pattern, **clauses)
    plain = pattern.plain
    return plain if pattern == Qualified(**vars(plain)) else pattern


def _read_allowance(parser: Parser) -> dict[str, timedelta]:
    found = parser.take_match(rf"(\d[\d.]* ?(?:{'|'.join(UNITS)}))\s+(before|after)\b")
    if not found:
        raise parser.error(
            "Expected a time in s, min, h, d or w and a side, as in allowing 7d after,"
        )
    try:
        gap = checked_gap((0, found[1]))
    except InputError:
        raise parser.error("Expected a time of at most 10,000 years, ending") from None
    assert isinstance(gap, ClockGap) and gap.high is not None
    return {f"allowing_{found[2].casefold()}": gap.high}


def _read_excuse(parser: Parser) -> Excuse:
    attribute, *others = parser.free_names()
    if others or not parser.take_match("="):
        raise parser.error('Expected one attribute and =, as in unless "case:channel" = shop,')
    return Excuse(attribute, tuple(sorted(parser.free_names())))


def _read(parser: Parser) -> Pattern:
    pattern = parser.pattern()
    clauses: dict[str, Any] = {"where": (), "unless": ()}
    while not parser.take_match("$"):
        if by := parser.take_match(rf"by\s+({BY_CASE}|{BY_COUNT})\b"):
            if "by" in clauses:
                raise parser.error("A pattern is counted in one way only. The second ends")
            clauses["by"] = by[1].casefold()
        elif parser.take_match(r"allowing\b"):
            clauses |= _read_allowance(parser)
        elif run := parser.take_match(r"when\s+(\d{1,9})\s+in\s+a\s+row\b"):
            clauses["in_a_row"] = int(run[1])
        elif word := parser.take_match(r"(where|unless)\b"):
            clauses[word[1].casefold()] += (_read_excuse(parser),)
        else:
            raise parser.error(
                "Expected by case, by count, allowing, when, where, unless or the end"
            )
    return qualified(pattern, **clauses)


NOTATIONS[PLAIN] = _read
