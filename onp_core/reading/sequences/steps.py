"""Whether rows are the steps of a regular series, and what becomes of a step that comes twice."""

import numpy as np

from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.model.attributes import commonest
from onp_core.model.database import Array
from onp_core.reading.cells.time_values import SECOND, Times
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.readings import Places, Readings
from onp_core.reading.sequences.sampling import Grid, are_cases, find_grid, step_noun


def grid_of(readings: Readings, options: ReadOptions, notes: list[str]) -> tuple[Grid | None, str]:
    """The grid of a regular series, and what to call a step."""
    if readings.times is None or not readings.may_be_regular or options.sampling == "events":
        return None, "value"
    if options.sampling == "regular":
        grid = find_grid(readings.times, readings.same_group, repeat=0.5)
        grid = grid or Grid(np.zeros(len(readings.values), np.int64), SECOND, 1, 1)
    elif (grid := _evident_grid(readings, readings.times)) is None:
        notes.append(Note("Taken for events, so every row stays", "sampling"))
        return None, "value"
    noun = step_noun(grid, readings.times.has_unit)
    if options.sampling is None:
        notes.append(Note(f"Taken for a regular series, one value each {noun}", "sampling"))
    return grid, noun


def in_steps(
    readings: Readings, grid: Grid | None, noun: str, keeps_symbols: bool, notes: list[str]
) -> Places:
    """With repeats merged, unless they are symbols that are to be kept."""
    if grid is None:
        return Places.in_turn(readings)
    places = Places(readings, grid.ticks)
    is_repeat = np.append(False, readings.same_group & (grid.ticks[1:] == grid.ticks[:-1]))
    if repeats := int(np.count_nonzero(is_repeat)):
        if readings.symbols is not None and keeps_symbols:
            places, fate = places._replace(ticks=grid.ticks + is_repeat.cumsum()), "kept"
        else:
            places = _merge_repeats(places, is_repeat)
            fate = "averaged" if readings.symbols is None else "dropped in favour of the first"
        notes.append(f"{counted(repeats, f'repeated {noun}')} {fate}")
    return places


def _evident_grid(readings: Readings, times: Times) -> Grid | None:
    same_group, are_numbers = readings.same_group, readings.symbols is None
    if not are_numbers and are_cases(readings.values, same_group):
        return None
    # A log of events can look even by chance, so more is asked of symbols.
    grid = find_grid(times, same_group, slack=0.35 if are_numbers else 0.15)
    if grid is None or grid.evenness < (0.5 if are_numbers else 0.8):
        return None
    repeats = same_group & (grid.ticks[1:] == grid.ticks[:-1])
    if are_numbers:
        # After a restart, a logger does not come back on its old beat.
        is_regular = (grid.fit >= 0.9 or grid.evenness >= 0.75) and repeats.mean() <= 0.7
    else:
        clashes = repeats & (readings.values[1:] != readings.values[:-1])
        is_regular = grid.fit >= 0.9 and not clashes.any()
    return grid if is_regular else None


def _merge_repeats(places: Places, is_repeat: Array) -> Places:
    readings, repeats = places.readings, np.flatnonzero(is_repeat)
    places = places.take(~is_repeat)
    merged = places.readings
    targets = repeats - np.arange(1, len(repeats) + 1)
    is_known = readings.is_known[repeats]
    targets, extras = targets[is_known], readings.values[repeats[is_known]]
    slots, firsts, which = np.unique(targets, return_index=True, return_inverse=True)
    had_value = merged.is_known[slots]
    base = np.where(had_value, merged.values[slots], extras[firsts])
    if readings.symbols is None:
        # Averaging differences keeps equal values exact, so none slips across a cut.
        base = base + np.bincount(which, extras - base[which]) / (np.bincount(which) + had_value)
        if readings.attributes:
            steps = np.flatnonzero(np.append(~is_repeat, True))
            for whole, part in zip(readings.attributes, merged.attributes, strict=True):
                part.codes[:] = commonest(whole.codes, steps)
    merged.values[slots] = base
    return places
