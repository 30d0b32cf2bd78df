"""Finding the header among title rows, unit rows and data."""

import re
from collections.abc import Sequence
from statistics import median_high
from typing import NamedTuple

from onp_core.base.errors import InputError, Mention
from onp_core.base.notes import Note
from onp_core.reading.cells.kinds import (
    Kind,
    column_kind,
    column_unit,
    folded,
    kind_in_column,
    kind_of,
)
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.separator import COMMENT, is_prose

Rows = Sequence[Sequence[str]]

_SEARCHED_ROWS = 60


class Header(NamedTuple):
    rows: list[int]
    """The header's rows from 0, the one with the best names first. Empty if there is none."""
    data_start: int

    def note(self) -> str:
        if not self.rows:
            return Note("No header row was found, so columns go by number", "header")
        names, others = self.rows[0] + 1, self.data_start - 1
        if not others:
            return ""
        return Note(
            f"Column names are from row {names} and the data starts in row {others + 2}", "header"
        )


def find_header(rows: Rows, options: ReadOptions) -> Header:
    """`rows` are the first rows, trimmed and padded to one width."""
    if options.header is not None:
        if options.header > len(rows):
            raise InputError(
                Mention("header"), f" is {options.header}, but that row is not at the top."
            )
        return Header([options.header - 1] if options.header else [], options.header)
    top = _Top(rows)
    named = top.row_naming(options.named_columns)
    first = top.past_preamble(top.first_full_row()) if named is None else named
    if named is None and not (top.texts(first) or _looks_like_names(rows, first, top.typed)):
        return Header([], first if top.has_title else top.filled[0])
    headers = [first]
    for index in (at for at in top.filled if at > first):
        is_next = index == headers[-1] + 1
        if not top.is_wording(index) or (is_next and top.is_faulty_data(index, named is None)):
            break
        # Wording after an empty row is the real header, unless the user's names say otherwise.
        headers = [headers[-1], index] if is_next or named is not None else [index]
    best = max(headers, key=lambda at: _naming(rows[at])) if named is None else named
    return Header(list(dict.fromkeys([best, *headers])), headers[-1] + 1)


class _Top:
    """The first rows, judged against what the later ones look like."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.filled = [index for index, row in enumerate(rows) if any(row)]
        later = self.filled[min(len(self.filled) // 2, _SEARCHED_ROWS) :][:100]
        above = [rows[at] for at in self.filled[:5] if not _has_number(rows[at])]
        later = [at for at in later if not _is_aside(rows[at], above)] or later
        columns = list(zip(*(rows[index] for index in later), strict=True))
        self.kinds = [column_kind(cells) for cells in columns]
        self.typed = [at for at, kind in enumerate(self.kinds) if kind not in ("text", "empty")]
        self._units = {at: column_unit(columns[at][:20]) for at in self.typed}
        self.usual_cells = median_high(map(self._cells, later))

    def _kind(self, index: int, column: int) -> Kind:
        return kind_in_column(self.rows[index][column], self._units[column])

    def _cells(self, index: int) -> int:
        return sum(map(bool, self.rows[index]))

    @property
    def has_title(self) -> bool:
        return self.usual_cells > 1 and "number" not in map(kind_of, self.rows[self.filled[0]])

    def first_full_row(self) -> int:
        """Titles and comments have fewer cells than the table."""
        least = 1 if self.usual_cells == 1 else max(2, (self.usual_cells + 1) // 2)
        for index in self.filled[:_SEARCHED_ROWS]:
            is_comment = self.rows[index][0].startswith("#")
            if self._cells(index) >= (self.usual_cells if is_comment else least):
                return index
        return self.filled[0]

    def past_preamble(self, first: int) -> int:
        """A small table of facts about the file may stand above the real one."""
        has_facts = False
        for index in (at for at in self.filled[:_SEARCHED_ROWS] if at > first):
            is_new = self.rows[index] != self.rows[first]
            if has_facts and is_new and self.texts(index) == len(self.typed) > 1:
                return index
            if self._could_be_data(index):
                break
            has_facts = has_facts or not self.is_wording(index)
        return first

    def _could_be_data(self, index: int) -> bool:
        cells = zip(self.rows[index], self.kinds, strict=True)
        return not any(cell and kind == "empty" for cell, kind in cells) and all(
            self._kind(index, at) in (self.kinds[at], "empty") for at in self.typed
        )

    def row_naming(self, columns: list[str]) -> int | None:
        """The row that holds most of the column names that the user gave."""
        columns = [part for name in columns for part in (name, *re.split("[+,]", name)) if part]
        wanted = {folded(name) for name in columns if not name.isdecimal() or len(name) > 3}
        hits = {
            at: len(wanted & {*map(folded, self.rows[at]), folded(self.rows[at][0].lstrip("#"))})
            for at in self.filled[:_SEARCHED_ROWS]
        }
        best = max(hits, key=lambda at: (hits[at], self._cells(at)))
        return best if hits[best] else None

    def texts(self, index: int) -> int:
        """How many of the columns of numbers or dates have text in this row."""
        return sum(self._kind(index, at) == "text" for at in self.typed)

    def is_wording(self, index: int) -> bool:
        known = sum(kind_of(self.rows[index][at]) != "empty" for at in self.typed)
        return 2 * self.texts(index) > known

    def is_faulty_data(self, index: int, may_follow_a_title: bool) -> bool:
        """With one typed column, text under the header is a bad value more often than a unit."""
        row, later = self.rows[index], self.rows[index + 1 :]
        if len(self.typed) > 1 or re.fullmatch(r"[(\[].*[)\]]", "".join(row)):
            return False
        if self.usual_cells == 1:
            return not (may_follow_a_title and " " in "".join(self.rows[index - 1]))
        return _recurs(row, later)


def _is_aside(row: Sequence[str], above: Rows) -> bool:
    """Comments, footers and the header once more say nothing about the columns."""
    is_remark = COMMENT.match(row[0]) or (is_prose(row[0]) and not all(row))
    return bool(is_remark) or [row[0].lstrip("\ufeff"), *row[1:]] in above


def _has_number(row: Sequence[str]) -> bool:
    return any(kind_of(cell) != "text" for cell in row if cell)


def _recurs(row: Sequence[str], later: Rows) -> bool:
    return any(cell and cell == other[at] for other in later for at, cell in enumerate(row))


def _looks_like_names(rows: Rows, index: int, typed: list[int]) -> bool:
    row, later = rows[index], rows[index + 1 :]
    if not typed:
        names = [cell for cell in row if cell]
        return bool(later) and len(set(names)) == len(names) and not _recurs(row, later)

    def counts_up(cells: Sequence[str]) -> bool:
        numbers = [int(cells[at]) for at in typed if cells[at].isdecimal() and len(cells[at]) < 5]
        return len(numbers) == len(typed) > 2 and numbers == list(
            range(numbers[0], numbers[0] + len(numbers))
        )

    # Years or hours as column names.
    if later and counts_up(row) and not counts_up(later[0]):
        return typed[0] > 0 or int(row[0]) >= 1900
    kinds = [(kind_of(row[at]), kind_of(later[0][at])) for at in typed] if later else []
    return bool(kinds) and all(pair == ("date", "number") for pair in kinds)


def _naming(row: Sequence[str]) -> int:
    """How many distinct names a row gives; X1, X2... and units in brackets count little."""
    return len({re.sub(r"\d+$|^[(\[].*", "", cell) for cell in row} - {""})
