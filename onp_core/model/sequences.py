"""Sequences as they are read, held end to end in flat arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from onp_core.base.late import pl
from onp_core.base.words import counted
from onp_core.model.attributes import Array, Attribute, commonest, find_attribute
from onp_core.model.observation import observed_span

BLOCK = 128


def offsets_of(lengths: Sequence[int] | Array) -> Array:
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def are_whole(values: Array) -> bool:
    return all((part == np.floor(part)).all() for part in (values[:1000], values))


class Groups(NamedTuple):
    """Which sequences belong together, since holes and splitting cut a meter's series up."""

    codes: Array
    """Each sequence's group. Those of one group stand together, in order of time."""
    first_steps: Array
    """The step at which each sequence starts, counting holes."""
    names: pl.Series | None = None
    """By code, if the groups have names."""

    def take(self, sequences: Array) -> Groups:
        return Groups(self.codes[sequences], self.first_steps[sequences], self.names)


@dataclass(frozen=True, eq=False)
class Lane:
    """One of several series on one clock, as it was read."""

    name: str
    number: int
    """Its column in the table, from 1."""
    values: Array
    """One a step: floats with NaN for a blank or, if there are `symbols`, codes with -1."""
    symbols: tuple[str, ...] | None = None

    @property
    def is_known(self) -> Array:
        return ~np.isnan(self.values) if self.symbols is None else self.values >= 0


