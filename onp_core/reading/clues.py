"""Signs in the data that the options may not be what was meant. They only lead to notes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from onp_core.base.errors import quote_for_message
from onp_core.base.notes import Note
from onp_core.base.words import counted, number
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequences import Sequences
from onp_core.reading.cells.markers import likely_markers
from onp_core.reading.cells.time_values import Times, steps_in_file
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.assembling import Readings
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.time_columns import first_times, time_columns

_SAMPLE_ROWS = 2_000
_MOST_DATE_COLUMNS = 3


def markers_in(readings: Readings) -> Iterator[str]:
    if readings.symbols is None:
        for value, count in likely_markers(readings.values).items():
            yield Note(
                f"{number(value)} occurs {counted(count, 'time')}, far from the other values, and "
                "was read as a number. It may mean unknown",
                "missing",
            )


def backward_dates(table: Table, options: ReadOptions) -> Iterator[str]:
    """Without a time, a file with the newest row first gives every pattern back to front."""
    if options.time or not (options.value or options.group):
        return
    groups = np.zeros(len(table.head), int)
    if options.group:
        groups = np.unique(table.cells(table.index(options.group)), return_inverse=True)[1]
    likeliest = time_columns(table)
    dates = [[at] for at, kind in enumerate(table.kinds) if kind == "date" and at not in likeliest]
    for indexes in filter(None, [likeliest, *dates][:_MOST_DATE_COLUMNS]):
        shares = [_share_back(times, groups) for times in first_times(table, indexes, options)]
        if shares and min(shares) <= 0.1 and indexes == likeliest:
            return
        if shares and max(shares) >= 0.8:
            name = quote_for_message(table.names[indexes[0]])
            yield Note(
                f"{name} runs backwards, but it is not named as the time, so the newest row "
                "comes first",
                "time",
            )
            return


def _share_back(times: Times, groups: Array) -> float:
    """Of the steps within groups. A half where there are none, which is no sign either way."""
    steps = steps_in_file(times.instants, groups).sizes
    return float(np.mean(steps[steps != 0] < 0)) if steps.any() else 0.5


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
