"""Data that is in Python already: lists, records, arrays and data frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from typing import Any

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted, is_unknown
from onp_core.model.database import SequenceDatabase
from onp_core.reading.cells.objects import array_cells, is_list_type, items_of
from onp_core.reading.files.source import Source
from onp_core.reading.formats.registry import FORMATS, Content, Input, Opened
from onp_core.reading.formats.words import split_words, word_separator
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.lists import ListReader, flattened_note, refuse_itemset
from onp_core.reading.tables.frames import from_frame, from_pandas
from onp_core.reading.tables.records import (
    are_timed_rows,
    column_name,
    from_records,
    from_rows,
    from_values,
)
from onp_core.reading.tables.table import Table

_SPLIT_FORMATS = ("words", "characters")


def open_object(
    data: Any, options: ReadOptions, as_numbers: bool | None, control: Control
) -> Opened:
    opener = _Opener(options, as_numbers, control)
    content = opener.open(data)
    if not isinstance(content, Table):
        return Opened(options.format or "lists", content, tuple(opener.notes))
    if options.format in _SPLIT_FORMATS:
        content = opener.with_split_values(content)
    return Opened("table", content, tuple(opener.notes))


class _Opener:
    def __init__(self, options: ReadOptions, as_numbers: bool | None, control: Control) -> None:
        self._options, self._as_numbers, self._control = options, as_numbers, control
        self.notes: list[str] = []
        self._lists = ListReader(options, as_numbers, self.notes)

    def open(self, data: Any) -> Content:
        if isinstance(data, np.ndarray):
            return self._from_array(data)
        if isinstance(data, Mapping):
            return self._from_mapping(data)
        if isinstance(data, list | tuple):
            return self._from_list(data)
        is_series = isinstance(data, pl.Series) or (hasattr(data, "iloc") and data.ndim == 1)
        if is_series and self._options.format in _SPLIT_FORMATS:
            return self._from_list(data.to_list())
        if hasattr(data, "iloc"):
            return from_pandas(data)
        if isinstance(data, pl.Series):
            return from_frame(data.to_frame(data.name or "value").lazy())
        if isinstance(data, pl.DataFrame | pl.LazyFrame):
            return from_frame(data.lazy())
        if hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema"):
            return from_frame(pl.DataFrame(data).lazy())
        if hasattr(data, "__array__"):
            return self._from_array(np.asarray(data))
        if not isinstance(data, Iterable) or isinstance(data, bytes | bytearray):
            raise InputError(
                f"Cannot read a {type(data).__name__}: give a path, open file, list, array or "
                "data frame."
            )
        return self._from_list(items_of(data))

    def _from_array(self, array: np.ndarray) -> Content:
        array = array if isinstance(array, np.ma.MaskedArray) else np.asarray(array)
        if array.dtype.names and array.ndim == 1:
            return from_values([(name, items_of(array[name])) for name in array.dtype.names])
        if array.ndim not in (1, 2, 3):
            raise InputError(f"An array must have one to three dimensions, not {array.ndim}.")
        if array.dtype.kind == "b" and self._as_numbers:
            array = array.astype(np.int8)
        if array.dtype.kind not in "iufm" or (array.ndim == 2 and self._options.named_columns):
            return self._from_list(items_of(array))
        if array.ndim == 3 and 1 not in array.shape[1:]:
            if not self._options.flatten:
                refuse_itemset(f"In an array of shape {array.shape}, each position")
            self.notes.append(flattened_note(array.shape[0] * array.shape[1]))
        is_one_series = array.shape[1:] in ((), (1,), (1, 1)) or not array.size
        lengths = [array.size] if is_one_series else [array[0].size] * len(array)
        return self._lists.of_cells(array_cells(array.ravel()), lengths)

    def _from_mapping(self, data: Mapping[Any, Any]) -> Content:
        """Equally long lists are columns. Others, and strings, are sequences with names."""
        names, values = list(map(column_name, data)), list(data.values())
        if values and all(isinstance(value, str) for value in values):
            return self._lists.read(list(map(list, self._split(values))), names)
        if values and all(isinstance(value, Mapping) for value in values):
            raise InputError(
                "A dict of dicts may hold rows or columns. Make it a data frame first."
            )
        if not any(is_list_type(type(value)) for value in values):
            return from_records([data])
        # A plain value beside lists holds for every row.
        lists = [items_of(value) if is_list_type(type(value)) else None for value in values]
        lengths = {len(each) for each in lists if each is not None}
        if len(lengths) > 1 and None not in lists and not self._options.named_columns:
            self.notes.append("Each list is a sequence, named by its key")
            return self._lists.read(lists, names)
        columns = (
            [value] * max(lengths) if items is None else items
            for value, items in zip(values, lists, strict=True)
        )
        return from_values(list(zip(names, columns, strict=True)))

    def _from_list(self, rows: Sequence[Any]) -> Content:
        kinds = set(map(type, rows))
        named = self._options.named_columns
        if any(issubclass(kind, Mapping) or is_dataclass(kind) for kind in kinds):
            return from_records(list(map(_record, rows)))
        if named and kinds and all(hasattr(kind, "_asdict") for kind in kinds):
            return from_records([row._asdict() for row in rows])
        if any(map(is_list_type, kinds)) and (named or are_timed_rows(rows)):
            return from_rows(rows, self._options)
        has_strings = any(issubclass(kind, str) and not issubclass(kind, Enum) for kind in kinds)
        if has_strings and all(isinstance(row, str) or is_unknown(row) for row in rows):
            return self._from_strings(rows)
        return self._lists.read(rows)

    def _from_strings(self, rows: Sequence[Any]) -> Content:
        wanted = self._options.format
        strings = [row for row in rows if isinstance(row, str)]
        if wanted and wanted not in _SPLIT_FORMATS:
            return self._as_file(strings, wanted)
        unknown = len(rows) - len(strings)
        if not wanted and (self._as_numbers or (unknown and max(map(len, strings)) == 1)):
            return self._lists.read(rows)
        sequences = self._split(strings)
        if wanted == "words" and max(map(len, sequences)) == 1:
            self.notes.append("Each string is one word, and the list is one sequence")
            return self._lists.read(rows)
        if unknown:
            self.notes.append(f"{counted(unknown, 'unknown sequence')} left out")
        if not wanted and (unknown or any(" " in each for each in strings[:1000])):
            self.notes.append(Note("Each string is a sequence of characters", "format"))
        if self._as_numbers:
            return self._lists.read(list(map(list, sequences)))
        return SequenceDatabase.from_sequences(sequences)

    def _split(self, strings: list[str]) -> Sequence[Sequence[str]]:
        if self._options.format != "words":
            return strings
        return split_words(strings, self._options.separator or word_separator(strings))

    def _as_file(self, lines: list[str], wanted: str) -> Content:
        text = "\n".join(line.rstrip("\r\n") for line in lines).encode(errors="replace")
        options = replace(self._options, encoding="utf-8")
        given = Input(Source("the list", text), options, self._as_numbers, self._control)
        content = FORMATS[wanted].read(given)
        self.notes += given.notes
        return content

    def with_split_values(self, table: Table) -> Table:
        """Each cell of the value column is a sequence of words or characters."""
        if not self._options.value:
            raise InputError(
                Mention("format", self._options.format),
                " splits the text of one column. Name it with ",
                Mention("value"),
                ".",
            )
        key = str(table.index(self._options.value))

        def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
            frame = table.fetch(indexes, control)
            if frame[key].dtype != pl.String:
                return frame
            lists = list(map(list, self._split(frame[key].fill_null("").to_list())))
            return frame.with_columns(pl.Series(key, lists, pl.List(pl.String)))

        return replace(table, fetch=fetch)


def _record(row: Any) -> Mapping[Any, Any]:
    if is_dataclass(row):
        return {field.name: getattr(row, field.name) for field in fields(row)}
    if isinstance(row, Mapping):
        return row
    if is_unknown(row):
        return {}
    raise InputError(f"The list holds a {type(row).__name__} among its records.")
