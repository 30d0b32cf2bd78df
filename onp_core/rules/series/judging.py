"""Whether a routine came on each of its days.

Take a weekday peak. On one Monday the top of its window is 2,100, and the floor, the level of the
quietest hours, is 300. So it rose by 1,800. On the 21 nearest weekdays the median rise is 6,000, so
this day has a share of 0.3. Shares scatter by 0.05, so 0.3 is 14 deviations below 1: a miss.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from onp_core.model.database import Array
from onp_core.model.scheduled import Routine
from onp_core.rules.series.days import Days, Slots
from onp_core.rules.series.robust import Grouped, quantiles_by, row_medians

HALF = 0.5
LEAST_DAYS = 6
_LEAST_DEVIATIONS = 3.5
_FALSE_ALARMS = 0.01  # a series, if its scatter is normal
_QUARTILE_OF_NORMAL = 1.15  # three in four normal values are within so many deviations
_WIDEST_SCATTER = 1 / 3
_SCATTER_REACH = 20
_STEADIER = 0.7
_LEAST_OF_A_WEEKDAY = 4
_FLAT = 0.15
_INTACT = 0.7


class Judged(NamedTuple):
    """One entry for each day that is decided."""

    keys: Array
    is_missed: Array
    seen: Array
    usual: Array
    limits: Array
    """All three are levels in the data's units."""
    shares: Array
    scatter: Array

    def take(self, rows: Array) -> "Judged":
        return Judged(*(each[rows] for each in self))


def reach_of(routine: Routine) -> int:
    """How many like days on each side are near: those of two weeks, or at least five."""
    return 5 if routine.month_day else min(max(2 * len(routine.weekdays), 5), 14)


def tops_of(windows: Array) -> Array:
    """The highest mean of a quarter of the window, so that noise makes no peak.

    It is NaN if most of any such quarter is a hole, since the peak may have been there.
    """
    width = windows.shape[1] // 4
    if width < 2:
        return windows.max(axis=1)
    is_known = ~np.isnan(windows)
    sums, known = (
        sliding_window_view(each, width, axis=1).sum(axis=2)
        for each in (np.where(is_known, windows, 0), is_known)
    )
    return np.asarray(np.where(2 * known >= width, sums / known.clip(min=1), np.nan).max(axis=1))


