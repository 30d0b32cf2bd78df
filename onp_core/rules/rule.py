"""A rule: all that decides a count, and nothing that was counted."""

from dataclasses import dataclass, replace

from onp_core.mining.match_rules import MatchRules
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import Gap
from onp_core.model.pattern import Pattern, written
from onp_core.rules.usual import Usual
from onp_core.symbols.meanings import Meanings, Vocabulary


@dataclass(frozen=True)
class Rule:
    """What is expected, and on which occasions. Two rules that count alike are equal."""

    pattern: Pattern
    """It occurs where the rule is broken. A deadline is the limit of its gap."""
    empty_gaps: bool = True
    strong: tuple[str, ...] = ()
    meanings: Meanings = ()
    """What its symbols stood for. Without these it goes by their names alone."""
    usual: Usual | None = None
    """Without it, a routine or a stream is compared with the rest of the data that is checked."""

    def __post_init__(self) -> None:
        pattern = self.pattern
        may_be_empty = isinstance(pattern.gap, Gap) and not pattern.gap.low and any(pattern.absent)
        object.__setattr__(self, "empty_gaps", self.empty_gaps and may_be_empty)
        strong = sorted(set(self.strong)) if pattern.length > 1 else ()
        object.__setattr__(self, "strong", tuple(strong))

    @classmethod
    def matched_as(cls, pattern: Pattern, rules: MatchRules) -> "Rule":
        return cls(pattern, rules.empty_gaps, rules.strong)

    @property
    def match_rules(self) -> MatchRules:
        return MatchRules(self.pattern.gap, self.empty_gaps, self.strong)

    @property
    def mentions(self) -> set[str]:
        return {*self.pattern.mentions, *self.strong}

    def counts_as(self, rules: MatchRules) -> bool:
        return replace(self, empty_gaps=rules.empty_gaps, strong=rules.strong) == self

    def __str__(self) -> str:
        how = ["empty gaps allowed"] if self.empty_gaps else []
        how += [f"strong: {' '.join(map(written, self.strong))}"] if self.strong else []
        return f"{self.pattern} ({'; '.join(how)})" if how else str(self.pattern)

    def made_on(self, database: SequenceDatabase) -> "Rule":
        """With what its symbols stand for there."""
        return replace(self, meanings=Vocabulary(database).meanings_of(self.mentions))

    def renamed(self, names: dict[str, str], compact: bool) -> "Rule | None":
        """Without its meanings. None if one of its symbols has no new name."""
        pattern = self.pattern.renamed(names, compact)
        if pattern is None or not self.mentions <= names.keys():
            return None
        strong = tuple(names[name] for name in self.strong)
        return Rule(pattern, self.empty_gaps, strong, usual=self.usual)

    def applied_to(self, database: SequenceDatabase) -> "Rule | None":
        """In this data's symbols; None if they cannot say what it meant."""
        if not self.meanings:
            return self.made_on(database)
        rule = self.renamed(Vocabulary(database).names_of(self.meanings), database.compact)
        return rule and rule.made_on(database)

    def followed(self, database: SequenceDatabase) -> "Rule":
        """Under this data's names if they mean the same, and otherwise as it was."""
        names = Vocabulary(database).names_of(self.meanings, exactly=True)
        rule = self.renamed(names, database.compact)
        if rule is None:
            return self
        meanings = {names[old]: meaning for old, meaning in self.meanings}
        return replace(rule, meanings=tuple(sorted(meanings.items())))
