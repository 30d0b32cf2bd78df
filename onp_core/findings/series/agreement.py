"""Which columns move together, and which moves first."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.base.late import pl
from onp_core.findings import thresholds
from onp_core.model.database import Array
from onp_core.reading.sequences.readings import tidied
from onp_core.rules.series.responses import LEAST_PAIRS, long_rests
from onp_core.rules.series.signals import Signals

_NEARLY_AS_LIKE = 0.9
_CERTAIN = 0.999
_LEAST_SPREAD = 0.01  # of a column's; with less, it is constant where the other is known
_PAIRS_AT_ONCE = 2_000
_MOST_COMPARED = 16_000  # steps at a time, for whether changes agree
_PARTS_COMPARED = 3


class Agreement(NamedTuple):
    cause: str
    effect: str
    lags: tuple[int, ...]
    """In steps. With a daily rhythm, a lag and that of a day more agree alike, so it has both."""
    strength: float
    """The size of the correlation of their ranks."""


def _scores(values: Array, groups: Array | None = None) -> Array:
    """Ranks within each group, scaled to a deviation of 1. A blank stays NaN."""
    # Values that differ only by the noise of arithmetic must tie.
    values = tidied(values, np.nanmax(np.abs(values), initial=1e-9) * 100)
    frame = pl.DataFrame({"value": values, "group": groups}, nan_to_null=True)
    rank = pl.col("value")
    for step in (rank.rank(), (rank - rank.mean()) / rank.std(0)):
        frame = frame.with_columns(step if groups is None else step.over("group"))
    return frame["value"].to_numpy().astype(np.float32)


def _blocks(signals: Signals, names: list[str], resting: list[str], length: int) -> Array:
    """Scores by step, block and signal. Each block of this length has the next one behind it.

    Those of `resting` follow once more, without their long rests.
    """
    ticks, whole, names = signals.ticks, len(names), names + resting
    starts = np.unique(ticks // length) * length
    most = max(thresholds.CELLS_FOR_LAGS // (length * len(names)), 1)
    starts = starts[np.linspace(0, len(starts) - 1, min(most, len(starts))).astype(int)]
    wanted = starts + np.arange(2 * length)[:, None]
    steps = ticks.searchsorted(wanted).clip(max=len(ticks) - 1)
    blocks = np.empty((*wanted.shape, len(names)), np.float32)
    groups = signals.groups if np.ptp(signals.groups) else None
    for at, name in enumerate(names):
        values = signals.values(name)
        values = values if at < whole else np.where(long_rests(values), np.nan, values)
        blocks[..., at] = _scores(values, groups)[steps]
    blocks[ticks[steps] != wanted] = np.nan
    return blocks


def _correlations(blocks: Array, count: int, control: Control) -> Iterator[Array]:
    """For the first so many signals: by lag, the correlation with each signal that much later."""
    length = len(blocks) // 2
    scores, is_known = np.nan_to_num(blocks), ~np.isnan(blocks)
    parts = (scores, scores**2, is_known.astype(np.float32))
    earlier = [
        np.fft.rfft(each[:length, :, :count], 2 * length, axis=0).conj().mT for each in parts
    ]
    later = [np.fft.rfft(each, axis=0) for each in parts]
    del scores, parts
    stride = max(_PAIRS_AT_ONCE // count, 1)
    for first in range(0, count, stride):
        control.report("Looking for columns that move together", first, count)
        known, own, theirs, products, own_squares, their_squares = (
            np.fft.irfft(earlier[one][:, first : first + stride] @ later[other], axis=0)[:length]
            for one, other in ((2, 2), (0, 2), (2, 0), (0, 0), (1, 2), (2, 1))
        )
        # Around the means of the steps that both have: an inverter may log nothing at night.
        is_shown, known = known >= LEAST_PAIRS / 2, known.clip(min=1)
        spreads = own_squares - own**2 / known, their_squares - theirs**2 / known
        is_shown &= np.minimum(*spreads) >= _LEAST_SPREAD * known
        scales = np.sqrt(np.where(is_shown, spreads[0] * spreads[1], np.inf))
        yield from (np.abs(products - own * theirs / known) / scales).clip(max=1).transpose(1, 0, 2)


def _nearly(strength: Array, tolerance: float) -> Array:
    """The least that leaves only so many times as much unexplained."""
    return np.asarray(1 - (1 - strength) * tolerance - 1e-4)


def _lags(by_lag: Array) -> Array:
    """Rows for the first peak that comes near the highest, and for the highest."""
    is_peak = np.vstack((by_lag[:-1] >= by_lag[1:], np.ones(by_lag.shape[1], bool)))
    is_near = by_lag >= _nearly(by_lag.max(axis=0), thresholds.AS_GOOD_A_PEAK)
    lags = np.vstack(((is_peak & is_near).argmax(axis=0), by_lag.argmax(axis=0)))
    has_no_lag = by_lag[0] >= _nearly(np.take_along_axis(by_lag, lags, 0), thresholds.AS_GOOD_A_LAG)
    return np.where(has_no_lag, 0, lags)


def agreements(signals: Signals, names: list[str], control: Control) -> list[Agreement]:
    """The pairs whose ranks agree well, and in which the cause does not come second."""
    longest = int(np.bincount(signals.groups).max())
    length = min(longest // 8, thresholds.LONGEST_LAG) + 1
    lags = np.empty((len(names), len(names), 2), np.int64)
    strengths = np.empty(lags.shape[:2])
    # A long stop spoils the agreement that shows it to be one.
    resting = [at for at, name in enumerate(names) if long_rests(signals.values(name)).any()]
    blocks = _blocks(signals, names, [names[at] for at in resting], length)
    for at, both in enumerate(_correlations(blocks, len(names), control)):
        by_lag, running = both[:, : len(names)], both[:, len(names) :]
        to_beat = by_lag[:, resting].max(axis=0).clip(min=thresholds.AGREE_WHILE_RUNNING)
        is_closer = running.max(axis=0) > to_beat
        by_lag[:, resting] = np.where(is_closer, running, by_lag[:, resting])
        lags[at], strengths[at] = _lags(by_lag).T, by_lag.max(axis=0)
    has_lag = lags[..., 0] > 0
    comes_second = has_lag.T & (
        ~has_lag | (strengths < _nearly(strengths.T, thresholds.AS_GOOD_A_PEAK))
    )
    lanes = np.array([signals.lane_and_value(name)[0].number for name in names])
    is_pair = (strengths >= thresholds.AGREE_WELL) & ~comes_second & (lanes != lanes[:, None])
    return [
        Agreement(
            names[cause],
            names[effect],
            tuple(dict.fromkeys(lags[cause, effect].tolist())),
            float(strengths[cause, effect]),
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
    starts = np.linspace(0, max(places[-1] - _MOST_COMPARED, 0), _PARTS_COMPARED)
    for first in np.unique(places.searchsorted(starts)):
        part = slice(first, places.searchsorted(places[first] + _MOST_COMPARED, "right"))
        own = places[part] - places[first]
        laid_out = np.full((2, own[-1] + 1), np.nan)
        laid_out[:, own] = _scores(causes[part]), _scores(effects[part])
        if np.isfinite(laid_out).any(axis=1).all() and _change_together(laid_out, strength):
            return True
    return False


def _change_together(laid_out: Array, strength: float) -> bool:
    count = int(np.count_nonzero(~np.isnan(laid_out[0])))
    period = _return_of(_by_shift(laid_out[0], laid_out[0]))[0]
    for span in sorted({1, max(count // 400, 1), max(count // 50, 1), period}):
        one, other = laid_out[:, span:] - laid_out[:, :-span]
        known = np.count_nonzero(~np.isnan(one + other))
        if known < LEAST_PAIRS / 2:
            continue
        # On Fisher's scale, where 0.97 is as far above 0.9 as 0.55 is above none.
        together = np.arctanh(np.abs(_by_shift(one, other)).clip(max=_CERTAIN))
        elsewhere = together[span + 2 : -span - 2].max(initial=0)
        if together[0] > elsewhere + thresholds.OVER_ANY_SHIFT + 2 / np.sqrt(known):
            return True
        is_timetable = span == 1 and _return_of(_by_shift(one, one))[1] > thresholds.A_TIMETABLE
        if is_timetable and strength >= thresholds.CLOSE_TO_A_TIMETABLE:
            return True
    return False


def _return_of(by_shift: Array) -> tuple[int, float]:
    """The first shift at which a series is about as like itself again as ever, and how like."""
    onward = by_shift[: len(by_shift) // 2]
    likeness = np.where(np.maximum.accumulate(onward < 0), onward, 0)
    is_peak = likeness >= np.maximum(np.append(likeness[1:], 0), _NEARLY_AS_LIKE * likeness.max())
    return max(int(is_peak.argmax()), 1), float(likeness.max())
