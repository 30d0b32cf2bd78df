"""CSV and its relatives: which part of the text is the table, and how it is laid out."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.reading.cells.kinds import folded, kind_of
from onp_core.reading.formats.delimited_rows import RowReader, too_wide_error
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.formats.text_sample import TABLE_SUFFIXES, TextSample
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.lines import named_lines
from onp_core.reading.tables.aligned import gutters_of, has_uneven_lines, short_rows_in, with_tabs
from onp_core.reading.tables.header import Rows
from onp_core.reading.tables.separator import (
    NO_SEPARATOR,
    find_separator,
    has_typed_column,
    regularity,
    split_rows,
)
from onp_core.reading.tables.stacked import TOP_ROWS, Block, Part, as_part, chosen_part, parts_of
from onp_core.reading.tables.strays import TAIL_ROWS, Strays
from onp_core.reading.tables.table import (
    HEAD_ROWS,
    Table,
    padded,
    split_top,
)
from onp_core.reading.tables.time_columns import has_times_and_values

_DECLARATION = re.compile(rb'"?sep=(.)"?[^\S\n]*\n', re.IGNORECASE)
_BLOCK_TOP_BYTES = 1 << 16
# Looking for further tables in a large export would slow every one of them down.
_LARGEST_REPORT = 1 << 24
# Empty lines, also where a spreadsheet has filled them with separators.
_EMPTY_LINES = re.compile(rb"\n(?:[,;\t\r ]*\n)+")


def _is_table(given: Input) -> bool:
    options, sample = given.options, given.sample
    if options.named_columns or options.header is not None or _DECLARATION.match(given.text):
        return True
    if sample.is_numeric:
        return has_times_and_values(sample.rows)
    if _parts(given.text, sample.separator, options) or (
        sample.separator in (None, " ") and gutters_of(sample.top)
    ):
        return True
    named = named_lines(sample.lines)
    if named and len(named[1][0].split()) > 2 and not given.as_numbers:  # so there is no header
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
    text, options = given.text, given.options
    separator = _separator(text, given.sample.top, options)
    if not (parts := _parts(text, separator, options)):
        return _one_table(text, separator, options, given.notes)
    part = chosen_part(parts, options, options.sheet)
    # The last part goes on to the end, however many empty rows it has.
    end = None if part == parts[-1] else part.row + part.length
    own = b"\n".join(text.split(b"\n")[part.row : end]) + b"\n"
    return as_part(_one_table(own, separator, options, given.notes), part, parts)


def _separator(text: bytes, top: str, options: ReadOptions) -> str:
    if options.separator:
        return options.separator
    if declared := _DECLARATION.match(text):
        return declared[1].decode()
    first = top.lstrip().partition("\n")[0]
    if folded(first) == folded(options.value or "\0"):
        return NO_SEPARATOR  # the whole first line is the name of the column asked for
    is_spaced = options.value in first.split() or gutters_of(top)
    return find_separator(top, options.decimal) or (" " if is_spaced else NO_SEPARATOR)


def _parts(text: bytes, separator: str | None, options: ReadOptions) -> list[Part]:
    if separator in (None, NO_SEPARATOR) or len(text) > _LARGEST_REPORT:
        return []
    try:
        return parts_of(_blocks(text, str(separator)), options)
    except csv.Error:  # reading will say what is wrong
        return []


def _blocks(text: bytes, separator: str) -> Iterator[Block]:
    start = row = 0
    for gap in chain(_EMPTY_LINES.finditer(text), [None]):
        if gap is None and not start:
            return
        end, after = gap.span() if gap else (len(text.rstrip()), len(text))
        top = text[start : min(end, start + _BLOCK_TOP_BYTES)].decode(errors="ignore")
        rows = list(islice(split_rows(top, separator, join_stamps=True), TOP_ROWS))
        yield Block(row, text.count(b"\n", start, end) + 1, rows)
        row, start = row + text.count(b"\n", start, after), after


def _one_table(text: bytes, separator: str, options: ReadOptions, notes: list[str]) -> Table:
    top, declared = TextSample(text, options).top, _DECLARATION.match(text)
    if separator == " " and (gutters := gutters_of(top)) and has_uneven_lines(text):
        return _one_table(with_tabs(text, gutters, notes), "\t", options, notes)
    try:
        reader = RowReader(text, separator, top)
        rows = list(islice(reader.split(top), HEAD_ROWS))
    except csv.Error:
        raise InputError("A cell near the top never ends. Look for an unclosed quote.") from None
    if declared:
        rows[0] = []
    if separator == " ":
        rows = _without_lone_hash(rows)
    top_rows = padded(rows)
    header, headers, head = split_top(top_rows, options)
    width = max(len(rows[index]) for index in header.rows or range(len(rows)))
    strays = None
    if head and not options.every_row:
        is_whole = len(rows) < HEAD_ROWS and len(top.encode()) == len(text)
        tail = rows[header.data_start :] if is_whole else reader.last_rows()
        above = [row[:width] for row in top_rows[: header.data_start]]
        strays = Strays(above, [row[:width] for row in head], _end_of(tail, width))
        head = strays.without_strays(head, is_whole)
    if header.rows and head and all(len(row) > width and row[width] for row in head):
        if any(any(row[width + 1 :]) for row in head) or (
            separator == "," and not _has_row_names(head, top)
        ):
            raise too_wide_error(header.data_start + 1, width)
        # R writes row names in a first column that has no header cell.
        headers, width, strays = [["", *row] for row in headers], width + 1, None
        notes.append("The header is one cell short, so the first column is taken for row names")
    if separator == " " and header.rows:
        notes.append(short_rows_in(text, header.data_start))

    def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
        return reader.columns(indexes, width, header.data_start, strays, control)

    headers, head = ([row[:width] for row in part] for part in (headers, head))
    if headers and headers[0][0].startswith("#"):  # "# time" also goes by "time"
        headers = [*headers, [headers[0][0].lstrip("# "), *headers[0][1:]]]
    return Table(headers, width, head, fetch, (header.note(),), separator)


def _has_row_names(head: Rows, top: str) -> bool:
    """As opposed to a decimal comma in every row, which also makes a cell too many."""
    names = [row[0] for row in head]
    if len(set(names)) < len(names) or kind_of(names[0]) == "date":
        return False
    are_counted = names == [str(number) for number in range(1, len(names) + 1)]
    may_be_one_number = any(
        all(re.fullmatch(r"-?[\d.]+,\d+", ",".join(row[at : at + 2])) for row in head)
        for at in range(1, len(head[0]) - 1)
    )
    is_quoted = f'\n"{names[0]}",' in top
    return (is_quoted and are_counted) or ((is_quoted or are_counted) and not may_be_one_number)


def _without_lone_hash(rows: list[list[str]]) -> list[list[str]]:
    """In "# x y" above two columns, the # names none of them."""
    for index, (row, below) in enumerate(pairwise(rows)):
        if row[:1] != ["#"]:
            break
        if below[:1] != ["#"] and len(row) == len(below) + 1:
            return [*rows[:index], row[1:], *rows[index + 1 :]]
    return rows


def _end_of(rows: list[list[str]], width: int) -> list[list[str]]:
    """The last rows up to the last that holds something, none narrower than the table."""
    end = len(rows)
    while end and not "".join(rows[end - 1]).strip():
        end -= 1
    return padded([[""] * width, *rows[max(end - TAIL_ROWS, 0) : end]])[1:]
