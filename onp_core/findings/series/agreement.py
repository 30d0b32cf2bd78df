"""Which columns move together, and which moves first."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.base.late import pl
from onp_core.findings import thresholds
from onp_core.model.database import Array
from onp_core.rules.series.responses import LEAST_PAIRS
from onp_core.rules.series.signals import Signals

_PAIRS_AT_ONCE = 4_000
_MOST_COMPARED = 1 << 16  # steps, for whether changes agree


class Agreement(NamedTuple):
    cause: str
    effect: str
    lag: int
    """In steps."""
    strength: float
    """The size of the correlation of their ranks."""


def _scores(values: Array, groups: Array) -> Array:
    """Ranks within each group, scaled to a deviation of 1. A blank stays NaN."""
    ranks = pl.col("value").fill_nan(None).rank()
    scaled = (ranks - ranks.mean()) / ranks.std(0)
    frame = pl.DataFrame({"value": values, "group": groups})
    scores = frame.select(scaled.over("group") if np.ptp(groups) else scaled)
    return scores.to_series().to_numpy().astype(np.float32)


def _blocks(signals: Signals, names: list[str], length: int) -> Array:
    """Scores by step, block and signal. Each block of this length has the next one behind it."""
    ticks = signals.ticks
    starts = np.unique(ticks // length) * length
    most = max(thresholds.CELLS_FOR_LAGS // (length * len(names)), 1)
    starts = starts[np.linspace(0, len(starts) - 1, min(most, len(starts))).astype(int)]
    wanted = starts + np.arange(2 * length)[:, None]
    steps = ticks.searchsorted(wanted).clip(max=len(ticks) - 1)
    blocks = np.empty((*wanted.shape, len(names)), np.float32)
    for at, name in enumerate(names):
        blocks[..., at] = _scores(signals.values(name), signals.groups)[steps]
    blocks[ticks[steps] != wanted] = np.nan
    return blocks


def _correlations(blocks: Array, control: Control) -> Iterator[Array]:
    """For each signal in turn: by lag, its correlation with each signal that much later."""
    length, count = len(blocks) // 2, blocks.shape[2]
    scores, is_known = np.nan_to_num(blocks), ~np.isnan(blocks)
    parts = (scores, scores**2, is_known.astype(np.float32))
    earlier = [np.fft.rfft(each[:length], 2 * length, axis=0).conj().mT for each in parts]
    later = [np.fft.rfft(each, axis=0) for each in parts]
    del scores, parts
    stride = max(_PAIRS_AT_ONCE // count, 1)
    for first in range(0, count, stride):
        control.report("Looking for columns that move together", first, count)
        products, own, theirs = (
            np.fft.irfft(earlier[one][:, first : first + stride] @ later[other], axis=0)[:length]
            for one, other in ((0, 0), (1, 2), (2, 1))
        )
        is_shown = np.minimum(own, theirs) >= LEAST_PAIRS / 2
        sizes = np.abs(products) / np.sqrt(np.where(is_shown, own * theirs, np.inf))
        yield from sizes.clip(max=1).transpose(1, 0, 2)


def _nearly(strength: Array) -> Array:
    """The least that is as good, for all that the data can tell."""
    return np.asarray(1 - (1 - strength) * thresholds.AS_GOOD_A_LAG - 1e-4)


def _best_lags(by_lag: Array) -> Array:
    """The first peak that is as good as the best, since a daily rhythm brings it back each day."""
    is_peak = np.vstack((by_lag[:-1] >= by_lag[1:], np.ones(by_lag.shape[1], bool)))
    is_peak[0] = True
    return np.asarray((is_peak & (by_lag >= _nearly(by_lag.max(axis=0)))).argmax(axis=0))


def agreements(signals: Signals, names: list[str], control: Control) -> list[Agreement]:
    """The pairs whose ranks agree well, and in which the cause does not come second."""
    longest = int(np.bincount(signals.groups).max())
    length = min(longest // 8, thresholds.LONGEST_LAG) + 1
    lags = np.empty((len(names), len(names)), np.int64)
    strengths = np.empty(lags.shape)
    for at, by_lag in enumerate(_correlations(_blocks(signals, names, length), control)):
        lags[at] = _best_lags(by_lag)
        strengths[at] = by_lag[lags[at], np.arange(len(names))]
    lanes = np.array([signals.lane_and_value(name)[0].number for name in names])
    comes_second = (lags.T > 0) & (strengths < _nearly(strengths.T))
    is_pair = (strengths >= thresholds.AGREE_WELL) & ~comes_second & (lanes != lanes[:, None])
    return [
        Agreement(
            names[cause], names[effect], int(lags[cause, effect]), float(strengths[cause, effect])
        )
        for cause, effect in np.argwhere(is_pair).tolist()
    ]


def _by_shift(one: Array, other: Array) -> Array:
    """Their correlation at each shift, round a circle. It is 0 where few steps meet."""

    def sums(first: Array, second: Array) -> Array:
        return np.fft.irfft(np.fft.rfft(first, size).conj() * np.fft.rfft(second, size), size)

    size, is_known = 2 << len(one).bit_length(), ~np.isnan(one)
    counts = sums(is_known, is_known)
    first, second = (np.where(is_known, each - each[is_known].mean(), 0) for each in (one, other))
    scale = max(np.sqrt((first @ first) * (second @ second)), 1e-9) / counts[0]
    return np.asarray(
        sums(first, second) / np.where(2 * counts > counts[0], counts, np.inf) / scale
    )


def share_their_changes(ticks: Array, causes: Array, effects: Array, strength: float) -> bool:
    """Whether they agree by more than a rhythm or a drift that each has by itself.

    Then their changes agree better as they stand than at any far shift. A cause that is a timetable
    has only its rhythm, so there the agreement must be close.
    """
    places = np.append(0, np.diff(ticks).clip(max=thresholds.LONGEST_LAG).cumsum())
    count = int(places.searchsorted(_MOST_COMPARED))
    laid_out = np.full((2, places[count - 1] + 1), np.nan)
    for row, values in zip(laid_out, (causes, effects), strict=True):
        row[places[:count]] = _scores(values[:count], np.zeros(count, np.int8))
    for span in sorted({1, max(count // 400, 1), max(count // 50, 1)}):
        one, other = laid_out[:, span:] - laid_out[:, :-span]
        known = np.count_nonzero(~np.isnan(one + other))
        if known < LEAST_PAIRS / 2:
            continue
        together, far = np.abs(_by_shift(one, other)), slice(3 * span + 2, -3 * span - 2)
        if together[0] > together[far].max() + thresholds.OVER_ANY_SHIFT + 2 / np.sqrt(known):
            return True
        if strength >= thresholds.CLOSE_TO_A_TIMETABLE and _comes_back(_by_shift(one, one)):
            return True
    return False


def _comes_back(by_shift: Array) -> bool:
    """Whether a series is as good as itself again, after a shift at which it was not."""
    has_left = np.maximum.accumulate(by_shift[: len(by_shift) // 2] < 0)
    return bool((by_shift[: len(has_left)][has_left] > thresholds.A_TIMETABLE).any())
