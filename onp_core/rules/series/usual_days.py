"""A routine's usual levels: fixing them on one series, and judging another's days by them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from onp_core.model.database import Array
from onp_core.model.scheduled import Routine
from onp_core.rules.series.days import Slots, group_name
from onp_core.rules.series.judging import Judged, judge, reach_of, tops_of
from onp_core.rules.series.robust import Grouped
from onp_core.rules.series.schedule import Record, Schedule, followed_by, levels_of
from onp_core.rules.usual import Level, Usual

_YEAR = 364  # whole weeks
NEARLY_A_YEAR = 340
_QUIET = 1 / 6  # the middle of a day's quietest third
_KNOWN_FOR_A_FLOOR = 2 / 3
_MEASURABLE = 0.9


class _Measured(NamedTuple):
    """The days whose window was observed. A dip is a peak of the series turned upside down."""

    keys: Array
    tops: Array
    measures: Array


def _floors(curves: Array) -> Array:
    known = np.count_nonzero(~np.isnan(curves), axis=1)
    floors = np.take_along_axis(np.sort(curves), (_QUIET * known).astype(int)[:, None], 1)[:, 0]
    return np.where(known >= _KNOWN_FOR_A_FLOOR * curves.shape[1], floors, np.nan)


def _measured(routine: Routine, slots: Slots, is_rise: bool) -> _Measured:
    days, window = slots.around(routine)
    keys = slots.occasions(routine, days)
    curves = routine.sign * days.at(keys)
    tops = tops_of(curves[:, window])
    measures = tops - _floors(curves) if is_rise else tops
    return _Measured(*(each[~np.isnan(measures)] for each in (keys, tops, measures)))


def _by_group(slots: Slots, keys: Array) -> Iterator[tuple[str | None, slice]]:
    """Groups that have no names are told apart only if there are several."""
    codes, grouping = slots.groups_of(keys), slots.data.grouping
    groups, is_one = Grouped(codes), grouping.names is None and not grouping.codes.any()
    for start, size in zip(groups.starts, groups.sizes, strict=True):
        yield None if is_one else group_name(slots.data, codes[start]), slice(start, start + size)


def judge_by(usual: Usual, routine: Routine, slots: Slots, of: str | None = None) -> Judged:
    """Each day by itself, so that one is enough."""
    keys, tops, measures = _measured(routine, slots, usual.is_rise)
    schedule, figures = Schedule(usual.levels, of), np.empty((2, len(keys)))
    for group, rows in _by_group(slots, keys):
        figures[:, rows] = schedule.at(group, slots.days_of(keys[rows]))
    figures *= 1 if usual.is_rise else routine.sign
    levels = routine.sign * np.vstack((tops, figures + (tops - measures)))
    unknown = np.full(len(keys), np.nan)
    judged = Judged(keys, measures < figures[1], levels[0], levels[1], levels[2], unknown, unknown)
    return judged.take(~np.isnan(figures[1]))


def _record(routine: Routine, slots: Slots, judged: Judged, is_rise: bool) -> Record | None:
    """Its moments are keys. None if a miss, or many other days, cannot be measured so."""
    keys, tops, measures = _measured(routine, slots, is_rise)
    is_measured = np.isin(judged.keys, keys)
    if not is_measured[judged.is_missed].all() or is_measured.mean() < _MEASURABLE:
        return None
    judged = judged.take(is_measured)
    rows = keys.searchsorted(judged.keys)
    is_decided, is_missed = np.zeros((2, len(keys)), bool)
    is_decided[rows], is_missed[rows] = True, judged.is_missed
    usual, limits = np.zeros((2, len(keys)))
    floors = (tops - measures)[rows]
    usual[rows], limits[rows] = routine.sign * np.array([judged.usual, judged.limits]) - floors
    groups, reach = Grouped(slots.groups_of(keys)), reach_of(routine)
    near = (
        groups.near(usual, reach, among=is_decided),
        groups.near(limits, reach, 0.2, is_decided),
    )
    return Record(keys, measures, is_missed, *near).take(~np.isnan(near[0]))


def _ahead(past: Record, routine: Routine) -> Iterator[Level]:
    """After the data, the seasons of its last year come again. With less, its last weeks go on."""
    free = past._replace(measures=past.measures * np.nan, is_missed=past.is_missed & False)
    last = int(past.moments[-1])
    if routine.period is not None or last - past.moments[0] < NEARLY_A_YEAR:
        latest = free.take(slice(-2 * reach_of(routine), None))
        lowest = min(levels_of(latest), key=lambda level: level.limit)
        yield replace(lowest, since=last + 1)
        return
    year = free.take(past.moments > last - _YEAR)
    fall = max(year.usual[0] - year.usual[-1], 0)  # a level that has fallen may stay down
    year = year._replace(
        moments=year.moments + _YEAR, usual=year.usual - fall, limits=year.limits - fall
    )
    levels = list(levels_of(year))
    yield replace(levels[0], since=last + 1)
    yield from levels[1:]
    yield replace(min(levels, key=lambda level: level.limit), since=last + _YEAR + 1)


def _levels(
    routine: Routine, slots: Slots, record: Record, is_rise: bool, until: int | None
) -> Iterator[Level]:
    sign = 1 if is_rise else routine.sign
    for group, rows in _by_group(slots, record.moments):
        past = record.take(rows)
        past = past._replace(moments=slots.days_of(past.moments))
        past = past if until is None else past.take(past.moments < until)
        if not len(past.moments):
            continue
        first, *others = followed_by(list(levels_of(past)), _ahead(past, routine))
        for level in (replace(first, since=None), *others):
            yield replace(level, usual=sign * level.usual, limit=sign * level.limit, group=group)


def _misfits(records: list[Record | None]) -> float:
    """On how many days a plain limit and the judge disagree."""
    return sum(
        np.inf if each is None else np.sum((each.measures < each.limits) != each.is_missed)
        for each in records
    )


def usual_of_routine(routine: Routine, slots: Slots, until: int | None = None) -> Usual | None:
    """With it, this data has the misses that it has without. None if no day can be judged.

    `until` leaves out that day and the later ones, so that they can be tried as new data.
    """
    parts = {None: routine} | {str(other): other for other in routine.unless}
    judged = {name: judge(each, slots) for name, each in parts.items()}
    if not len(judged[None].keys):
        return None
    parts = {name: each for name, each in parts.items() if len(judged[name].keys)}
    # A rise also shows a sensor that is stuck high, and does not mind a level that wanders.
    may_rise = slots.count > 1 and all(
        each.what != "amount" and each.month_day is None for each in parts.values()
    )
    records = {
        is_rise: [_record(each, slots, judged[name], is_rise) for name, each in parts.items()]
        for is_rise in ((True, False) if may_rise else (False,))
    }
    is_rise = min(records, key=lambda each: _misfits(records[each]))
    levels = [
        replace(level, of=name)
        for (name, each), record in zip(parts.items(), records[is_rise], strict=True)
        if record is not None
        for level in _levels(each, slots, record, is_rise, until)
    ]
    return Usual(tuple(levels), is_rise)
