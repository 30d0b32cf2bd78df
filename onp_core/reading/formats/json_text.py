"""JSON and JSON Lines: records or columns are a table, and lists are sequences."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.notes import Note
from onp_core.base.words import listed
from onp_core.reading.cells.kinds import kind_of
from onp_core.reading.formats.foreign import cannot_read, refuse_object_log
from onp_core.reading.formats.registry import Clue, Content, Input, file_format
from onp_core.reading.sequences.lists import ListReader
from onp_core.reading.tables.records import (
    Columns,
    Records,
    are_timed_rows,
    from_records,
    from_rows,
    from_values,
)
from onp_core.reading.tables.table import Table

_SUFFIXES = ".json .jsonl .ndjson"
_START = re.compile(r'\s*(?:\[\s*)*(?:\{\s*["}]|\[\s*(?:["\]]|(?:-?[\d.eE+-]+|null|NaN)\s*[,\]]))')
_BETWEEN = re.compile(r"[\s,\x1e]*")
_BATCH = 20_000
_DEEPEST_PART = 4
_DECODER = json.JSONDecoder(strict=False)


def is_json(given: Input) -> bool:
    """A line of a log may start like JSON, as in [12] started, but it does not end so."""
    top = given.sample.top
    if given.source.suffix in _SUFFIXES.split():
        return top.lstrip().startswith(("{", "["))
    if not _START.match(top):
        return False
    try:
        end = _DECODER.raw_decode(top, len(top) - len(top.lstrip()))[1]
    except (ValueError, RecursionError):
        # It is longer than the sample, or else damaged, which reading will say.
        return re.match(r"\s*(\{|\[\s*[\[{\n])", top) is not None or len(given.sample.lines) == 1
    rest_of_line = top[end : end + 1000].partition("\n")[0]
    return rest_of_line.strip(" \t\r,")[:1] in ("", "{")


@file_format("json", "JSON or JSON Lines", _SUFFIXES, Clue.MARKS, is_json)
def open_json(given: Input) -> Content:
    batches = _batches(given.text.decode(), given.control)
    first = next(batches)
    if len(first) == 1:
        return _from_document(first[0], given)
    if not isinstance(first[0], dict):
        return _from_list([*first, *chain.from_iterable(batches)], given)
    records = Records()
    for batch in chain([first], batches):
        records.add(_checked_records(batch, records.count))
    return from_values(records.columns)


def _batches(text: str, control: Control) -> Iterator[list[Any]]:
    """The values that follow one another in the text, on a line each or not."""
    batch: list[Any] = []
    at = 0
    control.report("Reading JSON")
    while (at := _BETWEEN.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        try:
            value, at = _DECODER.raw_decode(text, at)
        except json.JSONDecodeError as error:
            raise InputError(
                f"The JSON is damaged or cut off in line {error.lineno:,}, at character "
                f"{error.colno:,}: {error.msg.removesuffix(' at')}. If it is not JSON, give ",
                Mention("format"),
                ".",
            ) from None
        except (RecursionError, ValueError):
            raise InputError("The JSON nests too deeply, or has an endless number.") from None
        batch.append(value)
        if len(batch) == _BATCH:
            control.report("Reading JSON", at, len(text))
            yield batch
            batch = []
    yield batch


def _checked_records(values: list[Any], before: int = 0) -> list[Any]:
    if set(map(type, values)) - {dict}:
        odd = next(at for at, value in enumerate(values, before + 1) if type(value) is not dict)
        raise InputError(f"Entry {odd:,} of the JSON is not a record, though others are.")
    return values


def _from_list(values: list[Any], given: Input) -> Content:
    if not values:
        raise InputError("The JSON list is empty.")
    if dict in map(type, values):
        return from_records(_checked_records(values))
    is_nested = list in map(type, values)
    if is_nested and (given.options.named_columns or are_timed_rows(values)):
        return from_rows(values, given.options)
    given.notes.append("Each list is a sequence" if is_nested else "The list is one sequence")
    return ListReader(given.options, given.as_numbers, given.notes).read(values)


def _from_document(document: Any, given: Input) -> Content:
    if not isinstance(document, dict):
        return _from_list(document if isinstance(document, list) else [document], given)
    if "nbformat" in document:
        raise cannot_read(given.source, "a Jupyter notebook", "Export its data as CSV.")
    is_object_log = {"objectTypes", "events"} <= document.keys() and not given.options.named_columns
    if is_object_log or "ocel:events" in document:
        refuse_object_log(given.source)
    if _is_table(document):
        return _from_object(document, given)
    parts = dict(_parts(document, "", 0))
    named = given.options.named_columns
    if "data" in parts:
        parts.pop("schema.fields", None)  # which only describes the data
    names_a_list = any(isinstance(document.get(name), list) for name in set(named) - set(parts))
    if not parts or names_a_list:
        if named or given.source.suffix in (".jsonl", ".ndjson"):
            return from_records([document])
        raise InputError(
            "The JSON is one object with no list of records in it. To read a list that it holds, "
            "name that with ",
            Mention("value"),
            ".",
        )
    name = given.options.sheet or max(parts, key=lambda each: _size(parts[each]))
    if name not in parts:
        raise InputError(
            f"The JSON has no part {quote_for_message(name)}; ",
            Mention("sheet"),
            f" may be {listed(list(parts))}.",
        )
    said = f"Read the part {quote_for_message(name)} of the JSON"
    others = [each for each in parts if each != name]
    given.notes.append(Note(f"{said}, not {listed(others)}", "sheet") if others else said)
    part = parts[name]
    content = _from_list(part, given) if isinstance(part, list) else _from_object(part, given)
    return replace(content, sheets=tuple(parts)) if isinstance(content, Table) else content


def _parts(document: dict[str, Any], path: str, depth: int) -> Iterator[tuple[str, Any]]:
    """The tables inside an object, as in {"count": 2, "results": [{…}, {…}]}."""
    for key, value in document.items():
        if (isinstance(value, list) and value and isinstance(value[0], dict | list)) or (
            isinstance(value, dict) and _is_table(value)
        ):
            yield path + key, value
        elif isinstance(value, dict) and depth < _DEEPEST_PART:
            yield from _parts(value, f"{path}{key}.", depth + 1)


def _size(part: Any) -> int:
    return len(part) if isinstance(part, list) else max(len(part), *map(len, part.values()))


def _is_table(document: dict[str, Any]) -> bool:
    """Whether it is all lists of values, or all flat records with the same keys."""
    values = list(document.values())
    kinds = set(map(type, values))
    if kinds == {list}:
        has_rows = "columns" not in document and any(map(are_timed_rows, values))
        has_records = any(value and isinstance(value[0], dict) for value in values)
        return any(values) and not (has_rows or has_records)
    if kinds != {dict} or not values[0] or {dict, list} & set(map(type, values[0].values())):
        return False
    has_row_names = len(values) > 1 or _are_row_names(values[0])
    return has_row_names and all(value.keys() & values[0].keys() for value in values)


def _are_row_names(keys: dict[str, Any]) -> bool:
    return all(kind_of(key) in ("number", "date") for key in islice(keys, 100))


def _from_object(document: dict[str, Any], given: Input) -> Content:
    values = list(document.values())
    if isinstance(values[0], dict):
        if _are_row_names(values[0]):  # pandas writes each column as {row: value}
            rows = list(dict.fromkeys(chain.from_iterable(values)))
            columns = [(key, list(map(cells.get, rows))) for key, cells in document.items()]
            return from_values([("index", rows), *columns])
        return from_records([{"index": key, **record} for key, record in document.items()])
    if {"columns", "data"} <= document.keys() <= {"columns", "data", "index"}:
        return _from_split(document)
    if len(values) == 1 and isinstance(values[0][0], list) and not given.options.named_columns:
        return _from_list(values[0], given)
    if len(set(map(len, values))) == 1 or given.options.named_columns:
        return from_values(list(document.items()))
    given.notes.append("Each list is a sequence, named by its key")
    return ListReader(given.options, given.as_numbers, given.notes).read(values, list(document))


def _from_split(document: dict[str, Any]) -> Table:
    names, rows = document["columns"], document["data"]
    if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
        raise InputError("A row in the JSON's data does not have one cell for each of its columns.")
    columns: Columns = [(str(name), [row[at] for row in rows]) for at, name in enumerate(names)]
    return from_values([("index", document["index"]), *columns] if "index" in document else columns)
