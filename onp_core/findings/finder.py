"""What a kind of finding must do, and what it is given to do it with.

A finder may propose from a sample, since each rule is then checked on all the data. It breaks ties
and seeds its draws by the order of `Search.database`, and never by a name, so that the same data
gives the same findings.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Generic, TypeVar

from onp_core.base.control import Control
from onp_core.base.words import percent
from onp_core.findings import thresholds
from onp_core.findings.canonical import in_canonical_order
from onp_core.findings.finding import ScoredRule
from onp_core.findings.process.habits import Process, anchors_of
from onp_core.findings.sampling import sample_of
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import numbers_alone
from onp_core.model.sequences import as_read
from onp_core.results.outcome import Outcome, choose_outcome
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.series.measured import Measured


class Search:
    """The data as all finders see it, and what they work out only once."""

    def __init__(
        self, database: SequenceDatabase, outcome: str | None, most: int, control: Control
    ) -> None:
        self.given = database
        """In the order in which it was read, which is no order to break a tie by."""
        self.matcher = Matcher(database)
        self.most = most
        """So many findings are wanted."""
        self.control = control
        self.in_time = database.instants is not None and not database.is_series
        self.in_time |= bool(database.lanes)
        self.notes: list[str] = []
        self.listed: list[Rule] = []
        """What the finders before this one have found."""
        self._outcome = outcome

    @cached_property
    def database(self) -> SequenceDatabase:
        return in_canonical_order(self.given)

    def in_columns(self) -> Iterator[tuple[str | None, "Search"]]:
        """A search of each column of numbers by itself, with its name; or else just this one."""
        if not self.given.lanes:
            yield None, self
        for lane in (each for each in self.given.lanes if each.symbols is None):
            own = numbers_alone(as_read(self.given), lane)
            yield lane.name, Search(own, None, self.most, self.control)

    @cached_property
    def outcome(self) -> Outcome | None:
        return None if self._outcome is None else choose_outcome(self.database, self._outcome)

    @cached_property
    def symbols(self) -> Array:
        """The codes in `database` of those that occur often enough to judge, commonest first."""
        return anchors_of(self.database.counts)

    def noted(self, what: str, sample: SequenceDatabase) -> SequenceDatabase:
        if sample.size < self.database.size:
            part = percent(sample.size / self.database.size)
            self.notes.append(
                f"{what} were looked for in a random {part} of the data, so rare ones may be "
                "missed. Each finding was then counted on all of it."
            )
        return sample

    def commonest(self, what: str, symbols: Array, most: int) -> Array:
        if len(symbols) > most:
            self.notes.append(f"{what} were looked for among the {most} commonest symbols.")
        return symbols[:most]

    @cached_property
    def process(self) -> Process:
        database = self.database
        cells = len(database) * min(len(database.alphabet), thresholds.MOST_ANCHORS)
        affordable = database.size * thresholds.CELLS_FOR_SKIPS // cells
        sample = sample_of(database, min(thresholds.SYMBOLS_FOR_SKIPS, affordable))
        return Process(sample, self.in_time, self.control)


Scored = TypeVar("Scored", bound=ScoredRule)


class Finder(ABC, Generic[Scored]):
    kind: str
    """As the column `kind` has it."""
    looks_for: str
    """In the plural, such as "skipped steps"."""
    blames_cases = False
    """Whether a miss counts against its sequence, unless the finding is common."""
    needs_outcome = False
    """Such a finder runs only with an outcome, and the others only without one."""
    is_against_chance = False
    """Whether the point is how its share differs from chance, which its bar then marks."""
    describes_the_usual = False
    """Whether, in a series, it names no miss but the ordinary shape."""

    is_for_lanes = False
    """Such a finder is not even spoken of unless several series are read."""

    def why_unsuited(self, search: Search) -> str:
        """Why it is not for data of this sort. Only an empty list says so."""
        return ""

    def why_not(self, search: Search) -> str:
        """Why it cannot look in this data, if so. It follows "Not searched for: …, since"."""
        return ""

    @abstractmethod
    def propose(self, search: Search) -> list[list[Scored]]:
        """Best first. Each group is one finding, and then the rules that it stands for."""

    @abstractmethod
    def sentence(self, scored: Scored, checked: Checked, outcome: Outcome | None) -> str:
        """Its figures come from `checked`, which is of all the data."""

    def brief(self, scored: Scored, checked: Checked, outcome: Outcome | None) -> str:
        """For a card, which has the figures beside it."""
        return (
            checked.brief
            if isinstance(checked, Measured)
            else self.sentence(scored, checked, outcome)
        )

    def remarks(self, scored: Scored, checked: Checked) -> Iterable[str]:
        """Further sentences, such as on the cases that were not counted."""
        return ()
