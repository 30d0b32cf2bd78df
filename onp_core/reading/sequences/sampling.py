"""Whether times are a regular series, and which step of it each one is."""

from typing import NamedTuple

import numpy as np

from onp_core.database import Array
from onp_core.reading.cells.times import DAY, SECOND, Times
from onp_core.words import number, time_unit

_MONTH = int(30.44 * DAY)
_SAMPLE = 200_000


class Grid(NamedTuple):
    ticks: Array
    """Each row's step number."""
    step: int
    """In microseconds."""
    evenness: float
    """The share of neighbouring distinct times that are one step apart."""
    fit: float
    """The share that are close to a whole number of steps apart."""
    skips_weekends: bool = False


def find_grid(times: Times, same_group: Array) -> Grid | None:
    """`times` are in order within groups; `same_group` is about each row and the next."""
    stride = len(same_group) // _SAMPLE + 1
    moments = times.instants
    gaps = (moments[1::stride] - moments[:-1:stride])[same_group[::stride]]
    gaps = gaps[gaps > 0]
    if not len(gaps):
        return None
    sizes, counts = np.unique(gaps, return_counts=True)
    step = int(sizes[counts.argmax()])
    if 2 * counts.max() < len(gaps) and len(sizes) > 5:  # a logger that runs a little unevenly
        step = int(np.quantile(gaps, 0.5, method="lower"))
        step = round(step, -6) if step > 5 * SECOND else step
    if times.clock is not None and step > 0.95 * DAY:
        moments = times.clock  # a day with a clock change is still one day
        months = round(step / _MONTH)
        if (
            months
            and abs(step - months * _MONTH) < 2.5 * DAY
            and (step % (7 * DAY) or len(sizes) > 1)
        ):
            by_month = moments.view("datetime64[us]").astype("datetime64[M]").view(np.int64)
            apart = np.diff(by_month)[same_group & (np.diff(moments) > 0)]
            if apart.all():
                evenness, fit = np.mean(apart == months), np.mean(apart % months == 0)
                return Grid(by_month // months, months * _MONTH, float(evenness), float(fit))
        days = (moments // DAY).view("datetime64[D]")
        if step < 1.05 * DAY and np.ptp(moments) > 3 * 7 * DAY and np.is_busday(days).all():
            ticks = np.busday_count(days.min(), days)
            apart = np.diff(ticks)[same_group & (np.diff(moments) > 0)]
            return Grid(ticks, DAY, float(np.mean(apart == 1)), float(np.mean(apart > 0)), True)
    steps = gaps / step
    is_whole = (np.abs(steps - steps.round()) < 0.1) & (steps > 0.5)
    ticks = (moments - (moments[len(moments) // 2] - step // 2)) // step
    return Grid(ticks, step, float(np.mean(is_whole & (steps < 1.5))), float(np.mean(is_whole)))


def step_noun(grid: Grid, has_clock: bool) -> str:
    """ "hour", or "15-minute step"."""
    if not has_clock:
        return "step"
    if grid.skips_weekends:
        return "working day"
    count, unit = time_unit(grid.step / SECOND)
    return unit if count == 1 else f"{number(count)}-{unit} step"
