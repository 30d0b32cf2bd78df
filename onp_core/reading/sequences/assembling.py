"""From values in file order to sequences: order, repeats, holes and splitting."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.model.attributes import commonest
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.model.sequences import Groups, Sequences
from onp_core.reading.cells.time_values import DAY, SECOND, Times, needs_dates
from onp_core.reading.options import PERIODS, ReadOptions
from onp_core.reading.sequences.holes import with_holes_treated
from onp_core.reading.sequences.ordering import in_order
from onp_core.reading.sequences.periods import by_period
from onp_core.reading.sequences.readings import Places, Readings, firsts_of
from onp_core.reading.sequences.sampling import Grid, are_cases, find_grid, step_noun
from onp_core.reading.sequences.span import span_of_rows, within_span
from onp_core.reading.sequences.totals import differences

_LEAST_DAYS_IN = {"day": 1, "week": 7, "month": 28}


def assemble(
    readings: Readings, options: ReadOptions, notes: list[str], control: Control
) -> Sequences:
    limits.refuse_above(limits.SYMBOLS, len(readings.values), "values")
    if not readings.is_known.any():
        raise InputError("There is no value to read: every one is blank or unknown.")
    control.report("Putting the values in order")
    row_span = span_of_rows(readings, options)
    readings, whole_groups = within_span(in_order(readings, notes), options, notes)
    options = _without_needless_split(options, notes)
    grid: Grid | None
    if options.period:
        whole, grid, noun = by_period(readings, options.period, options.differences, notes)
    else:
        whole, grid, noun = _in_steps(readings, options, notes)
        whole = differences(whole, notes) if options.differences else whole
    control.report("Cutting the data into sequences")
    places = with_holes_treated(whole, grid, noun, options.holes, notes)
    starts, names = _cut_up(places, options)
    offsets = np.append(starts, len(places.ticks))
    layout: dict[str, Any] = {
        "offsets": offsets,
        "attributes": tuple(each.settled(offsets) for each in places.readings.attributes),
        "names": names,
        "groups": _groups(places, starts),
        "row_span": row_span,
        "quantity": places.readings.quantity,
        "is_regular": grid is not None or _are_steps_without_times(readings, options),
        **_moments(places.readings.times, grid),
    }
    values = places.readings.values
    readings = places.readings
    if readings.symbols is None:
        return Sequences(values=values, **layout)
    if readings.group_names is not None and not options.split:
        edges = _case_edges(places if options.holes == "skip" else whole, places, starts)
        if whole_groups is not None:
            edges &= whole_groups[layout["groups"].codes]
        layout["case_edges"] = edges
    occurs = np.bincount(values, minlength=len(readings.symbols)) > 0
    symbols = [name for name, used in zip(readings.symbols, occurs, strict=True) if used]
    return SequenceDatabase.from_codes((occurs.cumsum() - 1)[values], symbols, **layout)


def _without_needless_split(options: ReadOptions, notes: list[str]) -> ReadOptions:
    """A new sequence each day, of one value a day, would leave every value by itself."""
    period, days = options.period, _LEAST_DAYS_IN.get(options.split or "")
    if period is None or days is None or 0 < period.micros < days * DAY:
        return options
    notes.append(Note(f"Not split by {options.split}, since each has only one value", "split"))
    return replace(options, split=None)


def _are_steps_without_times(readings: Readings, options: ReadOptions) -> bool:
    is_series = bool(options.columns) or (readings.symbols is None and readings.times is None)
    return is_series and options.sampling != "events"


def _in_steps(
    readings: Readings, options: ReadOptions, notes: list[str]
) -> tuple[Places, Grid | None, str]:
    """With repeats merged; the grid of a regular series; and what to call a step."""
    if readings.times is None or not readings.may_be_regular or options.sampling == "events":
        return Places.in_turn(readings), None, "value"
    if options.sampling == "regular":
        grid = find_grid(readings.times, readings.same_group, repeat=0.5)
        grid = grid or Grid(np.zeros(len(readings.values), np.int64), SECOND, 1, 1)
    elif (grid := _evident_grid(readings, readings.times)) is None:
        notes.append(Note("Taken for events, so every row stays", "sampling"))
        return Places.in_turn(readings), None, "value"
    noun = step_noun(grid, readings.times.has_unit)
    if options.sampling is None:
        notes.append(Note(f"Taken for a regular series, one value each {noun}", "sampling"))
    places = Places(readings, grid.ticks)
    is_repeat = np.append(False, readings.same_group & (grid.ticks[1:] == grid.ticks[:-1]))
    if repeats := int(np.count_nonzero(is_repeat)):
        if readings.symbols is not None and options.sampling is None:
            places, fate = places._replace(ticks=grid.ticks + is_repeat.cumsum()), "kept"
        else:
            places = _merge_repeats(places, is_repeat)
            fate = "averaged" if readings.symbols is None else "dropped in favour of the first"
        notes.append(f"{counted(repeats, f'repeated {noun}')} {fate}")
    return places, grid, noun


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


def _period_starts(clock: Array, period: str) -> Array:
    """In days since 1970, which began on a Thursday. Weeks start on Monday."""
    days = clock // DAY
    if period == "month":
        return (
            days.view("datetime64[D]")
            .astype("datetime64[M]")
            .astype("datetime64[D]")
            .view(np.int64)
        )
    return days - (days + 3) % 7 if period == "week" else days


def _cut_up(places: Places, options: ReadOptions) -> tuple[Array, pl.Series | None]:
    """Where each sequence starts, and its name."""
    readings, ticks = places
    clock = None if readings.times is None else readings.times.clock
    same_group = readings.same_group
    continues = same_group & (np.diff(ticks) == 1)
    if options.split in PERIODS:
        if clock is None:
            raise needs_dates(Mention("split", options.split))
        periods = _period_starts(clock, options.split)
        continues &= periods[1:] == periods[:-1]
    elif options.split_length:
        firsts = firsts_of(same_group)
        onward = ticks - np.repeat(ticks[firsts], np.diff(firsts, append=len(ticks)))
        continues &= onward[1:] % options.split_length != 0
    starts = firsts_of(continues)
    labels = []
    if readings.group_names is not None and readings.groups is not None:
        labels.append(readings.group_names.gather(readings.groups[starts]))
    if options.split in PERIODS:
        form = "%Y-%m" if options.split == "month" else "%Y-%m-%d"
        labels.append(pl.Series(periods[starts].view("datetime64[D]")).dt.to_string(form))
    if not labels:
        return starts, None
    return starts, unique_names(labels[0] + " " + labels[1] if labels[1:] else labels[0])


def _groups(places: Places, starts: Array) -> Groups:
    readings = places.readings
    codes = np.zeros(len(starts), np.int64) if readings.groups is None else readings.groups[starts]
    return Groups(codes, places.ticks[starts], readings.group_names)


def _moments(times: Times | None, grid: Grid | None) -> dict[str, Any]:
    if times is None or not times.has_unit:
        return {}
    instants = times.instants.view("datetime64[us]")
    if times.clock is None:
        return {"instants": instants}
    is_same = times.clock is times.instants or np.array_equal(times.clock, times.instants)
    return {
        "times": instants if is_same else times.clock.view("datetime64[us]"),
        "instants": instants,
        "step": grid.step / SECOND if grid and not grid.steps_differ else None,
    }


def _case_edges(whole: Places, places: Places, starts: Array) -> Array:
    """Whether each sequence starts at its case's first step, and ends at its last."""
    groups, all_groups = places.readings.groups, whole.readings.groups
    assert groups is not None and all_groups is not None
    firsts, lasts = whole.readings.group_ends
    bounds = np.zeros((int(all_groups[firsts].max()) + 1, 2), np.int64)
    bounds[all_groups[firsts]] = whole.ticks[np.column_stack((firsts, lasts))]
    ends = np.append(starts[1:], len(groups)) - 1
    return places.ticks[np.column_stack((starts, ends))] == bounds[groups[starts]]
