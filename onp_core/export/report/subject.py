"""What a report is about."""

from dataclasses import dataclass, field

from onp_core.mining.request import Request
from onp_core.model.database import SequenceDatabase
from onp_core.reading.origin import Origin
from onp_core.results.listing import Arrangement
from onp_core.results.shuffling import Shuffling
from onp_core.results.table import PatternTable
from onp_core.results.utility import Weights
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule


@dataclass(frozen=True, eq=False, kw_only=True)
class Subject:
    """One state of the work. Everything in a report is counted on `database`."""

    origin: Origin
    database: SequenceDatabase
    stars: tuple[NamedRule, ...] = ()
    dismissed: tuple[Rule, ...] = ()
    request: Request = field(default_factory=Request)
    weights: Weights = ()
    shuffling: Shuffling = field(default_factory=Shuffling)
    mined: PatternTable | None = None
    arrangement: Arrangement = field(default_factory=Arrangement)

    @property
    def table(self) -> PatternTable | None:
        """What was mined, unless the symbols have changed since."""
        is_current = self.mined is not None and self.mined.result.database is self.database
        return self.mined if is_current else None

    @property
    def remark(self) -> str:
        """Why there is no table, if something was mined."""
        if self.mined is None or self.table is not None:
            return ""
        return "The table of patterns is left out: the symbols were changed after it was mined."
