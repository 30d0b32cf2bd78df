"""Reading a table's further columns as attributes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.attributes import MOST_LEVELS, Attribute, may_be_called
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import NO, UNKNOWN_MARKERS
from onp_core.reading.cells.levels import Levels, levels_telling, number_levels, text_levels
from onp_core.reading.cells.numbers import Spelling, holds_numbers, read_numbers
from onp_core.reading.cells.objects import in_seconds
from onp_core.reading.options import AUTO, ReadOptions
from onp_core.reading.tables import attribute_choice
from onp_core.reading.tables.table import ROW, Table

_CELLS_AT_ONCE = 30_000_000
_FEW_MARKED = 0.1
# Among words, these two are answers: a patient's medication may well be "none".
_UNKNOWN_WORDS = sorted(UNKNOWN_MARKERS - {"none", "nil"})


def named_attributes(table: Table, options: ReadOptions, mined: list[int]) -> list[int]:
    indexes = attribute_choice.named_indexes(table, options.named_attributes)
    limits.refuse_above(limits.ATTRIBUTES, len(indexes), "attributes", "Keep fewer columns.")
    for index in indexes:
        if index in mined:
            raise InputError(
                f"{quote_for_message(table.names[index])} is mined, so it cannot be an attribute "
                "too: every pattern would seem to go with it. Take it out of ",
                Mention("attributes"),
                ".",
            )
    return indexes


@dataclass(frozen=True, kw_only=True)
class AttributeReader:
    table: Table
    options: ReadOptions
    spelling: Spelling
    notes: list[str]
    control: Control
    rows: pl.Series
    """The table's rows that are read, as in its ROW column."""
    groups: Array | None
    """The case of each of those rows."""
    mined: Array | None
    """The value of each of those rows, if each has just one."""

    def read(self, named: list[int], used: list[int]) -> tuple[Attribute, ...]:
        """With a code for each row. `used` are the columns that shape the sequences."""
        optional = []
        if AUTO in self.options.attributes:
            optional = attribute_choice.candidates(self.table, {*named, *used})
        found = [self._attribute(*each, must_suit=False) for each in self._columns(named)]
        for index, column in self._columns(optional, may_fail=True):
            with suppress(InputError):  # nobody asked for this very column
                found.append(self._attribute(index, column, must_suit=True))
        return tuple(filter(None, found))

    def _columns(self, indexes: list[int], may_fail: bool = False) -> Iterator[tuple[int, Column]]:
        """A few at a time, since text takes many times the memory of codes."""
        at_once = max(_CELLS_AT_ONCE // int(self.rows[-1]), 1)
        for start in range(0, len(indexes), at_once):
            batch = indexes[start : start + at_once]
            try:
                frame = self.table.fetch(batch, self.control)
            except InputError:
                if not may_fail:
                    raise
                for index in batch if len(batch) > 1 else ():
                    yield from self._columns([index], may_fail)
                continue
            places = None if frame[ROW].equals(self.rows) else frame[ROW].search_sorted(self.rows)
            for index in batch:
                self.control.report(f"Reading {quote_for_message(self.table.names[index])}")
                cells = frame.drop_in_place(str(index))
                cells = cells if places is None else cells.gather(places)
                cells = in_seconds(cells, []) if cells.dtype == pl.Duration else cells
                yield index, self.table.column(index, cells, self.rows)

    def _attribute(self, index: int, column: Column, must_suit: bool) -> Attribute | None:
        if column.cells.dtype == pl.List:
            raise InputError(
                f"Column {quote_for_message(column.name)} holds lists, and an attribute has one "
                "value a row.",
                setting="attributes",
            )
        # A 0 that means "no reading" in the mined column still means "no" in a column of 0 and 1.
        is_yes_no = set(self.table.cells(index)) <= {"0", "1", ""}
        missing = tuple(
            each for each in self.options.missing if not (is_yes_no and each in ("0", "1"))
        )
        guesses: list[str] = []
        numbers = (
            None if index in self.table.text_columns else self._numbers(column, missing, guesses)
        )
        wanted = [value for name, value in self.options.wanted if may_be_called(column.name, name)]
        if numbers is None:
            codes, names = _coded_words(column, missing)
            by_case = self._by_case(codes, codes >= 0, -1)
            levels = text_levels(codes if by_case is None else by_case, names, wanted)
        else:
            by_case = self._by_case(numbers, ~np.isnan(numbers), np.nan)
            numbers = numbers if by_case is None else by_case
            levels = number_levels(numbers)
            if not set(wanted) <= set(levels.names) and levels.distinct:
                levels = levels_telling(numbers, wanted)
        if must_suit and not self._suits(column.name, levels, numbers, by_case is not None):
            return None
        if not levels.distinct:
            raise InputError(
                f"Column {quote_for_message(column.name)} has no known value in the rows that "
                "are read. Take it out of ",
                Mention("attributes"),
                ".",
            )
        # The note names no cell, since it stays in a project from which the column is dropped.
        if any(isinstance(each, Note) and "decimal" in each.settings for each in guesses):
            self.notes.append(Note("The decimal mark of an attribute was guessed", "decimal"))
        return Attribute(
            name=column.name,
            levels=levels.names,
            codes=levels.codes if by_case is None else levels.codes[self.groups],
            changes=True,
            is_ordered=numbers is not None,
            distinct=levels.distinct,
            covers=levels.covers,
        )

    def _numbers(self, column: Column, missing: tuple[str, ...], notes: list[str]) -> Array | None:
        """None for a column of words, or of a few values like 1, 2 and "3 or more"."""
        if not holds_numbers(column.cells):
            return None
        try:
            return read_numbers(column, self.spelling._replace(missing=missing), notes)
        except InputError as error:
            if "bins" not in error.settings:
                raise
            if column.cells.n_unique() <= MOST_LEVELS:
                return None
            raise InputError(
                error.parts[0],
                "Mend it, give it as ",
                Mention("missing"),
                ", or take the column out of ",
                Mention("attributes"),
                ".",
            ) from None

    def _marks_readings(self, is_known: Array) -> bool:
        """Whether a column is blank but for a few readings of a series, such as on holidays."""
        if self.mined is None or self.mined.dtype.kind != "f":
            return False
        series = 1 if self.groups is None else int(self.groups.max()) + 1
        return bool(series < is_known.sum() <= _FEW_MARKED * len(is_known))

    def _by_case(self, values: Array, is_known: Array, unknown: float) -> Array | None:
        """Each case's value, unless one has two. It need stand in only one of the case's rows."""
        if self.groups is None or self._marks_readings(is_known):
            return None
        is_known = is_known & (self.groups >= 0)
        groups, values = self.groups[is_known], values[is_known]
        # The spare last entry is for rows with no case, whose code is -1.
        by_case = np.full(int(self.groups.max()) + 2, unknown, values.dtype)
        by_case[groups] = values
        return by_case if (by_case[groups] == values).all() else None

    def _suits(self, name: str, levels: Levels, numbers: Array | None, is_by_case: bool) -> bool:
        if not is_by_case and self._marks_readings(levels.codes >= 0):
            return levels.distinct <= MOST_LEVELS
        if not attribute_choice.tells_groups_apart(name, levels, numbers):
            return False
        if self.mined is None or is_by_case:
            return True
        return not attribute_choice.restates(levels.codes, numbers, self.mined)


def _coded_words(column: Column, missing: tuple[str, ...]) -> tuple[Array, pl.Series]:
    codes, names = column.coded(missing)
    is_marker = names.str.to_lowercase().is_in(_UNKNOWN_WORDS)
    # Beside EU and US, NA is a place.
    others = names.filter(~is_marker).head(MOST_LEVELS)
    if any(re.fullmatch("[A-Z]{2}", name) and name.lower() not in {*NO, "ok"} for name in others):
        is_marker &= names != "NA"
    if is_marker.any():
        codes = np.where(is_marker.to_numpy()[codes], -1, codes)
    return codes, names
