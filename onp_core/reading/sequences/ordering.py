"""The order in which rows are taken: by group, then by time."""

from __future__ import annotations

import numpy as np

from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.cells.time_values import Times


def order_of(
    times: Times | None, groups: Array | None, names: pl.Series | None, notes: list[str]
) -> Array | None:
    """None if the rows are in order already."""
    rows = None if times is None else _by_time(times, groups, notes)
    if groups is None:
        return rows
    ranks = groups if rows is None else groups[rows]
    if times is not None and names is not None:
        # Groups go by their first time, so that the file's order does not matter.
        starts = np.full(len(names), np.iinfo(np.int64).max)
        np.minimum.at(starts, groups, times.instants)
        ranks = np.lexsort((names.rank("ordinal").to_numpy(), starts)).argsort()[ranks]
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
