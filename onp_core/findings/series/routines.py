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
    kinds_of,
    peaks_of,
    profile_of,
    quiet_slot,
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
_NEARLY_ALL = 0.9
_NOTHING = 0.05


class Steady(NamedTuple):
    """A routine that stands out, with its days."""

    routine: Routine
    days: Judged

    @property
    def missed(self) -> Array:
        return self.days.keys[self.days.is_missed]


def _goes_on(is_missed: Array) -> Array:
    """Flags the third day of a run and those after it. A long stop shows no choice."""
    return is_missed & np.roll(is_missed, 1) & np.roll(is_missed, 2)


def steady(routine: Routine, slots: Slots) -> Steady | None:
    """Narrowed to the groups in which it is a routine, if there are any."""
    days = judge(routine, slots)
    codes = slots.groups_of(days.keys)
    groups = Grouped(codes)
    missed = groups.count(days.is_missed)
    spells = groups.count(days.is_missed & ~_goes_on(days.is_missed))
    weak = groups.count((days.shares < HALF) & ~days.is_missed)
    is_steady = (
        (groups.sizes >= LEAST_DAYS)
        & (spells + weak <= thresholds.MOST_LAPSED * (groups.sizes - missed + spells))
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


class _Monthly(NamedTuple):
    month_day: MonthDay
    is_moved: bool
    is_own: Array
    """Flags the days on which it is due."""
    came: float
    """The share of those that have its peak."""
    profile: Profile


class RoutineSearch:
    """The search among groups that look alike. Most data is one group."""

    def __init__(self, slots: Slots, blank: Routine, shapes: Shapes, control: Control) -> None:
        self.slots = slots
        self.blank = blank
        self.shapes = shapes
        self.control = control
        self._tried: set[Routine] = set()
        # Where there are times, a period that is no day, such as the hour, makes no weeks.
        self._has_weeks = slots.period is None or slots.data.times is None

    def _steady(self, **how: object) -> Steady | None:
        self.control.check()
        routine = replace(self.blank, **how)  # type: ignore[arg-type]
        if routine in self._tried:
            return None
        self._tried.add(routine)
        return steady(routine, self.slots)

    def _in_window(self, weekdays: tuple[int, ...], slots: Array, **how: object) -> Steady | None:
        """The slots may lie before or after the day that `weekdays` name."""
        days_later, first = divmod(int(slots[0]), self.slots.count)
        window = self.slots.start_of(first), self.slots.start_of(first + len(slots) - 1)
        weekdays = tuple(sorted((day + days_later) % self.blank.week for day in weekdays))
        return self._steady(weekdays=weekdays, window=window, **how)

    def routines(self) -> Iterator[Steady]:
        monthly = [] if self.slots.period else list(self._of_the_month())
        yield from filter(None, monthly)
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
        fallbacks: list[tuple[int, ...]] = [
            (day,) for day in profiles if self._has_weeks and np.sum(weekdays == day) >= LEAST_DAYS
        ]
        if self.slots.period is None and set(_WORKDAYS) <= set(profiles):
            fallbacks.insert(0, _WORKDAYS)
        for kind, by_mean in dict.fromkeys(
            [
                *((each, how) for how in (False, True) for each in kinds),
                *((each, False) for each in fallbacks),
            ]
        ):
            is_own = np.isin(weekdays, kind)
            own, own_keys = curves[is_own], keys[is_own]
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
                if not set(days) & set(kind) or self._is_on_a_slope(
                    own_keys, peak.top + shift, sign
                ):
                    continue
                window = window_of(peak, own, profile)
                if found := self._in_window(days, window + shift, what=what):
                    is_taken[np.ix_(np.array(days), window % count)] = True
                    yield found

    def _is_on_a_slope(self, keys: Array, top: int, sign: int) -> bool:
        """Where the days are cut, the tail of Saturday night looks like a peak of Sunday."""
        days, count = self.slots.days(0), self.slots.count
        before, at, after = (
            sign * days.at(keys + slot // count)[:, slot % count]
            for slot in range(top - 1, top + 2)
        )
        return bool(max(np.mean(before > at), np.mean(after > at)) > _NEARLY_ALL)

    def _kinds(
        self, curves: Array, weekdays: Array
    ) -> tuple[list[tuple[int, ...]], dict[int, Profile]]:
        """With each weekday's profile. Few weeks show no more than the weekend."""
        week = range(self.blank.week)
        counts = np.bincount(weekdays, minlength=len(week))
        if self._has_weeks and np.median(counts) > _WEEKS_FOR_KINDS:
            profiles = {day: profile_of(curves[weekdays == day]) for day in week if counts[day]}
            return kinds_of(profiles), profiles
        kinds = [tuple(week)] if self.slots.period else [_WORKDAYS, _WEEKEND]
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

    def _of_the_month(self) -> Iterator[Steady | None]:
        """What a day of the month has over the same weekday of near weeks; None if not steady."""
        keys, curves = self.shapes.keys, smooth(self.shapes.curves)
        dates = self.slots.days_of(keys)
        if np.ptp(dates) < 28 * (LEAST_DAYS - 1):
            return
        days = self.slots.days(0)._replace(keys=keys, curves=curves)
        extra = curves - row_medians(np.stack([days.at(keys + 7 * weeks) for weeks in (-1, 1)], -1))
        size = profile_of(curves).range if self.slots.count > 1 else 1
        distinct, of_date = np.unique(dates, return_inverse=True)
        is_high = extra > thresholds.LEAST_MONTHLY_PEAK * size
        is_weekend = np.isin(self.slots.weekdays_of(keys, 7), _WEEKEND)
        found: list[_Monthly] = []
        for month_day in _MONTH_DAYS:
            is_own = month_day_flags(distinct, month_day)[of_date]
            # A quick look spares the medians for most days.
            highs = is_high[is_own].sum(axis=0)
            if 4 * highs.max() <= is_own.sum():
                continue
            # What is due on a weekend may come on a working day instead.
            on_weekends = is_high[is_own & is_weekend, highs.argmax()]
            is_moved = 2 * on_weekends.sum() < len(on_weekends)
            is_own &= ~(is_weekend & is_moved)
            profile = profile_of(extra[is_own])
            top = int(profile.levels.argmax())
            # The times at which a daily peak wanders are noisy on any day of the month.
            others = np.nan_to_num(extra[~is_own, top])
            profile = profile._replace(noise=max(profile.noise, others.std() / profile.days**0.5))
            least = max(thresholds.LEAST_MONTHLY_PEAK * size, profile.beyond_noise)
            if is_own.sum() >= LEAST_DAYS and profile.levels[top] > least:
                came = extra[:, top] > HALF * profile.levels[top]
                found.append(_Monthly(month_day, is_moved, is_own, came[is_own].mean(), profile))
        is_taken = np.zeros(len(keys), bool)
        found.sort(key=lambda each: (each.is_moved, -each.came))
        for month_day, is_moved, is_own, _, profile in found:
            if is_taken[is_own].mean() > 0.1:
                continue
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
    """A plain amount has no shape to vouch for it. Spikes both ways are its scatter.

    But no spike leaves nothing at all, or takes half away from one day to the next for days on end.
    """
    missed, shares = days.is_missed, days.shares
    as_far_above = np.count_nonzero(shares > 2 - HALF)
    is_outage = _goes_on(missed) & (np.roll(shares, 3) - np.roll(shares, 2) > HALF)
    return bool(
        as_far_above * thresholds.MISSES_A_SPIKE <= missed.sum()
        or 2 * np.sum(shares[missed] < _NOTHING) > missed.sum()
        or is_outage.any()
    )
