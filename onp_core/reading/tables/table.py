"""Any table, whatever it was stored as: names, first rows, and columns on demand."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.late import pl
from onp_core.base.words import listed, name_list
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import Kind, column_kind, folded
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.header import Header, Rows, find_header
from onp_core.reading.tables.strays import ROW as ROW

HEAD_ROWS = 1000
_MOST_PARTS = 20

Fetch = Callable[[list[int], Control], "pl.DataFrame"]
"""Gives the wanted columns, each named by its index, and ROW. Empty rows are left out.
Rows that are no data may be marked in a column STRAY."""


@dataclass(frozen=True, eq=False)
class Table:
    headers: Rows
    """Any header row may name a column; the first is the one shown."""
    width: int
    head: Rows
    fetch: Fetch
    notes: tuple[str, ...] = ()
    separator: str | None = None
    sheets: tuple[str, ...] = ()
    own_shape: Callable[[Table, ReadOptions, list[str]], ReadOptions] | None = None
    """Fills in what the options leave open, for a format that says what its columns mean."""
    text_columns: frozenset[int] = frozenset()
    """Those that the format declares to be names, even if they look like numbers."""
    typed_numbers: Callable[[int, pl.Series], pl.Series] | None = None
    """For a column and rows: the cells that are stored as numbers, though they come as text."""

    @cached_property
    def names(self) -> list[str]:
        """What to pass as an option to get each column: its name if unique, else its number."""
        shown_names = list(self.headers[0]) if self.headers else [""] * self.width
        return [
            name if name and shown_names.count(name) == 1 else str(index + 1)
            for index, name in enumerate(shown_names)
        ]

    @cached_property
    def kinds(self) -> list[Kind]:
        return [column_kind(self.cells(index)[:300]) for index in range(self.width)]

    def cells(self, index: int) -> list[str]:
        return [row[index] for row in self.head]

    def column(self, index: int, cells: pl.Series, rows: pl.Series) -> Column:
        """For cells that were fetched from these rows."""
        find_typed = self.typed_numbers if cells.dtype == pl.String else None
        typed = find_typed(index, rows) if find_typed else None
        return Column(self.names[index], cells, rows, typed=typed)

    def best_named(self, indexes: list[int], patterns: list[str]) -> int | None:
        """The first of these columns whose name fits the earliest pattern."""
        for pattern in patterns:
            for index in indexes:
                if re.search(pattern, self.names[index], re.IGNORECASE):
                    return index
        return None

    def is_named(self, index: int, patterns: list[str]) -> bool:
        return self.best_named([index], patterns) is not None

    def _by_name(self, name: str) -> int | None:
        for same in (str.strip, folded):
            for header in self.headers:
                found = [at for at, cell in enumerate(header) if same(cell) == same(name)]
                if len(found) > 1:
                    numbers = " and ".join(str(at + 1) for at in found)
                    raise InputError(
                        f"Columns {numbers} are called {quote_for_message(name)}. Give the number."
                    )
                if found:
                    return found[0]
        is_number = name.strip().isdecimal() and len(name) < 9
        return int(name) - 1 if is_number and 1 <= int(name) <= self.width else None

    def index(self, name: str) -> int:
        found = self._by_name(name)
        if found is not None:
            return found
        close = get_close_matches(name, self.names, 1)
        hint = (
            f"Did you mean {quote_for_message(close[0])}?"
            if close
            else f"It has {listed(self.names, 12)}."
        )
        raise InputError(f"The table has no column {quote_for_message(name)}. {hint}")

    def indexes(self, names: Sequence[str]) -> list[int]:
        """FIRST:LAST is a range, in either direction."""
        return [index for name in names for index in self._range(name)]

    def value_indexes(self, options: ReadOptions) -> list[int]:
        """A+B is two columns, unless one has that very name. A name may hold a + itself."""
        if not options.value:
            return []
        if self._by_name(options.value) is not None:
            return [self.index(options.value)]
        found, parts = [], options.value.split("+", _MOST_PARTS)
        while parts:
            counts = range(len(parts), 0, -1)
            count = next((n for n in counts if self._by_name("+".join(parts[:n])) is not None), 1)
            found.append(self.index("+".join(parts[:count]) or options.value))
            del parts[:count]
        return found

    def group_indexes(self, options: ReadOptions) -> list[int]:
        """A,B is two columns, unless one has that very name."""
        if not options.group:
            return []
        is_one = self._by_name(options.group) is not None
        names = (not is_one and name_list(options.group)) or [options.group]
        return list(dict.fromkeys(map(self.index, names)))

    def used_by(self, options: ReadOptions) -> list[int]:
        """The columns that shape the sequences."""
        others = self.indexes(replace(options, value=None, group=None).named_columns)
        return [*self.value_indexes(options), *others, *self.group_indexes(options)]

    def _range(self, name: str) -> Sequence[int]:
        if self._by_name(name) is None:
            for colon in (at for at, mark in enumerate(name) if mark == ":"):
                first, last = self._by_name(name[:colon]), self._by_name(name[colon + 1 :])
                if first is not None and last is not None:
                    return range(first, last + 1) if first <= last else range(first, last - 1, -1)
        return [self.index(name)]


def padded(rows: Rows) -> list[list[str]]:
    width = max(map(len, rows), default=0)
    limits.refuse_above(limits.COLUMNS, width, "columns")
    return [[*map(str.strip, row), *[""] * (width - len(row))] for row in rows]


def split_top(rows: Rows, options: ReadOptions) -> tuple[Header, Rows, Rows]:
    """The header's place, its rows, and the first data rows."""
    if not any(map(any, rows)):
        raise InputError("The table is empty.")
    header = find_header(rows, options)
    head = [row for row in rows[header.data_start :] if any(row)]
    return header, [rows[index] for index in header.rows], head


def is_blank(*columns: str) -> pl.Expr:
    cells = pl.col(*columns) if columns else pl.exclude(ROW)
    return pl.all_horizontal(cells.cast(pl.String).str.strip_chars().fill_null("") == "")


def text_frame(rows: Rows, width: int) -> pl.DataFrame:
    whole = [row if len(row) == width else [*row, *[""] * width][:width] for row in rows]
    columns = zip(*whole, strict=True) if whole else [()] * width
    return pl.DataFrame([pl.Series(str(at), cells, pl.String) for at, cells in enumerate(columns)])
