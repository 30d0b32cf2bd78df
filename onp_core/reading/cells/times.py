"""Time columns: text in any common format, serial days, Unix times, or plain order numbers."""

from __future__ import annotations

import re

import numpy as np

from onp_core.database import Array
from onp_core.errors import InputError, Mention, quote_for_message
from onp_core.late import pl
from onp_core.notes import Note
from onp_core.reading.cells.columns import Column, first_true
from onp_core.reading.cells.kinds import column_kind
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.cells.time_formats import DAY_AND_MONTH, clock_format, time_format
from onp_core.reading.cells.time_values import DAY, HOUR, SECOND, UNKNOWN, Times
from onp_core.reading.options import ReadOptions

__all__ = ["DAY", "SECOND", "UNKNOWN", "TimeReader", "Times"]

_ZONE = r" ?(?:(?:UTC|GMT)? ?[-+][0-9]{2}(?::?[0-9]{2})?|Z|UTC|GMT)$"
_ZONED_CLOCK = re.compile(r"[0-9]:[0-9]{2}(?:\.[0-9]+)?(?: ?[AaPp][Mm])?" + _ZONE)
_END_OF_DAY = r"([ T])24:00((?::00)?)$"
_SERIAL_OF_1970 = 25_569
_MOST_FORMATS = 12
_CURE = (
    "Mend it, give it as ",
    Mention("missing"),
    " to leave such rows out, or give ",
    Mention("time_format"),
    ".",
)


def _micros(stamps: pl.Series) -> Array:
    return stamps.dt.cast_time_unit("us").to_physical().fill_null(UNKNOWN).to_numpy()