def _quiet_levels(curves: Array, groups: Grouped) -> Array:
    """Each day's level in the third of the day in which its group is lowest."""
    is_known = ~np.isnan(curves)
    known = np.add.reduceat(is_known, groups.starts, dtype=np.int64)
    sums = np.add.reduceat(np.where(is_known, curves, 0), groups.starts)
    means = np.where(2 * known >= groups.sizes[:, None], sums / known.clip(min=1), np.inf)
    third = max(int(np.isfinite(means).sum(axis=1).min()) // 3, 1)
    quiet = means.argsort(axis=1, kind="stable")[:, :third]
    return row_medians(np.take_along_axis(curves, quiet[groups.index], axis=1))


def _floors(routine: Routine, slots: Slots, days: Days, window: slice, keys: Array) -> Array:
    """What each day's top rises from."""
    if routine.what == "amount":
        return np.zeros(len(keys))
    if routine.month_day is not None:
        others = [7 * weeks for weeks in (-2, -1, 1, 2)]
    elif slots.count > 1:
        return _quiet_levels(routine.sign * days.at(keys), Grouped(slots.groups_of(keys)))
    else:
        return _other_weekdays(routine, slots, days, keys)
    tops = [tops_of(routine.sign * days.at(keys + apart)[:, window]) for apart in others]
    return row_medians(np.column_stack(tops))


def _other_weekdays(routine: Routine, slots: Slots, days: Days, keys: Array) -> Array:
    is_other = ~np.isin(slots.weekdays_of(days.keys, routine.week), routine.weekdays, kind="table")
    reach = max(routine.week - len(routine.weekdays), 2)
    groups = Grouped(slots.groups_of(days.keys))
    levels = groups.near(routine.sign * days.curves[:, 0], reach, among=is_other)
    return levels[days.keys.searchsorted(keys)]


def _stopped(rises: Array, groups: Grouped) -> Array:
    """Flags the days of a sudden stop. They must not become the usual, as a fading season does."""
    flat = _FLAT * groups.quantile(rises, 0.75)
    is_flat = rises < flat
    runs = Grouped(2 * groups.index + is_flat)
    is_stopped = is_flat & ~np.isin(runs.starts, groups.starts)[runs.index]
    if (is_long := is_stopped & (runs.sizes > 2)[runs.index]).any():
        is_stopped &= ~is_long | (groups.near(rises, 2, among=~is_flat) > 2 * flat)
    return np.asarray(is_stopped)


def _usual_rises(rises: Array, weekdays: Array, groups: Grouped, reach: int) -> tuple[Array, Array]:
    """With each day's weight: how its weekday compares with the others, such as a slow Friday."""
    is_running = ~_stopped(rises, groups)
    usual = groups.near(rises, reach, among=is_running)
    week = int(weekdays.max()) + 1
    labels = groups.index * week + weekdays
    is_sample = is_running & (usual > 0)
    size = len(groups.starts) * week
    weights = quantiles_by(labels[is_sample], rises[is_sample] / usual[is_sample], 0.5, size)
    is_known = (np.bincount(labels[is_sample], minlength=size) >= _LEAST_OF_A_WEEKDAY) & (
        weights > 0
    )
    weights = np.where(is_known, weights, 1)[labels]
    return weights * groups.near(rises / weights, reach, among=is_running), weights


def _deviations(groups: Grouped) -> Array:
    """How far below is beyond chance: further with many days, and with few to show the scatter."""
    normal = -NormalDist().inv_cdf(_FALSE_ALARMS / len(groups.index))
    students = normal * (1 + (normal**2 + 1) / (2 * groups.sizes))
    return np.maximum(students, _LEAST_DEVIATIONS)[groups.index]


def _against(tops: Array, floors: Array, weekdays: Array, groups: Grouped, reach: int) -> Array:
    """Rows of the usual top, a day's share of the usual rise, that rise, a weight, the scatter."""
    usual, weights = _usual_rises(tops - floors, weekdays, groups, reach)
    shares = np.divide(tops - floors, usual, out=np.full(len(tops), np.nan), where=usual > 0)
    scatter = groups.quantile(np.abs(shares - 1), 0.75, shares >= HALF) / _QUARTILE_OF_NORMAL
    return np.array([floors + usual, shares, usual, weights, scatter])


def judge(routine: Routine, slots: Slots) -> Judged:
    """Without regard to `unless`. Days that are left out are undecided."""
    days, window = slots.around(routine)
    keys = slots.occasions(routine, days)
    tops = tops_of(routine.sign * days.at(keys)[:, window])
    keys, tops = keys[~np.isnan(tops)], tops[~np.isnan(tops)]
    floors = _floors(routine, slots, days, window, keys) if len(keys) else tops
    keys, tops, floors = (each[~np.isnan(floors)] for each in (keys, tops, floors))
    if not len(keys):
        return Judged(keys, np.zeros(0, bool), tops, tops, tops, tops, tops)
    groups, reach = Grouped(slots.groups_of(keys)), reach_of(routine)
    weekdays = slots.weekdays_of(keys, routine.week) * (routine.month_day is None)
    figures = _against(tops, groups.near(floors, reach), weekdays, groups, reach)
    own = figures if routine.what == "amount" else _against(tops, floors, weekdays, groups, reach)
    # Where the whole level wanders from day to day, only a day's own floor says anything.
    figures = np.where(own[-1] < _STEADIER * figures[-1], own, figures)
    usual, shares, rises, weights, scatter = figures
    local = groups.near(np.abs(shares - 1), _SCATTER_REACH, 0.75, shares >= HALF)
    scatter = np.maximum(scatter / weights.clip(max=1), local / _QUARTILE_OF_NORMAL)
    # A day that lies low with its peak intact is no miss, and one that is flat at any level is.
    is_low = ((shares < HALF) & ~(own[1] >= _INTACT)) | (own[1] < _FLAT)
    # Months are too far apart to follow the seasons, so their scatter is already overstated.
    deviations = _LEAST_DEVIATIONS if routine.month_day else _deviations(groups)
    is_missed = is_low & (1 - shares > deviations * scatter)
    limits = usual - rises * np.maximum(1 - HALF, deviations * scatter)
    tops, usual, limits = (routine.sign * each for each in (tops, usual, limits))
    judged = Judged(keys, is_missed, tops, usual, limits, shares, scatter)
    is_decided = (groups.sizes >= LEAST_DAYS)[groups.index] & ~np.isnan(shares)
    return judged.take(is_decided & (scatter <= _WIDEST_SCATTER))
