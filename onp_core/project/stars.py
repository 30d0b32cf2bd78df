"""Stars: the rules that the user keeps, each with a note."""

from collections.abc import Iterable
from dataclasses import dataclass

from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.rules.rule import Rule


@dataclass(frozen=True)
class Star:
    rule: Rule
    note: str = ""

    @property
    def pattern(self) -> Pattern:
        return self.rule.pattern

    @property
    def legend(self) -> str:
        """Like "c is 2001–3000, d is 3001–4000". Categories need none."""
        told = [(name, each.words) for name, each in self.rule.meanings]
        return ", ".join(f"{name} is {words}" for name, words in told if words not in ("", name))

    @property
    def in_full(self) -> str:
        """The rule with its legend, for where its names have come to mean something else."""
        return f"{self.rule}, where {self.legend}" if self.legend else str(self.rule)


def starred(stars: Iterable[Star], database: SequenceDatabase) -> dict[Rule, Star]:
    """The stars that apply to this data, by their rules in its symbols."""
    return {rule: star for star in stars if (rule := star.rule.applied_to(database))}
