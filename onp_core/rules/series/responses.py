"""What each level of a cause usually brings of its effect, and how little is a miss.

At 8 m/s of wind, the median power is 1,400 kW, with a scatter of 110 and a floor of 0. That is over
five scatters above the floor, so power is due. Below half the way up, 700, it is missed.
"""

from collections import defaultdict
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from onp_core.model.database import Array
from onp_core.rules.series.days import group_codes, group_name
from onp_core.rules.series.robust import quantiles_by
from onp_core.rules.series.signals import Paired, Signals
from onp_core.rules.usual import Response

LEAST_PAIRS = 100  # fewer steps do not show what a level usually brings
DUE = 5  # scatters above the floor; nearer to it, a stop looks like noise
FAR_OUTSIDE = 4  # scatters below the usual
LEAST_RISE = 0.1  # of the greatest; where nothing scatters, a trifle would be due
MOST_SHORT = 0.25  # of a level's steps; the effect is due from the first level that fails less
HEAVIEST_TAILS = 2  # times those of normal noise; more are spikes, which say nothing of stops
LONG_REST = 0.03  # of the steps
_AN_END = 0.02
_FAR_UP = 0.995
_STEPS_A_LEVEL = 25
_MOST_LEVELS = 40
_MOST_FITTED = 20_000  # steps; more move no median
_MOST_GROUPS = 100  # smaller groups share their levels
_BEYOND_THE_LEVELS = 2  # times their range; a cause that is further out is a faulty reading
_DEVIATIONS = 1.4826  # in a median absolute deviation


def _limits(usual: Array, scatter: Array, tails: float) -> Array:
    """An amount that is always well above zero can fall to that too, so it has a second floor."""
    limits = np.full(len(usual), np.nan)
    for floor in {usual.min(), min(usual.min(), 0)}:
        rise = usual - floor
        is_due = (rise >= DUE * scatter) & (rise > LEAST_RISE * rise.max())
        own = usual - np.maximum(rise / 2, FAR_OUTSIDE * tails * scatter)
        limits = np.fmax(limits, np.where(is_due, own, np.nan))
    return limits


def _tails(above: Array, scatters: Array) -> float:
    """How much further than normal noise the steps stray upwards, where no stop can reach."""
    ratios = above[scatters > 0] / scatters[scatters > 0]
    furthest = np.quantile(ratios, _FAR_UP) / NormalDist().inv_cdf(_FAR_UP) if len(ratios) else 1
    return float(np.clip(furthest, 1, HEAVIEST_TAILS))


