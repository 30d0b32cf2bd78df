"""Where a pattern's beginning ends, and how often its last symbol then came.

Unlike support, this counts every such place, whether or not another occurrence used it.
"""

from dataclasses import replace

import numpy as np

from onp_core.mining.match_rules import MatchRules
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import Pattern

_FAR = 1 << 40
_PLACES_REMEMBERED = 50_000_000


def beginning(pattern: Pattern) -> Pattern:
    return replace(pattern, symbols=pattern.symbols[:-1], absent=pattern.absent[:-1])


class Evidence:
    """Answers such questions about one database, and remembers the places that it has found."""

    def __init__(self, database: SequenceDatabase, rules: MatchRules) -> None:
        self.database = database
        self.rules = rules
        self.gap = rules.position_gap
        self.high = _FAR if self.gap.high is None else min(self.gap.high, _FAR)
        self._places: dict[tuple[str | None, ...], Array] = {}
        self._ends: dict[Pattern, Array] = {}

    def places(self, *symbols: str | None) -> Array:
        """Where any of these stands, between two far-off sentinels."""
        if symbols not in self._places:
            codes = [
                self.database.code_of[name] for name in symbols if name in self.database.code_of
            ]
            found = np.flatnonzero(np.isin(self.database.codes, codes))
            self._places[symbols] = np.concatenate(([-4 * _FAR], found, [4 * _FAR]))
        return self._places[symbols]

    def low(self, absent: str | None) -> int:
        return min(self.gap.low if absent is None else self.rules.negated_low, _FAR)

    def ends(self, pattern: Pattern) -> Array:
        """The places at which some occurrence ends. This looks at nothing after them."""
        if pattern not in self._ends:
            last = self.places(pattern.symbols[-1])[1:-1]
            if pattern.length > 1:
                before = np.append(-4 * _FAR, self.ends(beginning(pattern)))
                absent = pattern.absent[-1]
                barriers = self.places(absent, *self.rules.strong)
                nearest = before[before.searchsorted(last - self.low(absent)) - 1]
                earliest = np.maximum(
                    last - 1 - self.high, barriers[barriers.searchsorted(last) - 1]
                )
                last = last[
                    nearest
                    >= np.maximum(earliest, self.database.offsets[self.database.sequence_at(last)])
                ]
            if len(self._ends) * len(last) > _PLACES_REMEMBERED:
                self._ends.clear()
            self._ends[pattern] = last
        return self._ends[pattern]

    def has_room(self, places: Array) -> Array:
        """Whether the sequence goes on for the whole gap, so that the outcome is known."""
        needed = self.low(None) if self.gap.high is None else self.high
        return places + needed + 1 < self.database.offsets[self.database.sequence_at(places) + 1]

    def outcome(self, places: Array, absent: str | None, symbol: str) -> tuple[Array, Array]:
        """For a gap that starts after each place: the place that settles it, and a flag.

        The flag says whether `symbol` came in time, before any absent or strong symbol.
        """
        barriers = self.places(absent, *self.rules.strong)
        wanted = self.places(symbol)
        arrival = wanted[wanted.searchsorted(places + 1 + self.low(absent))]
        deadline = np.minimum(places + 1 + self.high, barriers[barriers.searchsorted(places + 1)])
        last = self.database.offsets[self.database.sequence_at(places) + 1] - 1
        return np.minimum(arrival, deadline), arrival <= np.minimum(deadline, last)

    def confidence(self, pattern: Pattern, waited: int = 0) -> tuple[float, int]:
        """The share completed of the cases that were still open after `waited` positions."""
        places = self.ends(beginning(pattern))
        places = places[self.has_room(places)]
        settled, came = self.outcome(places, pattern.absent[-1], pattern.symbols[-1])
        came = came[settled > places + waited]
        return (float(came.mean()) if len(came) else 0.0), len(came)
