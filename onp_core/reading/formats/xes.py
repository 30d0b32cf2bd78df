"""XES event logs, as a table with one event a row that knows its own shape.

The reader is our own, since rustxes reads in one call, with no progress and no Cancel, and brings
pandas and pyarrow along.
"""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted, listed
from onp_core.model.sequence_names import unique_names
from onp_core.reading.formats.foreign import refuse_object_log
from onp_core.reading.formats.markup import first_tag, head_as_text
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.formats.xes_parser import Attributes, Log
from onp_core.reading.formats.xml_tags import tags_in
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.table import HEAD_ROWS, ROW, Table

_NAME, _TIME, _TRANSITION = "concept:name", "time:timestamp", "lifecycle:transition"
_CASE = "case:concept:name"
_NUMBER_TYPES = ("int", "float")
# What exporters declare as a default only because the standard demands some value.
_NO_DEFAULT = re.compile(r"|__INVALID__|UNKNOWN|DEFAULT|string")


def _is_xes(given: Input) -> bool:
    text = head_as_text(given.source.head)
    if first_tag(text) != "log":
        return False
    if re.search(r'<object-types>|<global scope="object">|<events>\s*<event', text):
        refuse_object_log(given.source)
    return given.source.suffix == ".xes" or "xes" in text or "<trace" in text


@file_format("xes", "XES event log", ".xes", Clue.BYTES, _is_xes)
def open_xes(given: Input) -> Table:
    log, pieces = Log(), partial(given.source.pieces, given.control, "Reading events")
    for tags in tags_in(pieces, given.options.encoding, "The XES log"):
        log.add(tags)
    if not log.events:
        raise InputError("The XES log has no trace with an event in it.")
    return _Events(log).table()


