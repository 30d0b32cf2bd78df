"""The methods by name, and what one run of one gives. Nothing heavy is imported here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from onp_core.errors import InputError
from onp_core.mining.settings import whole_number
from onp_core.words import listed

if TYPE_CHECKING:
    import polars as pl

METHODS = {
    "ONP-Miner": "Pattern join and pruning; MatchDB on bitsets, with bounds that spare most walks.",
    "SRMP-N": "ONP-Miner's candidates; builds each nettree in full and takes it from the right.",
    "ONP-ALL": "Pattern join with no pruning; counts as ONP-Miner does.",
    "ONP-BFS": "Extends every pattern in every way, level by level; counts as ONP-Miner does.",
    "ONP-DFS": "The same, depth first, one pattern's extensions at a time.",
    "e-NSP": "No gap limits; counts sequences, by scanning each up to its first match.",
    "e-RNSP": "No gap limits; counts repetitions, by scanning each sequence.",
}
GAPLESS = ("e-NSP", "e-RNSP")
FINISHED = "finished"


@dataclass(frozen=True, kw_only=True)
class Plan:
    methods: tuple[str, ...] = tuple(METHODS)
    time_limit: float = 60
    """Seconds for each method."""
    nsp_minsup: int | None = None
    rnsp_minsup: int | None = None
    parts: int = 1
    """Above 1, each method runs on this many growing parts of the data."""

    def __post_init__(self) -> None:
        proper = {name.casefold(): name for name in METHODS}
        if unknown := [name for name in self.methods if name.casefold() not in proper]:
            raise InputError(
                f"There is no method {listed(unknown)}; there are {listed(list(METHODS))}."
            )
        chosen = {proper[name.casefold()] for name in self.methods}
        object.__setattr__(self, "methods", tuple(name for name in METHODS if name in chosen))
        if not chosen:
            raise InputError("Choose at least one method.")
        if not self.time_limit > 0:
            raise InputError(f"The time limit must be above 0 seconds, not {self.time_limit}.")
        whole_number(self.parts, "The number of parts", most=100)
        for minsup in (self.nsp_minsup, self.rnsp_minsup):
            whole_number(1 if minsup is None else minsup, "minsup")


@dataclass(frozen=True, eq=False, kw_only=True)
class MethodRun:
    """A run that did not finish has no counts."""

    method: str
    status: str
    """finished, not run, or why it stopped."""
    symbols: int
    minsup: int
    seconds: float | None = None
    candidates: int | None = None
    positive: int | None = None
    """Of length two and more; for e-NSP, as in the paper, single symbols too."""
    negative: int | None = None
    note: str = ""
    frame: pl.DataFrame | None = None
    """Its patterns: pattern, support, length, negations, and only_here once all have run."""

    @property
    def patterns(self) -> int | None:
        return (
            None
            if self.positive is None or self.negative is None
            else self.positive + self.negative
        )
