"""The routines of a series: what comes on nearly every day of some kind."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.findings import thresholds
from onp_core.findings.series.profiles import (
    Peak,
    Profile,
    Shapes,
    are_alike,
    kinds_of,
    peaks_of,
    profile_of,
    quiet_slot,
    shapes_of,
    smooth,
    window_of,
)
from onp_core.model.database import Array
from onp_core.model.scheduled import LAST, MonthDay, Routine
from onp_core.rules.series.days import Slots, month_day_flags
from onp_core.rules.series.judging import HALF, LEAST_DAYS, Judged, judge
from onp_core.rules.series.robust import Grouped, row_medians

_MONTH_DAYS = (
    *(MonthDay(number) for number in (LAST, *range(1, 31))),
    *(MonthDay(number, True) for number in (LAST, 1, 2, 3, 4, 5)),
)
_WORKDAYS, _WEEKEND = (0, 1, 2, 3, 4), (5, 6)
_WEEKS_FOR_KINDS = 3


class Steady(NamedTuple):
    """A routine that stands out, with its days."""

    routine: Routine
    days: Judged

    @property
    def missed(self) -> Array:
        return self.days.keys[self.days.is_missed]


def steady(routine: Routine, slots: Slots) -> Steady | None:
    """Narrowed to the groups in which it is a routine, if there are any."""
    days = judge(routine, slots)
    codes = slots.groups_of(days.keys)
    groups = Grouped(codes)
    missed = groups.count(days.is_missed)
    weak = groups.count((days.shares < HALF) & ~days.is_missed)
    is_steady = (
        (groups.sizes >= LEAST_DAYS)
        & (missed + weak <= thresholds.MOST_LAPSED * groups.sizes)
        & ((missed < 2) | (groups.sizes - missed >= thresholds.KEPT_FOR_TWO_MISSES))
        & (weak <= missed + thresholds.MOST_WEAK * groups.sizes)
        & (groups.quantile(days.scatter, 0.5)[groups.starts] <= thresholds.MOST_SCATTER)
    )
    names = slots.data.grouping.names
    if not is_steady.any() or (names is None and is_steady.mean() < 0.5):
        return None
    if is_steady.all() or names is None:
        return Steady(routine, days)
    routine = replace(routine, groups=tuple(names.gather(codes[groups.starts][is_steady])))
    return Steady(routine, days.take(is_steady[groups.index]))


class _Cluster:
    """The search among groups that look alike. Most data is one group."""

    def __init__(self, slots: Slots, blank: Routine, shapes: Shapes, control: Control) -> None:
        self.slots = slots
        self.blank = blank
        self.shapes = shapes
        self.control = control
        # Where there are times, a period that is no day, such as the hour, makes no weeks.
        self._has_weeks = slots.period is None or slots.data.times is None

    def _steady(self, **how: object) -> Steady | None:
        self.control.check()
        return steady(replace(self.blank, **how), self.slots)  # type: ignore[arg-type]

    def _in_window(self, weekdays: tuple[int, ...], slots: Array, **how: object) -> Steady | None:
        """The slots may lie before or after the day that `weekdays` name."""
        days_later, first = divmod(int(slots[0]), self.slots.count)
        window = self.slots.start_of(first), self.slots.start_of(first + len(slots) - 1)
        weekdays = tuple(sorted((day + days_later) % self.blank.week for day in weekdays))
        return self._steady(weekdays=weekdays, window=window, **how)

    def routines(self) -> Iterator[Steady]:
        monthly = [] if self.slots.period else list(self._of_the_month())
        yield from monthly
        if self.slots.count == 1:
            # A month's peak that falls on a low weekday would look like a dip that did not come.
            yield from self._of_whole_days(with_dips=not monthly)
            return
        profile = profile_of(smooth(self.shapes.curves))
        yield from self._of_the_day("peak", 1, profile)
        if (
            np.median(profile.levels) - profile.levels.min()
            >= thresholds.HIGH_BESIDE_A_DIP * profile.range
        ):
            yield from self._of_the_day("dip", -1, profile._replace(levels=-profile.levels))

    def _of_the_day(self, what: str, sign: int, whole: Profile) -> Iterator[Steady]:
        keys, count = self.shapes.keys, self.slots.count
        shift = quiet_slot(whole, at_midnight=self.slots.period is None)
        curves = self.shapes.curves
        if shift:
            following = np.where((np.diff(keys) == 1)[:, None], curves[1:], np.nan)
            keys, curves = keys[:-1], np.hstack((curves[:-1, shift:], following[:, :shift]))
        curves = sign * smooth(curves)
        weekdays = self.slots.weekdays_of(keys, self.blank.week)
        kinds, profiles = self._kinds(curves, weekdays)
        size = max(each.range for each in profiles.values())
        is_taken = np.zeros((self.blank.week, count), bool)
        singles = [
            (day,) for day in profiles if self._has_weeks and np.sum(weekdays == day) >= LEAST_DAYS
        ]
        for kind, by_mean in dict.fromkeys(
            [
                *((each, how) for how in (False, True) for each in kinds),
                *((each, False) for each in singles),
            ]
        ):
            own = curves[np.isin(weekdays, kind)]
            profile = profile_of(own, by_mean)
            least = max(thresholds.LEAST_PEAK * size, profile.beyond_noise)
            peaks = list(peaks_of(profile, least)) if least else []
            for peak in peaks if len(peaks) <= thresholds.MOST_PEAKS else ():
                free = [day for day in profiles if not is_taken[day, peak.core % count].any()]
                days = tuple(
                    day
                    for day in free
                    if _shares(profiles[day], peak, profile, day in kind, by_mean)
                )
                if not set(days) & set(kind):
                    continue
                window = window_of(peak, own, profile)
                if found := self._in_window(days, window + shift, what=what):
                    is_taken[np.ix_(days, window % count)] = True
                    yield found

    def _kinds(
        self, curves: Array, weekdays: Array
    ) -> tuple[list[tuple[int, ...]], dict[int, Profile]]:
        """With each weekday's profile. Few weeks show no more than the weekend."""
        week = range(self.blank.week)
        counts = np.bincount(weekdays, minlength=len(week))
        if self._has_weeks and np.median(counts) > _WEEKS_FOR_KINDS:
            profiles = {day: profile_of(curves[weekdays == day]) for day in week if counts[day]}
            return kinds_of(profiles), profiles
        kinds = [tuple(week)]
        if self.slots.period is None:
            work, rest = (
                profile_of(curves[np.isin(weekdays, each)]) for each in (_WORKDAYS, _WEEKEND)
            )
            if not are_alike(work, rest, max(work.range, rest.range)):
                kinds = [_WORKDAYS, _WEEKEND]
        pooled = {kind: profile_of(curves[np.isin(weekdays, kind)]) for kind in kinds}
        return kinds, {day: pooled[kind] for kind in kinds for day in kind}

    def _of_whole_days(self, with_dips: bool) -> Iterator[Steady]:
        """With one value a day, the week has its high and its low days."""
        weekdays = self.slots.weekdays_of(self.shapes.keys, self.blank.week)
        profiles = {
            day: profile_of(self.shapes.curves[weekdays == day])
            for day in np.unique(weekdays).tolist()
        }
        levels = {day: float(each.levels[0]) for day, each in profiles.items()}
        lowest, highest = min(levels.values()), max(levels.values())
        high = tuple(
            day for day in levels if levels[day] - lowest > thresholds.HIGH_DAY * (highest - lowest)
        )
        rest = tuple(levels)
        if highest - lowest > np.median([each.beyond_noise for each in profiles.values()]):
            low = tuple(day for day in levels if day not in high)
            if peak := self._steady(weekdays=high):
                rest = low
                yield peak
            if with_dips and len(low) < len(high):
                yield from filter(None, [self._steady(what="dip", weekdays=low)])
        amount = (
            self._steady(what="amount", weekdays=rest)
            if self.slots.data.value_range[0] >= 0
            else None
        )
        if amount and _is_one_sided(amount.days):
            yield amount

    def _of_the_month(self) -> Iterator[Steady]:
        """What a day of the month has over the same weekday of the weeks around it."""
        keys, curves = self.shapes.keys, smooth(self.shapes.curves)
        dates = self.slots.days_of(keys)
        if np.ptp(dates) < 28 * (LEAST_DAYS - 1):
            return
        days = self.slots.days(0)._replace(keys=keys, curves=curves)
        extra = curves - row_medians(np.stack([days.at(keys + 7 * weeks) for weeks in (-1, 1)], -1))
        size = profile_of(curves).range if self.slots.count > 1 else 1
        found = []
        for month_day in _MONTH_DAYS:
            is_own = month_day_flags(dates, month_day)
            profile = profile_of(extra[is_own])
            top = int(profile.levels.argmax())
            # The times at which a daily peak wanders are noisy on any day of the month.
            others = np.nan_to_num(extra[~is_own, top])
            profile = profile._replace(noise=max(profile.noise, others.std() / profile.days**0.5))
            least = max(thresholds.LEAST_MONTHLY_PEAK * size, profile.beyond_noise)
            if is_own.sum() >= LEAST_DAYS and profile.levels[top] > least:
                came = extra[:, top] > HALF * profile.levels[top]
                found.append((-came[is_own].mean(), len(found), month_day, is_own, came, profile))
        is_taken = np.zeros(len(keys), bool)
        is_weekend = np.isin(self.slots.weekdays_of(keys, 7), _WEEKEND)
        for *_, month_day, is_own, came, profile in sorted(found):
            if is_taken[is_own].mean() > 0.1:
                continue
            is_moved = came[is_own & is_weekend].sum() < (is_own & is_weekend).sum() / 2
            weekdays = _WORKDAYS if is_moved else self.blank.weekdays
            if self.slots.count == 1:
                routine = self._steady(month_day=month_day, weekdays=weekdays)
            else:
                peak = max(
                    peaks_of(profile, profile.range / 2), key=lambda each: each.height, default=None
                )
                window = (
                    np.arange(self.slots.count)
                    if peak is None
                    else window_of(peak, extra[is_own], profile)
                )
                routine = self._in_window(weekdays, window[window >= 0], month_day=month_day)
            if routine:
                is_taken |= is_own
                yield routine


