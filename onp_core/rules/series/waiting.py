"""Which waits between the events of one stream are far too long.

A wait runs from Friday 23:24 to Wednesday 08:20. The same hours of the eight nearest weeks hold
about 2,900 events, where chance may hide 25. So it is a miss. A night is a long wait too, but the
same hours of other weeks hold as few, so it is none.
"""

import math
from typing import NamedTuple

import numpy as np

from onp_core.model.database import Array
from onp_core.reading.cells.time_values import DAY, HOUR
from onp_core.results.outcome import weekdays

WEEK = 7 * DAY
LEAST_WAITS = 20
_SHIFTS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])
_MOST_WEIGHED = 30_000  # the longest waits; a shorter one among so many is no silence
_BEYOND_CHANCE = 2.5  # times the logarithm of the number of events
_TAIL_RANK = 20  # the few longest waits may be misses, and must not set the limit
_STEADY = 0.8
_ON_THE_BEAT = 0.2
_OFF_THE_BEAT = 0.01
SKIPPED = 1.8
_WOBBLES = 4
_LEAST_PAUSES = 4
_SHORTEST_NIGHT = 3 * HOUR


class Waits(NamedTuple):
    """One entry from each event to the next. After the last, it runs to the end of the data."""

    starts: Array
    stops: Array
    usual: Array
    """How many events the same hours usually hold; NaN where the data cannot show that."""
    limit: float
    """A wait is a miss if `usual` is above this."""
    beat: int | None
    """With a timetable, its shortest usual wait."""
    is_even: bool = False
    """Whether nearly every wait is one beat."""


