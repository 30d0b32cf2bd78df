"""Help with choosing the gap: a suggestion, and pattern counts over gap and minsup."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from onp_core.analysis.sentence import stretch
from onp_core.control import UNWATCHED, Control
from onp_core.database import Array, SequenceDatabase
from onp_core.mining.counting import SupportCounter
from onp_core.mining.request import Request
from onp_core.mining.threshold import patterns_up_to
from onp_core.pattern import Gap

MOST_COUNTED = 20_000
_WIDTHS = (0, 1, 2, 3, 4, 6, 8, 12, 24)
_MINSUP_STEPS = 8
_FURTHEST = 25
_SAMPLE = 500_000
_MOST_SYMBOLS = 24
_FADED = 0.25


class Suggestion(NamedTuple):
    gap: Gap
    reason: str


class GridCount(NamedTuple):
    gap: Gap
    minsup: int
    patterns: int | None
    """Of length two and more; None for more than MOST_COUNTED."""


def _link_strengths(database: SequenceDatabase) -> Array:
    """How much a symbol says about the one 1, 2, 3... positions later.

    Each figure is the mutual information beyond chance, or 0 if that is within noise.
    """
    ranks = np.minimum((-database.counts).argsort(kind="stable").argsort(), _MOST_SYMBOLS)
    codes = ranks[database.codes[:_SAMPLE]]
    sequences = database.sequence_at(np.arange(len(codes)))
    size = _MOST_SYMBOLS + 1
    links = []
    for distance in range(1, min(_FURTHEST, max(database.longest // 2, 1)) + 1):
        pairs = (codes[:-distance] * size + codes[distance:])[
            sequences[:-distance] == sequences[distance:]
        ]
        seen = np.bincount(pairs, minlength=size * size).reshape(size, size)
        rows = seen.sum(axis=1)
        columns = seen.sum(axis=0)
        total = max(len(pairs), 1)
        ratios = seen[seen > 0] * total / np.outer(rows, columns)[seen > 0]
        # Twice this sum is chi-squared with so many degrees of freedom if there is no link.
        freedom = (np.count_nonzero(rows) - 1) * (np.count_nonzero(columns) - 1)
        excess = 2 * (seen[seen > 0] * np.log(ratios)).sum() - freedom
        links.append(excess / total if excess > 5 * np.sqrt(2 * freedom) + 5 else 0.0)
    return np.array(links)


def suggest_gap(db: SequenceDatabase) -> Suggestion:
    """As far as a symbol still says something about a later one."""
    links = _link_strengths(db)
    if not links.any():
        return Suggestion(
            Gap(0, 2),
            "No symbol measurably says anything about later "
            "ones, so a narrow gap is the safe start.",
        )
    peak = int(links.argmax())
    is_faded = np.append(links < _FADED * links[peak], True)
    low = int(np.flatnonzero(np.append(True, is_faded[:peak]))[-1])
    high = max(peak + int(is_faded[peak:].argmax()) - 1, 1)
    distances = stretch(db, low + 1, high + 1)
    if is_faded[peak:-1].any():
        why = (
            f"A symbol says most about what comes {distances} later; "
            "further off, the link is under a quarter as strong."
        )
    else:
        why = (
            f"A symbol still says much about what comes {distances} "
            "later, the furthest that was looked at."
        )
    return Suggestion(Gap(low, high), why)


def grid_axes(database: SequenceDatabase, exact: bool) -> tuple[list[Gap], list[int]]:
    """Gaps from 0 up to each width or, if `exact`, of just that width; minsups from high to low."""
    widths = [width for width in _WIDTHS if width <= max(database.longest - 2, 0)]
    if exact:
        gaps = [Gap(width, width) for width in widths]
    else:
        gaps = [Gap(0, width) for width in [*widths, None]]
    most = max(int(database.counts.max()), 2)
    steps = np.geomspace(most * 0.7, max(most / 60, 1), _MINSUP_STEPS)
    return gaps, sorted({max(int(float(f"{step:.2g}")), 1) for step in steps}, reverse=True)


def count_grid(
    database: SequenceDatabase, request: Request, exact: bool, control: Control = UNWATCHED
) -> Iterator[GridCount]:
    """The number of patterns for each gap and minsup, highest minsup first.

    Lowering minsup only adds patterns. So once a gap gives too many to count, it is not mined
    again at the lower minsups.
    """
    gaps, minsups = grid_axes(database, exact)
    overflowing = set()
    for done, (minsup, gap) in enumerate((minsup, gap) for minsup in minsups for gap in gaps):
        control.report("Counting patterns for each setting", done, len(gaps) * len(minsups))
        trial = replace(request, gap=gap)
        count = None
        if gap not in overflowing:
            count = patterns_up_to(
                MOST_COUNTED, SupportCounter(database, trial.rules), trial, minsup, control
            )
        if count is None:
            overflowing.add(gap)
        yield GridCount(gap, minsup, count)
