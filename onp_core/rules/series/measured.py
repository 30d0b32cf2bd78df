"""What the checked rules of the clock share: levels, and a picture of each occasion."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import places_in

_MOST_NAMED = 3
TOO_LITTLE = "a hole, or nothing steady to compare with"
"""Why an occasion is undecided."""


class Comparison(NamedTuple):
    """One occasion's curve beside the band of the usual ones. Points are evenly spaced."""

    title: str
    quantity: str
    seen: Array
    low: Array
    high: Array
    window: tuple[float, float]
    ticks: list[tuple[float, str]]
    """Both count points from 0."""
    caption: str
    names: tuple[str, str]
    """Of the curve and of the band."""
    is_missed: bool


class Calendar(NamedTuple):
    """Days since 1970 or, with no dates, cycles from 0."""

    kept: Array
    missed: Array
    """A row of first and last day for each miss."""
    week: int
    has_dates: bool


@dataclass(frozen=True, eq=False)
class Measured(Checked, ABC):
    """A rule that was judged on numbers. An occasion's places are its first and its last."""

    usual: Array
    seen: Array
    """For each miss."""

    @property
    def usual_and_seen(self) -> tuple[Array, Array]:
        return self.usual, self.seen

    @property
    @abstractmethod
    def sentence(self) -> str: ...

    @property
    @abstractmethod
    def brief(self) -> str:
        """`sentence` for a card, which has the figures beside it. It needs a miss."""

    @property
    def column(self) -> str | None:
        """Of several series, the one in which something was missed."""
        return getattr(self.rule.pattern, "column", None)

    @property
    def amounts(self) -> tuple[Array, Array] | None:
        """For each miss: its number of steps, and what was missing over them all."""
        return None

    @property
    def leading(self) -> int | None:
        """The miss that the sentence names, if it names one."""
        return None

    @property
    def shares_a_scale(self) -> bool:
        """Whether the pictures of its misses measure the same thing."""
        return False

    @property
    @abstractmethod
    def calendar(self) -> Calendar: ...

    @abstractmethod
    def comparison(self, index: int, of_kept: bool = False) -> Comparison: ...

    @abstractmethod
    def name(self, index: int) -> str:
        """Of a miss, such as its date."""

    @property
    def examples(self) -> str:
        """The last few misses by name, unless the sentence has named the only one."""
        if not self.broken or self.broken == (self.leading is not None):
            return ""
        rows = self.calendar.missed[:, 0].argsort(kind="stable")[::-1][:_MOST_NAMED].tolist()
        names = "; ".join(map(self.name, rows))
        return f"Latest: {names}." if self.broken > _MOST_NAMED else f"{names}."

    def prepared(self) -> Checked:
        _ = self.calendar
        return super().prepared()

    def index_of(self, found: Occurrences, index: int) -> int:
        """Where an occasion of a narrowed list stands among all the missed or kept ones."""
        whole = self.kept if found.are_exceptions else self.misses
        if len(found) == len(whole):
            return index
        return int(whole.starts.searchsorted(found.starts[index]))


def six_figures(levels: Array) -> Array:
    """That drops the noise of averaging."""
    return np.array([float(f"{level:.6g}") for level in levels.tolist()], float)


def occurrences(
    rule: Rule,
    database: SequenceDatabase,
    read_places: Array,
    spans: Array | None,
    undecided: Array | None = None,
) -> Occurrences:
    """Those without `undecided` are the kept. Each is cut off at the end of its first sequence."""
    places = places_in(database, read_places)
    ends = database.offsets[database.sequence_at(places[:, 0]) + 1] - 1
    places[:, 1] = places[:, 1].clip(places[:, 0], ends)
    waiting = np.empty((0, 2), np.int64) if undecided is None else places_in(database, undecided)
    return Occurrences(
        database, rule.pattern, rule.match_rules, places, undecided is None, waiting, spans
    )
