"""Times once they are read, and what every way of reading them shares."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import UNKNOWN_MARKERS

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
UNKNOWN = np.iinfo(np.int64).min
FURTHEST = 2.6e17
"""A little past the year 9999."""
_FRACTION = re.compile(r"[.,][0-9]+")


def cure(verb: str = "give", setting: str = "time_format") -> tuple[str | Mention, ...]:
    """What to do about a cell that is no time."""
    otherwise = f" to leave such rows out, or {verb} "
    return "Mend it, give it as ", Mention("missing"), otherwise, Mention(setting), "."


def needs_dates(setting: Mention) -> InputError:
    return InputError(setting, " needs dates: name their column with ", Mention("time"), ".")


class Times(NamedTuple):
    """Microseconds, or UNKNOWN. Order goes by `instants`; days and labels go by `clock`."""

    instants: Array
    clock: Array | None
    """The same array as `instants` unless there are offsets from UTC. None without dates."""
    has_unit: bool = True
    """False for plain numbers, which tell no elapsed time."""
    nanos: Array | None = None
    """Nanoseconds past each microsecond, if there are any."""
    zone: str | None = None
    is_absolute: bool = False
    """Whether `instants` are known to be UTC."""

    @property
    def local(self) -> Array:
        """`clock`, or `instants` where there are no dates."""
        return self.instants if self.clock is None else self.clock

    def take(self, rows: Array) -> Times:
        instants = self.instants[rows]
        if self.clock is None or self.clock is self.instants:
            clock = None if self.clock is None else instants
        else:
            clock = self.clock[rows]
        nanos = None if self.nanos is None else self.nanos[rows]
        return self._replace(instants=instants, clock=clock, nanos=nanos)

    def gaps(self) -> Array:
        """Microseconds from each time to the next."""
        gaps = np.diff(self.instants)
        return gaps if self.nanos is None else gaps + np.diff(self.nanos) / 1000

    def order(self) -> Array:
        """Earliest first. Tied times keep their order."""
        if self.nanos is None:
            return self.instants.argsort(kind="stable")
        return np.lexsort((self.nanos, self.instants))


class Steps(NamedTuple):
    """From each known time to the next of its group, in the file's order."""

    rows: Array
    """The rows with a time, group after group."""
    sizes: Array
    """One fewer than `rows`, and 0 from one group to the next."""
    same_group: Array


def steps_in_file(moments: Array, groups: Array | None) -> Steps:
    rows = np.flatnonzero(moments != UNKNOWN)
    if groups is None:
        sizes = np.diff(moments[rows])
        return Steps(rows, sizes, np.ones(len(sizes), bool))
    rows = rows[groups[rows].argsort(kind="stable")]
    same_group = np.diff(groups[rows]) == 0
    return Steps(rows, np.diff(moments[rows]) * same_group, same_group)


def split_nanos(nanoseconds: pl.Series) -> tuple[Array, Array | None]:
    """Whole microseconds, and the nanoseconds past them if there are any."""
    rest = (nanoseconds % 1000).fill_null(0).to_numpy()
    return (nanoseconds // 1000).fill_null(UNKNOWN).to_numpy(), rest if rest.any() else None


def nanos_in(text: pl.Series, sample: list[str]) -> Array | None:
    """The seventh to ninth decimals of the seconds."""
    shortest = min((len(_FRACTION.sub("", cell)) for cell in sample), default=0)
    if not (text.str.len_bytes() >= shortest + len(".1234567")).any():
        return None
    digits = text.str.extract(r"[0-9][.,][0-9]{6}([0-9]{1,3})").str.pad_end(3, "0")
    nanos = digits.cast(pl.Int64).fill_null(0).to_numpy()
    return nanos if nanos.any() else None


def micros_of(stamps: pl.Series) -> Array:
    return stamps.dt.cast_time_unit("us").to_physical().fill_null(UNKNOWN).to_numpy()


def local_clock(instants: Array, zone: str) -> Array:
    stamps = pl.Series(instants.view("datetime64[us]")).dt.replace_time_zone("UTC")
    return micros_of(stamps.dt.convert_time_zone(zone).dt.replace_time_zone(None))


def instants_in(zone: str, clock: Array, ambiguous: Literal["earliest", "latest", "null"]) -> Array:
    """The reverse of `local_clock`. A time that the clocks skipped is UNKNOWN."""
    stamps = pl.Series(clock.view("datetime64[us]"))
    return micros_of(stamps.dt.replace_time_zone(zone, ambiguous=ambiguous, non_existent="null"))


def scaled(column: Column, numbers: Array, unit: float) -> Array:
    micros = np.nan_to_num(numbers * unit).round()
    if (is_far := np.abs(micros) > FURTHEST).any():
        raise column.refusal(int(is_far.argmax()), "is too far off to be a time", *cure())
    return np.where(np.isnan(numbers), UNKNOWN, micros.astype(np.int64))


def sample_of(cells: pl.Series) -> list[str]:
    """Some cells from all over the column, trimmed."""
    known = cells.drop_nulls() if cells.has_nulls() else cells
    some = known.gather_every(len(known) // 200 + 1).cast(pl.String).str.strip_chars()
    return [cell for cell in some if cell.lower() not in UNKNOWN_MARKERS]


def mostly_match(shape: re.Pattern[str], sample: list[str]) -> bool:
    return 2 * sum(bool(shape.fullmatch(cell)) for cell in sample) > len(sample)
