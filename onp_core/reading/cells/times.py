"""Time columns: which way of reading they call for."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import column_kind
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.cells.time_clocks import (
    DURATION,
    clocks_from_numbers,
    padded_width,
    past_midnight,
    read_clocks,
)
from onp_core.reading.cells.time_digits import dates_in_digits
from onp_core.reading.cells.time_given import GivenFormat
from onp_core.reading.cells.time_numbers import times_from_numbers
from onp_core.reading.cells.time_order import with_centuries
from onp_core.reading.cells.time_parts import added, are_years, clock_from_parts, dates_from_parts
from onp_core.reading.cells.time_stand_ins import starts_of_ranges, without_placeholders
from onp_core.reading.cells.time_text import read_dates, with_year_before_clock
from onp_core.reading.cells.time_values import (
    DAY,
    UNKNOWN,
    Times,
    micros_of,
    mostly_match,
    nanos_in,
    sample_of,
    split_nanos,
)
from onp_core.reading.cells.time_zones import (
    OFFSET,
    have_offsets,
    in_zone,
    split_offsets,
    without_zone_names,
)
from onp_core.reading.options import ReadOptions

_NUMBER_FORMS = ("number", "serial", "unix")
_DOTTED_MONTH = re.compile(r"(0?[1-9]|1[0-2])\.(19|20)[0-9]{2}|(19|20)[0-9]{2}\.(0[1-9]|1[0-2])")
_NAMES_A_CLOCK = re.compile(r"time|clock|hhmm|zeit|heure|hora", re.IGNORECASE)
_NAMES_AN_HOUR = re.compile(r"h|hh|hr|hours?|stunde|heure|hora", re.IGNORECASE)


class TimeReader:
    def __init__(self, options: ReadOptions, spelling: Spelling, notes: list[str]) -> None:
        self.options, self.spelling, self.notes = options, spelling, notes

    def read(self, columns: list[Column], groups: Array | None = None) -> Times:
        """`groups` has a code for each row, and -1 for a row that is in none."""
        if not self.options.time_format:
            columns = [starts_of_ranges(column, self.notes) for column in columns]
        if len(columns) == 1:
            times = self._from_column(columns[0], groups)
        else:
            times = self._from_columns(columns, groups)
        if not self.options.every_row:
            times = without_placeholders(times, columns[0], self.notes)
        if self.options.timezone and times.clock is not None:
            return in_zone(times, self.options.timezone, columns[0], groups, self.notes)
        return times

    def _numbers(self, column: Column) -> Array:
        return read_numbers(column, self.spelling, self.notes)

    def _from_column(self, column: Column, groups: Array | None) -> Times:
        kind = column.cells.dtype
        if isinstance(kind, pl.Datetime | pl.Duration):
            if kind.time_unit == "ns":
                micros, nanos = split_nanos(column.cells.to_physical())
            else:
                micros, nanos = micros_of(column.cells), None
            return Times(micros, micros if kind == pl.Datetime else None, nanos=nanos)
        sample, form = sample_of(column.cells), self.options.time_format
        if form in _NUMBER_FORMS:
            return times_from_numbers(column, self._numbers(column), form, self.notes)
        if form:
            return self._from_text(column, sample, groups)
        looks = column_kind(sample)
        are_months = kind == pl.String and all(map(_DOTTED_MONTH.fullmatch, sample))
        if looks == "number" and not are_months:
            if (
                _NAMES_A_CLOCK.search(column.name)
                and not self.options.date_order
                and (times := self._padded_clocks(column, sample, groups))
            ):
                return times
            numbers = self._numbers(column)
            dates = dates_in_digits(column, numbers, groups, self.options, self.notes)
            if dates is not None:
                return Times(dates, dates)
            return times_from_numbers(column, numbers, None, self.notes)
        if looks == "clock" or mostly_match(DURATION, sample):
            clock = read_clocks(column, self.options.missing, self.notes)
            nanos = nanos_in(column.cells.cast(pl.String), sample)
            return Times(past_midnight(column, clock, groups, self.notes), None, nanos=nanos)
        return self._from_text(column, sample, groups)

    def _padded_clocks(
        self, column: Column, sample: list[str], groups: Array | None
    ) -> Times | None:
        """None for a padded counter, which soon reaches a 60 or never leaves the first hour."""
        width = padded_width(sample)
        if not width or all(cell.startswith("00") for cell in sample):
            return None
        try:
            clock = clocks_from_numbers(column, self._numbers(column), width)
        except InputError:
            return None
        self.notes.append(Note(f"Times like {sample[0]} were read as clock times", "time_format"))
        return Times(past_midnight(column, clock, groups, self.notes), None)

    def _from_text(self, column: Column, sample: list[str], groups: Array | None) -> Times:
        form, missing = self.options.time_format, self.options.missing
        text = column.cells if column.cells.dtype == pl.String else column.text()
        if not form:
            text = with_year_before_clock(text, sample)
            text = without_zone_names(
                column, text, sample_of(text), self.options.timezone, self.notes
            )
            sample = sample_of(text)
        nanos, shifts = nanos_in(text, sample), None
        if have_offsets(sample):
            text, shifts = split_offsets(column, column._replace(cells=text).known_text(missing))
            form = form and re.sub(f"(?:UTC|GMT)?%:?[zZ]$|(?<!%){OFFSET}", "", form)
        if not form:
            clock = read_dates(column, text, groups, self.options, self.notes)
        else:
            given = GivenFormat(form)
            clock, own_shifts = given.read(column, text, missing)
            shifts = shifts if own_shifts is None else own_shifts
            if not given.has_date:
                clock = np.where(clock == UNKNOWN, UNKNOWN, clock % DAY)
                if given.has("HITRX"):
                    clock = past_midnight(column, clock, groups, self.notes)
                return Times(clock if shifts is None else added(clock, -shifts), None, nanos=nanos)
            if given.has("y"):
                with_centuries(clock, clock != UNKNOWN, True, self.notes)
            elif not given.has_year:
                self.notes.append(Note("With no year in the format, it is 1900", "time_format"))
        if shifts is None:
            return Times(clock, clock, nanos=nanos)
        known = shifts[clock != UNKNOWN]
        if (known != known[:1]).any():
            self.notes.append(
                "Times have several UTC offsets: order goes by the instant, days by the local clock"
            )
        return Times(added(clock, -shifts), clock, nanos=nanos, is_absolute=True)

    def _from_columns(self, columns: list[Column], groups: Array | None) -> Times:
        first, form = columns[0], self.options.time_format
        is_typed = first.cells.dtype.is_temporal()
        sample = [] if is_typed else sample_of(first.cells)
        if form and form not in _NUMBER_FORMS and sample:
            given = GivenFormat(form)
            if not given.fits(sample[0]) and given.fits(" ".join(self._first_row(columns))):
                texts = [column.known_text(self.options.missing) for column in columns]
                joined = pl.select(pl.concat_str(texts, separator=" ")).to_series()
                return self._from_column(first._replace(cells=joined), groups)
        if _NAMES_AN_HOUR.fullmatch(first.name) and len(columns) <= 3:
            clock = clock_from_parts(columns, self._numbers)
            return Times(past_midnight(first, clock, groups, self.notes), None)
        date_columns = 3 if are_years(sample) else 1
        if len(columns) > date_columns + 3:
            raise InputError(
                Mention("time"),
                " takes at most a date, or year, month and day, and then hour, minute and second.",
            )
        if are_years(sample):
            days = dates_from_parts(columns[:3], self.options.missing, self.notes)
        elif (dates := self._from_column(first, groups).clock) is not None:
            days = np.where(dates == UNKNOWN, UNKNOWN, dates - dates % DAY)
        else:
            raise InputError(
                Mention("time"),
                f" needs dates or whole years in {quote_for_message(first.name)}, the first of "
                "its columns.",
            )
        if not (rest := columns[date_columns:]):
            return Times(days, days)
        hours, nanos = self._time_of_day(rest, groups)
        clock = added(days, hours)
        return Times(clock, clock, nanos=nanos)

    def _first_row(self, columns: list[Column]) -> list[str]:
        """The first with no part unknown."""
        tops = (column._replace(cells=column.cells.head(1000)) for column in columns)
        rows = zip(*(top.known_text(self.options.missing) for top in tops), strict=True)
        return next((list(row) for row in rows if all(row)), [])

    def _time_of_day(
        self, columns: list[Column], groups: Array | None
    ) -> tuple[Array, Array | None]:
        """Microseconds since midnight, and any nanoseconds past them."""
        column = columns[0]
        if len(columns) > 1:
            return clock_from_parts(columns, self._numbers), None
        if column.cells.dtype == pl.Duration:
            times = self._from_column(column, groups)
            return times.instants, times.nanos
        sample = sample_of(column.cells)
        if column_kind(sample) == "number":
            return clocks_from_numbers(column, self._numbers(column), padded_width(sample)), None
        clock = read_clocks(column, self.options.missing, self.notes)
        return clock, nanos_in(column.cells.cast(pl.String), sample)