def _sample(cells: pl.Series) -> list[str]:
    return (
        cells.gather_every(len(cells) // 200 + 1)
        .drop_nulls()
        .cast(pl.String)
        .str.strip_chars()
        .to_list()
    )


class TimeReader:
    def __init__(self, options: ReadOptions, spelling: Spelling, notes: list[str]) -> None:
        self.options, self.spelling, self.notes = options, spelling, notes

    def read(self, columns: list[Column], groups: Array | None = None) -> Times:
        if len(columns) > 2:
            times, is_absolute = self._from_parts(columns), False
        else:
            times, is_absolute = self._from_column(columns[0])
        if len(columns) == 2:
            if times.clock is None:
                raise InputError(
                    Mention("time"),
                    f" needs dates in {quote_for_message(columns[0].name)}, before the time "
                    "of day.",
                )
            hours = self._time_of_day(columns[1])
            is_unknown = (times.clock == UNKNOWN) | (hours == UNKNOWN)
            clock = np.where(is_unknown, UNKNOWN, times.clock - times.clock % DAY + hours)
            times, is_absolute = Times(clock, clock), False
        if self.options.timezone and times.clock is not None:
            return self._in_zone(times, is_absolute, columns[0])
        return times

    def _from_column(self, column: Column) -> tuple[Times, bool]:
        """The times, and whether they are instants whatever the zone."""
        if column.cells.dtype == pl.Datetime:
            clock = _micros(column.cells)
            return Times(clock, clock), False
        sample, form = _sample(column.cells), self.options.time_format
        if form in ("number", "serial", "unix") or (not form and column_kind(sample) == "number"):
            return self._from_numbers(column)
        if not form and column_kind(sample) == "clock":
            clock = self._time_of_day(column)
            return Times(clock, None), False
        if not any(map(_ZONED_CLOCK.search, sample)):
            clock = self._parse(column, column.cells.cast(pl.String))
            return Times(clock, clock), False
        text = column.known_text(self.options.missing)
        zones = text.str.extract(f":.*?({_ZONE})")
        if (bad := first_true(text.is_not_null() & zones.is_null())) is not None:
            raise column.refusal(bad, "has no UTC offset, though other rows do", "Mend it.")
        clock = self._parse(column, text.str.replace(_ZONE, ""))
        offsets = {zone: _offset(zone) for zone in zones.drop_nulls().unique()}
        shift = zones.replace_strict(offsets, default=0, return_dtype=pl.Int64).to_numpy()
        if len(set(offsets.values())) > 1:
            self.notes.append(
                "Times have several UTC offsets: order goes by the instant, days by the local clock"
            )
        return Times(clock - shift, clock), True

    def _parse(self, column: Column, text: pl.Series) -> Array:
        """Parse with the first cell's format, then what is left with the next one's."""
        order = self._date_order(column, text)
        clock, left, ends_a_day = np.full(len(text), UNKNOWN), None, np.zeros(len(text), bool)
        for attempt in range(_MOST_FORMATS):
            example = text.drop_nulls().first() if text[0] is None else text[0]
            given = (self.options.time_format or "").replace("%z", "").rstrip()
            form = given or time_format(str(example), order)
            parsed = _parsed(text, form) if form else np.full(len(text), UNKNOWN)
            if left is None:
                clock, left = parsed, np.flatnonzero(parsed == UNKNOWN)
                text = text.gather(left)
            else:
                clock[left] = parsed
                left, text = left[parsed == UNKNOWN], text.filter(parsed == UNKNOWN)
            text = column._replace(cells=text).known_text(self.options.missing)
            ends_a_day[left] |= text.str.contains(_END_OF_DAY).fill_null(False).to_numpy()
            text = _respelled(text)
            left, text = left[text.is_not_null().to_numpy()], text.drop_nulls()
            if not len(left):
                return clock + DAY * ends_a_day if ends_a_day.any() else clock
            if attempt and text[0] == example:
                break
        assert left is not None
        raise column.refusal(left[0], "is not a date or time", *_CURE)

    def _date_order(self, column: Column, text: pl.Series) -> str:
        sample = pl.Series(_sample(text), dtype=pl.String)
        if (
            self.options.date_order
            or self.options.time_format
            or not sample.str.contains(DAY_AND_MONTH).any()
        ):
            return self.options.date_order or "dmy"
        for cells in (sample, text):
            pairs = (
                cells.str.strip_chars()
                .str.extract_groups(DAY_AND_MONTH)
                .struct.unnest()
                .cast(pl.Int32)
            )
            first, second = pairs.get_columns()
            days_first, days_second = int((first > 12).sum()), int((second > 12).sum())
            if days_first or days_second:
                order, words = ("dmy", "day") if days_first >= days_second else ("mdy", "month")
                self.notes.append(Note(f"Dates were read {words} first", "date_order"))
                return order
        if (first == second).all():
            return "dmy"
        example = text[first_true(first != second) or 0]
        raise InputError(
            f"Every date in {quote_for_message(column.name)}, such as "
            f"{quote_for_message(example)}, fits both day-first "
            "and month-first order. Settle it with ",
            Mention("date_order", "dmy"),
            " or ",
            Mention("date_order", "mdy"),
            ".",
        )

    def _from_numbers(self, column: Column) -> tuple[Times, bool]:
        numbers = read_numbers(column, self.spelling, self.notes)
        known = numbers[~np.isnan(numbers)]
        typical, form = (float(np.median(known)) if len(known) else 0.0), self.options.time_format
        digits = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}.get(len(str(int(typical))))
        if not form and digits and str(int(typical))[:2] in ("19", "20"):
            clock = _parsed(column.text(), digits)
            if (clock != UNKNOWN).sum() == len(known):
                return Times(clock, clock), False
        if form == "serial" or (
            not form and 20_000 < typical < 80_000 and np.mean(known > 20_000) > 0.9
        ):
            self.notes.append(Note("Times were read as spreadsheet day numbers", "time_format"))
            seconds = (numbers - _SERIAL_OF_1970) * 86_400
            # Five decimals of a day, as spreadsheets often save, are true to half a second.
            steps = np.diff(np.unique(seconds[~np.isnan(seconds)]))
            clock = _scaled(
                column, seconds.round(3 if len(steps) and steps.min() < 0.5 else 0), SECOND
            )
            return Times(clock, clock), False
        if form == "unix" or (not form and typical > 1e8):
            unit = next((unit for unit in (1, 10**3, 10**6) if typical < 1e11 * unit), 10**9)
            self.notes.append(
                Note("Times were read as Unix times, in UTC", "time_format", "timezone")
            )
            clock = _scaled(column, numbers, SECOND / unit)
            return Times(clock, clock), True
        return Times(
            _scaled(column, numbers, SECOND if abs(typical) < 1e10 else 1), None, False
        ), False

    def _time_of_day(self, column: Column) -> Array:
        if column_kind(_sample(column.cells)) == "number":
            numbers = read_numbers(column, self.spelling, self.notes)
            most = np.nanmax(numbers, initial=0)
            if most > 24 and (numbers[~np.isnan(numbers)] % 100 < 60).all() and most >= 100:
                numbers = numbers // 100 + numbers % 100 / 60  # 1830 is half past six
            elif most < 1:
                numbers = numbers * 24
            if (is_bad := (numbers < 0) | (numbers > 24)).any():
                raise column.refusal(int(is_bad.argmax()), "is not an hour of the day", *_CURE)
            return _scaled(column, (numbers * 3_600).round(), SECOND)
        text = column.known_text(self.options.missing).str.replace(r"^[0-9]{4}-[0-9-]{5}[ T]", "")
        text = _respelled(text)
        is_midnight = text.str.contains(r"^24[:.]00(?:[:.]00)?$").fill_null(False).to_numpy()
        hours = np.where(is_midnight, DAY, UNKNOWN)
        for form in {clock_format(cell) for cell in text.drop_nulls().unique().head(100_000)}:
            if form:
                hours = np.maximum(hours, _parsed("1970-01-01 " + text, f"%Y-%m-%d {form}"))
        if (is_bad := (hours == UNKNOWN) & text.is_not_null().to_numpy()).any():
            raise column.refusal(int(is_bad.argmax()), "is not a time of day", *_CURE)
        return hours

    def _from_parts(self, columns: list[Column]) -> Times:
        if len(columns) > 6:
            raise InputError(
                Mention("time"), " takes at most year, month, day, hour, minute and second columns."
            )
        parts = [read_numbers(column, self.spelling, self.notes) for column in columns]
        dates = pl.select(pl.concat_str([column.text() for column in columns[:3]], separator="-"))
        clock = _parsed(dates.to_series(), "%Y-%m-%d")
        is_known = ~np.isnan(sum(parts))
        if (is_bad := is_known & (clock == UNKNOWN)).any():
            raise columns[2].refusal(
                int(is_bad.argmax()), "makes no date with its year and month", "Mend it."
            )
        for part, unit in zip(parts[3:], (HOUR, 60 * SECOND, SECOND), strict=False):
            clock = clock + (np.nan_to_num(part).clip(0, 1e6) * unit).round().astype(np.int64)
        clock = np.where(is_known, clock, UNKNOWN)
        return Times(clock, clock)

    def _in_zone(self, times: Times, is_absolute: bool, column: Column) -> Times:
        zone = str(self.options.timezone)
        stamps = pl.Series(times.instants.view("datetime64[us]"))
        try:
            if is_absolute:
                local = stamps.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
                return Times(times.instants, _micros(local.dt.replace_time_zone(None)))
            # When clocks go back, the second row with a time is the later of the two.
            choices = pl.Series(np.where(stamps.is_first_distinct(), "earliest", "latest"))
            aware = stamps.dt.replace_time_zone(zone, ambiguous=choices, non_existent="null")
        except pl.exceptions.PolarsError:
            raise InputError(
                Mention("timezone"),
                f" must be a name like Europe/Paris, not {quote_for_message(zone)}.",
            ) from None
        if (bad := first_true(aware.is_null() & stamps.is_not_null())) is not None:
            raise column.refusal(
                bad, f"the clocks skipped in {zone}", "Check ", Mention("timezone"), "."
            )
        return Times(_micros(aware), times.clock)


