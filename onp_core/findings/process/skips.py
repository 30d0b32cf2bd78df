"""A rule about a skipped step, once it has passed every test."""

from dataclasses import dataclass

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finding import ScoredRule
from onp_core.model.database import Array
from onp_core.model.pattern import names_in


@dataclass(frozen=True, eq=False, kw_only=True)
class Skip(ScoredRule):
    """With what it takes to compare its misses with another's."""

    places: Array
    """Where the misses have their anchor."""
    starts: Array
    stops: Array
    """Round each miss, the stretch that goes without the step: its case, or its round."""
    out_of: int
    sequences: Array
    """Those that have an occasion."""
    signs: tuple[str, ...] = ()
    """The symbols that are far commoner among its misses, those in most of them first."""
    lacking: int
    """In how many of `places` the step is really lacking, and did not just come late."""
    distance: float
    """Roughly how many events lie from the anchor to the step."""

    @property
    def steps(self) -> set[str]:
        return set(names_in(self.rule.pattern.negated[0]))

    @property
    def onward(self) -> bool:
        """Whether its cases may just have stopped. Otherwise they went on without the step."""
        return self.rule.pattern.after is not None

    @property
    def by(self) -> str:
        return self.rule.pattern.by

    @property
    def share(self) -> float:
        return len(self.starts) / self.out_of

    @property
    def is_common(self) -> bool:
        return self.share > thresholds.COMMON_SHARE

    def share_of(self, other: "Skip") -> float:
        """How much of the other's misses are also its own."""
        nearest = self.starts.searchsorted(other.places, side="right") - 1
        return float(np.mean((nearest >= 0) & (other.places < self.stops[nearest])))


def score_of(evidence: float, misses: int, share: float) -> float:
    """Firm habits lead, if they are broken in more than a handful of cases."""
    firmness = (1 - share / thresholds.NO_HABIT) ** 2
    return float(evidence**0.5 * firmness * min(misses / thresholds.MISSES_THAT_MATTER, 1))


def is_often_enough(misses: int, occasions: int) -> bool:
    """And not so often that the step is optional."""
    return (
        occasions >= thresholds.LEAST_OCCASIONS
        and thresholds.LEAST_MISSES <= misses <= thresholds.MOST_MISSED * occasions
    )
