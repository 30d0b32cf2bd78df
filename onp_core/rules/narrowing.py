"""Keeping only the occurrences that lie in some hours, weekdays or values of an attribute."""

from dataclasses import dataclass, replace

import numpy as np

from onp_core.mining.matching import Occurrences
from onp_core.results.circumstances import Circumstance


@dataclass(frozen=True)
class Narrowing:
    circumstance: Circumstance
    levels: tuple[int, ...]

    @property
    def words(self) -> str:
        """Such as "on Saturday and Sunday"."""
        return self.circumstance.phrase(list(self.levels))

    def of(self, found: Occurrences) -> Occurrences:
        """Each counts where its first present symbol stands."""
        codes = self.circumstance.codes
        return replace(
            found.take(np.isin(codes[found.starts], self.levels)),
            undecided_places=found.undecided_places[
                np.isin(codes[found.undecided_starts], self.levels)
            ],
        )
