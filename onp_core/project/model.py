"""What a project holds."""

from dataclasses import dataclass, field
from typing import NamedTuple

from onp_core.analysis.listing import Arrangement
from onp_core.analysis.shuffling import Shuffling
from onp_core.analysis.table import PatternTable
from onp_core.analysis.utility import Weights
from onp_core.database import SequenceDatabase, Sequences
from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns
from onp_core.pattern import Pattern
from onp_core.project.stars import Star
from onp_core.reading.origin import Origin


class Mined(NamedTuple):
    table: PatternTable
    request: Request
    """What was asked for then, which the project's own request may have left behind."""


@dataclass(frozen=True, kw_only=True)
class View:
    tab: str = "Patterns"
    arrangement: Arrangement = field(default_factory=Arrangement)
    selection: Pattern | None = None
    shows_exceptions: bool = False
    current_match: int = 0
    point: int | None = None
    span: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Project:
    origin: Origin
    data: Sequences
    """As read, before binning."""
    database: SequenceDatabase
    request: Request
    weights: Weights = ()
    shuffling: Shuffling = field(default_factory=Shuffling)
    mined: Mined | None = None
    stars: tuple[Star, ...] = ()
    view: View = field(default_factory=View)

    @property
    def result(self) -> FrequentPatterns | None:
        return None if self.mined is None else self.mined.table.result
