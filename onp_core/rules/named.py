"""A rule that the user keeps: starred in the window, written in a file, or learned."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.scheduled import Routine
from onp_core.rules.expectation import expectation
from onp_core.rules.rule import Rule


@dataclass(frozen=True)
class NamedRule:
    """One rule of a rules file or a project. `str` gives its name, or else what it expects.

    Attributes:
        pattern: The `Pattern` that occurs where the rule is broken.
        name: The user's name for it, if any.
        note: The user's words about it.
        tolerate: The share of the occasions that may be broken, as a `Fraction`.
        allow_chance: Whether more may be broken, as far as chance explains it at that share.

    Example:
        >>> rules = onp_core.learn(onp_core.load([["order", "pay"]] * 50))
        >>> print(rules[1])
        After “order”, expect “pay”
    """

    rule: Rule
    note: str = ""
    name: str = ""
    tolerate: Fraction = Fraction(0)
    allow_chance: bool = False
    written: str = field(default="", repr=False)
    """Its part of a rules file, with the comments, as it was last read or saved."""

    @property
    def pattern(self) -> Pattern:
        return self.rule.pattern

    def __str__(self) -> str:
        return self.name or expectation(self.rule)

    @property
    def legend(self) -> str:
        """Like "c is 2001–3000, d is 3001–4000". Categories need none."""
        told = [(name, each.words) for name, each in self.rule.meanings]
        return ", ".join(f"{name} is {words}" for name, words in told if words not in ("", name))

    @property
    def in_full(self) -> str:
        """The rule with its legend, for where its names have come to mean something else."""
        return f"{self.rule}, where {self.legend}" if self.legend else str(self.rule)


def starred(stars: Iterable[NamedRule], database: SequenceDatabase) -> dict[Rule, NamedRule]:
    """The stars that apply to this data, by their rules in its symbols."""
    return {rule: star for star in stars if (rule := star.rule.applied_to(database))}


def subject_of(rule: Rule) -> Rule:
    """What a rule is about, whatever levels it has learned and whichever days it leaves out."""
    pattern = rule.pattern
    pattern = replace(pattern, unless=()) if isinstance(pattern, Routine) else pattern
    return replace(rule, pattern=pattern, usual=None)


def with_newer(stars: Iterable[NamedRule], newer: Iterable[NamedRule]) -> tuple[NamedRule, ...]:
    """One that has the name or the subject of an older one takes its place."""
    every = list(stars)
    older = {key: at for at, each in enumerate(every) for key in (each.name, subject_of(each.rule))}
    taken: set[int | None] = {None}
    for each in newer:
        places = (older.get(key) for key in (each.name, subject_of(each.rule)) if key)
        if (at := next((at for at in places if at not in taken), None)) is None:
            every.append(each)
        else:
            every[at] = each
            taken.add(at)
    return tuple(every)
