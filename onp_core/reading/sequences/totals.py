"""Running totals, such as a meter's: recognising them, and taking their differences."""

from dataclasses import replace

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.base.words import counted, number
from onp_core.model.database import Array
from onp_core.reading.cells.time_values import DAY, HOUR
from onp_core.reading.sequences.readings import Places, Readings, tidied

_LEAST_RISES, _LEAST_RESTARTS = 4, 3
_HUGE = 10
"""A change this many times the usual one is a fault of the meter."""


def _falls_to_near_zero(values: Array, changes: Array) -> Array:
    return np.asarray((changes < 0) & (values[1:] < values[:-1] / 4))


def is_running_total(values: Array, same_group: Array) -> bool:
    """Whether values in order of time rise by varying amounts, and fall only to start again."""
    changes = np.where(same_group, np.diff(values), 0)
    rises, falls = changes[changes > 0], changes < 0
    if len(rises) < _LEAST_RISES or np.allclose(rises, rises[0]) or np.nanmin(values) < 0:
        return False
    resets = _falls_to_near_zero(values, changes)
    return bool(5 * resets.sum() <= len(rises) and 100 * (falls & ~resets).sum() <= len(rises))


def differences(places: Places, notes: list[str], are_summed: bool = False) -> Places:
    """Each value less the one before. The first of each group has none, and goes.

    If they `are_summed`, a counter that starts from zero every day must not spoil every day.
    """
    readings, ticks = places
    values, same_group = readings.values, readings.same_group
    if readings.symbols is not None:
        raise InputError(Mention("differences"), " needs numbers, but the values are categories.")
    with np.errstate(over="ignore"):
        changes = tidied(np.diff(values), np.maximum(np.abs(values[1:]), np.abs(values[:-1])))
    changes[~same_group | np.isinf(changes)] = np.nan
    notes.append("Each value is the difference from the one before")
    if are_summed and (restarts := _regular_restarts(readings, changes)).any():
        changes[restarts] = values[1:][restarts]
        notes.append(f"The total starts again from zero {restarts.sum():,} times, on the clock")
    changes[_faults(values, changes, notes)] = np.nan
    # What was added during a hole cannot be shared out among its steps.
    changes[np.diff(ticks) > 1] = np.nan
    if np.isnan(changes).all():
        raise InputError(Mention("differences"), " leaves no value: no two known ones are in turn.")
    later = places.take(np.append(False, same_group))
    return later._replace(readings=replace(later.readings, values=changes[same_group]))


def _regular_restarts(readings: Readings, changes: Array) -> Array:
    """Falls to near zero, if there are several and all come in one hour of the day."""
    falls = _falls_to_near_zero(readings.values, changes)
    if readings.times is None or readings.times.clock is None or falls.sum() < _LEAST_RESTARTS:
        return np.zeros_like(falls)
    hours = readings.times.clock[1:] % DAY // HOUR
    # With one reading a day, every fall comes at the same hour.
    return falls & (np.ptp(hours[falls]) <= 1 < np.ptp(hours))


def _faults(values: Array, changes: Array, notes: list[str]) -> Array:
    """The changes that a reset made, and those by which a dropped reading came back."""
    falls, rises = changes < 0, changes > 0
    if not falls.any():
        return falls
    count = int(falls.sum())
    if count >= 3 and 2 * count > rises.sum():
        notes.append(f"The values fall {count:,} times, so falls stay as negative differences")
        usual = np.quantile(np.abs(changes[falls | rises]), 0.75)
        falls &= (-changes > _HUGE * usual) & (np.abs(values[1:]) < np.abs(values[:-1]) / 2)
        if not falls.any():
            return falls
    first = int(falls.argmax())
    notes.append(
        f"{counted(int(falls.sum()), 'reset')} of the total left unknown, "
        f"{'the first ' if falls.sum() > 1 else ''}from {number(values[first])} to "
        f"{number(values[first + 1])}"
    )
    if not rises.any():
        return falls
    last_fall = np.maximum.accumulate(np.where(falls, np.arange(len(falls)), -1))
    comes_back = (last_fall >= 0) & (changes >= -changes[last_fall] * 0.9)
    return falls | (
        comes_back & (changes > _HUGE * np.quantile(changes[rises], 0.75, method="lower"))
    )