def _fitted(causes: Array, effects: Array, group: str | None) -> Iterator[Response]:
    if len(causes) > _MOST_FITTED:
        drawn = np.random.default_rng(0).choice(len(causes), _MOST_FITTED, replace=False)
        causes, effects = causes[drawn], effects[drawn]
    count = min(len(causes) // _STEPS_A_LEVEL, _MOST_LEVELS)
    edges = np.unique(np.sort(causes)[np.arange(1, count) * len(causes) // count])
    levels, size = edges.searchsorted(causes), len(edges) + 1
    sizes = np.bincount(levels, minlength=size)
    is_kept = 2 * sizes >= _STEPS_A_LEVEL
    middles, usual = (quantiles_by(levels, each, 0.5, size)[is_kept] for each in (causes, effects))
    above = effects - np.interp(causes, middles, usual)
    # A level has few steps, so its own scatter may be small by luck.
    scatters = quantiles_by(levels, np.abs(above), 0.5, size)
    scatters = _DEVIATIONS * np.maximum(scatters, np.median(np.abs(above)))
    by_level = np.full(size, np.nan)
    by_level[is_kept] = _limits(usual, scatters[is_kept], 1)
    is_due = ~np.isnan(by_level[levels])
    tails = _tails(above[is_due], scatters[levels[is_due]])
    by_level[is_kept] = limits = _limits(usual, scatters[is_kept], tails)
    short = np.bincount(levels, effects < by_level[levels], size)
    is_firm = (short <= MOST_SHORT * sizes)[is_kept] & ~np.isnan(limits)
    onward = 1 if usual[-1] > usual[0] else -1
    limits[~np.logical_or.accumulate(is_firm[::onward])[::onward]] = np.nan
    for middle, level, limit in zip(middles.tolist(), usual.tolist(), limits.tolist(), strict=True):
        yield Response(
            middle, float(f"{level:.9g}"), None if np.isnan(limit) else float(f"{limit:.9g}"), group
        )


def long_rests(values: Array) -> Array:
    """Flags for the runs near the bottom that are long enough to move a median."""
    is_known = ~np.isnan(values)
    known = values[is_known]
    if len(known) < LEAST_PAIRS:
        return np.zeros(len(values), bool)
    low, high = np.quantile(known[:: len(known) // _MOST_FITTED + 1], (_AN_END, 1 - _AN_END))
    is_resting = known <= low + LEAST_RISE * (high - low)
    spells = np.cumsum(~is_resting)
    lengths = np.bincount(spells, is_resting)[spells]
    is_known[is_known] = is_resting & (lengths >= max(LONG_REST * len(known), _STEPS_A_LEVEL))
    return is_known


def _fitted_while_it_runs(causes: Array, effects: Array, group: str | None) -> Iterator[Response]:
    """A long stop would be most of what its levels show, so the other steps judge it first."""
    is_resting = long_rests(effects)
    if is_resting.any() and np.count_nonzero(~is_resting) >= LEAST_PAIRS:
        running = Curve(list(_fitted(causes[~is_resting], effects[~is_resting], group)))
        rests = np.cumsum(~is_resting)
        shorts = np.bincount(rests, is_resting & (effects < running.at(causes)[1]))
        is_stopped = is_resting & (2 * shorts[rests] >= _STEPS_A_LEVEL)
        causes, effects = causes[~is_stopped], effects[~is_stopped]
    return _fitted(causes, effects, group)


def responses_in(paired: Paired, signals: Signals) -> tuple[Response, ...]:
    """A large group has its own."""
    paired = paired.take(~np.isnan(paired.effects))
    groups = signals.groups[paired.steps]
    sizes = np.bincount(groups)
    is_large = sizes >= max(LEAST_PAIRS, len(groups) / _MOST_GROUPS)
    is_large &= np.count_nonzero(sizes) > 1
    found: list[Response] = []
    for code in np.flatnonzero(is_large).tolist():
        own = paired.take(groups == code)
        found += _fitted_while_it_runs(own.causes, own.effects, group_name(signals.steps, code))
    if sizes[~is_large].any() and len(groups) >= LEAST_PAIRS:
        found += _fitted_while_it_runs(paired.causes, paired.effects, None)
    return tuple(found)


class Curve:
    """One group's responses. Between two levels, the lower limit holds."""

    def __init__(self, responses: list[Response]) -> None:
        rows = sorted(
            (each.cause, each.usual, np.nan if each.limit is None else each.limit)
            for each in responses
        )
        self.causes, self.usual, self.limits = np.array(rows, float).T

    def at(self, causes: Array) -> tuple[Array, Array]:
        """The usual effect, and the limit, which is NaN where nothing is due."""
        levels, last = self.causes, len(self.causes) - 1
        above = levels.searchsorted(causes).clip(max=last)
        below = (above - (levels[above] > causes)).clip(min=0)
        limits = np.minimum(self.limits[below], self.limits[above])
        # Where the effect dwindles towards an end, a cause beyond that may bring none.
        reach = _BEYOND_THE_LEVELS * (levels[-1] - levels[0])
        rises = self.usual[-1] > self.usual[0]
        limits[
            (causes < levels[0] - reach * (not rises)) | (causes > levels[-1] + reach * rises)
        ] = np.nan
        return np.interp(causes, levels, self.usual), limits


class Curves:
    def __init__(self, responses: tuple[Response, ...], signals: Signals) -> None:
        by_group = defaultdict(list)
        for each in responses:
            by_group[each.group].append(each)
        self._curves = {group: Curve(own) for group, own in by_group.items()}
        self._signals = signals

    def of(self, code: int) -> Curve | None:
        own = self._curves.get(group_name(self._signals.steps, code))
        return own or self._curves.get(None)

    def at(self, paired: Paired) -> tuple[Array, Array]:
        """As `Curve.at`. Both are NaN in a group that has no curve."""
        usual, limits = np.full((2, len(paired.steps)), np.nan)
        if shared := self._curves.get(None):
            usual, limits = shared.at(paired.causes)
        groups = self._signals.groups[paired.steps]
        for name, code in group_codes(
            self._signals.steps, tuple(filter(None, self._curves))
        ).items():
            rows = np.flatnonzero(groups == code)
            usual[rows], limits[rows] = self._curves[name].at(paired.causes[rows])
        return usual, limits
