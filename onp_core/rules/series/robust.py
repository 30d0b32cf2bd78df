"""Medians and their like, for rows that stand in groups. Rows of a group stand together."""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.results.texts import spans

_STRETCHES_AT_ONCE = 4_000
_FEW_VALUES = 30_000


def quantiles_by(labels: Array, values: Array, share: float, size: int) -> Array:
    """For each label below `size`, that quantile of its values; NaN if it has none."""
    quantiles = np.full(size, np.nan)
    if len(values) < _FEW_VALUES:  # polars takes longer to start than this takes
        order = values.argsort()
        rising = values[
            order[labels[order].astype(np.min_scalar_type(size)).argsort(kind="stable")]
        ]
        counts = np.bincount(labels, minlength=size)
        ranks = (counts.cumsum() - counts + share * (counts - 1))[counts > 0]
        low, high = rising[np.floor(ranks).astype(int)], rising[np.ceil(ranks).astype(int)]
        quantiles[counts > 0] = low + ranks % 1 * (high - low)
        return quantiles
    frame = pl.DataFrame({"label": labels, "value": values})
    found = frame.group_by("label").agg(pl.col("value").quantile(share, "linear"))
    quantiles[found["label"].to_numpy()] = found["value"].to_numpy()
    return quantiles


def row_medians(table: Array) -> Array:
    """Of the known values along the last axis; NaN if there are none."""
    rising = np.sort(table, axis=-1)
    known = np.count_nonzero(~np.isnan(table), axis=-1, keepdims=True)
    low, high = (np.take_along_axis(rising, at, -1) for at in ((known - 1) // 2, known // 2))
    return np.asarray((low + high)[..., 0] / 2)


def _running(values: Array, width: int, share: float) -> Array:
    """That quantile of each stretch. Sorting them is three times as quick as polars' own."""
    stretches = sliding_window_view(values, width)
    rank, part = int(share * (width - 1)), share * (width - 1) % 1
    found = np.empty(len(stretches))
    for span in spans(len(found), _STRETCHES_AT_ONCE):
        rising = np.sort(stretches[span], axis=1)
        low, high = rising[:, rank], rising[:, rank + (part > 0)]
        found[span] = low + part * (high - low)
    return found


class Grouped:
    def __init__(self, groups: Array) -> None:
        is_new = np.append(True, groups[1:] != groups[:-1])[: len(groups)]
        self.starts = np.flatnonzero(is_new)
        self.index = is_new.cumsum() - 1
        """Each row's group, counting from 0."""

    @cached_property
    def sizes(self) -> Array:
        return np.diff(self.starts, append=len(self.index))

    def count(self, flags: Array) -> Array:
        return np.bincount(self.index[flags], minlength=len(self.starts))

    def quantile(self, values: Array, share: float, among: Array | slice = slice(None)) -> Array:
        """For each row, that of its group."""
        return quantiles_by(self.index[among], values[among], share, len(self.starts))[self.index]

    def near(
        self, values: Array, reach: int, share: float = 0.5, among: Array | None = None
    ) -> Array:
        """For each row, that quantile of the rows `among` its group that are so near to it.

        At the ends of a group the stretch keeps its length. A running median follows growth and
        seasons, and it steps where the level does.
        """
        among = np.ones(len(values), bool) if among is None else among
        counts = self.count(among)
        if counts.max(initial=0) <= 2 * reach:
            return self.quantile(values, share, among)
        ends = counts.cumsum()
        first, last = (ends - counts + reach)[self.index], (ends - 1 - reach)[self.index]
        middles = (among.cumsum() - among).clip(first, last)
        running = _running(values[among], 2 * reach + 1, share)
        found = running[(middles - reach).clip(0, len(running) - 1)]
        if (first <= last).all():
            return found
        return np.where(first <= last, found, self.quantile(values, share, among))
