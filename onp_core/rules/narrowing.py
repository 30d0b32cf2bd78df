"""Keeping only the occurrences that lie in some hours, weekdays or values of an attribute."""

from dataclasses import dataclass

import numpy as np

from onp_core.mining.matching import Occurrences
from onp_core.results.circumstances import Circumstance


@dataclass(frozen=True, eq=False)
class Narrowing:
    circumstance: Circumstance
    levels: tuple[int, ...]

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Narrowing)
            and other.circumstance is self.circumstance
            and other.levels == self.levels
        )

    def __hash__(self) -> int:
        return hash((self.circumstance.name, self.levels))

    @property
    def words(self) -> str:
        """Such as "on Saturday and Sunday"."""
        return self.circumstance.phrase(list(self.levels))

    def of(self, found: Occurrences) -> Occurrences:
        """Each counts where its first present symbol stands."""
        codes = self.circumstance.codes
        undecided = found.undecided_places
        return Occurrences(
            found.database,
            found.pattern,
            found.rules,
            found.places[np.isin(codes[found.starts], self.levels)],
            found.are_exceptions,
            undecided[np.isin(codes[found.undecided_starts], self.levels)],
        )
