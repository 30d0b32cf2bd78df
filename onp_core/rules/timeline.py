"""The events of one sequence in time, with one match and its windows among them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import UNITS, ClockGap
from onp_core.model.pattern import BY_COUNT
from onp_core.rules.stretches import NegatedStretch, negated_stretches

_NEAREST = 1000
_FURTHEST_LATECOMER = 8  # times the length of the match with its windows


class Window(NamedTuple):
    """The time in which a symbol should be absent. An end with no limit is infinite."""

    codes: list[int]
    start: float
    stop: float
    deadline: float | None
    """The far edge of an open end."""
    is_broken: bool
    words: str = "none"
    """What is said of the symbol there, unless the window is broken."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """All times are in seconds from the place `origin`."""

    database: SequenceDatabase
    origin: int
    places: Array
    matched: tuple[int, ...] = ()
    intruders: tuple[int, ...] = ()
    latecomer: int | None = None
    """Where the symbol that an open end waited for came after all."""
    windows: tuple[Window, ...] = ()

    @property
    def sequence(self) -> int:
        return int(self.database.sequence_at(self.origin))

    @property
    def is_whole(self) -> bool:
        return bool(len(self.places) == self.database.lengths[self.sequence])

    def seconds(self, places: Array) -> Array:
        micros = self.database.micros
        return (micros[places] - micros[self.origin]) / 1e6

    def second(self, place: int) -> float:
        return float(self.seconds(np.array([place]))[0])

    def extent(self) -> tuple[float, float]:
        """Of all the events and deadlines."""
        times = [self.second(self.places[0]), self.second(self.places[-1])]
        times += [each.deadline for each in self.windows if each.deadline is not None]
        return min(times), max(times)

    def focus(self) -> tuple[float, float]:
        """The match with its windows, and a latecomer unless it is far off."""
        first, last = self.extent()
        times = [0, *map(self.second, self.matched)]
        for window in self.windows:
            times += [max(window.start, first), min(window.stop, last)]
        start, stop = min(times), max(times)
        if self.latecomer is not None:
            came = self.second(self.latecomer)
            stop = max(came, stop) if came <= _FURTHEST_LATECOMER * (stop - start) else stop
        return (start, stop) if start < stop else (first, last)

    @property
    def named(self) -> list[int]:
        """The codes of the pattern's symbols."""
        present = self.database.codes[list(self.matched)].tolist()
        return list(
            dict.fromkeys([*present, *(code for each in self.windows for code in each.codes)])
        )

    def lanes(self, start: float, stop: float, most: int) -> tuple[list[int], list[int]]:
        """The symbols that get a row, in order of appearance, and those that must share the last.

        The pattern's symbols have first claim, and then those nearest to the times in view.
        """
        seconds = self.seconds(self.places)
        codes = self.database.codes[self.places]
        nearest = np.maximum(np.maximum(start - seconds, seconds - stop), 0).argsort(kind="stable")
        claims = list(dict.fromkeys([*self.named, *codes[nearest].tolist()]))
        kept = set(claims if len(claims) <= most else claims[: most - 1])
        in_order = dict.fromkeys([*codes.tolist(), *self.named])
        return [code for code in in_order if code in kept], claims[len(kept) :]


def timeline_at(database: SequenceDatabase, place: int) -> Timeline:
    """Of a long sequence, only the events nearest to the place."""
    sequence = database.sequence_at(place)
    first, end = database.offsets[sequence : sequence + 2]
    return Timeline(
        database, place, np.arange(max(first, place - _NEAREST), min(end, place + _NEAREST))
    )


def timeline_of(found: Occurrences, index: int) -> Timeline:
    database = found.database
    matched = tuple(found.places[index].tolist())
    stretches = negated_stretches(found, index)
    plain = replace(timeline_at(database, matched[0]), matched=matched)
    intruders = [place for each in stretches for place in each.intruders[:_NEAREST].tolist()]
    latecomers = []
    if found.pattern.after is not None and not len(stretches[-1].intruders):
        later = plain.places[plain.places >= stretches[-1].stop]
        is_awaited = np.isin(database.codes[later], database.codes_of(found.pattern.after))
        latecomers = later[is_awaited].tolist()
    return replace(
        plain,
        places=np.union1d(plain.places, [*matched, *intruders]),
        intruders=tuple(intruders),
        latecomer=latecomers[0] if latecomers else None,
        windows=tuple(_window(found, plain, each) for each in stretches),
    )


def _window(found: Occurrences, timeline: Timeline, stretch: NegatedStretch) -> Window:
    codes = found.database.codes_of(stretch.symbol)
    is_broken = len(stretch.intruders) > 0
    matched = timeline.matched
    gap = found.pattern.gap
    if found.pattern.by:
        words = "too few" if found.pattern.by == BY_COUNT else "none"
        return Window(codes, -math.inf, math.inf, None, is_broken, words)
    if 0 <= stretch.gap < len(matched) - 1:
        start, stop = map(timeline.second, matched[stretch.gap : stretch.gap + 2])
        return Window(codes, start, stop, None, is_broken)
    is_onward = stretch.gap >= 0
    direction = 1 if is_onward else -1
    near = far = timeline.second(matched[-1 if is_onward else 0])
    if isinstance(gap, ClockGap):
        near += direction * gap.low.total_seconds()
        far += direction * (gap.high or gap.low).total_seconds()
    elif stretch.start < stretch.stop:
        ends = [timeline.second(stretch.start), timeline.second(stretch.stop - 1)][::direction]
        near = ends[0] if gap.low else near
        far = ends[1]
    if gap.high is None:
        far = direction * math.inf
    deadline = None if gap.high is None else far
    return Window(codes, min(near, far), max(near, far), deadline, is_broken)


def offset_text(seconds: float, parts: int = 2) -> str:
    """Such as "+2h 28min", cut off after so many units."""
    left = abs(seconds)
    if left < 1:
        return f"{seconds:+.3g}s".replace("-", "−") if seconds else "0"
    counts: list[str] = []
    for unit in ("d", "h", "min", "s"):
        count, left = divmod(left, UNITS[unit].total_seconds())
        if count or counts:
            counts.append(f"{count:,.0f}{unit}" if count else "")
    return ("+" if seconds > 0 else "−") + " ".join(filter(None, counts[:parts]))


def time_in_sequence(database: SequenceDatabase, place: int) -> str:
    """The day on which the sequence starts or, further on, the time since its start."""
    first = database.offsets[database.sequence_at(place)]
    if place == first and database.times is not None:
        return str(database.times[place].astype("datetime64[D]"))
    return offset_text(float(database.micros[place] - database.micros[first]) / 1e6)