def _respelled(text: pl.Series) -> pl.Series:
    """Spellings that strftime has no format for: "3 PM", "24:00" and a decimal comma."""
    text = text.str.replace_all(r"\s+", " ").str.replace(r"(:[0-9]{2}),([0-9])", "${1}.${2}")
    text = text.str.replace(r"(?i)((?:^| )[0-9]{1,2}) ?([ap]m)$", "${1}:00 ${2}")
    return text.str.replace(_END_OF_DAY, "${1}00:00${2}")


def _parsed(text: pl.Series, form: str) -> Array:
    stamps = pl.first().str.to_datetime(form, time_unit="us", strict=False, cache=False)
    try:
        parsed = text.to_frame().lazy().select(stamps).collect().to_series()
    except pl.exceptions.PolarsError:
        raise InputError(Mention("time_format", form), " is not a whole strftime format.") from None
    micros = _micros(parsed)
    # %Y would also take the 24 of 1/2/24, as a year of antiquity.
    return np.where(micros < -30_000_000_000 * SECOND, UNKNOWN, micros)


def _scaled(column: Column, numbers: Array, unit: float) -> Array:
    scaled = np.nan_to_num(numbers * unit).round()
    if (is_far := np.abs(scaled) > 2.6e17).any():
        raise column.refusal(int(is_far.argmax()), "is too far off to be a time", *_CURE)
    return np.where(np.isnan(numbers), UNKNOWN, scaled.astype(np.int64))


def _offset(zone: str) -> int:
    found = re.search(r"([-+])(\d\d):?(\d\d)?", zone)
    if not found:
        return 0
    return int(found[1] + "1") * (int(found[2]) * 60 + int(found[3] or 0)) * 60 * SECOND
