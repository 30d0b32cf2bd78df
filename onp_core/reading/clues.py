"""Signs in the data that the options may not be what was meant. They only lead to notes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note, by_columns
from onp_core.base.words import counted, joined_names, listed, number
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import alone
from onp_core.model.sequences import Sequences
from onp_core.reading.cells.markers import likely_markers
from onp_core.reading.cells.time_values import Times, steps_in_file
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.readings import Readings
from onp_core.reading.sequences.totals import is_running_total
from onp_core.reading.tables.group_column import series_keys
from onp_core.reading.tables.joining import joined_groups
from onp_core.reading.tables.list_columns import has_lists
from onp_core.reading.tables.strays import data_rows
from onp_core.reading.tables.table import ROW, Table
from onp_core.reading.tables.time_columns import possible_times, time_columns
from onp_core.reading.tables.value_column import series_beside

_SAMPLE_ROWS, _SAMPLE_VALUES = 2_000, 100_000
_MOST_DATE_COLUMNS = 3


def markers_in(values: Array) -> Iterator[str]:
    for value, count in likely_markers(values).items():
        yield Note(
            f"{number(value)} occurs {counted(count, 'time')}, far from the other values, and "
            "was read as a number. It may mean unknown",
            "missing",
        )


def in_lanes(steps: Sequences, options: ReadOptions) -> list[str]:
    notes: dict[str, list[str]] = {lane.name: [] for lane in steps.lanes}
    for lane in (each for each in steps.lanes if each.symbols is None):
        notes[lane.name] += [*markers_in(lane.values), *running_total(alone(steps, lane), options)]
    return by_columns(notes)


def with_further_series(data: Sequences, table: Table | None, options: ReadOptions) -> Sequences:
    """With a note, if the table has series that could be read beside the one that was."""
    if table is None or data.values is None or len(indexes := series_beside(table, options)) < 2:
        return data
    text = (
        f"{len(indexes):,} columns hold series: {listed([table.names[at] for at in indexes], 4)}. "
        "They can be read together, to find where one did not answer another"
    )
    return replace(data, notes=(*data.notes, Note(text, "values")))


def offers_more(note: str) -> bool:
    """Whether it is that note."""
    return getattr(note, "settings", ()) == ("values",)


def together(table: Table, options: ReadOptions) -> ReadOptions:
    """The options that read those series together."""
    names = tuple(table.names[at] for at in series_beside(table, options))
    attributes = tuple(each for each in options.attributes if each not in names)
    return (
        replace(options, value=None, values=names, split=None, attributes=attributes)
        if names
        else options
    )


def unused_dates(table: Table, options: ReadOptions, control: Control) -> Iterator[str]:
    """Without a time the file's order stands, which may be backwards or no order at all."""
    if options.time or options.milestones or not (options.value or options.group):
        return
    likeliest = time_columns(table)
    dates = [[at] for at, kind in enumerate(table.kinds) if kind == "date" and at not in likeliest]
    mined, keys = table.value_indexes(options), table.group_indexes(options)
    for indexes in filter(None, [likeliest, *dates][:_MOST_DATE_COLUMNS]):
        if indexes == mined:
            continue
        frame = data_rows(table.fetch([*indexes, *keys], control), [])
        if has_lists(frame):
            return
        columns = [table.column(at, frame[str(at)], frame[ROW]) for at in (*indexes, *keys)]
        groups = joined_groups(columns[len(indexes) :])[0] if keys else None
        readings = possible_times(columns[: len(indexes)], options)
        steps = [steps_in_file(times.instants, groups).sizes for times in readings]
        if not (steps := [sizes[sizes != 0] for sizes in steps if sizes.any()]):
            continue
        falls, name = min(int((sizes < 0).sum()) for sizes in steps), table.names[indexes[0]]
        if not falls:
            return
        if max(np.mean(sizes < 0) for sizes in steps) >= 0.8:
            fault, outcome = "runs backwards", "the newest row comes first"
        else:
            fault, outcome = f"goes back {counted(falls, 'time')}", "rows stay out of order"
        yield Note(
            f"{quote_for_message(name)} {fault}, but it is not named as the time, so {outcome}",
            "time",
        )
        return


def mixed_series(
    table: Table, options: ReadOptions, readings: Readings, data: Sequences, control: Control
) -> Iterator[str]:
    """Two registers of a meter, or two shops, whose values at one time were taken as one series."""
    has_merged = len(readings.values) > 1.1 * data.size or not data.is_regular
    has_values = bool(options.value or options.values) and not options.counts_rows
    if readings.symbols is not None or not has_values or not has_merged:
        return
    used, groups = table.used_by(options), table.group_indexes(options)
    others = [at for at in range(table.width) if at not in used]
    if readings.times is None or not others or not _has_repeats(readings, readings.times):
        return
    keys = series_keys(table, others, table.indexes(options.time), groups, control)
    if names := [table.names[at] for at in keys]:
        both = joined_names([*(table.names[at] for at in groups), *names])
        yield Note(
            f"Rows of one time differ in {listed(names)}, so several series are mixed into one. "
            f"Group by {both}, or keep the rows of one",
            "group",
            "where",
        )


def _has_repeats(readings: Readings, times: Times) -> bool:
    moments = pl.DataFrame({"time": times.instants, "group": readings.groups})
    return moments.n_unique() <= 0.9 * len(moments)


def running_total(data: Sequences, options: ReadOptions) -> Iterator[str]:
    if data.values is None or options.differences or options.counts_rows:
        return
    values = data.values[:_SAMPLE_VALUES]
    groups = np.repeat(data.grouping.codes, np.diff(data.offsets.clip(max=len(values))))
    if is_running_total(values, np.diff(groups) == 0):
        yield Note(
            "The values look like a meter's running total. To mine what was added at each step, "
            "take their differences",
            "differences",
        )


def class_labels(data: Sequences) -> Iterator[str]:
    """For rows with no header, whose first cell may say what sort of row it is."""
    offsets = data.offsets[: _SAMPLE_ROWS + 1]
    lengths = np.diff(offsets)
    if len(lengths) < 3 or lengths.min() < 4:
        return
    values = data.codes if isinstance(data, SequenceDatabase) else data.values
    assert values is not None
    firsts = values[offsets[:-1]]
    labels = np.unique(firsts)
    rest = values[offsets[:-1, None] + np.arange(1, min(lengths.min(), 50))]
    if len(labels) == len(firsts):
        return
    is_apart = 1 < len(labels) <= len(firsts) / 2 and not np.isin(rest, labels).any()
    if isinstance(data, SequenceDatabase):
        is_label = is_apart and lengths.min() == lengths.max()
    else:
        is_label = (labels % 1 == 0).all() and (is_apart or np.mean(rest % 1 != 0) > 0.5)
        is_label = is_label and len(labels) <= max(2, len(firsts) / 2)
    if is_label:
        yield Note(
            "The first column looks like a class label, but it was read as each sequence's first "
            f"value. Without it, the columns are 2:{data.lengths.max()}",
            "columns",
        )
