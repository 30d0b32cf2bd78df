"""Taking values from a table: one a row, one sequence a row, or yes/no columns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.late import pl
from onp_core.base.words import counted, listed
from onp_core.model.database import check_alphabet_size
from onp_core.reading.cells.columns import Column, coded, with_plain_spaces, yes_or_no
from onp_core.reading.cells.kinds import folded
from onp_core.reading.cells.numbers import Spelling, holds_numbers, read_numbers
from onp_core.reading.cells.objects import in_seconds
from onp_core.reading.cells.time_values import UNKNOWN
from onp_core.reading.cells.times import TimeReader
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.assembling import Readings
from onp_core.reading.tables.attribute_columns import AttributeReader, named_attributes
from onp_core.reading.tables.list_columns import has_lists, one_item_a_row
from onp_core.reading.tables.strays import data_rows
from onp_core.reading.tables.table import ROW, Table

_SAYS_NO = -2


def read_table(
    table: Table, options: ReadOptions, as_numbers: bool | None, notes: list[str], control: Control
) -> Readings:
    return _TableReader(table, options, notes, control).read(as_numbers)


class _TableReader:
    def __init__(
        self, table: Table, options: ReadOptions, notes: list[str], control: Control
    ) -> None:
        self.table, self.options, self.notes, self.control = table, options, notes, control
        self.spelling = Spelling(
            options.decimal, options.missing, table.separator, _OtherCells(table)
        )
        self.value_indexes = table.indexes(options.columns or options.flags)
        if options.value:
            self.value_indexes = [table.index(options.value)]
        self.attribute_indexes = named_attributes(table, options, self.value_indexes)
        self.time_indexes = table.indexes(options.time)
        self.group_indexes = [table.index(options.group)] if options.group else []
        conditions: dict[int, list[str]] = {}
        for condition in options.where:
            name, _, wanted = condition.partition("=")
            conditions.setdefault(table.index(name), []).append(wanted.strip())
        used = [*self.value_indexes, *self.time_indexes, *self.group_indexes, *conditions]
        self.frame = data_rows(table.fetch(used, control), notes)
        if not len(self.frame):
            raise InputError("The table has a header but no rows.")
        self.has_lists = has_lists(self.frame)
        of_items = [index for index in conditions if self.frame[str(index)].dtype == pl.List]
        for index in (each for each in conditions if each not in of_items):
            self._keep_where(index, conditions[index])
        if self.has_lists:
            self.frame = one_item_a_row(self.frame, table, options, notes)
        for index in of_items:
            self._keep_where(index, conditions[index])

    def _column(self, index: int) -> Column:
        cells = self.frame[str(index)]
        if cells.dtype == pl.Duration and index not in self.time_indexes:
            cells = in_seconds(cells, self.notes)
        return self.table.column(index, cells, self.frame[ROW])

    def _keep_where(self, index: int, wanted: list[str]) -> None:
        """Several values for one column are alternatives. Case counts only if it can."""
        text, name = self._column(index).text().fill_null(""), self.table.names[index]
        present = text.unique(maintain_order=True).head(limits.ALPHABET).to_list()
        accepted: list[str] = []
        for value in wanted:
            alike = [cell for cell in present if folded(cell) == folded(value)]
            is_flag = self.table.kinds[index] == "flag"
            plain = with_plain_spaces(pl.Series([value, *alike]))
            same = [cell for cell, look in zip(alike, plain[1:], strict=True) if look == plain[0]]
            is_there = same or (text == value).any()
            accepted += [value, *same] if is_there and not is_flag else alike
            if others := [cell for cell in alike if cell not in accepted]:
                self.notes.append(
                    f"Rows with {listed(others)} are not {quote_for_message(value)}: left out"
                )
        keep = text.is_in(accepted)
        if not keep.any():
            raise InputError(
                f"No row has {quote_for_message(wanted[0])} in {quote_for_message(name)}; "
                f"it holds {listed(present)}.",
                setting="where",
            )
        self.notes.append(
            f"Kept {int(keep.sum()):,} of {counted(len(keep), 'row')}, "
            f"where {quote_for_message(name)} is {listed(wanted)}"
        )
        self.frame = self.frame.filter(keep)

    def read(self, as_numbers: bool | None) -> Readings:
        rows, options = len(self.frame), self.options
        limits.refuse_above(limits.SYMBOLS, rows * len(self.value_indexes), "values")
        self.control.report("Reading values")
        readings = self._flags() if options.flags else self._values(as_numbers)
        is_usable = np.ones(rows, bool)
        groups = names = times = None
        if self.group_indexes:
            self.control.report("Reading groups")
            groups, names = self._column(self.group_indexes[0]).coded()
        elif self.has_lists:
            groups, names = coded("row " + self.frame[ROW].cast(pl.String))
        if self.time_indexes:
            self.control.report("Reading times")
            reader = TimeReader(options, self.spelling, self.notes)
            times = reader.read([self._column(index) for index in self.time_indexes], groups)
            is_usable &= self._known(times.instants != UNKNOWN, "time")
        if groups is not None:
            is_usable &= self._known(groups >= 0, "group")
        readings = replace(readings, groups=groups, group_names=names, times=times)
        if options.attributes:
            readings = self._with_attributes(readings)
        if not is_usable.all():
            readings = readings.take(is_usable)
        if options.value:
            # The items of a list may share their row's time, and are no repeats for that.
            return replace(
                readings, values=readings.values[:, 0], may_be_regular=not self.has_lists
            )
        return self._row_by_row(readings)

    def _with_attributes(self, readings: Readings) -> Readings:
        reader = AttributeReader(
            table=self.table,
            options=self.options,
            spelling=self.spelling,
            notes=self.notes,
            control=self.control,
            rows=self.frame[ROW],
            groups=readings.groups,
            mined=readings.values[:, 0] if self.options.value else None,
        )
        self.frame = self.frame.select(ROW)  # its text is read, and the attributes need the room
        used = [*self.value_indexes, *self.time_indexes, *self.group_indexes]
        return replace(readings, attributes=reader.read(self.attribute_indexes, used))

    def _known(self, is_known: np.ndarray, what: str) -> np.ndarray:
        if lacking := len(is_known) - int(is_known.sum()):
            self.notes.append(f"{counted(lacking, 'row')} with no {what} left out")
        return is_known

    def _values(self, as_numbers: bool | None) -> Readings:
        columns = [self._column(index) for index in self.value_indexes]
        name = columns[0].name if len(columns) == 1 else f"{columns[0].name} to {columns[-1].name}"
        name = name if self.table.headers else ""
        if as_numbers is None:
            filled = [each.cells for each in columns if each.cells.null_count() < len(each.cells)]
            as_numbers = all(map(holds_numbers, filled))
        if len({column.cells.dtype for column in columns}) > 1:
            columns = [column.as_text() for column in columns]
        typed = [column.typed for column in columns if column.typed is not None]
        # As one long column, so that all share a decimal mark and an alphabet.
        whole = Column(
            name,
            pl.concat([column.cells for column in columns]),
            pl.concat([column.rows for column in columns]),
            tuple(column.name for column in columns),
            pl.concat(typed) if typed else None,
        )
        if as_numbers:
            values, symbols = read_numbers(whole, self.spelling, self.notes), None
        else:
            values, names = whole.coded(self.options.missing)
            check_alphabet_size(len(names))
            symbols = names.to_list()
        return Readings(values=values.reshape(len(columns), -1).T, symbols=symbols, quantity=name)

    def _flags(self) -> Readings:
        indexes = list(dict.fromkeys(self.value_indexes))
        answers = np.column_stack(
            [yes_or_no(self._column(index), self.options.missing) for index in indexes]
        )
        codes = np.where(
            answers == 1, np.arange(len(indexes)), np.where(answers == 0, _SAYS_NO, -1)
        )
        if silent := int((answers != 1).all(axis=1).sum()):
            self.notes.append(f"{counted(silent, 'row')} with no yes left out")
        return Readings(values=codes, symbols=[self.table.names[index] for index in indexes])

    def _row_by_row(self, readings: Readings) -> Readings:
        """A row's cells in order. Blanks after its last value are padding, not holes."""
        is_known = readings.is_known
        keep = np.logical_or.accumulate(is_known[:, ::-1], axis=1)[:, ::-1]
        if self.options.flags:
            keep &= readings.values != _SAYS_NO
        rows = np.nonzero(keep)[0]
        times = readings.times
        if readings.groups is not None:
            groups = readings.groups[rows]
        elif times is not None:
            groups = times.order().argsort()[rows]
        else:
            groups = rows
        return replace(
            readings,
            values=readings.values[keep],
            groups=groups,
            times=None if times is None else times.take(rows),
            attributes=tuple(each.take(rows) for each in readings.attributes),
            may_be_regular=False,
        )


class _OtherCells:
    """The top of the number columns, looked at only when a decimal mark is in doubt."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def __iter__(self) -> Iterator[str]:
        for index, kind in enumerate(self._table.kinds):
            if kind == "number":
                yield from self._table.cells(index)
