"""Long data cut down to what a screen can show."""

import numpy as np

from onp_core.base.notes import Note
from onp_core.base.words import MONTHS, counted, duration
from onp_core.model.database import Array
from onp_core.model.sequences import BLOCK, Sequences, as_read

_MOST_STRAYS_NAMED = 3


def curve(data: Sequences, start: int, stop: int, most: int) -> tuple[Array, Array, Array]:
    """Places, values, and whether each point joins the next. Thinning keeps the extremes."""
    assert data.values is not None
    values = data.values[start:stop]
    if len(values) <= most:
        places = np.arange(start, stop)
        return places, values, data.sequence_at(places) == data.sequence_at(places + 1)
    lows = values
    highs = values
    unit = 1
    if len(values) > BLOCK * most:
        blocks = slice(start // BLOCK, -(-stop // BLOCK))
        unit = BLOCK
        lows, highs = (part[blocks] for part in data.extremes)
    edges = np.linspace(0, len(lows), most // 2, endpoint=False).astype(np.int64)
    extremes = np.column_stack(
        (np.minimum.reduceat(lows, edges), np.maximum.reduceat(highs, edges))
    )
    return np.repeat(edges * unit + start, 2), extremes.ravel(), np.ones(extremes.size, bool)


def density(places: Array, start: float, stop: float, buckets: int) -> Array:
    """How many of the sorted `places` fall in each of so many equal stretches."""
    edges = np.ceil(np.linspace(start, stop, buckets + 1)).astype(np.int64)
    return np.diff(np.searchsorted(places, edges))


def tied_runs(data: Sequences, start: int, stop: int) -> list[tuple[int, int]]:
    """The start and stop of each run of events at one time that reaches into this stretch."""
    if not data.has_timed_events:
        return []
    places = np.arange(max(start - 1, 0), min(stop + 1, data.size))
    is_tied = (np.diff(data.micros[places]) == 0) & (np.diff(data.sequence_at(places)) == 0)
    edges = places[np.diff(is_tied, prepend=False, append=False)].tolist()
    return [(first, last + 1) for first, last in zip(edges[::2], edges[1::2], strict=True)]


def time_text(data: Sequences, place: int) -> str:
    """The clock time of a place, no finer than the data needs."""
    assert data.times is not None
    text = str(data.times[place].astype("datetime64[s]")).replace("T", " ")
    if data.step and data.step >= 86_400:
        return text.removesuffix(" 00:00:00")
    return text.removesuffix(":00")


def sequence_title(data: Sequences, sequence: int) -> str:
    """Its name. A piece of a series that has only a number goes by its first day."""
    if data.names is None and data.times is not None and data.is_series:
        return time_text(data, data.offsets[sequence]).partition(" ")[0]
    return data.name(sequence)


def extent_words(data: Sequences) -> str:
    """Such as "Oct 2012 to Sep 2018, every hour", or "1,050 cases, 15,214 events"."""
    steps = as_read(data) if data.lanes else data
    if steps.times is not None and steps.step and data.is_series and steps.size:
        edges = steps.times.min(), steps.times.max()
        unit = "M" if edges[1] - edges[0] > np.timedelta64(90, "D") else "D"
        span = " to ".join(dict.fromkeys(_date_words(each, unit) for each in edges))
        return f"{span}, every {duration(steps.step).removeprefix('1 ')}"
    part = "value" if data.is_series else "symbol" if data.instants is None else "event"
    return f"{counted(len(data), data.noun)}, {counted(steps.size, 'step' if data.lanes else part)}"


def _date_words(moment: np.datetime64, unit: str) -> str:
    year, month, day = str(moment.astype("datetime64[D]")).rsplit("-", 2)
    words = f"{MONTHS[int(month) - 1][:3]} {year}"
    return words if unit == "M" else f"{int(day)} {words}"


def place_text(data: Sequences, place: int) -> str:
    if data.lanes and data.as_read is not None:  # its own position would count the columns too
        return place_text(data.as_read.data, int(data.as_read.places[place]))
    sequence = int(data.sequence_at(place))
    parts = [] if data.times is None else [time_text(data, place)]
    if data.names is None:
        is_told = bool(parts) and data.is_series
    else:
        is_told = bool(parts) and parts[0].startswith(data.name(sequence)[:10])
    if len(data) > 1 and not is_told:
        parts.append(f"{data.noun} {data.name(sequence)}")
    position = f"{'step' if data.lanes else 'position'} {place - data.offsets[sequence] + 1:,}"
    return ", ".join(parts if data.lanes and data.times is not None else [*parts, position])


def lengths_of(data: Sequences) -> Array:
    """Of its sequences, in steps where several series share each."""
    if not data.lanes or data.as_read is None:
        return data.lengths
    steps = data.as_read.places
    return np.asarray(steps[data.offsets[1:] - 1] - steps[data.offsets[:-1]] + 1)


def stray_notes(data: Sequences) -> list[Note]:
    """Names the events that lie outside what is taken to have been observed."""
    data = as_read(data) if data.lanes else data
    if data.instants is None:
        return []
    first, last = data.extent
    notes = []
    for is_late, is_stray in ((False, data.micros < first), (True, data.micros > last)):
        strays = np.flatnonzero(is_stray)
        if not len(strays):
            continue
        strays = strays[data.micros[strays].argsort(kind="stable")]
        named = "; ".join(place_text(data, place) for place in strays[:_MOST_STRAYS_NAMED])
        named += "; …" if len(strays) > _MOST_STRAYS_NAMED else ""
        if is_late and data.until is not None:
            text = (
                f"{counted(len(strays), 'event')} after the given end of observation ({named}), "
                "for which no deadline has passed"
            )
        else:
            edge = int(np.argmax(data.micros == (last if is_late else first)))
            when = "without them" if data.times is None else f"on {time_text(data, edge)}"
            side, verb = ("after", "end") if is_late else ("before", "begin")
            text = (
                f"{counted(len(strays), 'stray date')} far {side} all the others ({named}), "
                f"so the data is taken to {verb} {when}"
            )
        notes.append(Note(text, *["until"] * is_late))
    return notes
