"""One outage shows in many columns, and is one finding."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array


class Outages(NamedTuple):
    """What one rule missed. Spans are rows of a start and of the stop that lies just beyond."""

    column: str | None
    spans: Array
    around: Array
    """What they explain, which may be wider, as whole days are."""


def _overlaps(spans: Array, theirs: Array) -> Array:
    """How much of each span lies within theirs."""
    edges = np.sort(theirs, axis=None)
    depths = np.where(theirs.argsort(axis=None) % 2, -1, 1).cumsum()
    covered = np.append(0, np.cumsum(np.diff(edges) * (depths[:-1] > 0)))
    return np.asarray(np.diff(np.interp(spans, edges, covered))[:, 0])


def _explains(first: Outages, later: Outages) -> bool:
    """Whether most of the later ones lie, for the most part, within the first."""
    is_within = 2 * _overlaps(later.spans, first.around) >= np.diff(later.spans)[:, 0]
    if is_within.mean() <= thresholds.MOSTLY_EXPLAINED:
        return False
    if first.column == later.column or None in (first.column, later.column):
        return True
    shared = _overlaps(first.around, later.around)
    return bool(shared.sum() >= thresholds.SAME_OUTAGE * np.diff(first.around[shared > 0]).sum())


def in_steps(column: str | None, spans: Array, around: Array | None = None) -> Outages:
    """From rows of first and last step."""
    beyond = np.array([0, 1])
    return Outages(column, spans + beyond, (spans if around is None else around) + beyond)


def grouped_by_time(outages: Sequence[Outages]) -> list[list[int]]:
    """Indexes. Each joins the first before it that explains it."""
    groups: list[list[int]] = []
    for at, own in enumerate(outages):
        if group := next((each for each in groups if _explains(outages[each[0]], own)), None):
            group.append(at)
        elif len(groups) < thresholds.MOST_GROUPS:
            groups.append([at])
    return groups
