"""From a column's many values to the few levels of an attribute."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from onp_core.base import limits
from onp_core.base.late import pl
from onp_core.base.words import number
from onp_core.model.attributes import MOST_LEVELS, OTHER, UNKNOWN_LEVEL
from onp_core.model.database import Array, alphabet_order
from onp_core.model.ranges import range_in
from onp_core.model.sequences import are_whole

FEW_WHOLE_NUMBERS = 12
_RANGES = 5
_LEAST_SHARE = 0.05
_LEEWAY = 0.3
"""By how much of its size a range may be fuller or emptier, to get a rounder edge."""


class Levels(NamedTuple):
    names: tuple[str, ...]
    codes: Array
    distinct: int
    covers: Mapping[str, tuple[int, ...]] = {}


def number_levels(values: Array) -> Levels:
    """`values` has NaN for unknown. A value equal to an edge goes in the range above it."""
    is_known = ~np.isnan(values)
    different, counts = np.unique(values[is_known], return_counts=True)
    if len(different) <= (FEW_WHOLE_NUMBERS if are_whole(different) else _RANGES):
        edges, names = different[1:].tolist(), [number(each) for each in different]
    else:
        edges = _round_edges(different, counts)
        names = _range_names(different, edges)
    if len(set(names)) < len(names):  # they differ only beyond the digits that are shown
        names = [f"{name} ({at})" for at, name in enumerate(names, 1)]
    codes = np.zeros(len(values), np.int8)
    for edge in edges:
        codes += values >= edge
    codes[~is_known] = UNKNOWN_LEVEL
    return Levels(tuple(names), codes, len(different))


def levels_telling(values: Array, wanted: Sequence[str]) -> Levels:
    """Cut just where these ranges begin and end, and named by the values that each holds."""
    different = np.unique(values[~np.isnan(values)])
    spans = {
        text: (different.searchsorted(found.low), different.searchsorted(found.high, "right"))
        for text in wanted
        if (found := range_in(text, are_whole(different)))
    }
    edges = np.unique([0, *np.ravel(list(spans.values())), len(different)]).astype(int)
    limits.refuse_above(MOST_LEVELS, len(edges) - 1, "ranges of one column", "Name fewer.")
    join = " to " if different.min(initial=0) < 0 else "–"
    names = (
        join.join(dict.fromkeys(map(number, different[[first, end - 1]])))
        for first, end in pairwise(edges)
    )
    codes = different[edges[1:-1]].searchsorted(values, "right").astype(np.int8)
    codes[np.isnan(values)] = UNKNOWN_LEVEL
    covers = {text: tuple(range(*edges.searchsorted(span))) for text, span in spans.items()}
    return Levels(tuple(names), codes, len(different), covers)


def _round_edges(different: Array, counts: Array) -> list[float]:
    """From low to high, each range takes about an equal share of what is left."""
    total = int(counts.sum())
    below = counts.cumsum()[:-1]  # how many lie below an edge just after each value
    least = _LEAST_SHARE * total
    edges: list[float] = []
    done = 0
    for most_ranges in range(_RANGES, 1, -1):
        first = int(below.searchsorted(done + least))
        last = int(below.searchsorted(total - least, "right")) - 1
        ranges = min(most_ranges, round((total - done) / (2 * least)))
        if first > last or ranges < 2:
            break
        size = (total - done) / ranges
        misses = np.abs(below[first : last + 1] - (done + size))
        best = first + int(misses.argmin())
        near = first + np.flatnonzero(misses <= max(_LEEWAY * size, misses.min()))
        edges.append(_roundest(different[near[0]], different[near[-1] + 1], different[best + 1]))
        done = int(below[different.searchsorted(edges[-1]) - 1])
    if edges:
        return edges
    # Nearly all are one value, as with rainfall, so that value is told from the rest.
    best = int(np.abs(below - total / 2).argmin())
    return [_roundest(different[best], different[best + 1], different[best + 1])]


def _roundest(low: float, high: float, ideal: float) -> float:
    """The number above `low` and up to `high` with the fewest digits; of those, near `ideal`."""
    top = math.ceil(math.log10(max(abs(low), abs(high))))
    for power in range(top, max(top - 15, -300), -1):
        for step in (10.0**power, 10.0**power / 2):
            nearest = round(ideal / step)
            around = [float(f"{(nearest + turn) * step:.15g}") for turn in (-1, 0, 1)]
            if fitting := [each for each in around if low < each <= high]:
                return min(fitting, key=lambda each: abs(each - ideal))
    return float(high)


def _range_names(different: Array, edges: list[float]) -> list[str]:
    """Like "< 30", "30–39", "≥ 40". A range that holds only one value is called by that."""
    is_whole = are_whole(different) and are_whole(np.array(edges))
    join = " to " if edges[0] < 0 else "–"
    names = [
        f"< {number(edges[0])}",
        *(
            number(low) + join + number(high - 1 if is_whole else high)
            for low, high in pairwise(edges)
        ),
        f"≥ {number(edges[-1])}",
    ]
    spans = pairwise([0, *different.searchsorted(edges), len(different)])
    return [
        number(different[first]) if end == first + 1 else name
        for name, (first, end) in zip(names, spans, strict=True)
    ]


def text_levels(codes: Array, names: pl.Series, wanted: Sequence[str] = ()) -> Levels:
    """`codes` index `names`, with -1 for unknown. Of too many, the rarer unwanted are pooled."""
    counts = np.bincount(codes[codes >= 0], minlength=len(names))
    used = pl.DataFrame({"name": names, "count": counts}).with_row_index().filter(counts > 0)
    distinct = len(used)
    if distinct > MOST_LEVELS:
        used = used.filter(pl.col("name").str.to_lowercase() != OTHER)
        order = [pl.col("name").is_in(list(wanted)), pl.col("count"), pl.col("name")]
        used = used.top_k(MOST_LEVELS - 1, by=order, reverse=[False, False, True])
    kept = sorted(
        zip(used["name"], used["index"], strict=True), key=lambda pair: alphabet_order(pair[0])
    )
    level_of = np.full(len(names) + 1, len(kept), np.int8)
    level_of[[index for _, index in kept]] = np.arange(len(kept))
    level_of[-1] = UNKNOWN_LEVEL
    shown = [name for name, _ in kept]
    if distinct > len(kept):
        shown.append(OTHER)
    present = set(names.filter(names.is_in(list(wanted)) & pl.Series(counts > 0)))
    covers = {value: () for value in wanted if value not in {*present, *shown}}
    return Levels(tuple(shown), level_of[codes], distinct, covers)
