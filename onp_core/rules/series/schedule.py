"""From occasions that were judged one by one to a few levels that judge them the same way.

Peaks of 60, 58 and 61 were kept and one of 20 was missed. Any limit above 20 and up to 58 says so,
and the one nearest to the judge's own is taken. A new level begins only where no limit would do, or
where the usual has moved.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from onp_core.model.database import Array
from onp_core.rules.usual import Level

_DRIFT = 0.5  # of the way from the usual to the limit
_LENIENT = 0.1  # the quantile of the occasions' own limits, so that a slow weekday is no miss


class Record(NamedTuple):
    """One group's occasions in order. A miss has a measure below its limit."""

    moments: Array
    measures: Array
    """NaN where any limit will do."""
    is_missed: Array
    usual: Array
    limits: Array

    def take(self, rows: Array | slice) -> "Record":
        return Record(*(each[rows] for each in self))


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def _roundest(ideal: float, above: float, up_to: float, digits: int) -> float:
    if ideal <= above:
        ideal = above + min((up_to - above) / 2, max(abs(above) / 100, 1e-9))
    ideal = min(ideal, up_to - min((up_to - above) / 2, abs(ideal) / 1000))
    tries = (rounded(ideal, each) for each in range(digits, 18))
    return next((each for each in tries if above < each <= up_to), up_to)


def levels_of(record: Record) -> Iterator[Level]:
    while len(record.moments):
        above = np.fmax.accumulate(np.where(record.is_missed, record.measures, -np.inf))
        is_kept = ~record.is_missed & ~np.isnan(record.measures)
        up_to = np.minimum.accumulate(np.where(is_kept, record.measures, np.inf))
        room = abs(record.usual[0] - record.limits[0])
        has_moved = np.abs(record.usual - record.usual[0]) > _DRIFT * room
        end = int(np.append((above >= up_to) | has_moved, True).argmax())
        usual = float(np.median(record.usual[:end]))
        ideal = float(np.quantile(record.limits[:end], _LENIENT, method="lower"))
        # A dip from 1,003 to 1,001 needs more digits than one from 3 to 1.
        digits = 3 + int(math.log10(max(abs(usual) / (room or 1), 1)))
        limit = _roundest(ideal, float(above[end - 1]), float(up_to[end - 1]), digits)
        yield Level(rounded(usual, digits), limit, int(record.moments[0]))
        record = record.take(slice(end, None))


def followed_by(levels: list[Level], later: Iterable[Level]) -> list[Level]:
    """With those of the later ones that differ enough from the one before them."""
    levels = list(levels)
    for level in later:
        last = levels[-1]
        furthest = max(abs(level.usual - last.usual), abs(level.limit - last.limit))
        if furthest > _DRIFT / 2 * abs(level.usual - level.limit):
            levels.append(level)
    return levels


class Schedule:
    """Looks up the levels that hold for each occasion."""

    def __init__(self, levels: Iterable[Level], of: str | None = None) -> None:
        self._by_group: dict[str | None, list[Level]] = defaultdict(list)
        for level in sorted(levels, key=lambda each: (each.since is not None, each.since)):
            if level.of == of:
                self._by_group[level.group].append(level)
        self.groups = [name for name in self._by_group if name is not None]

    def at(self, group: str | None, moments: Array) -> Array:
        """A row of the usual and one of the limits. Both are NaN for a group that is not known."""
        levels = self._by_group.get(group) or self._by_group.get(None)
        if not levels:
            return np.full((2, len(moments)), np.nan)
        rows = np.searchsorted([each.since or 0 for each in levels[1:]], moments, "right")
        return np.array([(each.usual, each.limit) for each in levels], float)[rows].T
