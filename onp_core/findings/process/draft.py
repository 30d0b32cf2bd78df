"""A rule about whole cases, while it is being tried on the table of cases."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.cases import Cases
from onp_core.model.database import Array
from onp_core.model.pattern import BY_COUNT
from onp_core.model.qualified import Excuse


@dataclass(frozen=True, eq=False)
class Draft:
    """A case with the anchor should have one of the steps. Symbols are columns of the table."""

    table: Cases
    by: str
    anchor: int
    steps: list[int]
    cases: Array
    """Those that have the anchor and are not left out. The flags below have one for each."""
    unless: tuple[Excuse, ...] = ()

    def without(self, is_left_out: Array) -> "Draft":
        return replace(self, cases=self.cases[~is_left_out]) if is_left_out.any() else self

    @cached_property
    def has(self) -> Array:
        return self.table.has[self.cases]

    @cached_property
    def is_miss(self) -> Array:
        counts = self.table.counts
        seen = np.sum([counts[self.cases, step] for step in self.steps], axis=0)
        return seen < (counts[self.cases, self.anchor] if self.by == BY_COUNT else 1)

    @property
    def share(self) -> float:
        return float(self.is_miss.mean())

    @property
    def is_common(self) -> bool:
        return self.share > thresholds.COMMON_SHARE

    @cached_property
    def _kept_places(self) -> tuple[Array, Array]:
        """Of the anchor and of the step, in the cases that keep the rule."""
        kept = self.cases[~self.is_miss]
        places = self.table.lasts if self.by == BY_COUNT else self.table.firsts
        steps = np.min([places[kept, step] for step in self.steps], axis=0)
        return places[kept, self.anchor], steps

    @cached_property
    def delays(self) -> Array:
        """From the anchor to the step. They are negative where the step came first."""
        anchors, steps = self._kept_places
        return self.table.moments[steps] - self.table.moments[anchors]

    @property
    def distance(self) -> float:
        return float(np.abs(np.subtract(*self._kept_places)).mean())

    @cached_property
    def onward(self) -> bool:
        return bool(np.sign(self.delays).sum() >= 0)

    @cached_property
    def places(self) -> Array:
        """Of the occasions, as `check` has them."""
        return (self.table.lasts if self.onward else self.table.firsts)[self.cases, self.anchor]

    def may_stand_in(self, other: int) -> bool:
        return self.is_in_place(other) and not self._is_of_other_years(other)

    def _is_of_other_years(self, other: int) -> bool:
        """Many cases have it, but all before or after the step's time: the process had changed."""
        table, is_theirs = self.table, self.is_miss & self.has[:, other]
        if not table.in_time or is_theirs.mean() <= thresholds.COMMON_SHARE:
            return False
        starts = table.moments[table.database.offsets[self.cases]]
        usual, theirs = np.sort(starts[~self.is_miss]), starts[is_theirs]
        earlier = np.mean([usual.searchsorted(theirs), usual.searchsorted(theirs, side="right")])
        return bool(abs(earlier / len(usual) - 0.5) > thresholds.OTHER_YEARS)

    def is_in_place(self, other: int) -> bool:
        """Whether the misses that have this symbol have it on the step's side of the anchor."""
        table, cases = self.table, self.cases[self.is_miss & self.has[:, other]]
        furthest, sign = (table.lasts, 1) if self.onward else (table.firsts, -1)
        own, anchors = furthest[cases, other], table.firsts[cases, self.anchor]
        delays = table.moments[own] - table.moments[anchors]
        return bool(np.mean(sign * delays >= 0) >= thresholds.ON_THE_RIGHT_SIDE)
