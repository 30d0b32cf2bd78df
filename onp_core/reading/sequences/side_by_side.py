"""Several columns, each reshaped as if it were alone, and then laid on the steps of them all."""

from dataclasses import replace

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError, in_the_column
from onp_core.base.notes import by_columns
from onp_core.base.words import counted, listed
from onp_core.model.database import Array
from onp_core.model.sequences import Lane
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.holes import with_holes_treated
from onp_core.reading.sequences.periods import by_period
from onp_core.reading.sequences.readings import Places, Readings
from onp_core.reading.sequences.sampling import Grid
from onp_core.reading.sequences.steps import in_steps
from onp_core.reading.sequences.totals import differences

_MOST_NAMED = 6


def lane_readings(rows: Readings, lane: Lane) -> Readings:
    values = lane.values[np.nan_to_num(rows.values).astype(np.int64)]
    values[~rows.is_known] = np.nan if lane.symbols is None else -1
    symbols = None if lane.symbols is None else list(lane.symbols)
    return replace(rows, values=values, symbols=symbols, attributes=(), lanes=())


def _reshaped(
    own: Readings, grid: Grid | None, noun: str, options: ReadOptions, notes: list[str]
) -> Places:
    """Its known values. Text has no sum and no differences, so it gives its last value."""
    has_numbers, every = own.symbols is None, options.period
    if not own.is_known.any() and not options.counts_rows:
        return Places.in_turn(own).take(own.is_known)
    if every is not None:
        every = every if has_numbers or options.counts_rows else every._replace(summary="last")
        places = by_period(own, every, options.differences and has_numbers, notes)[0]
    else:
        places = in_steps(own, grid, noun, False, notes)
        places = differences(places, notes) if options.differences and has_numbers else places
    if options.holes == "fill":
        return with_holes_treated(places, grid, noun, "fill", notes)
    is_known = places.readings.is_known
    return places if is_known.all() else places.take(is_known)


class _Steps:
    """Finds each of a column's values among the steps, by its group and its tick."""

    def __init__(self, steps: Places) -> None:
        self._ticks = np.unique(steps.ticks)
        groups = steps.readings.groups
        self._ranks = np.zeros(1 if groups is None else groups.max() + 1, np.int64)
        if groups is not None:
            self._ranks[groups] = np.append(0, (~steps.readings.same_group).cumsum())
        self._keys = self._keys_of(steps)

    def _keys_of(self, places: Places) -> Array:
        groups = places.readings.groups
        ranks = 0 if groups is None else self._ranks[groups]
        return np.asarray(ranks * len(self._ticks) + self._ticks.searchsorted(places.ticks))

    def laid_out(self, lane: Lane, own: Places) -> Lane:
        is_text = own.readings.symbols is not None or not len(own.ticks)
        values = (
            np.full(len(self._keys), -1, np.int32) if is_text else np.full(len(self._keys), np.nan)
        )
        found = own.readings.values
        symbols = None
        if is_text:
            used, found = np.unique(found.astype(np.int64), return_inverse=True)
            symbols = tuple((own.readings.symbols or [])[code] for code in used)
        values[self._keys.searchsorted(self._keys_of(own))] = found
        return replace(lane, values=values, symbols=symbols)


def _blanks_note(lanes: tuple[Lane, ...]) -> list[str]:
    counts = {lane.name: np.count_nonzero(~lane.is_known) for lane in lanes}
    blank = sorted(filter(counts.__getitem__, counts), key=lambda name: -counts[name])
    parts = [f"{counts[name]:,} in {listed([name])}" for name in blank[:_MOST_NAMED]]
    if rest := blank[_MOST_NAMED:]:
        parts.append(f"fewer in {counted(len(rest), 'more column')}")
    return [f"Blanks, which cut no other column: {', '.join(parts)}"] if parts else []


def side_by_side(
    rows: Readings,
    steps: Places,
    grid: Grid | None,
    noun: str,
    options: ReadOptions,
    notes: list[str],
    control: Control,
) -> tuple[Places, tuple[Lane, ...]]:
    """The steps at which some column is known, and the columns there. `rows` are in order."""
    is_filled = options.holes == "fill"
    if is_filled:
        steps = with_holes_treated(steps, grid, noun, "fill", notes)
    finder, lanes = _Steps(steps), []
    own_notes: dict[str, list[str]] = {lane.name: [] for lane in rows.lanes}
    for lane in rows.lanes:
        control.check()
        try:
            own = _reshaped(lane_readings(rows, lane), grid, noun, options, own_notes[lane.name])
        except InputError as error:
            raise in_the_column(lane.name, error) from None
        lanes.append(finder.laid_out(lane, own))
    notes += [note for note in by_columns(own_notes) if note not in notes]
    is_known = np.any([lane.is_known for lane in lanes], axis=0)
    if not is_known.any():
        raise InputError("There is no value to read: every one is blank or unknown.")
    steps = steps._replace(readings=replace(steps.readings, values=np.where(is_known, 0, np.nan)))
    holes = "break" if is_filled else options.holes
    steps = with_holes_treated(steps, grid, noun, holes, [] if is_filled else notes, "blank row")
    kept = tuple(replace(lane, values=lane.values[is_known]) for lane in lanes)
    notes += _blanks_note(kept)
    if steps.readings.times is None or not steps.readings.times.has_unit:
        notes.append("There is no clock, so in a gap each step counts as one second")
    return steps, kept
