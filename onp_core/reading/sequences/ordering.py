"""The order in which rows are taken: by group, then by time."""

from __future__ import annotations

import numpy as np

from onp_core.model.database import Array
from onp_core.reading.cells.time_values import Times
from onp_core.reading.sequences.readings import Readings


def in_order(readings: Readings, notes: list[str]) -> Readings:
    rows = _order_of(readings, notes)
    return readings if rows is None else readings.take(rows)


def _order_of(readings: Readings, notes: list[str]) -> Array | None:
    """None if the rows are in order already."""
    times, groups, names = readings.times, readings.groups, readings.group_names
    rows = None if times is None else _by_time(times, groups, notes)
    if groups is None:
        return rows
    ranks = groups if rows is None else groups[rows]
    if times is not None and names is not None:
        # Groups go by their first time, so that the file's order does not matter.
        starts = np.full(len(names), np.iinfo(np.int64).max)
        np.minimum.at(starts, groups, times.instants)
        ties = names.rank("ordinal") if readings.ties_go_by_name else range(len(names))
        ranks = np.lexsort((np.asarray(ties), starts)).argsort()[ranks]
    if not (ranks[1:] < ranks[:-1]).any():
        return rows
    by_group = ranks.argsort(kind="stable")
    return by_group if rows is None else rows[by_group]


def _by_time(times: Times, groups: Array | None, notes: list[str]) -> Array | None:
    if times.nanos is None and not (times.instants[1:] < times.instants[:-1]).any():
        return None
    gaps = times.gaps()
    falls = gaps < 0
    if not falls.any():
        return None
    if (gaps <= 0).all():
        ties = "" if falls.all() else "; tied times keep the file's order"
        notes.append(f"The newest row came first, so the rows were turned round{ties}")
    elif groups is None or (falls & (groups[1:] == groups[:-1])).any():
        notes.append("Rows were put in order of time")
    return times.order()
