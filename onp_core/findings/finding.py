"""What a finding is."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, overload

from onp_core.base.words import capitalised, counted, joined
from onp_core.mining.matching import Occurrences
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.qualified import Qualified
from onp_core.results.outcome import Outcome, Rates
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.series.measured import Measured

USUAL_SHAPE = "The usual shape"
USUAL_SHAPE_IS = "These describe the ordinary course of the series, and name no incident."
BLAMES_NO_CASE = "Too common to blame any one case."
_NAMED = 5


@dataclass(frozen=True, eq=False)
class ScoredRule:
    """A rule that a finder proposes. It has not been checked on all the data yet."""

    rule: Rule
    score: float = 0
    """It compares only with the others of its kind."""
    chance: float | None = None
    """The share of the occasions on which it is broken in shuffled data."""


@dataclass(frozen=True, eq=False)
class Finding:
    """One absence that is worth knowing about, with its evidence.

    Attributes:
        kind: "lapse" if a routine of a series did not come, "missing" if a step did not,
            "silence" if a stream stopped, "avoided" if chance would often bring a symbol and it
            stays away, "outcome" if an absence goes with an outcome.
        pattern: The `Pattern`. `match` with `empty_gaps=True` finds its occurrences.
        support: How often it occurs.
        out_of: On how many occasions it could have.
        sentence: The finding in words, with its figures.
        chance: The share of the occasions on which it occurs in shuffled data.
        undecided: How many more cases were still running when the data ended.
        mostly: Where its occurrences are concentrated, in words; empty if nowhere.
        rates: For an outcome: its rate `with_pattern` and `otherwise`. Each has `cases`, `total`,
            `share` and a 95% `interval`.
        occurrences: Where it occurs: the misses.
        similar: Other statements about mostly the same occurrences, each a `Finding`.
        is_common: Whether a step is missing so often, on over a tenth of the occasions, that no
            case is blamed for it.

    Example:
        >>> log = [["order", "confirm", "pay"]] * 95 + [["order", "pay"]] * 5
        >>> finding = onp_core.findings(onp_core.load(log))[0]
        >>> str(finding.pattern), finding.support, finding.out_of
        ('order [0,*] ¬confirm pay', 5, 100)
    """

    kind: str
    checked: Checked = field(repr=False)
    sentence: str
    chance: float | None
    is_against_chance: bool = field(default=False, repr=False)
    mostly: str = ""
    rates: Rates | None = None
    similar: tuple["Finding", ...] = field(default=(), repr=False)
    is_usual_shape: bool = field(default=False, repr=False)
    is_common: bool = field(default=False, repr=False)
    blames_cases: bool = field(default=False, repr=False)
    headline: str = field(default="", repr=False)
    """What `sentence` begins with."""
    brief: str = field(default="", repr=False)
    """The same in short, for a card that has the figures beside it."""

    @property
    def gist(self) -> str:
        """What goes under `brief`: who is excused, where it mostly happens, and a few misses."""
        mostly = capitalised(self.mostly.partition(" otherwise)")[0].rpartition(" (")[0])
        examples = self.checked.examples if isinstance(self.checked, Measured) else self.cases_line
        excused = self.pattern.excuse_words if isinstance(self.pattern, Qualified) else ""
        parts = (excused and f"Not counting {excused}.", mostly and f"{mostly}.", examples)
        return " ".join(filter(None, parts))

    @property
    def remarks(self) -> str:
        """The rest of `sentence`."""
        return self.sentence.removeprefix(self.headline).strip()

    @cached_property
    def named_cases(self) -> str:
        """A few of the cases that it blames, such as "K7, A2, B4 and 22 more"; the latest first."""
        database, misses = self.checked.database, self.occurrences
        if not self.blames_cases or len(database) == 1:
            return ""
        sequences = misses.sequences
        if database.instants is not None:
            sequences = sequences[(-database.micros[misses.starts]).argsort(kind="stable")]
        cases = list(dict.fromkeys(sequences.tolist()))
        more = [f"{len(cases) - _NAMED:,} more"] if len(cases) > _NAMED else []
        return joined([*map(database.name, cases[:_NAMED]), *more])

    @property
    def cases_line(self) -> str:
        if self.is_common:
            return BLAMES_NO_CASE
        return self.named_cases and f"Cases: {self.named_cases}."

    @property
    def rule(self) -> Rule:
        return self.checked.rule

    @property
    def pattern(self) -> Pattern:
        return self.rule.pattern

    @property
    def occurrences(self) -> Occurrences:
        return self.checked.misses

    @property
    def support(self) -> int:
        return self.checked.broken

    @property
    def out_of(self) -> int:
        return self.checked.out_of

    @property
    def undecided(self) -> int:
        return self.checked.undecided


@dataclass(frozen=True, eq=False, repr=False)
class FindingList(Sequence[Finding]):
    """The public `Findings`, without its tables."""

    database: SequenceDatabase
    items: tuple[Finding, ...]
    notes: tuple[str, ...] = ()
    outcome: Outcome | None = None
    dismissed: tuple[Finding, ...] = ()
    """Those that the user has hidden. They are not among `items`."""

    def without(self, dismissed: Collection[Rule], most: int) -> Self:
        """With the next ones moved up, as far as they were searched for."""
        hidden = {rule.applied_to(self.database) for rule in dismissed}
        shown = tuple(each for each in self.items if each.rule not in hidden)
        others = tuple(each for each in self.items if each.rule in hidden)
        note = [f"{counted(len(others), 'finding')} dismissed."] if others else []
        return replace(self, items=shown[:most], dismissed=others, notes=(*note, *self.notes))

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Finding]: ...
    def __getitem__(self, index: int | slice) -> Finding | Sequence[Finding]:
        return self.items[index]

    @property
    def by_rule(self) -> dict[Rule | None, Finding]:
        """The findings, and the statements beneath them."""
        return {each.rule: each for finding in self.items for each in (*finding.similar, finding)}

    def __repr__(self) -> str:
        lines = [f"{rank}. {each.sentence}" for rank, each in enumerate(self.items, 1)]
        return "\n".join([*lines, *self.notes])
