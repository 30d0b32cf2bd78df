"""What a missing step or an unknown value does: end a sequence, close up, or be filled in."""

import numpy as np

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention
from onp_core.base.words import counted
from onp_core.model.attributes import UNKNOWN_LEVEL
from onp_core.model.database import Array
from onp_core.reading.sequences.filling import times_between
from onp_core.reading.sequences.readings import Places
from onp_core.reading.sequences.sampling import Grid

# Filling may make the data this many times longer, and a small file this much longer.
_MOST_FILLED_RATIO, _ALWAYS_FILLABLE = 10, 10_000


def with_holes_treated(
    places: Places,
    grid: Grid | None,
    noun: str,
    holes: str,
    notes: list[str],
    unknown: str = "unknown value",
) -> Places:
    fate = {"break": "end{} a sequence", "skip": "skipped", "fill": "filled in"}[holes]

    def note(count: int, what: str) -> None:
        if count:
            notes.append(f"{counted(count, what)} {fate.format('s' if count == 1 else '')}")

    if grid is not None:
        note(missing_steps(places), f"missing {noun}")
    if not (is_known := places.readings.is_known).all():
        note(len(is_known) - int(is_known.sum()), unknown)
        places = places.take(is_known)
    if holes == "fill":
        added, real = missing_steps(places), len(places.ticks)
        if added > min(_MOST_FILLED_RATIO * real + _ALWAYS_FILLABLE, limits.SYMBOLS - real):
            raise InputError(
                f"Filling would invent {counted(added, noun)} for {real:,} real ones."
                f"{longest_hole(places)} Mend that date, or use ",
                Mention("holes", "break"),
                ".",
            )
        return filled_in(places, grid)
    return Places.in_turn(places.readings) if holes == "skip" else places


def missing_steps(places: Places) -> int:
    """All the steps from each group's first to its last, less those that are there."""
    firsts, lasts = places.readings.group_ends
    return int((places.ticks[lasts] - places.ticks[firsts] + 1).sum()) - len(places.ticks)


def _spans(places: Places) -> Array:
    """The steps from each place to the next of its group."""
    return np.append(np.where(places.readings.same_group, np.diff(places.ticks), 1), 1)


def longest_hole(places: Places) -> str:
    """A sentence with a space before it, or nothing where there are no dates."""
    times = places.readings.times
    if times is None or times.clock is None:
        return ""
    ends = times.clock[_spans(places).argmax() :][:2].view("datetime64[us]").astype("datetime64[D]")
    return f" The longest hole runs from {ends[0]} to {ends[-1]}."


def filled_in(places: Places, grid: Grid | None, number: float | None = None) -> Places:
    """Symbols by repeating the last; numbers with `number`, or else along a straight line."""
    readings, ticks = places
    spans, times = _spans(places), readings.times
    before = np.repeat(np.arange(len(spans)), spans)
    after = np.minimum(before + 1, len(spans) - 1)
    onward = np.arange(len(before)) - np.repeat(spans.cumsum() - spans, spans)
    filled = readings.take(before)
    if number is not None:
        filled.values[onward > 0] = number
    elif readings.symbols is None:
        filled.values[:] += (readings.values[after] - filled.values) * onward / spans[before]
    for known, made_up in zip(readings.attributes, filled.attributes, strict=True):
        # What differs on the two sides of a hole is not known within it.
        made_up.codes[(onward > 0) & (made_up.codes != known.codes[after])] = UNKNOWN_LEVEL
    if times is not None and filled.times is not None:
        new = np.flatnonzero(onward)
        instants, clock = times_between(
            times.take(before[new]), times.take(after[new]), onward[new], spans[before[new]], grid
        )
        filled.times.instants[new] = instants
        if filled.times.clock is not None:
            filled.times.clock[new] = clock
    return Places(filled, ticks[before] + onward)
