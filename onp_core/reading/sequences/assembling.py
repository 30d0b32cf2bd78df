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
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.model.sequences import Groups, Lane, Sequences
from onp_core.reading.cells.time_values import DAY, SECOND, Times, needs_dates
from onp_core.reading.options import PERIODS, ReadOptions
from onp_core.reading.sequences.holes import with_holes_treated
from onp_core.reading.sequences.ordering import in_order
from onp_core.reading.sequences.periods import by_period
from onp_core.reading.sequences.readings import Places, Readings, firsts_of
from onp_core.reading.sequences.sampling import Grid
from onp_core.reading.sequences.side_by_side import side_by_side
from onp_core.reading.sequences.span import span_of_rows, within_span
from onp_core.reading.sequences.steps import grid_of, in_steps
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
        whole, grid, noun = _by_periods(readings, options, notes)
    else:
        grid, noun = grid_of(readings, options, notes)
        whole = in_steps(
            readings, grid, noun, options.sampling is None, [] if readings.lanes else notes
        )
        if options.differences and not readings.lanes:
            whole = differences(whole, notes)
    control.report("Cutting the data into sequences")
    lanes: tuple[Lane, ...] = ()
    if readings.lanes:
        places, lanes = side_by_side(readings, whole, grid, noun, options, notes, control)
    else:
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
    if lanes:
        return Sequences(lanes=lanes, skips_blanks=options.holes == "skip", **layout)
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


def _by_periods(
    readings: Readings, options: ReadOptions, notes: list[str]
) -> tuple[Places, Grid, str]:
    assert options.period is not None
    if not readings.lanes:
        return by_period(readings, options.period, options.differences, notes)
    # Only the steps are wanted here. Each column has its own values and notes.
    every = options.period if options.counts_rows else options.period._replace(summary="last")
    return by_period(readings, every, False, [])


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
