"""The attributes of an XES log's traces and events, gathered while its tags stream past."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from onp_core.base import limits
from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.formats.xml_tags import Tags, fields_of

_PLAIN_TYPES = ("string", "date", "int", "float", "boolean", "id")
_OTHER, _TRACE, _EVENT, _ATTRIBUTE, _GLOBAL, _CLASSIFIER = range(6)
_ROLES = dict.fromkeys(_PLAIN_TYPES, _ATTRIBUTE) | {
    "trace": _TRACE,
    "event": _EVENT,
    "global": _GLOBAL,
    "classifier": _CLASSIFIER,
}


class _Batch(NamedTuple):
    """The attributes in one piece of the file."""

    owners: Array
    """The number of the event or trace that has each."""
    codes: Array
    """Indexes of `keys` and `values`, which list the different ones."""
    keys: Array
    values: pl.Series


class Attributes:
    """Those of all events, or of all traces. Most lack most keys, so only what is there is kept."""

    def __init__(self) -> None:
        self.types: dict[str, str] = {}
        """Each key with its XES type, in order of first appearance."""
        self.defaults: dict[str, str] = {}
        """The values that the log's global attributes declare."""
        self._batches: list[_Batch] = []

    def add(self, different: pl.DataFrame, codes: Array, owners: Array) -> None:
        if not len(codes):
            return
        firsts = np.full(len(different), len(codes))
        firsts[codes[::-1]] = np.arange(len(codes))[::-1]
        rows = firsts.argsort()[: np.count_nonzero(firsts < len(codes))]
        used = different[rows]
        for _, name, key, _ in used.unique("key", keep="first", maintain_order=True).iter_rows():
            self.types.setdefault(key, name)
        limits.refuse_above(limits.COLUMNS, len(self.types), "different attributes")
        place = np.zeros(len(different), np.int32)
        place[rows] = np.arange(len(rows))
        keys = used["key"].replace_strict(list(self.types), range(len(self.types))).to_numpy()
        self._batches.append(_Batch(owners.astype(np.int32), place[codes], keys, used["value"]))

    def column(self, key: str, length: int) -> pl.Series:
        """For the first `length` events or traces, with null where the key is absent."""
        number = list(self.types).index(key) if key in self.types else -1
        places, values, count = np.zeros(length, np.int64), [pl.Series([None], dtype=pl.String)], 1
        for batch in self._batches:
            end, is_wanted = batch.owners.searchsorted(length), batch.keys == number
            if not end:
                break
            if is_wanted.any():
                found = np.flatnonzero(is_wanted[batch.codes[:end]])
                places[batch.owners[found]] = count + is_wanted.cumsum()[batch.codes[found]] - 1
                values.append(batch.values.filter(is_wanted))
                count += len(values[-1])
        return pl.concat(values, rechunk=True).gather(places)


class Log:
    """Traces are at depth 2, their events at 3, and the events' attributes at 4."""

    def __init__(self) -> None:
        self.of_traces, self.of_events = Attributes(), Attributes()
        self.classifiers: dict[str, str] = {}
        """The keys of each, by its name."""
        self.traces = self.events = self.events_outside_traces = 0
        self._traces_of_events: list[Array] = []
        self._open_roles = {2: _OTHER, 3: _OTHER}
        self._scope = self.of_events

    @property
    def trace_of_event(self) -> Array:
        return np.concatenate(self._traces_of_events)

    def add(self, tags: Tags) -> None:
        different, codes, depths = tags
        roles = self._roles(different)[codes]
        outer, inner = (self._roles_around(depths, roles, depth) for depth in (2, 3))
        is_trace = (depths == 2) & (roles == _TRACE)
        is_event = (depths == 3) & (roles == _EVENT) & (outer == _TRACE)
        traces, events = self.traces + is_trace.cumsum() - 1, self.events + is_event.cumsum() - 1
        in_trace = (roles == _ATTRIBUTE) & (outer == _TRACE)
        of_trace, of_event = in_trace & (depths == 3), in_trace & (depths == 4) & (inner == _EVENT)
        self.of_traces.add(different, codes[of_trace], traces[of_trace])
        self.of_events.add(different, codes[of_event], events[of_event])
        self._traces_of_events.append(traces[is_event].astype(np.int32))
        self.traces += int(is_trace.sum())
        self.events += int(is_event.sum())
        self.events_outside_traces += int(((depths == 2) & (roles == _EVENT)).sum())
        limits.refuse_above(limits.SYMBOLS, max(self.events, self.traces), "events")
        declares = np.flatnonzero((depths <= 3) & (outer >= _GLOBAL))[: limits.COLUMNS]
        for at in declares:
            self._declare(different.row(int(codes[at]), named=True), roles[at], outer[at])

    def _roles(self, different: pl.DataFrame) -> Array:
        roles = different["name"].replace_strict(_ROLES, default=_OTHER).to_numpy()
        has_no_key = (different["key"].fill_null("") == "").to_numpy()
        return np.where((roles == _ATTRIBUTE) & has_no_key, _OTHER, roles).astype(np.int8)

    def _roles_around(self, depths: Array, roles: Array, depth: int) -> Array:
        """For each tag, the role of the latest one at this depth."""
        places = np.flatnonzero(depths == depth)
        latest = np.append(np.int8(self._open_roles[depth]), roles[places])
        self._open_roles[depth] = latest[-1]
        return np.repeat(latest, np.diff(places, prepend=0, append=len(depths)))

    def _declare(self, tag: dict[str, str], role: int, outer: int) -> None:
        if role == _ATTRIBUTE and outer == _GLOBAL:
            self._scope.defaults[tag["key"]] = tag["value"] or ""
            return
        fields = fields_of(tag["text"])
        is_of_traces = fields.get("scope") == "trace"
        if role == _GLOBAL:
            self._scope = self.of_traces if is_of_traces else self.of_events
        elif role == _CLASSIFIER and not is_of_traces:
            self.classifiers.setdefault(fields.get("name", ""), fields.get("keys", ""))
