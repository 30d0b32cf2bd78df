"""From a result to the table that was asked for: its further columns, and which rows."""

from dataclasses import dataclass, replace

from onp_core.base.control import Control
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array, SequenceDatabase
from onp_core.results.filters import Filter, filter_mask
from onp_core.results.outcome import choose_outcome
from onp_core.results.pattern_rates import pattern_rates
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import check_shuffleable, scored
from onp_core.results.table import PatternTable, tabulate
from onp_core.results.utility import Weights, weighted


@dataclass(frozen=True)
class Selection:
    filter: Filter
    weights: Weights
    score: bool
    shuffling: Shuffling
    outcome: str | None = None

    @property
    def needs_scores(self) -> bool:
        return self.score or self.filter.significant_only

    def check(self, database: SequenceDatabase) -> None:
        """Finds what can be found before the time is spent on mining."""
        named = (self.filter.present, self.filter.negated, *dict(self.weights))
        database.encode(name for name in named if name)
        if self.needs_scores:
            check_shuffleable(database, self.shuffling)
        if self.outcome is not None:
            choose_outcome(database, self.outcome)

    def apply(
        self, result: FrequentPatterns, threads: int | None, control: Control
    ) -> tuple[PatternTable, Array]:
        """The table, and a flag for each row that passes the filter."""
        self.check(result.database)
        table = weighted(tabulate(result, threads, control), self.weights)
        if self.needs_scores:
            table = scored(table, self.shuffling, threads, control)
        if self.outcome is not None:
            outcome = choose_outcome(result.database, self.outcome)
            table = replace(table, rates=pattern_rates(result, outcome, threads, control))
        return table, filter_mask(table, self.filter, control)
