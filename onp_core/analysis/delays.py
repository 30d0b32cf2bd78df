"""How long one symbol waits for another, and what a deadline makes of that."""

from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from onp_core.database import Array, SequenceDatabase
from onp_core.gaps import MICROSECOND, NO_TIME, ROUND_SPANS, AnyGap, ClockGap, Gap
from onp_core.mining import windows
from onp_core.pattern import Pattern

_NEVER = -1
_ROUND_STEPS = (1, 2, 3, 4, 5, 6, 8, 12, 18, 24, 36, 48, 72, 100, 168, 300, 1_000, 10_000)


class Tally(NamedTuple):
    """Each occurrence of the first symbol is in exactly one of these."""

    on_time: int
    late: int
    never: int
    may_still_come: int
    """It has not come, but the data ends before the deadline."""


class Bar(NamedTuple):
    """The delays that are within this deadline, and not within that of the bar before."""

    deadline: AnyGap
    delays: int


@dataclass(frozen=True, eq=False)
class Delays:
    database: SequenceDatabase
    first: str
    second: str
    places: Array
    """Where the first symbol stands."""
    delays: Array
    """From each to the next of the second symbol, in microseconds or positions."""
    in_time: bool

    def pattern(self, deadline: AnyGap) -> Pattern:
        """Its occurrences are the late cases, and those in which it never came."""
        return Pattern((self.first,), (), deadline, self.database.compact, after=self.second)

    def tally(self, deadline: AnyGap) -> Tally:
        came = self.delays != _NEVER
        late = int(np.count_nonzero(self.delays > windows.distances(deadline)[1]))
        is_open = windows.runs_past_the_data(self.database, self.places[~came], deadline, True)
        waiting = int(is_open.sum())
        return Tally(int(came.sum()) - late, late, len(is_open) - waiting, waiting)

    def bars(self) -> list[Bar]:
        """Between round deadlines, from the first that any delay meets to one that all meet."""
        delays = np.sort(self.delays[self.delays != _NEVER])
        longest = int(delays.max(initial=1))
        deadlines: list[AnyGap]
        if self.in_time:
            spans = [*ROUND_SPANS, timedelta(days=longest // (timedelta(1) // MICROSECOND) + 1)]
            deadlines = [ClockGap(NO_TIME, span) for span in spans]
        else:
            deadlines = [Gap(0, steps - 1) for steps in (*_ROUND_STEPS, longest)]
        bars = []
        counted = 0
        for deadline in deadlines:
            within = int(delays.searchsorted(windows.distances(deadline)[1], side="right"))
            if within or not len(delays):
                bars.append(Bar(deadline, within - counted))
            counted = within
            if len(delays) and within == len(delays):
                break
        return bars


def find_delays(database: SequenceDatabase, first: str, second: str) -> Delays:
    """In time where events have times, and otherwise in positions."""
    places, others = (np.flatnonzero(database.codes == c) for c in database.encode([first, second]))
    in_time = database.has_timed_events
    unlimited = ClockGap(NO_TIME, None) if in_time else Gap(0, None)
    spans = windows.open_end(database, places, unlimited, second, onward=True).spans
    others = np.append(others, database.size)
    nearest = others.searchsorted(spans.starts)
    nearest[others[nearest] == places] += 1
    came = others[nearest] < spans.stops
    clock = database.micros if in_time else np.arange(database.size)
    delays = np.full(len(places), _NEVER)
    delays[came] = clock[others[nearest[came]]] - clock[places[came]]
    return Delays(database, first, second, places, delays, in_time)
