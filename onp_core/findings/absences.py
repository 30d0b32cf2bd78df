"""For each simple negative pattern, which sequences have it and which have its positive form."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.mining import windows
from onp_core.model.database import Array
from onp_core.model.gaps import AnyGap
from onp_core.model.pattern import BY_CASE, Pattern, open_ended
from onp_core.model.qualified import qualified
from onp_core.rules.clauses import is_cut_short
from onp_core.rules.waits import Lookout


class Family(NamedTuple):
    """The patterns that differ only in their absent symbol."""

    anchor: str
    closer: str | None
    onward: bool
    gap: AnyGap
    absent: list[str]
    sequences: Array
    """Those that have the positive form."""
    occasions: Array
    """For each of them, how often."""
    has: Array
    """A row an absent symbol, with a flag for each of those sequences."""
    span: float
    """How many events usually lie from the first symbol to the second."""
    is_by_case: bool = False

    def pattern(self, row: int, compact: bool) -> Pattern:
        absent = self.absent[row]
        if self.closer is not None:
            return Pattern((self.anchor, self.closer), (absent,), self.gap, compact)
        pattern = open_ended(self.anchor, absent, self.onward, self.gap, compact)
        return qualified(pattern, by=BY_CASE) if self.is_by_case else pattern


class Outlook:
    """From each place of one symbol: how long each of the other symbols is in coming."""

    def __init__(self, lookout: Lookout, symbols: list[str]) -> None:
        self.lookout = lookout
        # With ties, a symbol cannot simply be told from itself, so it is not negated beside itself.
        self.symbols = [name for name in symbols if name != lookout.anchor or not lookout.in_time]
        waits = [lookout.waits_for(name).lengths for name in self.symbols]
        self.waits = np.reshape(waits, (len(waits), len(lookout.places)))

    def open_end(self, gap: AnyGap) -> Iterator[Family]:
        deadline = windows.distances(gap)[1]
        is_observed = (self.lookout.observed >= deadline) | (gap.high is None)
        yield from self._family(None, gap, is_observed, self.waits[:, is_observed] > deadline, 0)

    def nowhere(self, gap: AnyGap) -> Iterator[Family]:
        """The absent symbol is not in the sequence at all. Those that were cut are left out."""
        database, sequences = self.lookout.matcher.database, self.lookout.sequences
        is_whole = ~is_cut_short(database, BY_CASE, onward=True)[sequences]
        holds = np.ones((len(self.symbols), len(database)), bool)
        for row, name in enumerate(self.symbols):
            holds[row, database.sequence_at(database.places_of(name))] = False
        for family in self._family(None, gap, is_whole, holds[:, sequences[is_whole]], 0):
            yield family._replace(is_by_case=True)

    def between(self, closer: str, gap: AnyGap) -> Iterator[Family]:
        lookout = self.lookout
        low, high = windows.distances(gap)
        closers, lengths = lookout.waits_for(closer, at_least=max(low, 1))
        is_closed = lengths <= high
        if is_closed.sum() >= thresholds.LEAST_OCCASIONS:
            span = float(np.mean((closers - lookout.places)[is_closed]))
            # What ties with the closer is in the gap. In positions, that is the closer itself.
            holds = self.waits[:, is_closed] >= lengths[is_closed] + lookout.in_time
            yield from self._family(closer, gap, is_closed, holds, span)

    def _family(
        self, closer: str | None, gap: AnyGap, is_occasion: Array, holds: Array, span: float
    ) -> Iterator[Family]:
        lookout = self.lookout
        sequences = lookout.sequences[is_occasion]
        firsts = np.flatnonzero(np.diff(sequences, prepend=-1))
        if len(firsts) < thresholds.LEAST_OCCASIONS:
            return
        has = holds if len(firsts) == len(sequences) else np.logical_or.reduceat(holds, firsts, 1)
        occasions = np.diff(firsts, append=len(sequences))
        shared = lookout.anchor, closer, lookout.onward, gap
        yield Family(*shared, self.symbols, sequences[firsts], occasions, has, span)
