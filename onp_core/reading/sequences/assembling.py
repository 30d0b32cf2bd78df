"""From values in file order to sequences: order, repeats, holes and splitting."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from onp_core import limits
from onp_core.control import Control
from onp_core.database import Array, SequenceDatabase, Sequences
from onp_core.errors import InputError, Mention
from onp_core.late import pl
from onp_core.notes import Note
from onp_core.reading.cells.times import DAY, SECOND, Times
from onp_core.reading.options import PERIODS, ReadOptions
from onp_core.reading.sequences.sampling import Grid, find_grid, step_noun
from onp_core.words import counted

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
    may_be_regular: bool = True
    quantity: str = ""

    def take(self, rows: Array) -> Readings:
        return replace(
            self,
            values=self.values[rows],
            groups=None if self.groups is None else self.groups[rows],
            times=None if self.times is None else self.times.take(rows),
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


def assemble(
    readings: Readings, options: ReadOptions, notes: list[str], control: Control
) -> Sequences:
    limits.refuse_above(limits.SYMBOLS, len(readings.values), "values")
    if not readings.is_known.any():
        raise InputError("There is no value to read: every one is blank or unknown.")
    control.report("Putting the values in order")
    readings = _ordered(readings, notes)
    grid = _regular_grid(readings, options, notes)
    has_clock = readings.times is not None and readings.times.clock is not None
    noun = "value" if grid is None else step_noun(grid, has_clock)
    ticks = np.arange(len(readings.values)) if grid is None else grid.ticks
    if grid is not None:
        readings, ticks = _merge_repeats(readings, ticks, noun, notes)
    control.report("Cutting the data into sequences")
    fate = {"break": "end{} a sequence", "skip": "skipped", "fill": "filled in"}[options.holes]

    def note(count: int, what: str) -> None:
        if count:
            notes.append(f"{counted(count, what)} {fate.format('s' if count == 1 else '')}")

    note(int((np.diff(ticks) - 1).sum(where=readings.same_group)), f"missing {noun}")
    if not (is_known := readings.is_known).all():
        note(len(is_known) - int(is_known.sum()), "unknown value")
        readings, ticks = readings.take(is_known), ticks[is_known]
    if options.holes == "fill":
        readings, ticks = _filled(readings, ticks, noun)
    elif options.holes == "skip":
        ticks = np.arange(len(ticks))
    step = grid.step / SECOND if grid and has_clock else None
    return _cut_up(readings, ticks, options, step)


def _ordered(readings: Readings, notes: list[str]) -> Readings:
    """By group, then time. Groups go by their first time, so the file's order does not matter."""
    groups, times = readings.groups, readings.times
    if times is not None and (times.instants[1:] < times.instants[:-1]).any():
        steps = np.diff(times.instants)
        if (steps <= 0).all():
            ties = "; tied times keep the file's order" if (steps == 0).any() else ""
            notes.append(f"The newest row came first, so the rows were turned round{ties}")
        elif groups is None or ((steps < 0) & readings.same_group).any():
            notes.append("Rows were put in order of time")
        readings = readings.take(times.instants.argsort(kind="stable"))
    if readings.groups is None:
        return readings
    ranks = readings.groups
    if readings.times is not None and readings.group_names is not None:
        starts = np.full(len(readings.group_names), np.iinfo(np.int64).max)
        np.minimum.at(starts, ranks, readings.times.instants)
        ranks = np.lexsort((readings.group_names.rank("ordinal").to_numpy(), starts)).argsort()[
            ranks
        ]
    return (
        readings.take(ranks.argsort(kind="stable")) if (ranks[1:] < ranks[:-1]).any() else readings
    )


def _regular_grid(readings: Readings, options: ReadOptions, notes: list[str]) -> Grid | None:
    if readings.times is None or not readings.may_be_regular or options.sampling == "events":
        return None
    same_group = readings.same_group
    grid = find_grid(readings.times, same_group)
    if options.sampling == "regular":
        return grid or Grid(np.zeros(len(readings.values), np.int64), SECOND, 1, 1)
    if grid is not None and grid.fit >= 0.9:
        repeats = same_group & (grid.ticks[1:] == grid.ticks[:-1])
        if readings.symbols is None:
            is_regular = grid.evenness >= 0.5 and repeats.mean() <= 0.7
        else:  # names cannot be averaged, and a log of events can look even by chance
            clashes = repeats & (readings.values[1:] != readings.values[:-1])
            is_regular = grid.evenness >= 0.8 and not clashes.any()
        if is_regular:
            noun = step_noun(grid, readings.times.clock is not None)
            notes.append(Note(f"Taken for a regular series, one value each {noun}", "sampling"))
            return grid
    notes.append(Note("Taken for events, so every row stays", "sampling"))
    return None


def _merge_repeats(
    readings: Readings, ticks: Array, noun: str, notes: list[str]
) -> tuple[Readings, Array]:
    is_first = np.append(True, ~readings.same_group | (ticks[1:] != ticks[:-1]))
    repeats = np.flatnonzero(~is_first)
    if not len(repeats):
        return readings, ticks
    merged = readings.take(is_first)
    targets = repeats - np.arange(1, len(repeats) + 1)
    is_known = readings.is_known[repeats]
    targets, extras = targets[is_known], readings.values[repeats[is_known]]
    slots, firsts, which = np.unique(targets, return_index=True, return_inverse=True)
    had_value = merged.is_known[slots]
    base = np.where(had_value, merged.values[slots], extras[firsts])
    if readings.symbols is None:
        # Averaging differences keeps equal values exact, so none slips across a cut.
        base = base + np.bincount(which, extras - base[which]) / (np.bincount(which) + had_value)
    merged.values[slots] = base
    fate = "averaged" if readings.symbols is None else "dropped in favour of the first"
    notes.append(f"{counted(len(repeats), f'repeated {noun}')} {fate}")
    return merged, ticks[is_first]


def _filled(readings: Readings, ticks: Array, noun: str) -> tuple[Readings, Array]:
    """Numbers along a straight line, symbols by repeating the last."""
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
    if times is not None and filled.times is not None and filled.times.clock is not None:
        filled.times.clock[:] += (
            (times.instants[after] - times.instants[before]) // spans[before] * onward
        )
    return filled, ticks[before] + onward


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


def _cut_up(
    readings: Readings, ticks: Array, options: ReadOptions, step: float | None
) -> Sequences:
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
    layout = {
        "offsets": np.append(starts, len(ticks)),
        "times": None if clock is None else clock.view("datetime64[us]"),
        "names": unique_names(labels[0] + " " + labels[1] if labels[1:] else labels[0])
        if labels
        else None,
        "step": step,
        "quantity": readings.quantity,
    }
    if readings.symbols is None:
        return Sequences(values=readings.values, **layout)  # type: ignore[arg-type]
    occurs = np.bincount(readings.values, minlength=len(readings.symbols)) > 0
    symbols = [name for name, used in zip(readings.symbols, occurs, strict=True) if used]
    return SequenceDatabase.from_codes((occurs.cumsum() - 1)[readings.values], symbols, **layout)


def unique_names(names: pl.Series) -> pl.Series:
    """The second "x" becomes "x (2)"."""
    name = pl.col("name")
    turn = pl.int_range(1, pl.len() + 1).over(name)
    while names.n_unique() < len(names):
        numbered = pl.when(turn > 1).then(pl.format("{} ({})", name, turn)).otherwise(name)
        names = names.to_frame("name").select(numbered).to_series()
    return names
