"""The kinds of day, and the peaks of each kind. A profile goes round in a circle."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array
from onp_core.rules.series.days import Days, Slots
from onp_core.rules.series.robust import Grouped, row_medians

_NEAR_DAYS = 7
_SMOOTH_SLOTS = 48  # a profile is averaged over half an hour
_DEVIATION = 1.48  # times the median distance
_NOISE_OF_A_MEDIAN = 1.25  # times that of a mean


class Shapes(NamedTuple):
    """Days without their level and size, so that seasons and groups can be laid on each other."""

    keys: Array
    curves: Array

    def take(self, rows: Array) -> "Shapes":
        return Shapes(self.keys[rows], self.curves[rows])


def shapes_of(slots: Slots, days: Days) -> Shapes:
    """Only of the days that are nearly whole."""
    known = np.count_nonzero(~np.isnan(days.curves), axis=1)
    is_whole = known >= 0.75 * np.median(known)
    keys, curves = days.keys[is_whole], days.curves[is_whole]
    groups = Grouped(slots.groups_of(keys))
    if slots.count == 1:
        curves = curves - groups.near(curves[:, 0], _NEAR_DAYS)[:, None]
        sizes = np.sqrt(np.bincount(groups.index, curves[:, 0] ** 2) / groups.sizes)[groups.index]
    else:
        curves = curves - np.nanmean(curves, axis=1, keepdims=True)
        sizes = groups.near(np.nanstd(curves, axis=1), _NEAR_DAYS, 0.75)
        sizes = np.maximum(sizes, 0.1 * groups.quantile(sizes, 0.9))
    return Shapes(keys, curves / np.where(sizes > 0, sizes, np.inf)[:, None])


def smooth(curves: Array) -> Array:
    reach = curves.shape[-1] // _SMOOTH_SLOTS // 2
    rolled = [np.roll(curves, step, -1) for step in range(-reach, reach + 1)]
    return np.where(np.isnan(mean := sum(rolled) / len(rolled)), curves, mean)


class Profile(NamedTuple):
    levels: Array
    is_seen: Array
    """A slot that most days lack, such as a shop's night, is given the lowest level."""
    noise: float
    """The standard error of a level."""
    days: int = 1

    @property
    def beyond_noise(self) -> float:
        """The least height of a real peak. A few days show their noise only roughly."""
        return thresholds.PEAK_OVER_NOISE * self.noise * (1 + 3 / self.days)

    @property
    def range(self) -> float:
        return float(np.ptp(self.levels))

    @property
    def floor(self) -> float:
        return float(np.sort(self.levels)[len(self.levels) // 6])

    def rise_in(self, columns: Array) -> float:
        return float(self.levels[columns].max() - self.floor)


def profile_of(curves: Array, by_mean: bool = False) -> Profile:
    """The mean shows a narrow peak that wanders too much to show in the median."""
    is_seen = 2 * np.count_nonzero(~np.isnan(curves), axis=0) > len(curves)
    levels = np.zeros(curves.shape[1])
    if not is_seen.any():
        return Profile(levels, is_seen, np.inf)
    seen = curves[:, is_seen]
    middle = np.nanmean(seen, axis=0) if by_mean else row_medians(seen.T)
    levels[:] = middle.min()
    levels[is_seen] = middle
    distances = np.abs(seen - middle)[~np.isnan(seen)]
    scatter = np.sqrt(np.mean(distances**2)) if by_mean else np.median(distances) * _DEVIATION
    noise = _NOISE_OF_A_MEDIAN * float(scatter) / len(curves) ** 0.5
    return Profile(levels, is_seen, noise, len(curves))


def _are_alike(one: Profile, other: Profile, size: float) -> bool:
    apart = np.mean((one.levels - other.levels) ** 2) - one.noise**2 - other.noise**2
    return bool(apart <= (thresholds.LIKE_DAYS * size) ** 2)


def kinds_of(profiles: dict[int, Profile]) -> list[tuple[int, ...]]:
    """Weekdays with like profiles together, the largest kind first."""
    size = max(each.range for each in profiles.values())
    kinds: list[list[int]] = []
    for day, profile in profiles.items():
        alike = [
            kind
            for kind in kinds
            if any(_are_alike(profile, profiles[each], size) for each in kind)
        ]
        kinds = [kind for kind in kinds if kind not in alike]
        kinds.append([day, *(each for kind in alike for each in kind)])
    return sorted((tuple(sorted(kind)) for kind in kinds), key=lambda kind: (-len(kind), kind))


def quiet_slot(profile: Profile, at_midnight: bool) -> int:
    """Where a day should start, so that its peaks stay together: in its longest low stretch."""
    is_low = profile.levels <= profile.levels.min() + profile.range / 4
    if is_low.all() or (at_midnight and is_low[0] and is_low[-1]):
        return 0
    start = int(is_low.argmin())
    edges = np.flatnonzero(np.diff(np.roll(is_low, -start), prepend=False, append=False))
    first, end = max(edges.reshape(-1, 2).tolist(), key=lambda run: run[1] - run[0])
    return int(start + (first + end) // 2) % len(is_low)


class Peak(NamedTuple):
    """Its slots count on past the end of the day, or back before its start."""

    slope: Array
    """From the trough before it to the one after."""
    core: Array
    top: int
    height: float


def peaks_of(profile: Profile, least: float) -> Iterator[Peak]:
    """Those that stand so far above the troughs on both sides."""
    count, start = len(profile.levels), int(profile.levels.argmin())
    levels = profile.levels[np.arange(start, start + count + 1) % count]
    troughs, top = [0], 0
    for at, level in enumerate(levels.tolist()):
        trough = troughs[-1]
        if levels[top] - max(level, levels[trough]) >= least and top > trough:
            troughs.append(at)
        elif level < levels[trough]:
            troughs[-1] = top = at
        elif top < trough or level > levels[top]:
            top = at
    for first, last in pairwise(troughs):
        own = levels[first : last + 1]
        top, height = int(own.argmax()), float(own.max() - max(own[0], own[-1]))
        low = np.flatnonzero(own < own[top] - thresholds.NEAR_THE_TOP * height)
        core = slice(low[low < top].max(initial=-1) + 1, low[low > top].min(initial=len(own)))
        slope = np.arange(first, last + 1) + start
        slope -= slope[top] // count * count
        yield Peak(slope, slope[core], int(slope[top]), height)


def window_of(peak: Peak, curves: Array, profile: Profile) -> Array:
    """The core, and wherever near it the peak has wandered on these days."""
    count = curves.shape[1]
    reach = max(int(count * thresholds.FURTHEST_WANDER), 1)
    near = peak.slope[(peak.slope >= peak.core[0] - reach) & (peak.slope <= peak.core[-1] + reach)]
    levels = np.nan_to_num(curves[:, near % count], nan=-np.inf)
    tops, heights = levels.argmax(axis=1), levels.max(axis=1)
    floor = profile.floor
    came = (heights - floor > 0.7 * (np.median(heights) - floor)) & (tops % (len(near) - 1) > 0)
    wandered = near[tops[came]] if came.any() else peak.core
    edges = np.quantile(wandered, (0.005, 0.995), method="nearest")
    window = np.arange(min([peak.core[0], *edges]), max([peak.core[-1], *edges]) + 1)
    unseen = window[~profile.is_seen[window % count]]
    first = unseen[unseen < peak.top].max(initial=window[0] - 1) + 1
    return np.arange(first, unseen[unseen > peak.top].min(initial=window[-1] + 1))
