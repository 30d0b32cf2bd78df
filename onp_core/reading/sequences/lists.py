"""Sequences that are given as lists, in Python or in JSON."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any, NoReturn

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.base.words import counted, is_unknown
from onp_core.model.database import Array
from onp_core.model.sequence_names import unique_names
from onp_core.reading.cells.columns import Column, categories
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.cells.objects import (
    has_long_integers,
    in_seconds,
    items_of,
    list_types,
    typed_cells,
)
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.readings import Readings


def refuse_itemset(place: str) -> NoReturn:
    raise InputError(
        f"{place} has an itemset of several items, and a position holds one symbol. Use ",
        Mention("flatten", True),
        " to put such items one after another.",
    )


def flattened_note(itemsets: int) -> str:
    return f"{counted(itemsets, 'itemset')} of several items flattened" if itemsets else ""


def spread(lists: pl.Series) -> tuple[pl.Series, Array]:
    """The items of all the lists, and the index of the list that each is from."""
    lengths = lists.list.len().fill_null(0)
    items = lists.filter(lengths > 0).explode()
    return items, np.repeat(np.arange(len(lists)), lengths.to_numpy())


def without_itemsets(
    cells: pl.Series, numbers: Array, noun: str, flatten: bool, notes: list[str]
) -> tuple[pl.Series, Array]:
    """Plain cells, and the index of the given cell that each is from.

    `numbers` says which row or sequence each given cell is in, and `noun` which of the two.
    """
    places = np.arange(len(cells))
    while cells.dtype == pl.List:
        several = np.flatnonzero(cells.list.len().fill_null(0).to_numpy() > 1)
        if len(several) and not flatten:
            refuse_itemset(f"{noun} {numbers[places[several[0]]]:,}")
        notes.append(flattened_note(len(several)))
        cells, owners = spread(cells)
        places = places[owners]
    return cells, places


class ListReader:
    def __init__(self, options: ReadOptions, as_numbers: bool | None, notes: list[str]) -> None:
        self._options, self._as_numbers, self._notes = options, as_numbers, notes

    def read(self, rows: Sequence[Any], names: Sequence[str] | None = None) -> Readings:
        """A list of sequences, or a single sequence of plain values."""
        kinds = list_types(rows)
        if not kinds:
            return self.of_cells(typed_cells(rows), [len(rows)])
        is_list = [type(row) in kinds for row in rows]
        plain = [row for row, listed in zip(rows, is_list, strict=True) if not listed]
        if not all(map(is_unknown, plain)):
            return self.of_cells(typed_cells(rows), [len(rows)])
        if plain:
            self._notes.append(f"{counted(len(plain), 'unknown sequence')} left out")
        for number, row in enumerate(rows, 1):
            if isinstance(row, set | frozenset) and len(row) > 1 and not self._options.flatten:
                refuse_itemset(f"Sequence {number:,} is a set, so it")
        lists = [items_of(row) if listed else () for row, listed in zip(rows, is_list, strict=True)]
        cells = typed_cells(list(chain.from_iterable(lists)))
        return self.of_cells(cells, list(map(len, lists)), names)

    def of_cells(
        self, cells: pl.Series, lengths: Sequence[int], names: Sequence[str] | None = None
    ) -> Readings:
        """The sequences lie end to end in `cells`."""
        options, as_numbers = self._options, self._as_numbers
        groups = np.repeat(np.arange(len(lengths)), lengths)
        if cells.dtype == pl.List:
            cells, places = without_itemsets(
                cells, groups + 1, "Sequence", options.flatten, self._notes
            )
            groups = groups[places]
        if cells.dtype == pl.Boolean:
            cells = cells.cast(pl.Int8)
        elif cells.dtype == pl.Duration:
            cells = in_seconds(cells, self._notes)
        rows = groups + 1 if len(lengths) > 1 else np.arange(1, len(cells) + 1)
        column = Column("", cells, pl.Series(rows))
        named = None if names is None else unique_names(pl.Series(names, dtype=pl.String))
        if as_numbers is None:
            as_numbers = cells.dtype.is_numeric() and not has_long_integers(cells)
        if as_numbers:
            spelling = Spelling(options.decimal or ".", options.missing)
            values = read_numbers(column, spelling, self._notes)
            return Readings(values=values, groups=groups, group_names=named)
        codes, symbols = categories(column.text(options.missing))
        return Readings(values=codes, symbols=symbols, groups=groups, group_names=named)