def _shares(day: Profile, peak: Peak, kind: Profile, is_of_the_kind: bool, by_mean: bool) -> bool:
    """Whether a weekday has this peak of a kind. One of another kind must have just the same."""
    core, slope = peak.core % len(day.levels), peak.slope % len(day.levels)
    ratio = day.rise_in(core) / max(kind.rise_in(core), peak.height)
    if is_of_the_kind:
        return by_mean or ratio >= HALF
    has_its_top = slope[day.levels[slope].argmax()] in core
    stands = day.levels[core].max() - day.levels[slope[[0, -1]]].max() >= HALF * peak.height
    return bool(has_its_top and stands and abs(np.log(max(ratio, 1e-9))) <= thresholds.SAME_PEAK)


def _is_one_sided(days: Judged) -> bool:
    """A plain amount has no shape to vouch for it. Spikes both ways are its scatter."""
    as_far_above = np.count_nonzero(days.shares > 2 - HALF)
    return bool(as_far_above * thresholds.MISSES_A_SPIKE <= days.is_missed.sum())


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
    clusters = []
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


def _merged(found: list[Steady], slots: Slots, control: Control) -> Iterator[Steady]:
    """The same routine in several clusters is one, unless that loses a miss."""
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
        missed = np.concatenate([each.missed for each in same])
        yield from [whole] if whole and np.isin(missed, whole.missed).all() else same


def routines_of(slots: Slots, week: int, control: Control, notes: list[str]) -> list[Steady]:
    shapes = shapes_of(slots, slots.days(0))
    blank = Routine(period=slots.period, week=week, weekdays=tuple(range(week)))
    clusters = _clusters(slots, shapes, week)
    if len(clusters) > thresholds.MOST_CLUSTERS:
        notes.append(
            f"Routines were looked for in the first {len(clusters)} shapes of week that the groups have, so some groups were left out."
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
            found += _Cluster(slots, blank, sample, control).routines()
    return list(_merged(found, slots, control))


def _spread(rows: Array, most: int) -> Array:
    """Ten stretches, evenly over the rows, since a day is compared with its neighbours."""
    if len(rows) <= most:
        return rows
    starts = np.linspace(0, len(rows) - most // 10, 10).astype(int)
    return rows[np.unique(starts[:, None] + np.arange(most // 10))]
