"""Reading a project's sequences. Nothing in the file is trusted."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from onp_core.base import limits
from onp_core.base.errors import quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.attributes import MOST_LEVELS, UNKNOWN_LEVEL, Attribute
from onp_core.model.database import Array, SequenceDatabase, check_offsets
from onp_core.model.lanes import lane_layout
from onp_core.model.sequences import Groups, Lane, Sequences
from onp_core.project import schema, version1, version3
from onp_core.project.members import Members, require
from onp_core.project.saved_rules import reading_of
from onp_core.symbols.discretize import bin_ranges
from onp_core.symbols.weaving import woven

# So that the difference of two times cannot overflow in a kernel.
_FARTHEST_MICROS = 2**62


def _with_symbols(
    layout: dict[str, Any], symbols: schema.SymbolsRecord, codes: Array
) -> SequenceDatabase:
    has_bins = symbols.cuts is None or (
        layout.get("values") is not None and len(symbols.bins) == len(symbols.cuts) + 1
    )
    require(has_bins, "Its cuts do not fit its bins.")
    ranges = symbols.ranges
    if symbols.cuts is not None and not ranges:
        ranges = tuple(bin_ranges(Sequences(**layout), symbols.cuts))
    fates = dict(symbols.fates)
    fits = not fates or not symbols.bins or tuple(fates.values()) == symbols.bins
    require(fits, "Its renamed symbols do not fit its bins.")
    require(len(ranges) in (0, len(symbols.bins)), "Its ranges do not fit its bins.")
    return SequenceDatabase(
        codes=codes,
        alphabet=symbols.alphabet,
        labels=symbols.labels,
        cuts=symbols.cuts,
        bins=symbols.bins,
        ranges=ranges,
        binning=symbols.binning,
        fates=fates,
        **layout,
    )


class DataReader:
    def __init__(self, members: Members, manifest: schema.Manifest) -> None:
        self.members = members
        self.manifest = manifest

    def _moments(self, record: schema.SequencesRecord, offsets: Array) -> dict[str, Any]:
        """`times`, `instants` and `case_edges`, and the notes if they need another."""
        moments: dict[str, Any] = {}
        for part, name in (("times", record.times), ("instants", record.instants or record.times)):
            if name is not None:
                moments[part] = self.members.array(name, "datetime64[us]", (int(offsets[-1]),))
                micros = moments[part].view(np.int64)
                require(
                    micros.min() > -_FARTHEST_MICROS and micros.max() < _FARTHEST_MICROS,
                    "A time is unknown or out of range.",
                )
        if self.manifest.version == 1:
            options = self.manifest.origin.options
            moments |= version1.added_to(record, offsets, moments.get("times"), options)
        elif record.case_edges is not None:
            shape = (len(offsets) - 1, 2)
            moments["case_edges"] = self.members.array(record.case_edges, np.bool_, shape)
        if "instants" in moments:
            falls = version1.places_of_falls(moments["instants"], offsets)
            require(not len(falls), "Time runs backwards within a sequence.")
        return moments

    def _attribute(self, record: schema.AttributeRecord, offsets: Array) -> Attribute:
        levels = len(record.levels)
        require(
            0 < len(set(record.levels)) == levels <= min(MOST_LEVELS, record.distinct),
            f"The levels of the attribute {quote_for_message(record.name)} are not sound.",
        )
        size = int(offsets[-1]) if record.changes else len(offsets) - 1
        codes = self.members.array(record.codes, np.int8, (size,), (UNKNOWN_LEVEL, levels - 1))
        return Attribute(
            record.name, record.levels, codes, record.changes, record.is_ordered, record.distinct
        )

    def _names(self, member: str) -> pl.Series:
        names = msgspec.json.decode(self.members.content(member), type=list[str])
        return pl.Series(names, dtype=pl.String)

    def _groups(self, codes: str, first_steps: str, names: str | None, count: int) -> Groups:
        named = None if names is None else self._names(names)
        most = limits.SYMBOLS if named is None else len(named) - 1
        return Groups(
            self.members.array(codes, np.int64, (count,), (0, most)),
            self.members.array(first_steps, np.int64, (count,), (-(2**62), 2**62)),
            named,
        )

    def built(self, record: schema.SequencesRecord) -> Sequences:
        offsets = self.members.array(record.offsets, np.int64, (None,), (0, limits.SYMBOLS))
        require(
            len(offsets) > 1 and (np.diff(offsets) > 0).all(),
            "A sequence is empty, or its offsets fall.",
        )
        size = int(offsets[-1])
        check_offsets(offsets, size)
        require(record.step is None or 0 < record.step < 1e12, "Its time step is out of range.")
        require(
            len({each.name for each in record.attributes}) == len(record.attributes),
            "Two attributes have the same name.",
        )
        layout: dict[str, Any] = {
            "offsets": offsets,
            "attributes": tuple(self._attribute(each, offsets) for each in record.attributes),
            "step": record.step,
            "is_regular": version1.is_regular(record, self.manifest.origin.options),
            "sampling": record.sampling,
            "until": record.until,
            "row_span": record.row_span,
            "quantity": record.quantity,
            "notes": tuple(map(Note.from_stored, record.notes)),
        }
        if self.manifest.version < 3:
            layout["sampling"] = self.manifest.origin.options.sampling
        for end in (record.until or 0, *(record.row_span or ())):
            require(abs(end) < _FARTHEST_MICROS, "The end of the data is out of range.")
        if record.values is not None:
            layout["values"] = self.members.array(record.values, np.float64, (size,))
            require((np.abs(layout["values"]) <= 1e150).all(), "A value is no usable number.")
        layout |= self._moments(record, offsets)
        if record.names is not None:
            layout["names"] = self._names(record.names)
            require(
                len(layout["names"]) == len(offsets) - 1, "Names and sequences differ in number."
            )
        if record.groups is not None:
            layout["groups"] = self._groups(*record.groups, len(offsets) - 1)
        elif self.manifest.version < 4:
            layout["groups"] = version3.groups_of(Sequences(**layout), self.manifest.origin.options)
        layout["reading"] = reading_of(record, self.manifest.origin, Sequences(**layout))
        if record.lanes:
            return self._side_by_side(record, layout)
        if (symbols := record.symbols) is None:
            require(record.values, "Its data has neither numbers nor symbols.")
            return Sequences(**layout)
        codes = self.members.array(symbols.codes, np.int32, (size,), (0, len(symbols.alphabet) - 1))
        return _with_symbols(layout, symbols, codes)

    def _lane(self, record: schema.LaneRecord, size: int) -> Lane:
        if record.symbols is None:
            values = self.members.array(record.values, np.float64, (size,))
            require(np.nanmax(np.abs(values), initial=0) <= 1e150, "A value is no usable number.")
            require(not np.isnan(values).all(), "A column of numbers has none.")
        else:
            bounds = (-1, len(record.symbols) - 1)
            values = self.members.array(record.values, np.int32, (size,), bounds)
        return Lane(record.name, record.number, values, record.symbols)

    def _side_by_side(self, record: schema.SequencesRecord, layout: dict[str, Any]) -> Sequences:
        size = int(layout["offsets"][-1])
        lanes = tuple(self._lane(each, size) for each in record.lanes)
        require(len({lane.name for lane in lanes}) == len(lanes), "Two columns have one name.")
        steps = Sequences(lanes=lanes, skips_blanks=record.skips_blanks, **layout)
        if (whole := record.woven) is None:
            return steps
        require(len(whole.lanes) == len(lanes), "Its bins do not fit its columns.")
        binned = []
        for lane, symbols in zip(lanes, whole.lanes, strict=True):
            bounds = (-1, len(symbols.alphabet) - 1)
            codes = self.members.array(symbols.codes, np.int32, (size,), bounds)
            places = np.flatnonzero(codes >= 0)
            require(lane.is_known[places].all(), "A blank has a symbol.")
            own = lane_layout(steps, lane, places)
            own["values"] = (
                None if symbols.binning and symbols.binning.as_numbers is False else own["values"]
            )
            binned.append(_with_symbols(own, symbols, codes[places]))
        database = woven(steps, binned, whole.binning).declaring(whole.alphabet)
        require(sorted(whole.alphabet) == sorted(database.alphabet), "Its symbols do not fit.")
        notes = tuple(map(Note.from_stored, whole.notes))
        saved_codes = {name: code for code, name in enumerate(whole.alphabet)}
        codes = np.array([saved_codes[name] for name in database.alphabet], np.int32)
        return replace(database, codes=codes[database.codes], alphabet=whole.alphabet, notes=notes)
