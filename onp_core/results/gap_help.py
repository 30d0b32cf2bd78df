"""Help with choosing the gap: a suggestion, and pattern counts over gap and minsup."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.base.words import percent
from onp_core.mining.counting import counter_for
from onp_core.mining.match_rules import MatchRules, gap_in_time
from onp_core.mining.request import Request
from onp_core.mining.threshold import patterns_up_to
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import (
    MICROSECOND,
    NO_TIME,
    ROUND_SPANS,
    AnyGap,
    ClockGap,
    Gap,
    round_span,
    span_words,
)
from onp_core.results.sentence import stretch

MOST_COUNTED = 20_000
_WIDTHS = (0, 1, 2, 3, 4, 6, 8, 12, 24)
_MINSUP_STEPS = 8
_FURTHEST = 25
_SAMPLE = 500_000
_MOST_SYMBOLS = 24
_FADED = 0.25


class Suggestion(NamedTuple):
    gap: AnyGap
    reason: str


class GridCount(NamedTuple):
    gap: AnyGap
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
    if db.lanes:
        return suggest_clock_gap(db)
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


def _waits(database: SequenceDatabase) -> Array:
    """The microseconds from each event to the next one that is later, in a sample."""
    MatchRules(ClockGap(NO_TIME, None)).check(database)
    places = np.arange(0, database.size - 1, database.size // _SAMPLE + 1)
    places = places[database.sequence_at(places) == database.sequence_at(places + 1)]
    waits = database.micros[places + 1] - database.micros[places]
    if not waits.any():
        raise InputError("No time passes within any sequence, so give the gap in positions.")
    return waits[waits > 0]


def suggest_clock_gap(database: SequenceDatabase) -> Suggestion:
    """Long enough for most events to be followed by the next."""
    if database.lanes:
        why = "Several columns share each time, so the gap is a time. This one reaches three steps."
        return Suggestion(gap_in_time(Gap(0, 2), database), why)
    waits = _waits(database)
    half, most = map(round_span, np.quantile(waits, [0.5, 0.75], method="lower"))
    share = percent(float(np.mean(waits <= most // MICROSECOND)))
    why = f"{share} of the waits from one event to the next are over within {span_words(most)}"
    if half < most:
        why += f", and half within {span_words(half)}"
    return Suggestion(ClockGap(NO_TIME, most), why + ".")


def _clock_gaps(database: SequenceDatabase) -> list[AnyGap]:
    """Round spans that cover the waits in the data, and then no limit."""
    shortest, longest = map(round_span, np.quantile(_waits(database), [0.1, 0.99]))
    spans = [span for span in ROUND_SPANS if shortest <= span <= longest]
    chosen = np.unique(np.linspace(0, len(spans) - 1, len(_WIDTHS)).round().astype(int))
    return [ClockGap(NO_TIME, high) for high in [*(spans[at] for at in chosen), None]]


def grid_axes(
    database: SequenceDatabase, exact: bool, clock: bool = False
) -> tuple[list[AnyGap], list[int]]:
    """Gaps from 0 up to each width or, if `exact`, of just that width; minsups from high to low."""
    widths = [width for width in _WIDTHS if width <= max(database.longest - 2, 0)]
    if database.lanes:
        gaps: list[AnyGap] = [gap_in_time(Gap(width * exact, width), database) for width in _WIDTHS]
    elif clock:
        gaps = _clock_gaps(database)
    elif exact:
        gaps = [Gap(width, width) for width in widths]
    else:
        gaps = [Gap(0, width) for width in [*widths, None]]
    most = max(int(database.counts.max()), 2)
    steps = np.geomspace(most * 0.7, max(most / 60, 1), _MINSUP_STEPS)
    return gaps, sorted({max(int(float(f"{step:.2g}")), 1) for step in steps}, reverse=True)


def count_grid(
    database: SequenceDatabase,
    request: Request,
    exact: bool,
    control: Control = UNWATCHED,
    clock: bool = False,
) -> Iterator[GridCount]:
    """The number of patterns for each gap and minsup, highest minsup first.

    Lowering minsup only adds patterns. So once a gap gives too many to count, it is not mined
    again at the lower minsups.
    """
    gaps, minsups = grid_axes(database, exact, clock)
    overflowing = set()
    for done, (minsup, gap) in enumerate((minsup, gap) for minsup in minsups for gap in gaps):
        control.report("Counting patterns for each setting", done, len(gaps) * len(minsups))
        trial = replace(request, gap=gap)
        count = None
        if gap not in overflowing:
            count = patterns_up_to(
                MOST_COUNTED, counter_for(database, trial.rules), trial, minsup, control
            )
        if count is None:
            overflowing.add(gap)
        yield GridCount(gap, minsup, count)
