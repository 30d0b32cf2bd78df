"""Whether times are a regular series, judged by the gaps between neighbours."""

from typing import NamedTuple

import numpy as np

from onp_core.base.late import pl
from onp_core.base.words import DAYS_A_MONTH, number, time_unit
from onp_core.model.database import Array
from onp_core.reading.cells.time_values import DAY, HOUR, MINUTE, SECOND, Times

MONTH = int(DAYS_A_MONTH * DAY)
_MILLISECOND = 1000
_SAMPLE = 20_000
# Fewer gaps than this do not show that a group has a step of its own.
_OWN_STEP_GAPS = 4
# Fewer groups than this may start alike by chance.
_LEAST_CASES = 8


class Grid(NamedTuple):
    ticks: Array
    """Each row's step number. Only differences within a group mean anything."""
    step: float
    """In microseconds."""
    evenness: float
    """The share of neighbouring distinct times that are one step apart."""
    fit: float
    """The share that are close to a whole number of steps apart."""
    skips_weekends: bool = False
    months: int = 0
    """The step, if it is some months."""
    steps_differ: bool = False
    """Whether some groups have another step."""


def find_grid(
    times: Times, same_group: Array, slack: float = 0.35, repeat: float = 0.25
) -> Grid | None:
    """`times` are in order within groups; `same_group` is about each row and the next.

    A gap within `slack` steps of a whole number fits. One below `repeat` steps is a repeat.
    """
    gaps = times.gaps()
    is_gap = same_group & (gaps > 0)
    count = int(np.count_nonzero(is_gap))
    if not count:
        return None
    some = _some(gaps, is_gap, count)
    step = _usual_step(some)
    months = 0
    if times.clock is not None:
        if 0.95 * DAY < step < 1.05 * DAY and (grid := _working_days(times.clock, is_gap)):
            return grid
        months = _months_in(step, some, times.clock)
        step = months * MONTH or step
    # Nearly all gaps of a series are plainly one step, so only the others are looked into.
    least, most = np.array([(1 - slack) * step, (1 + slack) * step]).astype(gaps.dtype)
    odd = np.flatnonzero(same_group & ((gaps < least) | (gaps > most) | ~is_gap))
    if not len(odd):
        return Grid(np.arange(len(gaps) + 1), step, 1, 1, months=months)
    own_steps = _own_steps(gaps, same_group, odd, step, slack)
    sizes = gaps[odd] / own_steps
    steps = np.ones(len(gaps) + 1, np.int64)
    steps[odd + 1] = _whole_steps(sizes, odd, repeat, _is_resolution(step, times))
    if step < 2 * _MILLISECOND and _is_only_rounded(gaps, same_group):
        return Grid(np.arange(len(steps)), float(gaps[same_group].mean()), 1, 1)
    sizes = sizes[sizes > 0]
    plain = count - len(sizes)
    fits = (np.abs(sizes - sizes.round()) <= slack) & (sizes > 0.5)
    return Grid(
        steps.cumsum(out=steps),
        step,
        evenness=(plain + np.count_nonzero(fits & (sizes < 1.5))) / count,
        fit=(plain + np.count_nonzero(fits)) / count,
        months=months,
        steps_differ=bool((own_steps != step).any()),
    )


def are_cases(codes: Array, same_group: Array) -> bool:
    """Whether groups of symbols go through the steps of a process, however even their times are.

    Cases start alike, with a step that is rarer later on. A series starts in any of its states,
    or stays in one for a while. So where rows mostly repeat, that step must hardly come again.
    """
    is_later = np.append(False, same_group)
    cases = len(codes) - int(same_group.sum())
    if not _LEAST_CASES <= cases < len(codes):
        return False
    firsts, later = (
        np.bincount(codes[rows] + 1, minlength=codes.max() + 2) for rows in (~is_later, is_later)
    )
    like_another_start = firsts @ (firsts - 1) / (cases - 1)
    like_a_later_row = firsts @ later / later.sum()
    stays = np.mean((codes[1:] == codes[:-1])[same_group])
    return bool(like_another_start > (2 if stays < 0.5 else 20) * like_a_later_row)


