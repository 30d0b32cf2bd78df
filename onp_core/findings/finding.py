"""What a finding is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, overload

from onp_core.mining.match_rules import MatchRules
from onp_core.mining.matching import Occurrences
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import AnyGap
from onp_core.model.pattern import Pattern
from onp_core.results.outcome import Outcome, Rates


class Kind(StrEnum):
    MISSING = "missing"
    AVOIDED = "avoided"
    OUTCOME = "outcome"


def rules_of(gap: AnyGap) -> MatchRules:
    """Findings are counted with empty gaps allowed, whatever is set for mining."""
    return MatchRules(gap, empty_gaps=True)


class Lead(NamedTuple):
    """A pattern that a search puts forward, before it is counted on all the data."""

    kind: Kind
    pattern: Pattern
    chance: float | None
    instead: tuple[str, ...] = ()
    """Symbols that mostly take the absent one's place."""


@dataclass(frozen=True, eq=False)
class Finding:
    """One absence that is worth knowing about, with its evidence.

    Attributes:
        kind: "missing" if something that nearly always happens did not, "avoided" if chance
            would often bring it and it stays away, "outcome" if it goes with an outcome.
        pattern: The `Pattern`. `match` with `empty_gaps=True` finds its occurrences.
        support: How often it occurs.
        out_of: On how many occasions it could have.
        sentence: The finding in words, with its figures.
        chance: The share of the occasions on which it occurs in shuffled data.
        undecided: How many more cases were still running when the data ended.
        mostly: Where its occurrences are concentrated, in words; empty if nowhere.
        rates: For an outcome: its rate `with_pattern` and `otherwise`. Each has `cases`, `total`,
            `share` and a 95% `interval`.
        occurrences: Where it occurs.
        similar: Other statements about mostly the same occurrences, each a `Finding`.

    Example:
        >>> log = [["order", "confirm", "pay"]] * 95 + [["order", "pay"]] * 5
        >>> finding = onp_core.findings(onp_core.load(log))[0]
        >>> str(finding.pattern), finding.support, finding.out_of
        ('order [0,*] ¬confirm pay', 5, 100)
    """

    kind: Kind
    pattern: Pattern
    support: int
    out_of: int
    sentence: str
    chance: float | None
    occurrences: Occurrences = field(repr=False)
    mostly: str = ""
    rates: Rates | None = None
    similar: tuple["Finding", ...] = field(default=(), repr=False)

    @property
    def undecided(self) -> int:
        return self.occurrences.undecided


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Sequence[Finding]):
    """A list of `Finding`, best first.

    Attributes:
        database: The data that was searched.
        notes: How the search was narrowed, if it was, and why the list is empty, if it is.

    Example:
        >>> found = onp_core.findings(onp_core.load(["abc"]))
        >>> len(found), found.notes[0].split(":")[0]
        (0, 'No findings')
    """

    database: SequenceDatabase
    items: tuple[Finding, ...]
    notes: tuple[str, ...] = ()
    outcome: Outcome | None = None

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.items)

    @overload
    def __getitem__(self, index: int) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Finding]: ...
    def __getitem__(self, index: int | slice) -> Finding | Sequence[Finding]:
        return self.items[index]

    def of_pattern(self, pattern: Pattern | None) -> Finding | None:
        """The finding, or the statement beneath one, that has this pattern."""
        every = (each for finding in self.items for each in (finding, *finding.similar))
        return next((each for each in every if each.pattern == pattern), None)

    def __repr__(self) -> str:
        lines = [f"{rank}. {each.sentence}" for rank, each in enumerate(self.items, 1)]
        return "\n".join([*lines, *self.notes])
