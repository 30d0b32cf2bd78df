"""The one way to count a rule."""

from dataclasses import dataclass, field, replace
from functools import cached_property, singledispatch

import numpy as np

from onp_core.base.errors import InputError
from onp_core.mining import windows
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.matching import Matcher, Occurrences, find_exceptions
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.results.outcome import Outcome, Rate, Rates
from onp_core.results.sentence import sentence
from onp_core.rules.rule import Rule


@dataclass(frozen=True, eq=False)
class Checked:
    """A rule's occasions on some data. Each is kept, broken or undecided, and no two overlap."""

    rule: Rule
    misses: Occurrences
    """The broken occasions. It also holds the undecided ones."""
    kept: Occurrences
    excused: int = field(default=0, kw_only=True)
    """How many more the rule leaves out by its "unless" or "in a row". They are no occasions."""

    @property
    def database(self) -> SequenceDatabase:
        return self.misses.database

    @property
    def broken(self) -> int:
        return len(self.misses)

    @property
    def undecided(self) -> int:
        return self.misses.undecided

    @property
    def out_of(self) -> int:
        """The occasions that are decided."""
        return len(self.misses) + len(self.kept)

    @property
    def weight(self) -> int:
        """How many occasions the misses count for against a tolerance. A long one is several."""
        return self.broken

    @property
    def share(self) -> float:
        return self.broken / max(self.out_of, 1)

    @cached_property
    def counts_cases(self) -> bool:
        """Whether its occasions are cases: no sequence has two, and they are no regular series."""
        database, misses = self.database, self.misses
        is_stepped = database.step is not None or bool(database.lanes)
        if is_stepped or self.out_of + self.undecided > len(database):
            return False
        undecided = database.sequence_at(misses.undecided_starts)
        sequences = np.concatenate((misses.sequences, undecided, self.kept.sequences))
        return bool(np.bincount(sequences).max(initial=0) <= 1)

    @property
    def occasion(self) -> str:
        """What one is called."""
        return "case" if self.counts_cases else "occasion"

    @property
    def sentence(self) -> str:
        return sentence(self.database, self.rule.pattern, self.rule.match_rules)

    @property
    def usual_and_seen(self) -> tuple[Array, Array]:
        """For each miss, how many of the expected symbol the median occasion has, and its own."""
        database, places = self.database, np.concatenate((self.misses.places, self.kept.places))
        seen = np.zeros(len(places), np.int64)
        for absence in windows.absences(database, self.rule.pattern, places):
            seen += absence.tally(database.places_of(absence.symbol))
        usual = np.quantile(seen, 0.5, method="lower") if len(seen) else 0
        return np.full(self.broken, usual), seen[: self.broken]

    @property
    def sequence_names(self) -> list[str] | None:
        """For each miss, if its place does not say. A group that is silent throughout has none."""
        return None

    def compared_sequences(self) -> tuple[Array, Array]:
        """Flags for each sequence: it has a miss, and it is one of the others to compare with.

        A sequence in which the rule is still undecided is in neither group.
        """
        database = self.database
        has, is_other = np.zeros((2, len(database)), bool)
        has[self.misses.sequences] = True
        is_other[self.kept.sequences if self.rule.pattern.negations else ~has] = True
        is_other[database.sequence_at(self.misses.undecided_starts)] = False
        return has, is_other & ~has

    def rates(self, outcome: Outcome) -> Rates:
        groups = (flags & outcome.is_known for flags in self.compared_sequences())
        return Rates(*(Rate(int((each & outcome.has).sum()), int(each.sum())) for each in groups))

    def prepared(self) -> "Checked":
        """With its summaries worked out now, so that showing it takes no time."""
        self.misses.prepared()
        self.kept.prepared()
        return self


def check(rule: Rule, data: SequenceDatabase | Matcher) -> Checked:
    """Many rules are checked faster with one `Matcher` of the data."""
    matcher = data if isinstance(data, Matcher) else Matcher(data)
    applied = rule.applied_to(matcher.database) if rule.meanings else rule
    if applied is None:
        raise InputError(f"The rule {rule} was made for other symbols or bins than this data has.")
    return check_occasions(applied.pattern, applied, matcher)


def occurrences_of(
    pattern: Pattern, rules: MatchRules, database: SequenceDatabase, are_exceptions: bool = False
) -> Occurrences:
    """What `match` lists. Exceptions are the occasions on which the absent thing did come."""
    if type(pattern) is not Pattern:
        checked = check(Rule.matched_as(pattern, rules), database)
        return checked.kept if are_exceptions else checked.misses
    if are_exceptions:
        return find_exceptions(database, pattern, rules)
    return Matcher(database).find(pattern, rules)


def more_with_empty_gaps(found: Occurrences) -> int:
    """How many more matches there are if a gap with a negation may be empty."""
    relaxed = replace(found.rules, empty_gaps=True)
    has_negated_gap = any(symbol is not None for symbol in found.pattern.absent)
    if (
        found.are_exceptions
        or not has_negated_gap
        or relaxed.negated_low == found.rules.negated_low
    ):
        return 0
    return max(len(occurrences_of(found.pattern, relaxed, found.database)) - len(found), 0)


@singledispatch
def check_occasions(pattern: object, rule: Rule, matcher: Matcher) -> Checked:
    """Each type of pattern says where its occasions come from, such as events or the calendar."""
    raise NotImplementedError(type(pattern))


@check_occasions.register
def _at_events(pattern: Pattern, rule: Rule, matcher: Matcher) -> Checked:
    """The misses take their places first, then the undecided, and the kept take what is left."""
    misses = matcher.find(pattern, rule.match_rules)
    return Checked(rule, misses, matcher.find_others(misses))
