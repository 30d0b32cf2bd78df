"""How long one symbol waits for another, and what a deadline makes of that."""

from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining import windows
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND, NO_TIME, ROUND_SPANS, AnyGap, ClockGap, Gap
from onp_core.model.pattern import Pattern
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.waits import NEVER, Lookout

_MOST_TRIED = 12
_ROUND_STEPS = (1, 2, 3, 4, 5, 6, 8, 12, 18, 24, 36, 48, 72, 100, 168, 300, 1_000, 10_000)


class Tally(NamedTuple):
    """Each occurrence of the first symbol is in exactly one of these."""

    on_time: int
    late: int
    never: int
    may_still_come: int
    """It has not come, but the data ends before the deadline."""

    @property
    def missed(self) -> int:
        return self.late + self.never


class Bar(NamedTuple):
    """The delays that are within this deadline, and not within that of the bar before."""

    deadline: AnyGap
    delays: int


class Delays:
    """In time where events have times, and otherwise in positions."""

    def __init__(self, matcher: Matcher, first: str, second: str) -> None:
        self.database = matcher.database
        self.first = first
        self.second = second
        self.in_time = self.database.has_timed_events
        lookout = Lookout(matcher, first, self.in_time)
        self.places = lookout.places
        self.delays = lookout.waits_for(second).lengths

    def of_misses(self, checked: Checked) -> Array:
        return self.delays[self.places.searchsorted(checked.misses.starts)]

    def tally(self, checked: Checked) -> Tally:
        never = int(np.count_nonzero(self.of_misses(checked) == NEVER))
        return Tally(len(checked.kept), checked.broken - never, never, checked.undecided)

    @cached_property
    def _in_order(self) -> Array:
        return np.sort(self.delays[self.delays != NEVER])

    def _met(self, deadline: AnyGap) -> int:
        return int(self._in_order.searchsorted(reach_of(deadline), side="right"))

    def bars(self, chosen: AnyGap | None = None) -> list[Bar]:
        """Between round deadlines, from the first that any delay meets to one that all meet.

        A bar also ends at the chosen deadline, so that none is part in time and part late.
        """
        came = len(self._in_order)
        longest = int(self._in_order.max(initial=1))
        rounded: list[AnyGap]
        if self.in_time:
            spans = [*ROUND_SPANS, timedelta(days=longest // (timedelta(1) // MICROSECOND) + 1)]
            rounded = [ClockGap(NO_TIME, span) for span in spans]
        else:
            rounded = [Gap(0, steps - 1) for steps in (*_ROUND_STEPS, longest)]
        met = [self._met(deadline) for deadline in rounded]
        shown = rounded[met.count(0) : met.index(came) + 1] if came else rounded[:-1]
        deadlines = sorted({*shown} if chosen is None else {chosen, *shown}, key=reach_of)
        counts = np.diff([0, *map(self._met, deadlines)]).tolist()
        return list(map(Bar, deadlines, counts))

    def usual_deadline(self) -> AnyGap:
        """The first round one that three in four of the delays meet."""
        deadlines = [bar.deadline for bar in self.bars()]
        return next(each for each in deadlines if 4 * self._met(each) >= 3 * len(self._in_order))


def reach_of(deadline: AnyGap) -> int:
    """The longest delay that meets it, in microseconds or positions."""
    return windows.distances(deadline)[1]


def is_deadline(database: SequenceDatabase, rule: Rule) -> bool:
    """Whether `Delays` can show it."""
    pattern = rule.pattern
    return (
        type(pattern) is Pattern
        and pattern.length == 1
        and pattern.before is None
        and pattern.after is not None
        and not pattern.gap.low
        and pattern.gap.high is not None
        and isinstance(pattern.gap, ClockGap) == database.has_timed_events
        and pattern.mentions <= database.code_of.keys()
    )


def suggest_pair(matcher: Matcher, control: Control = UNWATCHED) -> tuple[str, str]:
    """What most sequences start with, and the slowest step that follows it more often than not."""
    database = matcher.database
    commonest = (-database.counts).argsort(kind="stable")[:_MOST_TRIED]
    starts = database.codes[database.offsets[:-1][database.lengths > 0]]
    first = database.alphabet[np.bincount(starts).argmax() if len(starts) > 1 else commonest[0]]

    def merit(second: str) -> tuple[float, float]:
        control.check()
        delays = Delays(matcher, first, second).delays
        came = delays[delays != NEVER]
        return min(len(came) / len(delays), 0.5), float(np.median(came)) if len(came) else 0

    others = [database.alphabet[code] for code in commonest if database.alphabet[code] != first]
    return first, max(others, key=merit, default=first)
