"""From values in file order to sequences: order, repeats, holes and splitting."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.model.attributes import UNKNOWN_LEVEL, Attribute, commonest
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.model.sequences import Groups, Sequences
from onp_core.reading.cells.time_values import DAY, SECOND, Times
from onp_core.reading.options import PERIODS, ReadOptions
from onp_core.reading.sequences.filling import times_between
from onp_core.reading.sequences.ordering import order_of
from onp_core.reading.sequences.sampling import Grid, are_cases, find_grid, step_noun

# Filling may make the data this many times longer, and a small file this much longer.
_MOST_FILLED_RATIO, _ALWAYS_FILLABLE = 10, 10_000


@dataclass(frozen=True, kw_only=True)
class Readings:
    """One entry a value, in file order."""

    values: Array
    """Floats with NaN for unknown or, if there are `symbols`, codes with -1 for unknown."""
    symbols: list[str] | None = None
    groups: Array | None = None
    group_names: pl.Series | None = None
    times: Times | None = None
    attributes: tuple[Attribute, ...] = ()
    """Each with a code for every entry."""
    may_be_regular: bool = True
    quantity: str = ""

    def take(self, rows: Array) -> Readings:
        return replace(
            self,
            values=self.values[rows],
            groups=None if self.groups is None else self.groups[rows],
            times=None if self.times is None else self.times.take(rows),
            attributes=tuple(each.take(rows) for each in self.attributes),
        )

    @property
    def is_known(self) -> Array:
        return ~np.isnan(self.values) if self.symbols is None else self.values >= 0

    @property
    def same_group(self) -> Array:
        """About each entry and the next."""
        if self.groups is None:
            return np.ones(max(len(self.values) - 1, 0), bool)
        return self.groups[1:] == self.groups[:-1]


class Places(NamedTuple):
    """The readings as they will stand in the sequences."""

    readings: Readings
    ticks: Array
    """Step numbers. Within a group, a jump is a hole."""

    def take(self, places: Array) -> Places:
        return Places(self.readings.take(places), self.ticks[places])


def assemble(
    readings: Readings, options: ReadOptions, notes: list[str], control: Control
) -> Sequences:
    limits.refuse_above(limits.SYMBOLS, len(readings.values), "values")
    if not readings.is_known.any():
        raise InputError("There is no value to read: every one is blank or unknown.")
    control.report("Putting the values in order")
    whole, grid, noun = _in_steps(readings, options, notes)
    control.report("Cutting the data into sequences")
    places = _with_holes_treated(whole, grid, noun, options.holes, notes)
    starts, names = _cut_up(places, options)
    offsets = np.append(starts, len(places.ticks))
    layout: dict[str, Any] = {
        "offsets": offsets,
        "attributes": tuple(each.settled(offsets) for each in places.readings.attributes),
        "names": names,
        "groups": _groups(places, starts),
        "quantity": readings.quantity,
        "is_regular": grid is not None or _are_steps_without_times(readings, options),
        **_moments(places.readings.times, grid),
    }
    values = places.readings.values
    if readings.symbols is None:
        return Sequences(values=values, **layout)
    if readings.group_names is not None and not options.split:
        layout["case_edges"] = _case_edges(
            places if options.holes == "skip" else whole, places, starts
        )
    occurs = np.bincount(values, minlength=len(readings.symbols)) > 0
    symbols = [name for name, used in zip(readings.symbols, occurs, strict=True) if used]
    return SequenceDatabase.from_codes((occurs.cumsum() - 1)[values], symbols, **layout)


def _are_steps_without_times(readings: Readings, options: ReadOptions) -> bool:
    is_series = bool(options.columns) or (readings.symbols is None and readings.times is None)
    return is_series and options.sampling != "events"


def _in_turn(readings: Readings) -> Places:
    return Places(readings, np.arange(len(readings.values)))


def _in_steps(
    readings: Readings, options: ReadOptions, notes: list[str]
) -> tuple[Places, Grid | None, str]:
    """In order and with repeats merged; the grid of a regular series; and what to call a step."""
    rows = order_of(readings.times, readings.groups, readings.group_names, notes)
    if rows is not None:
        readings = readings.take(rows)
    if readings.times is None or not readings.may_be_regular or options.sampling == "events":
        return _in_turn(readings), None, "value"
    if options.sampling == "regular":
        grid = find_grid(readings.times, readings.same_group, repeat=0.5)
        grid = grid or Grid(np.zeros(len(readings.values), np.int64), SECOND, 1, 1)
    elif (grid := _evident_grid(readings, readings.times)) is None:
        notes.append(Note("Taken for events, so every row stays", "sampling"))
        return _in_turn(readings), None, "value"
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


def _with_holes_treated(
    places: Places, grid: Grid | None, noun: str, holes: str, notes: list[str]
) -> Places:
    fate = {"break": "end{} a sequence", "skip": "skipped", "fill": "filled in"}[holes]

    def note(count: int, what: str) -> None:
        if count:
            notes.append(f"{counted(count, what)} {fate.format('s' if count == 1 else '')}")

    if grid is not None:
        note(_missing_steps(places), f"missing {noun}")
    if not (is_known := places.readings.is_known).all():
        note(len(is_known) - int(is_known.sum()), "unknown value")
        places = places.take(is_known)
    if holes == "fill":
        return _filled(places, grid, noun)
    return _in_turn(places.readings) if holes == "skip" else places


def _missing_steps(places: Places) -> int:
    """All the steps from each group's first to its last, less those that are there."""
    firsts = np.append(0, np.flatnonzero(~places.readings.same_group) + 1)
    lasts = np.append(firsts[1:], len(places.ticks)) - 1
    return int((places.ticks[lasts] - places.ticks[firsts] + 1).sum()) - len(places.ticks)


