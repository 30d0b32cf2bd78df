"""The attributes of an XES log's traces and events, gathered while its XML streams past."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from xml.parsers import expat

import numpy as np

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl

_PLAIN_TYPES = frozenset({"string", "date", "int", "float", "boolean", "id"})
_DEEPEST = 1_000


class Attribute:
    """The values of one key. Most events lack most keys, so only what is there is stored."""

    def __init__(self, xes_type: str) -> None:
        self.xes_type = xes_type
        self.owners = array("i")
        """The number of the event or trace that has each value."""
        self.fresh: list[str | None] = []
        self._packed: list[pl.Series] = []

    def pack(self) -> None:
        """polars holds text in a fraction of the memory that Python needs."""
        if self.fresh:
            self._packed.append(pl.Series(self.fresh, dtype=pl.String))
            self.fresh.clear()

    def column(self, length: int) -> pl.Series:
        """For the first `length` events or traces, with null where the key is absent."""
        owners = np.frombuffer(self.owners, np.int32)
        owners = owners[: owners.searchsorted(length)]
        places = np.full(length, len(self.owners))
        places[owners] = np.arange(len(owners))
        return pl.concat([*self._packed, pl.Series([None], dtype=pl.String)]).gather(places)


class Log:
    def __init__(self) -> None:
        self.of_traces: dict[str, Attribute] = {}
        self.of_events: dict[str, Attribute] = {}
        self.trace_of_event = array("i")
        self.traces = self.events_outside_traces = 0
        self._depth = 0
        self._in_trace = self._in_event = False

    def parse(self, pieces: Iterable[bytes], encoding: str | None) -> None:
        try:
            parser = expat.ParserCreate(encoding, " ")
            parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
            parser.StartDoctypeDeclHandler = _refuse_doctype
            for number, piece in enumerate(pieces):
                # A blank line before the XML declaration is common, and no harm.
                parser.Parse(piece if number else piece.lstrip())
                self._pack()
            parser.Parse(b"", True)
            self._pack()
        except expat.ExpatError as error:
            raise InputError(
                f"The XES log is damaged or cut off in line {error.lineno:,}: "
                f"{expat.ErrorString(error.code)}."
            ) from None
        except InputError:
            raise
        except (ValueError, LookupError) as error:
            raise InputError(
                f"The XES log's encoding cannot be read: {quote_for_message(error)}. "
                "Save it as UTF-8, or check ",
                Mention("encoding"),
                ".",
            ) from None

    def _pack(self) -> None:
        limits.refuse_above(limits.SYMBOLS, max(len(self.trace_of_event), self.traces), "events")
        for attribute in (*self.of_traces.values(), *self.of_events.values()):
            attribute.pack()

    def _start(self, tag: str, fields: dict[str, str]) -> None:
        self._depth = depth = self._depth + 1
        if depth == 4:
            if self._in_event:
                _add(self.of_events, len(self.trace_of_event) - 1, tag, fields)
        elif depth == 3:
            self._in_event = self._in_trace and _local(tag) == "event"
            if self._in_event:
                self.trace_of_event.append(self.traces - 1)
            elif self._in_trace:
                _add(self.of_traces, self.traces - 1, tag, fields)
        elif depth == 2:
            self._in_trace = _local(tag) == "trace"
            self.traces += self._in_trace
            self.events_outside_traces += _local(tag) == "event"
        elif depth > _DEEPEST:
            raise InputError(f"The XES log nests its tags more than {_DEEPEST:,} deep.")

    def _end(self, _tag: str) -> None:
        self._depth -= 1


def _add(known: dict[str, Attribute], owner: int, tag: str, fields: dict[str, str]) -> None:
    key = fields.get("key", "")
    attribute = known.get(key)
    if attribute is None:
        if not key or _local(tag) not in _PLAIN_TYPES:
            return
        limits.refuse_above(limits.COLUMNS, len(known) + 1, "different attributes")
        attribute = known[key] = Attribute(_local(tag))
    attribute.owners.append(owner)
    attribute.fresh.append(fields.get("value"))


def _local(tag: str) -> str:
    """Without its namespace."""
    return tag.rpartition(" ")[2]


def _refuse_doctype(_name: str, system: str | None, _public: str | None, has_own: int) -> None:
    if system or has_own:
        raise InputError(
            "The XES log has a DOCTYPE, whose entities are never expanded or fetched. Remove it."
        )