def _some(gaps: Array, is_gap: Array, count: int) -> Array:
    if count <= _SAMPLE:
        return gaps[is_gap]
    # At random, since every nth gap could fall in with a rhythm of the data.
    places = np.random.default_rng(0).integers(len(gaps), size=_SAMPLE * len(gaps) // count)
    return gaps[places[is_gap[places]]]


def _usual_step(gaps: Array) -> float:
    """The middle of the largest cluster of gaps, as a round figure if it may be one."""
    sizes, counts = np.unique(gaps, return_counts=True)
    running = np.append(0, counts.cumsum())
    cluster = running[sizes.searchsorted(sizes * 1.45, "right")] - running[:-1]
    least = sizes[cluster.argmax()]
    middle = np.median(gaps[(gaps >= least) & (gaps <= least * 1.45)])
    near = gaps[(gaps > 0.5 * middle) & (gaps <= 1.5 * middle)]
    if np.mean(near == middle) >= 0.8:
        return float(middle)
    mean = float(near.mean())
    doubt = min(max(0.005 * mean, 3 * float(near.std()) / len(near) ** 0.5), 0.05 * mean)
    for unit in (DAY, HOUR, MINUTE, 10 * SECOND, SECOND):
        if abs(round(mean / unit) * unit - mean) <= doubt:
            return round(mean / unit) * unit
    return float(f"{mean:.3g}")


def _months_in(step: float, gaps: Array, clock: Array) -> int:
    """0 if the step is no number of months. 91 days may be a quarter, or 13 weeks."""
    months = round(step / MONTH)
    if not months or abs(step - months * MONTH) >= 2.5 * DAY:
        return 0
    days = (clock // DAY).view("datetime64[D]")
    day_of_month = (days - days.astype("datetime64[M]")).view(np.int64).clip(max=27)
    is_fixed = not ((gaps / DAY).round() % round(step / DAY)).any()
    return 0 if is_fixed and np.ptp(day_of_month) else months


def _working_days(clock: Array, is_gap: Array) -> Grid | None:
    days = (clock // DAY).view("datetime64[D]")
    if np.ptp(clock) <= 3 * 7 * DAY or not np.is_busday(days).all():
        return None
    ticks = np.busday_count(days.min(), days)
    apart = np.diff(ticks)[is_gap]
    return Grid(ticks, DAY, float(np.mean(apart == 1)), float(np.mean(apart > 0)), True)


def _own_steps(gaps: Array, same_group: Array, odd: Array, step: float, slack: float) -> Array:
    """The step for each odd gap: its group's own, if that keeps to another one throughout."""
    steps = np.full(len(odd), float(step))
    edges = np.flatnonzero(~same_group)
    groups = edges.searchsorted(odd)
    lengths = np.diff(edges, prepend=-1, append=len(gaps)) - 1
    odd_counts = np.bincount(groups, minlength=len(lengths))
    is_apart = ((odd_counts >= _OWN_STEP_GAPS) & (odd_counts >= 0.8 * lengths))[groups]
    if not len(edges) or not is_apart.any():
        return steps
    gap = pl.when(pl.col("gap") > 0).then(pl.col("gap"))
    apart = pl.DataFrame({"group": groups[is_apart], "gap": gaps[odd[is_apart]]})
    is_even = (gap / pl.col("own") - 1).abs() <= slack
    keeps_to_it = (is_even.mean() >= 0.7) & (is_even.sum() >= _OWN_STEP_GAPS)
    steps[is_apart] = (
        apart.with_columns(own=gap.median().over("group"))
        .select(pl.when(keeps_to_it.over("group")).then("own").otherwise(step))
        .to_series()
        .to_numpy()
    )
    return steps


def _is_resolution(step: float, times: Times) -> bool:
    """Whether the step may be the least that the times can show."""
    return step == _MILLISECOND or (step == SECOND and times.has_unit)


def _whole_steps(sizes: Array, places: Array, repeat: float, is_coarse: bool) -> Array:
    """How many steps each gap stands for, from its size in steps and its place among all gaps."""
    steps = np.maximum(np.ceil(sizes - 0.5), 1).astype(np.int64)
    touches = np.diff(places) == 1
    is_short = sizes < repeat
    # Short gaps that add up are a spell of quicker readings, not one reading repeated.
    spell = np.append(True, ~(touches & is_short[1:] & is_short[:-1])).cumsum()
    steps[(np.bincount(spell, sizes)[spell] < repeat) | (sizes == 0)] = 0
    # A reading that came late or early makes one gap long and its neighbour short.
    is_long = (sizes > 1.5) & ((sizes <= 2) if is_coarse else (sizes < 1.9))
    makes_up = (sizes < 0.7) & (is_coarse | (sizes > 0.1))
    for long, short in ((slice(-1), slice(1, None)), (slice(1, None), slice(-1))):
        is_pair = touches & is_long[long] & makes_up[short] & (sizes[long] + sizes[short] < 2.5)
        steps[long][is_pair] = steps[short][is_pair] = 1
        is_long[long][is_pair] = makes_up[short][is_pair] = False
    return steps


def _is_only_rounded(gaps: Array, same_group: Array) -> bool:
    """Whether an even rate near 1,000 a second, written in milliseconds, gives these gaps."""
    within = gaps[same_group]
    least = within.min()
    is_more = within != least
    if least % _MILLISECOND or (within[is_more] != least + _MILLISECOND).any():
        return False
    spacings = np.diff(np.flatnonzero(is_more if is_more.mean() < 0.5 else ~is_more))
    return len(spacings) >= 5 and bool(np.mean(np.abs(spacings - np.median(spacings)) <= 1) > 0.95)


def step_noun(grid: Grid, has_unit: bool) -> str:
    """ "hour", or "15-minute step"."""
    if not has_unit or grid.steps_differ:
        return "step"
    if grid.skips_weekends:
        return "working day"
    count, unit = time_unit(grid.step / SECOND)
    return unit if count == 1 else f"{number(count)}-{unit} step"