def _filled(places: Places, grid: Grid | None, noun: str) -> Places:
    """Numbers along a straight line, symbols by repeating the last."""
    readings, ticks = places
    spans = np.append(np.where(readings.same_group, np.diff(ticks), 1), 1)
    added, times = int(spans.sum()) - len(spans), readings.times
    if added > min(_MOST_FILLED_RATIO * len(spans) + _ALWAYS_FILLABLE, limits.SYMBOLS - len(spans)):
        where = ""
        if times is not None and times.clock is not None:
            ends = times.clock[spans.argmax() :][:2].view("datetime64[us]").astype("datetime64[D]")
            where = f" The longest hole runs from {ends[0]} to {ends[1]}."
        raise InputError(
            f"Filling would invent {counted(added, noun)} for {len(spans):,} real ones.{where} "
            "Mend that date, or use ",
            Mention("holes", "break"),
            ".",
        )
    before = np.repeat(np.arange(len(spans)), spans)
    after = np.minimum(before + 1, len(spans) - 1)
    onward = np.arange(len(before)) - np.repeat(spans.cumsum() - spans, spans)
    filled = readings.take(before)
    if readings.symbols is None:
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
            raise InputError(
                Mention("split", options.split),
                " needs dates: name their column with ",
                Mention("time"),
                ".",
            )
        periods = _period_starts(clock, options.split)
        continues &= periods[1:] == periods[:-1]
    elif options.split_length:
        firsts = np.flatnonzero(np.append(True, ~same_group))
        onward = ticks - np.repeat(ticks[firsts], np.diff(firsts, append=len(ticks)))
        continues &= onward[1:] % options.split_length != 0
    starts = np.flatnonzero(np.append(True, ~continues))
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
    firsts = np.flatnonzero(np.append(True, ~whole.readings.same_group))
    lasts = np.append(firsts[1:], len(all_groups)) - 1
    bounds = np.zeros((int(all_groups[firsts].max()) + 1, 2), np.int64)
    bounds[all_groups[firsts]] = whole.ticks[np.column_stack((firsts, lasts))]
    ends = np.append(starts[1:], len(groups)) - 1
    return places.ticks[np.column_stack((starts, ends))] == bounds[groups[starts]]
