"""Values with their groups and times, on their way to becoming sequences."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from onp_core.base.late import pl
from onp_core.model.attributes import Attribute
from onp_core.model.database import Array
from onp_core.model.sequences import Lane
from onp_core.reading.cells.time_values import Times


@dataclass(frozen=True, kw_only=True)
class Readings:
    """One entry a value, in file order."""

    values: Array
    """Floats with NaN for unknown or, if there are `symbols`, codes with -1 for unknown."""
    symbols: list[str] | None = None
    groups: Array | None = None
    group_names: pl.Series | None = None
    ties_go_by_name: bool = True
    """Whether groups that start at one time are ordered by name, or else as in the file."""
    times: Times | None = None
    attributes: tuple[Attribute, ...] = ()
    """Each with a code for every entry."""
    lanes: tuple[Lane, ...] = ()
    """For several series. Each of `values` is then the row of these that the entry stands for."""
    may_be_regular: bool = True
    quantity: str = ""
    blank_percent: int = 0
    """Of the table's rows, those that have no time, no group or no symbol."""

    def take(self, rows: Array) -> Readings:
        return replace(
            self,
            values=self.values[rows],
            groups=None if self.groups is None else self.groups[rows],
            times=None if self.times is None else self.times.take(rows),
            attributes=tuple(each.take(rows) for each in self.attributes),
        )

    @property
    def is_known(self) -> Array:
        return ~np.isnan(self.values) if self.symbols is None else self.values >= 0

    @property
    def same_group(self) -> Array:
        """About each entry and the next."""
        if self.groups is None:
            return np.ones(max(len(self.values) - 1, 0), bool)
        return self.groups[1:] == self.groups[:-1]

    @property
    def group_ends(self) -> tuple[Array, Array]:
        """Each group's first and last entry, once they are in order."""
        firsts = firsts_of(self.same_group)
        return firsts, np.append(firsts[1:], len(self.values)) - 1


class Places(NamedTuple):
    """The readings as they will stand in the sequences."""

    readings: Readings
    ticks: Array
    """Step numbers. Within a group, a jump is a hole."""

    @classmethod
    def in_turn(cls, readings: Readings) -> Places:
        return cls(readings, np.arange(len(readings.values)))

    def take(self, places: Array) -> Places:
        return Places(self.readings.take(places), self.ticks[places])


def firsts_of(is_same: Array) -> Array:
    """Where each run starts. `is_same` is about each entry and the next."""
    return np.flatnonzero(np.append(True, ~is_same))


def tidied(results: Array, sizes: Array) -> Array:
    """Without the noise of arithmetic on numbers of these sizes, which could cross a cut."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (13 - np.floor(np.log10(sizes)))
        rounded = np.round(results * scale) / scale
    return np.where((scale >= 1) & (scale <= 1e22), rounded, results)
