"""CSV and its relatives. polars reads tidy text; the csv module reads the rest."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from onp_core import limits
from onp_core.control import Control
from onp_core.errors import InputError, Mention
from onp_core.late import pl
from onp_core.reading.cells.kinds import folded, kind_of
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.formats.text_sample import TABLE_SUFFIXES
from onp_core.reading.tables.separator import (
    NO_SEPARATOR,
    find_separator,
    has_typed_column,
    regularity,
    split_rows,
)
from onp_core.reading.tables.table import (
    HEAD_ROWS,
    ROW,
    Table,
    is_blank,
    padded,
    split_top,
    text_frame,
)

_PIECE_BYTES = 1 << 23
_PIECE_ROWS = 20_000
_DECLARATION = re.compile(rb'"?sep=(.)"?[^\S\n]*\n', re.IGNORECASE)


def _is_table(given: Input) -> bool:
    options, sample = given.options, given.sample
    if options.named_columns or options.header is not None or _DECLARATION.match(given.text):
        return True
    if sample.is_numeric:
        return False
    is_even = regularity(sample.rows)[1] >= 0.8
    if given.as_numbers or (is_even and given.source.suffix in TABLE_SUFFIXES):
        return True
    if len(sample.rows) < 2 or not is_even:
        return False
    # "yes" and "no" are words too, so between spaces they do not make a table.
    if sample.separator == " ":
        is_typed = has_typed_column(sample.rows, ("number", "date"))
    else:
        is_typed = has_typed_column(sample.rows)
    has_header = all(kind_of(cell) in ("text", "empty") for cell in sample.rows[0])
    return is_typed and (has_header or "date" in sample.kinds)


@file_format("table", "Table", ".csv .tsv .tab", Clue.COLUMNS, _is_table)
def open_delimited(given: Input) -> Table:
    text, options, notes = given.text, given.options, given.notes
    top, declared = given.sample.top, _DECLARATION.match(text)
    separator = options.separator or (declared[1].decode() if declared else None)
    if folded(top.lstrip().partition("\n")[0]) == folded(options.value or "\0") and not separator:
        separator = NO_SEPARATOR  # the whole first line is the name of the column asked for
    separator = separator or find_separator(top, options.decimal) or NO_SEPARATOR
    try:
        reader = _Reader(text, separator, top)
        rows = list(islice(reader.split(top), HEAD_ROWS))
    except csv.Error:
        raise InputError("A cell near the top never ends. Look for an unclosed quote.") from None
    if declared:
        rows[0] = []
    header, headers, head = split_top(padded(rows), options)
    width = max(len(rows[index]) for index in header.rows or range(len(rows)))
    if header.rows and head and all(len(row) > width and row[width] for row in head):
        if any(any(row[width + 1 :]) for row in head) or separator == ",":
            raise _too_wide(header.data_start + 1, width)
        # R writes row names in a first column that has no header cell.
        headers, width = [["", *row] for row in headers], width + 1
        notes.append("The header is one cell short, so the first column is taken for row names")

    def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
        return reader.columns(indexes, width, header.data_start, control)

    headers, head = ([row[:width] for row in part] for part in (headers, head))
    return Table(headers, width, head, fetch, (header.note(),), separator)


def _too_wide(row: int, width: int) -> InputError:
    return InputError(
        f"Row {row:,} has more cells than the table's {width}. ",
        "Check ",
        Mention("separator"),
        " and ",
        Mention("header"),
        ", and put quotes round cells that hold the separator.",
    )


class _Reader:
    def __init__(self, text: bytes, separator: str, top: str) -> None:
        self._text, self._separator, self._has_quotes = text, separator, b'"' in text
        # A date and its time are one cell unless the header has a name for each.
        widths = [len(row) for row in islice(split_rows(top, separator), 20) if row]
        self._join_stamps = len(set(widths)) > 1

    def split(self, text: str) -> Iterator[list[str]]:
        return split_rows(text, self._separator, self._join_stamps)

    def columns(self, indexes: list[int], width: int, skip: int, control: Control) -> pl.DataFrame:
        # Two spare columns catch rows with too many cells.
        wanted, spare = sorted(set(indexes)), [width, width + 1]
        is_tidy = self._separator != " " and self._has_tidy_quotes(control)
        frames, rows = [], 0
        for frame, empty in (self._fast if is_tidy else self._slow)(
            wanted + spare, width + 2, control
        ):
            frame = frame.with_row_index(ROW, rows + 1)
            if empty is not None:
                frame, rows = frame.filter(~empty), rows + len(empty)
            else:
                rows += len(frame)
            limits.refuse_above(limits.SYMBOLS, rows, "rows")
            frame = frame.slice(int(frame[ROW].head(skip).le(skip).sum()))
            names = list(map(str, spare))
            has_spare_cells = any(frame[name].null_count() < len(frame) for name in names)
            if has_spare_cells and len(overflowing := frame.filter(~is_blank(*names))):
                raise _too_wide(overflowing[ROW][0], width)
            frames.append(frame.drop(names))
        return pl.concat(frames, rechunk=False)

    def _pieces(self, control: Control) -> Iterator[bytes]:
        text, start = self._text, 0
        while start < len(text):
            control.report("Reading rows", start, len(text))
            end = text.find(b"\n", start + _PIECE_BYTES) + 1 or len(text)
            inside_quotes = self._has_quotes and text.count(b'"', start, end) % 2
            for _ in range(1000 * inside_quotes):
                after = text.find(b"\n", end) + 1 or len(text)
                is_closed, end = text.count(b'"', end, after) % 2, after
                if is_closed:
                    break
            yield text[start:end]
            start = end

    def _has_tidy_quotes(self, control: Control) -> bool:
        """Whether every quote opens or closes a whole cell, which polars takes for granted."""
        borders = np.zeros(256, bool)
        borders[list(b'"\r\n' + self._separator.encode())] = True
        for piece in self._pieces(control) if self._has_quotes else ():
            marks = np.frombuffer(b"\n" + piece + b"\n", np.uint8)
            quotes = np.flatnonzero(marks == ord('"'))
            beside = np.concatenate((marks[quotes[::2] - 1], marks[quotes[1::2] + 1]))
            if len(quotes) % 2 or not borders[beside].all():
                return False
        return True

    def _fast(
        self, wanted: list[int], width: int, control: Control
    ) -> Iterator[tuple[pl.DataFrame, pl.Series | None]]:
        for piece in self._pieces(control):
            scan = pl.scan_csv(
                piece,
                has_header=False,
                separator=self._separator,
                schema={str(index): pl.String for index in range(width)},
                missing_columns="insert",
                extra_columns="ignore",
                truncate_ragged_lines=True,
            )
            frame = scan.select(map(str, wanted)).collect()
            # Whether a whole row is empty needs all its cells, so look only if one may be.
            first = frame.to_series()
            may_be_empty = first.null_count() or (first < "!").any()
            yield frame, scan.select(is_blank()).collect().to_series() if may_be_empty else None

    def _slow(
        self, wanted: list[int], width: int, control: Control
    ) -> Iterator[tuple[pl.DataFrame, pl.Series | None]]:
        # The last line shows whether a quote was left open and swallowed the rest.
        rows, done, last = self.split(self._text.decode() + "\n\n"), 0, [""]
        try:
            while piece := list(islice(rows, _PIECE_ROWS)):
                control.report(f"Reading row {done:,}")
                done, last = done + len(piece), piece[-1]
                frame = text_frame(piece, width)
                yield frame.select(map(str, wanted)), frame.select(is_blank()).to_series()
        except csv.Error:
            raise InputError(f"A quote after row {done:,} is never closed.") from None
        if last:
            raise InputError(f"A quote in row {done:,} is never closed.")
