"""The routines of many groups: those that look alike are searched together."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.base.control import Control
from onp_core.findings import thresholds
from onp_core.findings.series.profiles import (
    Shapes,
    shapes_of,
    smooth,
)
from onp_core.findings.series.routines import RoutineSearch, Steady, steady
from onp_core.model.database import Array
from onp_core.model.scheduled import Routine
from onp_core.rules.series.days import Slots
from onp_core.rules.series.judging import HALF, LEAST_DAYS
from onp_core.rules.series.robust import Grouped

_BORDERLINE = 0.1


def _clusters(slots: Slots, shapes: Shapes, week: int) -> list[Array]:
    """The rows of groups whose weeks look alike, the largest groups first."""
    groups = Grouped(slots.groups_of(shapes.keys))
    if len(groups.starts) == 1 or slots.data.grouping.names is None:
        return [np.arange(len(shapes.keys))]
    labels = groups.index * week + slots.weekdays_of(shapes.keys, week)
    size = len(groups.starts) * week
    sums = [np.bincount(labels, np.nan_to_num(column), size) for column in shapes.curves.T]
    weeks = smooth(np.column_stack(sums) / np.bincount(labels, minlength=size).clip(min=1)[:, None])
    weeks = weeks.reshape(len(groups.starts), -1)
    ranges = np.ptp(weeks, axis=1)
    left = np.lexsort((-ranges, -groups.sizes))
    left = left[groups.sizes[left] >= LEAST_DAYS]
    clusters: list[Array] = []
    while len(left) and len(clusters) <= thresholds.MOST_CLUSTERS:
        apart = np.abs(weeks[left] - weeks[left[0]]).max(axis=1)
        is_alike = apart <= thresholds.LIKE_GROUPS * ranges[left[0]]
        clusters.append(np.flatnonzero(np.isin(groups.index, left[is_alike], kind="table")))
        left = left[~is_alike]
    return clusters


def _is_same(one: Routine, other: Routine) -> bool:
    if replace(one, window=None, groups=()) != replace(other, window=None, groups=()):
        return False
    (first, last), (start, end) = one.window or (0, 0), other.window or (0, 0)
    return 2 * (min(last, end) - max(first, start)) >= min(last - first, end - start)


def _one_for_all(whole: Steady | None, parts: list[Steady]) -> list[Steady]:
    """The whole stands for its parts, unless it judges a clear day otherwise."""
    if whole is None:
        return parts
    for _, days in parts:
        differs = np.isin(days.keys, whole.missed) != days.is_missed
        if (differs & (np.abs(days.shares - HALF) > _BORDERLINE)).any():
            return parts
    return [whole]


def _merged(found: list[Steady], slots: Slots, control: Control) -> Iterator[Steady]:
    """The same routine in several clusters is one."""
    everyone = slots.data.grouping.names
    while found:
        control.check()
        is_same = [_is_same(found[0].routine, each.routine) for each in found]
        same = [each for each, flag in zip(found, is_same, strict=True) if flag]
        found = [each for each, flag in zip(found, is_same, strict=True) if not flag]
        windows = [each.routine.window for each in same if each.routine.window]
        names = {name for each in same for name in each.routine.groups}
        routine = replace(
            same[0].routine,
            window=(min(each[0] for each in windows), max(each[1] for each in windows))
            if windows
            else None,
            groups=() if everyone is None or len(names) == len(everyone) else tuple(names),
        )
        whole = same[0] if routine == same[0].routine else steady(routine, slots)
        yield from _one_for_all(whole, same)


def _across_kinds(found: list[Steady], slots: Slots) -> Iterator[Steady]:
    """Friday may be a kind of its own for its evening, and have the morning of any weekday."""
    by_time = defaultdict(list)
    for each in found:
        by_time[replace(each.routine, weekdays=(0,))].append(each)
    for routine, same in by_time.items():
        weekdays = tuple(sorted({day for each in same for day in each.routine.weekdays}))
        is_split = len(same) > 1 and routine.window is not None
        whole = steady(replace(routine, weekdays=weekdays), slots) if is_split else None
        yield from _one_for_all(whole, same)


def routines_of(slots: Slots, week: int, control: Control, notes: list[str]) -> list[Steady]:
    shapes = shapes_of(slots, slots.days(0))
    blank = Routine(period=slots.period, week=week, weekdays=tuple(range(week)))
    clusters = _clusters(slots, shapes, week)
    if len(clusters) > thresholds.MOST_CLUSTERS:
        notes.append(
            f"Routines were looked for in the first {len(clusters)} shapes of week that the "
            "groups have, so some groups were left out."
        )
    found: list[Steady] = []
    for done, rows in enumerate(clusters):
        control.report("Looking for routines", done, len(clusters))
        names = slots.data.grouping.names
        if names is not None:
            blank = replace(
                blank, groups=tuple(names.gather(np.unique(slots.groups_of(shapes.keys[rows]))))
            )
        sample = shapes.take(_spread(rows, thresholds.SLOTS_FOR_PROFILES // max(slots.count, 24)))
        if len(sample.keys) >= LEAST_DAYS:
            found += RoutineSearch(slots, blank, sample, control).routines()
    return list(_across_kinds(list(_merged(found, slots, control)), slots))


def _spread(rows: Array, most: int) -> Array:
    """Ten stretches, evenly over the rows, since a day is compared with its neighbours."""
    if len(rows) <= most:
        return rows
    starts = np.linspace(0, len(rows) - most // 10, 10).astype(int)
    return rows[np.unique(starts[:, None] + np.arange(most // 10))]