def period_for(times: Array) -> int:
    """How far apart like times are: a week if there are two, or else a day, or else any way."""
    span = int(times[-1] - times[0])
    return WEEK if span >= 13 * DAY else DAY if span >= 2.5 * DAY else max(span // 10, 1)


def counts_in_like_times(times: Array, starts: Array, stops: Array, period: int) -> Array:
    """For each stretch, the events within the same stretch of near periods; NaN beyond the data."""
    lengths = stops - starts
    apart = -(-lengths // period) * period
    # Of a stretch longer than the period, a half will do, and its count is scaled up.
    enough = np.where(lengths <= period, lengths, np.minimum(lengths, times[-1] - times[0]) // 2)
    counts = np.full((len(starts), len(_SHIFTS)), np.nan)
    for column, shift in enumerate(_SHIFTS):
        first, last = starts + shift * apart, stops + shift * apart
        seen = np.minimum(last, times[-1]) - np.maximum(first, times[0])
        within = times.searchsorted(last) - times.searchsorted(first, "right")
        is_seen = (seen >= enough) & (seen > 0)
        counts[is_seen, column] = within[is_seen] * (lengths[is_seen] / seen[is_seen])
    return counts


def _middle_means(counts: Array) -> Array:
    """Of each row's known counts, without the highest and the lowest quarter."""
    rising = np.sort(counts, axis=1)
    known = np.count_nonzero(~np.isnan(counts), axis=1, keepdims=True)
    ranks = np.arange(counts.shape[1])
    is_middle = (ranks >= (known + 1) // 4) & (ranks < known - (known + 1) // 4)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(is_middle, rising, 0).sum(axis=1) / is_middle.sum(axis=1))


def _usual_counts(counts: Array, ages: Array, lengths: Array, period: int) -> Array:
    """A stream that was only this busy before the wait, or only after it, has changed its pace.

    `ages` tell how long the stream had run when each wait began.
    """
    usual = _middle_means(counts)
    before, after = np.split(counts, 2, axis=1)
    for side in (before, after):
        is_shown = np.isfinite(side).sum(axis=1) > 1  # a lone week may have been silent too
        usual[is_shown] = np.minimum(usual, np.fmax.reduce(side, axis=1))[is_shown]
    has_not_begun = np.isnan(before).all(axis=1) & (lengths > np.maximum(ages, period))
    return np.where(has_not_begun, np.nan, usual)


def even_wait(lengths: Array) -> int | None:
    """The usual wait, if most are close to it and hardly any are half as long again."""
    waits = lengths[lengths > 0]
    if not len(waits):
        return None
    waits = waits[:: -(-len(waits) // _MOST_WEIGHED) | 1]
    beat = int(np.median(waits))
    on, off = (np.mean(np.abs(waits / beat - each) <= _ON_THE_BEAT) for each in (1, 1.55))
    return beat if on >= _STEADY and off <= _OFF_THE_BEAT else None


def _timetabled_wait(clock: Array, period: int) -> int | None:
    """The shortest usual wait, if most events come again a period later, as on working days."""
    clock = np.unique(clock[:_MOST_WEIGHED])
    beat = int(np.quantile(np.diff(clock), 0.15))
    due, near = clock[clock + period <= clock[-1]] + period, _ON_THE_BEAT * beat
    came = clock.searchsorted(due + near) > clock.searchsorted(due - near)
    return beat if beat < period and len(due) and came.mean() >= _STEADY else None


def _come_alike(times: Array) -> bool:
    """Dates with any number of events have no beat."""
    together = np.diff(np.flatnonzero(np.diff(times, prepend=times[0] - 1)))
    return bool(np.bincount(together).max() >= _STEADY * len(together))


def _is_wobble(usual: Array, counts: Array, lengths: Array, beat: int) -> Array:
    """Where a beat pauses each night, it may stop and start a little early or late.

    Then other days have events within an ordinary night, which an exact timetable has not. Within
    a weekend only the usual events count, since an odd one there is a run by hand.
    """
    room = np.round(lengths / beat) - 1  # the events that a steady beat would put into the wait
    is_pause = 2 * usual < room
    if is_pause.sum() < _LEAST_PAUSES:
        return np.zeros(len(usual), bool)
    is_night = lengths[is_pause] < DAY
    within = np.where(is_night, np.nanmean(counts[is_pause], axis=1), usual[is_pause])
    wobble = np.quantile(within, 0.75, method="lower")
    return np.asarray(is_pause & (usual < _WOBBLES * wobble))


def _may_be_a_clock_change(starts: Array, lengths: Array, beat: int) -> Array:
    """The hour that a spring Sunday's night lacks, in either half of the world."""
    moments = (starts + HOUR).astype("M8[us]")
    is_sunday = weekdays(moments) == 6
    is_spring = np.isin(moments.astype("M8[M]").view(np.int64) % 12 + 1, (3, 9, 10))
    is_night = (starts + HOUR) % DAY <= 4 * HOUR
    return np.asarray(is_sunday & is_spring & is_night & (np.abs(lengths - HOUR - beat) < beat / 2))


def hidden_by_chance(events: int) -> float:
    """How many events the longest wait has room for, at most, if they come at random."""
    return _BEYOND_CHANCE * math.log(events)


def _limit(usual: Array, waits: int, events: int) -> float:
    """What chance may hide. In a bursty stream the long waits grow faster, and so does this."""
    limit = hidden_by_chance(events)
    rank = min(max(_TAIL_RANK, waits // 200), waits // 8, len(usual) // 5)
    if rank < 1:
        return math.inf
    falling = -np.sort(-usual)
    far, near = float(falling[rank]), max(float(falling[5 * rank - 1]), 0.5)
    # If events come at random, one wait in e^x holds the room for x of them.
    far_by_chance, near_by_chance = math.log(waits / rank), math.log(waits / (5 * rank))
    if far <= far_by_chance:
        return limit
    steepness = max(math.log(far / near) / math.log(far_by_chance / near_by_chance), 1)
    return float(far * (limit / far_by_chance) ** steepness)


def _may_be_time_off(starts: Array, stops: Array, period: int) -> Array:
    """A night or a weekend, where the data is too short to show another."""
    if period == WEEK:
        return np.zeros(len(starts), bool)
    if period == DAY:
        saturday_noon = 2 * DAY + 12 * HOUR
        moments, every, least = (saturday_noon, saturday_noon + DAY), WEEK, 20 * HOUR
    else:
        moments, every, least = (3 * HOUR, 3 * HOUR), DAY, _SHORTEST_NIGHT
    covers = [(starts - moment) // every < (stops - moment) // every for moment in moments]
    return np.asarray((covers[0] | covers[1]) & (stops - starts >= least))


def waits_of(times: Array, end: int, events: int, offsets: Array | None = None) -> Waits:
    """`times` rise. `events` counts those of all streams, since each is a chance to be wrong.

    `offsets` turn the times into those of the local clock, by which weeks are compared.
    """
    edges = np.append(times, max(end, times[-1]))
    starts, stops = edges[:-1], edges[1:]
    lengths = stops - starts
    waits = int(np.count_nonzero(lengths))
    if waits < LEAST_WAITS:
        return Waits(starts, stops, np.full(len(times), np.nan), math.inf, None)
    clock, period = times if offsets is None else times + offsets, period_for(times)
    even = even_wait(lengths)
    beat = even or _timetabled_wait(clock, period)
    beat = beat if beat and _come_alike(times) else None
    if beat is not None:
        rows, margin = np.flatnonzero(lengths > SKIPPED * beat), int(2 * _ON_THE_BEAT * beat)
    else:
        shortest = np.partition(lengths, -min(_MOST_WEIGHED, waits))[-min(_MOST_WEIGHED, waits)]
        rows, margin = np.flatnonzero(lengths >= shortest), 0
    first = clock[rows] + margin
    last = clock[rows] + lengths[rows] - margin
    if offsets is not None:  # the hour that a clock change adds holds nothing in other weeks
        last += (np.append(np.diff(offsets), 0)[rows]).clip(max=0)
    usual = np.zeros(len(times))
    counts = counts_in_like_times(np.sort(clock, kind="stable"), first, last, period)
    usual[rows] = _usual_counts(counts, first - clock.min(), last - first, period)
    usual[rows[_may_be_time_off(first, last, period)]] = np.nan
    if beat is not None:
        usual[rows[_is_wobble(usual[rows], counts, lengths[rows], beat)]] = 0
    if beat is not None and offsets is None:
        usual[rows[_may_be_a_clock_change(clock[rows], lengths[rows], beat)]] = np.nan
    weighed = usual[rows][~np.isnan(usual[rows])]
    limit = 0.5 if beat else _limit(weighed, waits, events)
    return Waits(starts, stops, usual, limit, beat, even is not None)
