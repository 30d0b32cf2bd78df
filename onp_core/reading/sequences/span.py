"""The times that the user gives: the span to keep, and the end of observation."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.words import counted
from onp_core.model.database import Array
from onp_core.model.observation import observed_span
from onp_core.model.overview import time_text
from onp_core.model.sequences import Sequences
from onp_core.reading.cells.time_values import UNKNOWN, Times, instants_in, needs_dates
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.readings import Readings

_YEAR_OR_MONTH = re.compile(r"[0-9]{4}(-[0-9]{2})?")


def _moments(setting: str, text: str) -> tuple[int, int]:
    """The first and last microsecond that the text names. A date alone is its whole day."""
    for parse in (_year_or_month, date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            moment = parse(text.strip())
            if getattr(moment, "tzinfo", None) is None:
                ends = np.datetime64(moment) + np.arange(2)
                first, after = ends.astype("datetime64[us]").view(np.int64).tolist()
                return first, after - 1
    raise InputError(
        Mention(setting),
        " must look like 2024-06-30 or 2024-06-30 18:00, by the data's own clock and with no "
        f"UTC offset, not {quote_for_message(text)}.",
    )


def _year_or_month(text: str) -> np.datetime64:
    if not _YEAR_OR_MONTH.fullmatch(text):
        raise ValueError(text)
    return np.datetime64(text)


def _instant_at(moment: int, clock: Array, instants: Array, zone: str | None) -> int:
    if zone is not None:
        (instant,) = instants_in(zone, np.array([moment]), "latest")
        if instant != UNKNOWN:
            return int(instant)
    nearest = np.abs(moment - clock).argmin()  # the best guess at its offset from UTC
    return int(instants[nearest] + moment - clock[nearest])


def instant_of(text: str, data: Sequences, zone: str | None) -> int:
    """From a time on the data's own clock to the scale of its `micros`."""
    moment = _moments("until", text)[1]
    if data.times is None:
        raise needs_dates(Mention("until"))
    clock = data.times.view(np.int64)
    if moment < clock.min():
        first = time_text(data, int(clock.argmin()))
        raise InputError(Mention("until", text), f" is before the data begins, on {first}.")
    return _instant_at(moment, clock, data.micros, zone)


def within_span(
    readings: Readings, options: ReadOptions, notes: list[str]
) -> tuple[Readings, Array | None]:
    """`readings` are in order. Also says, by group, whether its start and its end are kept."""
    if options.from_ is None and options.to is None:
        return readings, None
    first = UNKNOWN if options.from_ is None else _moments("from_", options.from_)[0]
    last = -(UNKNOWN + 1) if options.to is None else _moments("to", options.to)[1]
    given = [Mention(name, getattr(options, name)) for name in ("from_", "to")]
    given = [each for each in given if each.value is not None]
    times = readings.times
    if times is None or times.clock is None:
        raise needs_dates(Mention(given[0].setting))
    if first > last:
        raise InputError(given[0], " is after ", given[1], ".")
    is_kept = (first <= times.clock) & (times.clock <= last)
    if not (is_kept & readings.is_known).any():
        ends = np.array([times.clock.min(), times.clock.max()], "datetime64[us]")
        days = ends.astype("datetime64[D]")
        raise InputError(
            "No value is left by ", *given, f". The data runs from {days[0]} to {days[1]}."
        )
    span = [f"{each.setting.rstrip('_')} {each.value}" for each in given]
    notes.append(f"Kept {int(is_kept.sum()):,} of {len(is_kept):,} values, {' '.join(span)}")
    whole_groups = _whole_groups(readings, is_kept, options, notes)
    comes_before = np.append(readings.same_group & is_kept[1:], False) & ~is_kept
    if options.differences:  # the first value in the span needs the total before it
        is_kept |= comes_before
    elif options.counts_rows:
        comes_after = np.append(False, readings.same_group & is_kept[:-1]) & ~is_kept
        readings = _as_bounds(readings, times, comes_before | comes_after, first, last)
        is_kept |= comes_before | comes_after
    return readings.take(is_kept), whole_groups


def span_of_rows(readings: Readings, options: ReadOptions) -> tuple[int, int] | None:
    """Rows with no value show that time went on, and so do those beyond the span that is kept."""
    times, is_cut = readings.times, options.from_ is not None or options.to is not None
    if times is None or times.clock is None or (not is_cut and readings.is_known.all()):
        return None
    first, last = observed_span(times.instants)
    scale = times.clock, times.instants, times.zone
    if options.from_ is not None:
        first = max(first, _instant_at(_moments("from_", options.from_)[0], *scale))
    if options.to is not None:
        last = min(last, _instant_at(_moments("to", options.to)[1], *scale))
    return first, last


def _whole_groups(
    readings: Readings, is_kept: Array, options: ReadOptions, notes: list[str]
) -> Array | None:
    """Beyond a cut nothing was observed, so a window that runs past it is undecided."""
    if readings.groups is None or readings.group_names is None or readings.symbols is None:
        return None
    firsts, lasts = readings.group_ends
    are_kept = is_kept[np.column_stack((firsts, lasts))]
    is_cut = np.logical_or.reduceat(is_kept, firsts) & ~are_kept.all(axis=1)
    if is_cut.any() and not options.every:
        notes.append(
            f"The span cuts {counted(int(is_cut.sum()), 'case')}, whose steps outside it can look "
            "absent"
        )
    whole = np.ones((len(readings.group_names), 2), bool)
    whole[readings.groups[firsts]] = are_kept
    return whole


def _as_bounds(readings: Readings, times: Times, rows: Array, first: int, last: int) -> Readings:
    """With these rows moved to the span's ends and not counted, so that zeros reach that far."""
    assert times.clock is not None
    values, instants = readings.values.copy(), times.instants.copy()
    values[rows] = np.nan if readings.symbols is None else -1
    clock = np.where(rows, times.clock.clip(first, last), times.clock)
    for end in np.unique(clock[rows]):
        instants[rows & (clock == end)] = _instant_at(end, times.clock, times.instants, times.zone)
    return replace(readings, values=values, times=times._replace(instants=instants, clock=clock))
