"""When does the next B come? Deadlines and finders ask it here."""

from typing import NamedTuple

import numpy as np

from onp_core.mining import windows
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array
from onp_core.model.gaps import reaching

NEVER = 1 << 62
"""The length of a wait that does not end. It is longer than any other."""


class Waits(NamedTuple):
    """One for each place of the anchor. Lengths are in microseconds, or else in positions."""

    arrivals: Array
    """Where the symbol came, or `windows.NOWHERE`."""
    lengths: Array


class Lookout:
    """From each place of one symbol, onward or back, by the same windows as an open end has."""

    def __init__(self, matcher: Matcher, anchor: str, in_time: bool, onward: bool = True) -> None:
        self.matcher = matcher
        self.anchor = anchor
        self.in_time = in_time
        self.onward = onward
        database = matcher.database
        self.places = matcher.places_of(anchor)
        self.observed = windows.observed_beyond(database, self.places, in_time, onward)
        """How long a wait would still have been seen to end."""
        self.sequences = database.sequence_at(self.places)
        self._windows: dict[int, windows.Absence] = {}

    def waits_for(self, symbol: str, at_least: int = 0) -> Waits:
        if at_least not in self._windows:
            limits = (at_least, NEVER // 2) if self.onward else (-NEVER // 2, -at_least)
            gap = reaching(None, self.in_time)
            spans = windows.within(self.matcher.database, self.places, gap, *limits)
            self._windows[at_least] = windows.Absence("", spans, self.places[:, None])
        arrivals = self._windows[at_least].nearest(self.matcher.places_of(symbol), self.onward)
        lengths = arrivals - self.places
        if self.in_time:
            micros = self.matcher.database.micros
            lengths = micros[arrivals] - micros[self.places]
        return Waits(arrivals, np.where(arrivals == windows.NOWHERE, NEVER, np.abs(lengths)))
