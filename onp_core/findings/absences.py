"""For each simple negative pattern, which sequences have it and which have its positive form."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.findings.evidence import LEAST_OCCASIONS
from onp_core.findings.timeline import NEVER, Timeline
from onp_core.mining.windows import distances
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import AnyGap, ClockGap
from onp_core.model.pattern import Pattern


class Family(NamedTuple):
    """The patterns that differ only in their absent symbol."""

    anchor: int
    closer: int | None
    onward: bool
    gap: AnyGap
    absent: Array
    sequences: Array
    """Those that have the positive form, as the database numbers them."""
    occasions: Array
    """For each of them, how often."""
    has: Array
    """A row an absent symbol, with a flag for each of those sequences."""
    span: float
    """How many events usually lie from the first symbol to the second."""

    def pattern(self, database: SequenceDatabase, row: int) -> Pattern:
        anchor, absent = database.alphabet[self.anchor], database.alphabet[self.absent[row]]
        if self.closer is not None:
            symbols = (anchor, database.alphabet[self.closer])
            return Pattern(symbols, (absent,), self.gap, database.compact)
        before, after = (None, absent) if self.onward else (absent, None)
        return Pattern((anchor,), (), self.gap, database.compact, before, after)


class Outlook:
    """From each place of one symbol: where each of the other symbols comes next."""

    def __init__(self, timeline: Timeline, anchor: int, symbols: Array) -> None:
        self.timeline = timeline
        self.anchor = anchor
        # With ties, a symbol cannot simply be told from itself, so it is not negated beside itself.
        self.symbols = symbols[symbols != anchor] if timeline.in_time else symbols
        self.places = timeline.places_of(anchor)
        later = not timeline.in_time
        self.nexts = np.array(
            [timeline.next_place(code, self.places, later) for code in self.symbols], np.int32
        ).reshape(len(self.symbols), len(self.places))

    def open_end(self, gap: AnyGap) -> Iterator[Family]:
        timeline = self.timeline
        window = NEVER - 1 if gap.high is None else distances(gap)[1]
        is_absent = timeline.delays(self.places, self.nexts) > window
        is_observed = timeline.room[self.places] >= (0 if gap.high is None else window)
        yield from self._family(None, gap, is_observed, is_absent[:, is_observed], 0)

    def between(self, closer: int, gap: AnyGap) -> Iterator[Family]:
        timeline = self.timeline
        low, high = distances(gap)
        if isinstance(gap, ClockGap):
            closers = timeline.next_place(closer, self.places, strictly_later=True)
        else:
            others = np.append(timeline.places_of(closer), len(timeline.codes))
            closers = others[others.searchsorted(self.places + low).clip(max=len(others) - 1)]
        is_closed = timeline.delays(self.places, closers) <= high
        if is_closed.sum() < LEAST_OCCASIONS:
            return
        closers = closers[is_closed]
        clear_until = timeline.ties_stop[closers] if timeline.in_time else closers
        span = float(np.mean(closers - self.places[is_closed]))
        yield from self._family(
            closer, gap, is_closed, self.nexts[:, is_closed] >= clear_until, span
        )

    def _family(
        self, closer: int | None, gap: AnyGap, is_occasion: Array, holds: Array, span: float
    ) -> Iterator[Family]:
        timeline = self.timeline
        sequences = timeline.sequences[self.places[is_occasion]]
        firsts = np.flatnonzero(np.diff(sequences, prepend=-1))
        if len(firsts) < LEAST_OCCASIONS:
            return
        has = holds if len(firsts) == len(sequences) else np.logical_or.reduceat(holds, firsts, 1)
        numbers = sequences[firsts]
        if not timeline.onward:
            numbers = len(timeline.offsets) - 2 - numbers
        occasions = np.diff(firsts, append=len(sequences))
        yield Family(
            self.anchor, closer, timeline.onward, gap, self.symbols, numbers, occasions, has, span
        )
