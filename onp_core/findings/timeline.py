"""A database laid out for the question "when does that symbol come next?"."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND, NO_TIME, ROUND_SPANS, UNITS, AnyGap, ClockGap, Gap
from onp_core.model.sequences import offsets_of

NEVER = 1 << 62
_ROUND_STEPS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500)
_BETWEEN_ROUND_SPANS = {"min": (3, 20, 45), "h": (4, 8, 18, 36), "d": (4, 10, 45, 120, 270, 1095)}
_SPANS = sorted(
    [
        *ROUND_SPANS,
        *(count * UNITS[unit] for unit, counts in _BETWEEN_ROUND_SPANS.items() for count in counts),
    ]
)


@dataclass(frozen=True, eq=False)
class Timeline:
    """All but `offsets` have an entry a place. Distances are microseconds, or else positions.

    Whatever looks back from an event is done by looking onward in the `mirrored` timeline.
    """

    codes: Array
    symbols: int
    offsets: Array
    sequences: Array
    clock: Array
    room: Array
    """How far on from each place the data was still being observed."""
    ties_start: Array
    ties_stop: Array
    in_time: bool
    onward: bool = True

    @classmethod
    def of(cls, database: SequenceDatabase, in_time: bool) -> "Timeline":
        clock = database.micros if in_time else np.arange(database.size)
        lasts = database.observed[1] if in_time else database.offsets[1:] - 1
        return cls._build(database, database.codes, database.offsets, clock, lasts, in_time)

    @classmethod
    def mirrored(cls, database: SequenceDatabase, in_time: bool) -> "Timeline":
        clock = database.micros if in_time else np.arange(database.size)
        firsts = database.observed[0] if in_time else database.offsets[:-1]
        offsets = database.size - database.offsets[::-1]
        codes = database.codes[::-1].copy()
        built = cls._build(database, codes, offsets, -clock[::-1], -firsts[::-1], in_time)
        return replace(built, onward=False)

    @classmethod
    def _build(
        cls,
        database: SequenceDatabase,
        codes: Array,
        offsets: Array,
        clock: Array,
        lasts: Array,
        in_time: bool,
    ) -> "Timeline":
        sequences = np.repeat(np.arange(len(database)), np.diff(offsets))
        is_new = np.append(True, (clock[1:] != clock[:-1]) | (sequences[1:] != sequences[:-1]))
        edges = np.append(np.flatnonzero(is_new), len(codes))
        moments = np.cumsum(is_new)
        return cls(
            codes=codes,
            symbols=len(database.alphabet),
            offsets=offsets,
            sequences=sequences,
            clock=clock,
            room=lasts[sequences] - clock,
            ties_start=edges[moments - 1],
            ties_stop=edges[moments],
            in_time=in_time,
        )

    def holding(self, codes: Array) -> "Timeline":
        """With other symbols at the same moments. `codes` are in the database's order."""
        return replace(self, codes=codes if self.onward else codes[::-1].copy())

    def in_database(self, places: Array) -> Array:
        """Turns places of this timeline into those of the database, and the other way round."""
        return places if self.onward else len(self.codes) - 1 - places

    @cached_property
    def _lists(self) -> list[Array]:
        narrow = self.codes.astype(np.uint16) if self.symbols < 2**16 else self.codes
        starts = offsets_of(np.bincount(self.codes, minlength=self.symbols))
        return np.split(narrow.argsort(kind="stable"), starts[1:-1])

    def places_of(self, code: int) -> Array:
        return self._lists[code]

    def ends(self, places: Array) -> Array:
        return self.offsets[self.sequences[places] + 1]

    def next_place(self, code: int, places: Array, strictly_later: bool = False) -> Array:
        """Where the symbol next stands from each place's time on, or else the sequence's end."""
        others = np.append(self.places_of(code), len(self.codes))
        starts = (self.ties_stop if strictly_later else self.ties_start)[places]
        return np.minimum(others[others.searchsorted(starts)], self.ends(places))

    def delays(self, places: Array, found: Array) -> Array:
        """From each place to what `next_place` found for it, or NEVER."""
        later = self.clock[np.minimum(found, len(self.codes) - 1)]
        return np.where(found < self.ends(places), later - self.clock[places], NEVER)

    @cached_property
    def windows(self) -> Array:
        """The ladder of distances within which a step may be due."""
        if self.in_time:
            return np.array([span // MICROSECOND for span in _SPANS])
        return np.array(_ROUND_STEPS)

    def gap(self, window: int) -> AnyGap:
        if self.in_time:
            return ClockGap(NO_TIME, None if window == NEVER else window * MICROSECOND)
        return Gap(0, None if window == NEVER else window - 1)
