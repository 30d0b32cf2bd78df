"""One outage shows in many columns, and is one finding."""

from collections.abc import Sequence

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array


def _covered_before(spans: Array, size: int) -> Array:
    """For each step, how many of those before it lie in a span."""
    depth = np.bincount(spans[:, 0], minlength=size + 1) - np.bincount(
        spans[:, 1] + 1, minlength=size + 1
    )
    return np.append(0, np.cumsum(depth.cumsum() > 0)).astype(np.int32)


def grouped_by_time(
    misses: Sequence[Array], size: int, explaining: Sequence[Array] | None = None
) -> list[list[int]]:
    """Indexes of `misses`. Each joins the first before it that explains most of its own.

    All are rows of first and last step. `explaining` may give wider ones, such as whole days.
    """
    groups: list[list[int]] = []
    covered: list[Array] = []
    for at, (firsts, lasts) in enumerate(each.T for each in misses):
        for group, before in zip(groups, covered, strict=True):
            is_explained = 2 * (before[lasts + 1] - before[firsts]) >= lasts + 1 - firsts
            if is_explained.mean() > thresholds.MOSTLY_EXPLAINED:
                group.append(at)
                break
        else:
            if len(groups) < thresholds.MOST_GROUPS:
                groups.append([at])
                covered.append(_covered_before((explaining or misses)[at], size))
    return groups
