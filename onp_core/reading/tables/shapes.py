"""Taking values from a table: one a row or several, one sequence a row, yes/no or milestones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.words import counted, listed
from onp_core.model.database import check_alphabet_size
from onp_core.model.lanes import lane_index
from onp_core.model.sequences import Lane
from onp_core.reading.cells.columns import Column, coded, with_plain_spaces, yes_or_no
from onp_core.reading.cells.kinds import folded
from onp_core.reading.cells.numbers import Spelling, holds_numbers, read_numbers
from onp_core.reading.cells.objects import in_seconds
from onp_core.reading.cells.time_values import UNKNOWN, Times
from onp_core.reading.cells.times import TimeReader
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.readings import Readings
from onp_core.reading.tables.attribute_columns import AttributeReader, named_attributes
from onp_core.reading.tables.joining import joined_groups, joined_symbols
from onp_core.reading.tables.list_columns import has_lists, one_item_a_row, with_paths_as_lists
from onp_core.reading.tables.milestones import read_milestones
from onp_core.reading.tables.strays import data_rows
from onp_core.reading.tables.table import ROW, Table

_SAYS_NO = -2


def read_table(
    table: Table, options: ReadOptions, as_numbers: bool | None, notes: list[str], control: Control
) -> Readings:
    return _TableReader(table, options, as_numbers, notes, control).read()


class _TableReader:
    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        as_numbers: bool | None,
        notes: list[str],
        control: Control,
    ) -> None:
        self.as_numbers = as_numbers
        self.table, self.options, self.notes, self.control = table, options, notes, control
        self.spelling = Spelling(
            options.decimal, options.missing, table.separator, _OtherCells(table)
        )
        self.value_indexes = table.value_indexes(options) or table.indexes(
            options.values or options.columns or options.flags or options.milestones
        )
        self.attribute_indexes = named_attributes(table, options, self.value_indexes)
        self.time_indexes = table.indexes(options.time)
        self.group_indexes = table.group_indexes(options)
        if options.values:
            self.value_indexes = self._series_indexes()
        conditions: dict[int, list[str]] = {}
        for condition in options.where:
            name, _, wanted = condition.partition("=")
            conditions.setdefault(table.index(name), []).append(wanted.strip())
        used = [*self.value_indexes, *self.time_indexes, *self.group_indexes, *conditions]
        self.frame = data_rows(table.fetch(used, control), notes)
        if not len(self.frame):
            raise InputError("The table has a header but no rows.")
        if as_numbers is not False:
            self.frame = with_paths_as_lists(self.frame, table, options, notes)
        self.has_lists = has_lists(self.frame)
        of_items = [index for index in conditions if self.frame[str(index)].dtype == pl.List]
        for index in (each for each in conditions if each not in of_items):
            self._keep_where(index, conditions[index])
        self.has_timed_items = any(self.frame[str(at)].dtype == pl.List for at in self.time_indexes)
        if self.has_lists:
            self.frame = one_item_a_row(self.frame, table, options, notes)
        for index in of_items:
            self._keep_where(index, conditions[index])

    def _series_indexes(self) -> list[int]:
        indexes = list(dict.fromkeys(self.value_indexes))
        limits.refuse_above(limits.SERIES, len(indexes), "series", "Choose fewer columns.")
        for setting, taken in (("time", self.time_indexes), ("group", self.group_indexes)):
            for index in set(indexes) & set(taken):
                raise InputError(
                    f"{quote_for_message(self.table.names[index])} is given as ",
                    Mention(setting),
                    ", so take it out of ",
                    Mention("values"),
                    ".",
                )
        return indexes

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
            if others := [cell for cell in alike if cell not in (*accepted, *wanted)]:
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

    def read(self) -> Readings:
        rows, options = len(self.frame), self.options
        limits.refuse_above(limits.SYMBOLS, rows * len(self.value_indexes), "values")
        self.control.report("Reading values")
        readings = self._cells()
        is_usable = np.ones(rows, bool)
        groups = names = times = None
        reader = TimeReader(options, self.spelling, self.notes)
        if self.group_indexes:
            self.control.report("Reading groups")
            groups, names = joined_groups(list(map(self._column, self.group_indexes)))
        elif self.has_lists or options.milestones:
            groups, names = coded("row " + self.frame[ROW].cast(pl.String))
        if self.time_indexes:
            self.control.report("Reading times")
            times = reader.read([self._column(index) for index in self.time_indexes], groups)
            is_usable &= self._known(times.instants != UNKNOWN, "time")
        if groups is not None:
            is_usable &= self._known(groups >= 0, "group")
        by_name = len(self.group_indexes) < 2 and not options.milestones
        has_events = readings.symbols is not None and not (options.columns or options.flags)
        is_blank = ~(is_usable & readings.is_known[:, 0]) if has_events else ~is_usable
        readings = replace(
            readings,
            groups=groups,
            group_names=names,
            times=times,
            ties_go_by_name=by_name,
            blank_percent=100 * int(is_blank.sum()) // max(rows, 1),
        )
        if options.milestones:
            self.control.report("Reading times")
            times = read_milestones(list(map(self._column, self.value_indexes)), reader, self.notes)
        if options.attributes:
            readings = self._with_attributes(readings)
        if options.milestones and times is not None:
            return self._step_by_step(readings, times, is_usable)
        if not is_usable.all():
            readings = readings.take(is_usable)
        if not (options.columns or options.flags):
            # The items of a list may share their row's time, and are no repeats for that.
            return replace(
                readings,
                values=readings.values[:, 0],
                may_be_regular=not self.has_lists
                or (self.has_timed_items and readings.symbols is None),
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

    def _cells(self) -> Readings:
        """With a row of values for each row of the table."""
        options, rows = self.options, len(self.frame)
        if options.flags:
            return self._flags()
        if options.values:
            lanes = tuple(map(self._lane, self.value_indexes))
            return Readings(values=np.arange(rows, dtype=float)[:, None], lanes=lanes)
        columns = [self._column(index) for index in self.value_indexes]
        if options.milestones:
            steps = np.broadcast_to(np.arange(len(columns)), (rows, len(columns)))
            return Readings(values=steps, symbols=[column.name for column in columns])
        if not columns:  # the rows are only counted
            return Readings(values=np.ones((rows, 1)))
        if self.value_indexes == self.time_indexes[:1] and not self.as_numbers:
            self.notes.append("The values are the times themselves, so each row is just an event")
            return Readings(values=np.zeros((rows, 1), np.int32), symbols=["event"])
        as_numbers = None if options.counts_rows else self.as_numbers
        if options.value and len(columns) > 1:
            if as_numbers:
                raise InputError(
                    Mention("value", options.value),
                    " joins columns into one symbol, which has no bins. It does not add them.",
                )
            columns, as_numbers = [joined_symbols(columns, options.missing)], False
        return self._values(columns, as_numbers)

    def _lane(self, index: int) -> Lane:
        """Bins for all columns are for those that hold numbers."""
        self.control.check()
        options, name = self.options, self.table.names[index]
        is_text = self.as_numbers is False or index in self.table.text_columns
        as_numbers = False if is_text else None
        for column, own in options.are_numbers:
            if lane_index([Lane(name, index + 1, np.empty(0))], column) is not None:
                as_numbers = own
        if options.counts_rows or (as_numbers is False and options.computes):
            as_numbers = None
        try:
            read = self._values([self._column(index)], as_numbers)
        except InputError as error:
            for_all, for_one = Mention("bins", "categories"), Mention("bins", {name: "categories"})
            parts = (for_one if part == for_all else part for part in error.parts)
            raise InputError(*parts, setting=error.setting) from None
        symbols = None if read.symbols is None else tuple(read.symbols)
        return Lane(name, index + 1, read.values[:, 0], symbols)

    def _values(self, columns: list[Column], as_numbers: bool | None) -> Readings:
        name = columns[0].name if len(columns) == 1 else f"{columns[0].name} to {columns[-1].name}"
        name = name if self.table.headers else ""
        if as_numbers is None:
            filled = [each.cells for each in columns if each.cells.null_count() < len(each.cells)]
            as_numbers = all(map(holds_numbers, filled))
        if len({column.cells.dtype for column in columns}) > 1:
            columns = [column.as_text() for column in columns]
        # As one long column, so that all share a decimal mark and an alphabet.
        whole = Column.stacked(name, columns)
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

    def _step_by_step(self, readings: Readings, times: Times, is_usable: np.ndarray) -> Readings:
        """An event for each cell that has a time."""
        is_taken = (times.instants != UNKNOWN).reshape(len(is_usable), -1) & is_usable[:, None]
        self._known(is_taken.any(axis=1) | ~is_usable, "date")
        rows, steps = np.nonzero(is_taken)
        by_row = replace(readings, values=np.zeros(len(is_usable), bool)).take(rows)
        return replace(
            by_row, values=steps, times=times.take(is_taken.ravel()), may_be_regular=False
        )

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