class _Events:
    """A column is laid out only when it is asked for."""

    def __init__(self, log: Log) -> None:
        self._log, self._notes = log, list[str]()
        self._traces, self._length = log.trace_of_event, log.events
        self._of_traces = {f"case:{key}": key for key in log.of_traces.types}
        self._of_events = {
            f"event:{key}" if key == _CASE or key in self._of_traces else key: key
            for key in log.of_events.types
        }
        first = [_CASE, *(key for key in (_NAME, _TIME) if key in self._of_events)]
        self._names = list(dict.fromkeys([*first, *self._of_events, *self._of_traces]))
        self._cases = self._case_names()
        if empty := log.traces - 1 - int(np.count_nonzero(np.diff(self._traces))):
            self._notes.append(f"{counted(empty, 'trace')} with no event left out")
        if log.events_outside_traces:
            self._notes.append(
                f"{counted(log.events_outside_traces, 'event')} in no trace left out"
            )

    def table(self) -> Table:
        rows = min(self._length, HEAD_ROWS)
        top = [self._text(name, rows).fill_null("").str.strip_chars() for name in self._names]
        head = list(zip(*(column.to_list() for column in top), strict=True))
        labels = frozenset(at for at, name in enumerate(self._names) if not self._is_number(name))
        return Table(
            [self._names],
            len(self._names),
            head,
            self._fetch,
            tuple(self._notes),
            separator=",",
            own_shape=self._shape,
            text_columns=labels,
        )

    def _case_names(self) -> pl.Series:
        """A trace is a case, even if it has no name or the name of another."""
        count = self._log.traces
        names = "trace " + pl.int_range(1, count + 1, eager=True).cast(pl.String)
        if _CASE in self._of_traces:
            given = self._log.of_traces.column(_NAME, count).fill_null("")
            given = given.str.replace_all(r"\s+", " ").str.strip_chars()
            names = given.zip_with(given != "", names)
        if repeated := count - names.n_unique():
            self._notes.append(f"{counted(repeated, 'trace')} with the name of another kept apart")
        return unique_names(names)

    def _source(self, name: str) -> tuple[Attributes, str]:
        """Where a column is from, and its key there."""
        if name in self._of_traces:
            return self._log.of_traces, self._of_traces[name]
        return self._log.of_events, self._of_events[name]

    def _is_number(self, name: str) -> bool:
        if name in (_NAME, _CASE):
            return False
        attributes, key = self._source(name)
        return attributes.types[key] in _NUMBER_TYPES

    def _default(self, name: str) -> str | None:
        """A default time would be an invented one."""
        attributes, key = self._source(name)
        default = attributes.defaults.get(key, "").strip()
        is_real = attributes.types[key] != "date" and not _NO_DEFAULT.fullmatch(default)
        is_real &= default not in (key, key.rpartition(":")[2])
        return default if is_real else None

    def _as_written(self, name: str, rows: int) -> pl.Series:
        attributes, key = self._source(name)
        if name not in self._of_traces:
            return attributes.column(key, rows)
        traces = self._traces[:rows]
        return attributes.column(key, int(traces[-1]) + 1).gather(traces)

    def _text(self, name: str, rows: int) -> pl.Series:
        if name == _CASE:
            return self._cases.gather(self._traces[:rows])
        cells, default = self._as_written(name, rows), self._default(name)
        if name == _TRANSITION:  # an event that names none is a completion
            return cells.fill_null(default or "complete").str.strip_chars().str.to_lowercase()
        return cells if default is None else cells.fill_null(default)

    def _fetch(self, indexes: list[int], control: Control) -> pl.DataFrame:
        columns = {}
        for index in set(indexes):
            control.check()
            cells = self._text(self._names[index], self._length)
            for kind in (pl.Int64, pl.Float64) if self._is_number(self._names[index]) else ():
                if (numbers := cells.cast(kind, strict=False)).null_count() == cells.null_count():
                    cells = numbers
                    break
            columns[str(index)] = cells
        return pl.DataFrame(columns).with_row_index(ROW, 1)

    def _shape(self, table: Table, options: ReadOptions, notes: list[str]) -> ReadOptions:
        if options.milestones:
            return options
        if not options.has_shape or self._is_classifier(options.value):
            options = replace(options, value=self._activity(options.value, notes))
        if not options.every:  # periods are of the whole log
            sampling = options.sampling or "events"
            options = replace(options, group=options.group or _CASE, sampling=sampling)
        options = replace(options, time=options.time or self._time(notes))
        used = {self._names[index] for index in table.used_by(options)}
        for name in (each for each in self._names if each in {*used, _TRANSITION} - {_CASE}):
            default = self._default(name)
            if default and (lacking := self._as_written(name, self._length).null_count()):
                notes.append(
                    f"{counted(lacking, 'event')} with no {name} got the log's default, "
                    f"{listed([default])}"
                )
        return options

    def _is_classifier(self, name: str | None) -> bool:
        return name in self._log.classifiers and name not in self._names

    def _activity(self, classifier: str | None, notes: list[str]) -> str | None:
        """What tells events apart: this classifier, or their name, or the first that fits."""
        if classifier is None and _NAME in self._of_events:
            return _NAME
        for name in [classifier] if classifier else self._log.classifiers:
            if keys := _keys_in(self._log.classifiers[name], list(self._of_events)):
                notes.append(
                    Note(f"Events are told apart by the classifier {listed([name])}", "value")
                )
                return "+".join(keys)
        return classifier

    def _time(self, notes: list[str]) -> tuple[str, ...]:
        """Leaving out the events that have no time would invent absences."""
        if _TIME not in self._of_events:
            notes.append("The log has no times, so events keep the file's order")
        elif lacking := int((self._text(_TIME, self._length).fill_null("") == "").sum()):
            notes.append(
                Note(
                    f"The time is missing from {counted(lacking, 'event')}, so all keep the "
                    f"file's order. To leave those out instead, name {_TIME} as the time",
                    "time",
                )
            )
        else:
            return (_TIME,)
        return ()


def _keys_in(text: str, known: list[str]) -> list[str]:
    """A classifier's keys, or none if one is unknown. A key with a space need not be in quotes."""
    longest_first = sorted(known, key=len, reverse=True)
    key = rf"\s*'?({'|'.join(map(re.escape, longest_first))})'?(?:\s+|$)"
    return [] if re.sub(key, "", text) else list(filter(None, re.findall(key, text)))
