"""Numbers as times: spreadsheet days, Unix times, or just an order."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.time_values import (
    SECOND,
    UNKNOWN,
    Times,
    sample_of,
    scaled,
    split_nanos,
)

_SERIAL_OF_1970 = 25_569
_PAST_MICROSECONDS = re.compile(r"[0-9]{9,10}\.[0-9]{7,}")


def times_from_numbers(column: Column, numbers: Array, form: str | None, notes: list[str]) -> Times:
    known = numbers[~np.isnan(numbers)]
    typical = float(np.median(known)) if len(known) else 0.0
    if form == "serial" or (
        not form and 20_000 < typical < 80_000 and np.mean(known > 20_000) > 0.9
    ):
        notes.append(Note("Times were read as spreadsheet day numbers", "time_format"))
        seconds = (numbers - _SERIAL_OF_1970) * 86_400
        # Five decimals of a day, as spreadsheets often save, are true to half a second.
        steps = np.diff(np.unique(seconds[~np.isnan(seconds)]))
        clock = scaled(column, seconds.round(3 if len(steps) and steps.min() < 0.5 else 0), SECOND)
        return Times(clock, clock)
    if form == "unix" or (not form and typical > 1e8):
        notes.append(Note("Times were read as Unix times, in UTC", "time_format", "timezone"))
        unit = next((unit for unit in (1, 10**3, 10**6) if typical < 1e11 * unit), 10**9)
        exact = _nanoseconds(column, numbers, unit)
        clock, nanos = (
            (scaled(column, numbers, SECOND / unit), None) if exact is None else split_nanos(exact)
        )
        return Times(clock, clock, nanos=nanos, is_absolute=True)
    return Times(_in_order(column, numbers, known, typical), None, has_unit=False)


def _whole(text: pl.Series, numbers: Array) -> pl.Series | None:
    """The exact integers that floats have rounded, if all are integers."""
    is_unknown = np.isnan(numbers)
    whole = text.cast(pl.Int64, strict=False).scatter(np.flatnonzero(is_unknown), None)
    return whole if whole.null_count() == np.count_nonzero(is_unknown) else None


def _nanoseconds(column: Column, numbers: Array, unit: int) -> pl.Series | None:
    """Only for Unix times with more digits than a float holds."""
    if unit == 10**9:
        return _whole(column.text(), numbers)
    if column.cells.dtype != pl.String or unit != 1:
        return None
    if not any(map(_PAST_MICROSECONDS.fullmatch, sample_of(column.cells))):
        return None
    parts = column.text().str.split_exact(".", 1).struct.unnest()
    seconds, fraction = parts.get_columns()
    return _whole(seconds + fraction.fill_null("").str.pad_end(9, "0").str.head(9), numbers)


def _in_order(column: Column, numbers: Array, known: Array, typical: float) -> Array:
    """Scaled to whole numbers, so that no two become one."""
    largest = float(np.abs(known).max(initial=0))
    if largest > 2**53 and (whole := _whole(column.text(), numbers)) is not None:
        return whole.fill_null(UNKNOWN).to_numpy()
    if abs(typical) >= 1e10:
        return scaled(column, numbers, 1)
    gaps = np.abs(np.diff(known[:10_000]))
    is_fine = gaps.any() and np.median(gaps[gaps > 0]) < 5e-5
    scale = 10.0 ** min(14 - np.floor(np.log10(largest)), 100) if is_fine else SECOND
    return scaled(column, numbers, scale)
