"""XES event logs, as a table with one event a row that knows its own shape."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted, listed
from onp_core.model.sequence_names import unique_names
from onp_core.reading.formats.markup import first_tag, head_as_text
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.formats.xes_parser import Log
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.table import HEAD_ROWS, ROW, Table

_NAME, _TIME, _TRANSITION = "concept:name", "time:timestamp", "lifecycle:transition"
_CASE = "case:concept:name"
_NUMBER_TYPES = ("int", "float")


def _is_xes(given: Input) -> bool:
    text = head_as_text(given.source.head)
    has_marks = given.source.suffix == ".xes" or "xes" in text or "<trace" in text
    return has_marks and first_tag(text) == "log"


@file_format("xes", "XES event log", ".xes", Clue.BYTES, _is_xes)
def open_xes(given: Input) -> Table:
    log = Log()
    log.parse(given.source.pieces(given.control, "Reading events"), given.options.encoding)
    if not log.trace_of_event:
        raise InputError("The XES log has no trace with an event in it.")
    return _Events(log).table()


class _Events:
    """A column is laid out only when it is asked for."""

    def __init__(self, log: Log) -> None:
        self._log, self._notes = log, list[str]()
        self._traces = np.frombuffer(log.trace_of_event, np.int32)
        self._length = len(self._traces)
        self._of_traces = {f"case:{key}": each for key, each in log.of_traces.items()}
        self._of_events = {
            f"event:{key}" if key == _CASE or key in self._of_traces else key: each
            for key, each in log.of_events.items()
        }
        first = [_CASE, *(key for key in (_NAME, _TIME) if key in self._of_events)]
        self._names = list(dict.fromkeys([*first, *self._of_events, *self._of_traces]))
        self._cases = self._case_names()
        if empty := log.traces - len(np.unique(self._traces)):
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
            given = self._of_traces[_CASE].column(count).fill_null("")
            given = given.str.replace_all(r"\s+", " ").str.strip_chars()
            names = given.zip_with(given != "", names)
        if repeated := count - names.n_unique():
            self._notes.append(f"{counted(repeated, 'trace')} with the name of another kept apart")
        return unique_names(names)

    def _is_number(self, name: str) -> bool:
        attribute = self._of_events.get(name) or self._of_traces.get(name)
        is_typed = attribute is not None and attribute.xes_type in _NUMBER_TYPES
        return is_typed and name not in (_NAME, _CASE)

    def _text(self, name: str, rows: int) -> pl.Series:
        traces = self._traces[:rows]
        if name == _CASE:
            return self._cases.gather(traces)
        if name in self._of_traces:
            return self._of_traces[name].column(int(traces[-1]) + 1).gather(traces)
        cells = self._of_events[name].column(rows)
        if name == _TRANSITION:  # an event that names none is a completion
            return cells.fill_null("complete").str.strip_chars().str.to_lowercase()
        return cells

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
        has_value = options.value or options.columns or options.flags
        if not has_value and _NAME in self._of_events:
            options = replace(options, value=_NAME)
        return replace(
            options,
            group=options.group or _CASE,
            time=options.time or self._time(notes),
            sampling=options.sampling or "events",
            where=(*options.where, *self._completions(table, options, notes)),
        )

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

    def _completions(self, table: Table, options: ReadOptions, notes: list[str]) -> list[str]:
        """The condition that keeps an activity from counting at both its start and its end."""
        if _TRANSITION not in self._of_events:
            return []
        if table.index(_TRANSITION) in table.indexes(options.named_columns):
            return []
        transitions = self._text(_TRANSITION, self._length)
        present = transitions.unique(maintain_order=True).to_list()
        if len(present) == 1:
            notes.append(f"Every event's lifecycle transition is {listed(present)}, so all stay")
            return []
        if not {"start", "complete"} <= set(present):
            notes.append(
                Note(
                    f"Events of every lifecycle transition stay: {listed(present)}. "
                    f"To choose, keep the rows where {_TRANSITION}={present[0]}",
                    "where",
                )
            )
            return []
        others = [each for each in present if each != "complete"]
        notes.append(
            Note(
                f"Only the lifecycle transition 'complete' is read, not {listed(others)}. For "
                f"others, give a condition like {_TRANSITION}=start for each",
                "where",
            )
        )
        if _NAME in self._of_events:
            names = self._text(_NAME, self._length)
            completed = set(names.filter(transitions == "complete").unique())
            if never := sorted(set(names.drop_nulls().unique()) - completed):
                notes.append(f"Never completed, and so left out: {listed(never)}")
        return [f"{_TRANSITION}=complete"]
