"""A stream's usual pace: fixing it on one log, and judging another's waits by it.

A stream has 30 events in an average hour, and Monday mornings are twice as busy. A wait from 09:00
to 10:30 then leaves out 90 events. With a limit of 25, that is a silence.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.mining.matching import Matcher
from onp_core.model.database import Array
from onp_core.model.scheduled import Stream
from onp_core.model.sequences import Sequences, as_read
from onp_core.reading.cells.time_values import DAY, HOUR
from onp_core.rules.series.schedule import Record, Schedule, levels_of, rounded
from onp_core.rules.series.streams import Lives, Watched, events_of, in_order, streams_of
from onp_core.rules.series.waiting import SKIPPED, WEEK, Waits, period_for
from onp_core.rules.usual import HOURS_A_WEEK, Level, Usual, longest_wait

_FROM_MONDAY = 3 * DAY  # 1 January 1970 was a Thursday
_BEYOND_THE_LONGEST = 1.25  # times the longest wait that was no silence
_ROUNDING = 1 + 1e-9


def _from_the_start(
    data: Sequences, places: Array, first: int, row_span: tuple[int, int] | None = None
) -> tuple[Array, Array, Array]:
    """The places, starts and stops of its waits. The data's `first` event stands for its start."""
    start, end = int(data.micros[first]), data.extent[1]
    if row_span is not None:
        start = min(start, row_span[0])
        end = max(end, row_span[1]) if data.until is None else end
    places = in_order(data, places)
    starts = data.micros[places]
    if not len(places) or starts[0] > start:
        places, starts = np.append(first, places), np.append(start, starts)
    return places, starts, np.append(starts[1:], max(end, starts[-1]))


def _first_place(data: Sequences) -> int:
    return int(np.where(data.micros < data.extent[0], np.iinfo(np.int64).max, data.micros).argmin())


def _busy_hours(week: tuple[float, ...], data: Sequences, places: Array, lengths: Array) -> Array:
    """The length of the wait after each place, in hours that count by how busy they usually are."""
    if not week:
        return np.asarray(lengths / HOUR)
    assert data.times is not None
    so_far, hours = np.append(0, np.cumsum(week)), np.arange(HOURS_A_WEEK + 1) * HOUR
    starts = (data.times.view(np.int64)[places] + _FROM_MONDAY) % WEEK
    weeks, stops = np.divmod(starts + lengths, WEEK)
    return weeks * so_far[-1] + np.interp(stops, hours, so_far) - np.interp(starts, hours, so_far)


def streams_by(usual: Usual, stream: Stream, matcher: Matcher) -> Iterator[Watched]:
    """Each wait by itself. A group that has levels and no events is silent throughout."""
    events, schedule = events_of(stream, matcher), Schedule(usual.levels)
    data = as_read(matcher.database)
    first, flow = _first_place(data), (-np.inf, np.inf)
    if usual.has_thin_edges:
        flow = matcher.derived(Lives).full_flow
    expected = (stream.groups or schedule.groups) if stream.of_each_group else ()
    # Levels must give the silences that were found, and those lie between the events.
    row_span = data.row_span if longest_wait(usual) else None
    for group in dict.fromkeys([*events, *expected]):
        own = events.get(group, np.zeros(0, int))
        places, starts, stops = _from_the_start(data, own, first, row_span)
        rates, limits = schedule.at(group, starts)
        lacking = rates * _busy_hours(usual.week, data, places, stops - starts)
        lacking[(lacking > limits) & ((starts < flow[0]) | (stops >= flow[1]))] = np.nan
        waits = Waits(starts, stops, lacking, float(limits[-1]), None)
        yield Watched(places, waits, lacking > limits * _ROUNDING, group)


def _is_even(watched: Watched) -> bool:
    waits = watched.waits
    longest = (waits.stops - waits.starts)[~watched.is_missed].max(initial=0)
    return waits.is_even and bool(longest <= SKIPPED * (waits.beat or 0))


def _week(data: Sequences, watched: list[Watched], until: int) -> tuple[float, ...]:
    """An hour of the week that was never observed counts for nothing."""
    assert data.times is not None
    places = np.concatenate([each.places for each in watched])
    clock = np.sort(data.times.view(np.int64)[places[data.micros[places] < until]])
    if len(clock) < 2 or all(map(_is_even, watched)) or period_for(clock) < DAY:
        return ()
    hours = (clock + _FROM_MONDAY) // HOUR
    seen = np.bincount(np.arange(hours[0], hours[-1] + 1) % HOURS_A_WEEK, minlength=HOURS_A_WEEK)
    rates = np.bincount(hours % HOURS_A_WEEK, minlength=HOURS_A_WEEK) / seen.clip(min=1)
    return tuple(rounded(each, 2) for each in rates / rates.mean())


def _levels(
    data: Sequences, own: Watched, week: tuple[float, ...], first: int, until: int
) -> Iterator[Level]:
    places, starts, stops = _from_the_start(data, own.places, first)
    lead = len(places) - len(own.places)
    is_missed = np.append(np.zeros(lead, bool), own.is_missed)
    is_ordinary = np.append(np.zeros(lead, bool), own.waits.usual <= own.waits.limit)
    is_past = (starts < stops) & (starts < until)
    is_ordinary &= starts < until
    hours = _busy_hours(week, data, places, stops - starts)
    if not hours[is_ordinary].sum() or own.waits.limit == np.inf:
        return
    rate = rounded(is_ordinary.sum() / hours[is_ordinary].sum())
    lacking = rate * hours
    if own.waits.beat:  # several events may come on each beat
        least = SKIPPED * is_ordinary.sum() / np.count_nonzero(is_ordinary & is_past)
        limit = max(least, lacking[is_ordinary].max() * _ROUNDING)
    else:
        limit = max(own.waits.limit, _BEYOND_THE_LONGEST * lacking[is_ordinary].max())
    same = np.full(len(starts), -limit)
    past = list(levels_of(Record(starts, -lacking, is_missed, same, same).take(is_past)))
    levels = [Level(rate, -each.limit, each.since, own.group) for each in past]
    if abs(levels[-1].limit - limit) > limit / 100:
        levels.append(Level(rate, rounded(limit), min(int(stops[-1]), until), own.group))
    yield replace(levels[0], since=None)
    yield from levels[1:]


def usual_of_stream(stream: Stream, matcher: Matcher, until: int | None = None) -> Usual | None:
    """With it, this data has the misses that it has without. None if no wait can be judged.

    `until` leaves out the waits that start then or later, so that they can be tried as new data.
    """
    watched = [each for each in streams_of(stream, matcher) if len(each.places)]
    if not watched:
        return None
    data = as_read(matcher.database)
    until = data.extent[1] + 1 if until is None else until
    week, first = _week(data, watched, until), _first_place(data)
    levels = tuple(level for own in watched for level in _levels(data, own, week, first, until))
    are_cases = matcher.derived(Lives).are_cases
    return Usual(levels, week=week, has_thin_edges=are_cases) if levels else None
