"""The period of a series that has no calendar, from how it differs from itself further on."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array
from onp_core.model.lanes import steps_of
from onp_core.model.sequences import Sequences
from onp_core.rules.series.judging import LEAST_DAYS

LONGEST_SHORT_PERIOD = 7
"""Up to here, a period is a week of single steps and not a day with times."""


def _longest_group(data: Sequences) -> Array:
    """Its first values, with NaN in the holes, and with spikes cut off."""
    assert data.values is not None
    codes = data.grouping.codes
    is_own = (codes == np.bincount(codes, data.lengths).argmax()).repeat(data.lengths)
    steps, values = steps_of(data)[is_own], data.values[is_own]
    is_early = steps < thresholds.STEPS_FOR_PERIODS
    steps, values = steps[is_early], values[is_early]
    series = np.full(steps.max() + 1, np.nan)
    low, high = np.quantile(values, (0.002, 0.998))
    series[steps] = values.clip(low, high) if low < high else values
    return series


def _differences(series: Array) -> Array:
    """For each lag up to half the length, the mean squared difference of values so far apart."""
    is_known = ~np.isnan(series)
    centred = np.where(is_known, series - series[is_known].mean(), 0)
    size = 1 << (3 * len(series) // 2).bit_length()
    values, squares, known = (np.fft.rfft(each, size) for each in (centred, centred**2, is_known))
    sums = np.fft.irfft(2 * (squares * known.conj()).real - 2 * np.abs(values) ** 2)
    pairs = np.fft.irfft(np.abs(known) ** 2).round().clip(min=1)
    return (sums / pairs)[: len(series) // 2 + 1].clip(min=0)


def _refined(differences: Array, lag: int) -> float:
    """A period need not be whole. Its multiples show the fraction."""
    period, multiple = float(lag), 1
    while (2 * multiple + 0.25) * period + 1 < len(differences):
        multiple *= 2
        start, stop = (round((multiple + side) * period) for side in (-0.25, 0.25))
        period = (start + int(differences[start : stop + 1].argmin())) / multiple
    is_whole = abs(period - round(period)) * multiple <= max(period / 16, 1.5)
    return float(round(period)) if is_whole else round(period, 5)


def period_of(data: Sequences) -> float | None:
    """The shortest lag at which the series comes back about as well as at any."""
    differences = _differences(_longest_group(data))
    tried = differences[: 2 * len(differences) // LEAST_DAYS + 1]
    if len(tried) < 4 or not tried.any():
        return None
    highest = np.maximum.accumulate(tried)
    falls = np.divide(highest - tried, highest, out=np.zeros(len(tried)), where=highest > 0)
    falls[
        falls
        < thresholds.REPEATED_BY_CHANCE * np.sqrt(np.arange(len(falls)) / 2 / len(differences))
    ] = 0
    if not falls.any():
        return None
    lag = int(np.argmax(falls >= thresholds.NEARLY_AS_REPEATED * falls.max()))
    lag += int(tried[lag : lag + lag // 4 + 1].argmin())
    longer = tried[: 13 * lag // 4 + 1]
    if longer[lag:].min() < thresholds.BETTER_MULTIPLE * tried[lag]:
        lag += int(np.argmax(longer[lag:] <= 1.1 * longer[lag:].min()))
        lag += int(tried[lag : lag + lag // 4 + 1].argmin())
    period = _refined(differences, lag)
    week, fortnight = round(7 * period), round(14 * period)
    if (
        fortnight < len(differences)
        and differences[fortnight] < thresholds.BETTER_MULTIPLE * differences[week]
    ):
        return _refined(differences, round(2 * period))  # it was half a day
    return period