class AsRead(NamedTuple):
    data: Sequences
    places: Array
    """For each place that is left, where it stands in `data`."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sequences:
    """Data as read. Sequence i is the places `offsets[i]` up to `offsets[i + 1]`."""

    offsets: Array
    values: Array | None = None
    times: Array | None = None
    """Clock time of each place, as datetime64[us]."""
    instants: Array | None = None
    """What elapsed time goes by: `times` itself, unless the clock's offset from UTC changes.

    It never falls within a sequence. Data that has only durations has these and no `times`.
    """
    case_edges: Array | None = None
    """Only in a log of cases: for each sequence, whether its case starts there and ends there.

    A hole can cut a case in two, and what lies beyond such a cut was not observed.
    """
    source_rows: Array | None = None
    """Reading never fills this in. It stays because it was released."""
    names: pl.Series | None = None
    """One unique name a sequence. Without them, sequences are numbered from 1."""
    groups: Groups | None = None
    as_read: AsRead | None = None
    """Only if binning averaged some of the numbers or left some out, or there are `lanes`."""
    attributes: tuple[Attribute, ...] = ()
    """The further columns that reading was asked to keep."""
    step: float | None = None
    """Seconds between neighbours in a regular series."""
    is_regular: bool = False
    """Whether the places are even steps, so that taking one out leaves a hole."""
    sampling: str | None = None
    """What the user said that the data is, if anything: "regular" or "events"."""
    until: int | None = None
    """When observation ended, if the user said so, on the scale of `micros`."""
    row_span: tuple[int, int] | None = None
    """When the rows begin and end, if some have no value or lie outside the span that was kept."""
    lanes: tuple[Lane, ...] = ()
    """Several series on one clock. As read, a place is a time step; see `model.lanes`."""
    skips_blanks: bool = False
    """Whether a lane's blanks are taken to hide nothing."""
    quantity: str = ""
    notes: tuple[str, ...] = ()
    """What reading did to the data, in plain words."""
    reading: Mapping[str, Any] = field(default_factory=dict)
    """The keywords with which another file of its kind is read as this one was."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {counted(len(self), 'sequence')}, {self.size:,} long>"

    @property
    def size(self) -> int:
        return int(self.offsets[-1])

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.offsets)

    @cached_property
    def longest(self) -> int:
        return int(self.lengths.max(initial=0))

    @cached_property
    def value_range(self) -> tuple[float, float]:
        assert self.values is not None
        return float(self.values.min()), float(self.values.max())

    @cached_property
    def has_whole_values(self) -> bool:
        assert self.values is not None
        return are_whole(self.values)

    @cached_property
    def extremes(self) -> tuple[Array, Array]:
        """The least and greatest value of each BLOCK places, for drawing from afar."""
        assert self.values is not None
        edges = np.arange(0, self.size, BLOCK)
        return np.minimum.reduceat(self.values, edges), np.maximum.reduceat(self.values, edges)

    @cached_property
    def full_length(self) -> int | None:
        """The length at which sequences seem to be cut, as days are at 24 hours."""
        return self.longest if np.count_nonzero(self.lengths == self.longest) >= 3 else None

    @property
    def has_timed_events(self) -> bool:
        """Whether time passes unevenly, so that a clock gap says more than one in positions."""
        return self.instants is not None and self.step is None

    @property
    def is_series(self) -> bool:
        """Whether it was read as the states of something, and not as the steps of a process."""
        if self.lanes or self.sampling is not None:
            return bool(self.lanes) or self.sampling == "regular"
        return self.values is not None or (self.is_regular and self.instants is not None)

    @cached_property
    def noun(self) -> str:
        """What a sequence is called. Pieces of one stream, such as its days, are no cases."""
        is_timed_series = self.is_series and self.instants is not None
        are_apart = self.case_edges is not None or np.diff(self.grouping.codes).all()
        return "case" if len(self) > 1 and are_apart and not is_timed_series else "sequence"

    def name(self, sequence: int) -> str:
        return str(sequence + 1) if self.names is None else str(self.names[int(sequence)])

    def sequence_at(self, places: int | Array) -> Any:
        return np.searchsorted(self.offsets, places, side="right") - 1

    def moments_at(self, places: Array) -> dict[str, Any]:
        """`times` and `instants` of some places, as keywords for a constructor."""
        times = None if self.times is None else self.times[places]
        if self.instants is None or self.instants is self.times:
            return {"times": times, "instants": None if self.instants is None else times}
        return {"times": times, "instants": self.instants[places]}

    @cached_property
    def grouping(self) -> Groups:
        """`groups`. Where reading gave none, each sequence is a group of its own."""
        return self.groups or Groups(np.arange(len(self)), np.zeros(len(self), int), self.names)

    def thinned_to(self, places: Array, sequences: Array) -> dict[str, Any]:
        """What binning keeps of the places that it leaves, as keywords for a constructor."""
        as_read = None
        if self.values is not None or self.as_read is not None:
            whole = self.as_read or AsRead(self, np.arange(self.size))
            as_read = AsRead(whole.data, whole.places[places])
        groups = self.groups and self.groups.take(sequences)
        return {"groups": groups, "as_read": as_read, **self.moments_at(places)}

    def source_rows_at(self, places: Array) -> Array | None:
        return None if self.source_rows is None else self.source_rows[places]

    def attribute(self, name: str) -> Attribute:
        return find_attribute(self.attributes, name)

    def attribute_at(self, attribute: Attribute, places: Array) -> Array:
        """Its code at each of these places."""
        return attribute.codes[places if attribute.changes else self.sequence_at(places)]

    def attribute_by_sequence(self, attribute: Attribute) -> Array:
        """Its code for each sequence. `attributes.HOW_SUMMED_UP` says how, for users."""
        return commonest(attribute.codes, self.offsets) if attribute.changes else attribute.codes

    def attributes_of_part(self, places: Array, sequences: Array) -> tuple[Attribute, ...]:
        """For data that is left with only these places, which lie in these sequences."""
        return tuple(each.take(places if each.changes else sequences) for each in self.attributes)

    @cached_property
    def micros(self) -> Array:
        """`instants` as whole microseconds."""
        assert self.instants is not None
        return np.require(self.instants.view(np.int64), requirements=("C", "W"))

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The microseconds at which observation began and ended."""
        if self.is_regular:  # a stray date is a sequence of its own
            first, last = int(self.micros.min()), int(self.micros.max())
        else:
            first, last = observed_span(self.micros)
        last = last if self.until is None else self.until
        return first if first <= last else int(self.micros.min()), last

    @property
    def is_observed(self) -> Array:
        """A flag for each event. Strays, and events after a given end, are not."""
        return (self.extent[0] <= self.micros) & (self.micros <= self.extent[1])

    @cached_property
    def observed(self) -> tuple[Array, Array]:
        """For each sequence, the first and last microsecond at which an event would be seen.

        In a log of cases that is the time of the whole log, since a case's silence is observed.
        """
        first, last = self.extent
        edges = self.case_edges
        starts, ends = (len(self) == 1,) * 2 if edges is None else edges.T
        firsts = np.maximum(self.micros[self.offsets[:-1]], first)
        lasts = np.minimum(self.micros[self.offsets[1:] - 1], last)
        return np.where(starts, first, firsts), np.where(ends, last, lasts)

    def layout(self) -> dict[str, Any]:
        """Everything but the symbols, as keywords for a constructor."""
        return {part.name: getattr(self, part.name) for part in fields(Sequences)}


def as_read(data: Sequences) -> Sequences:
    """What no choice of bins has changed: the numbers, or the steps of several series."""
    return data if data.as_read is None else data.as_read.data
