"""Where the negations of one occurrence look, for the pictures that show it."""

from typing import NamedTuple

import numpy as np

from onp_core.mining import windows
from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array
from onp_core.model.scheduled import Scheduled


class NegatedStretch(NamedTuple):
    """From the place `start` up to `stop`."""

    symbol: str
    start: int
    stop: int
    intruders: Array
    """The places in it that hold the symbol all the same."""
    gap: int
    """Which gap it is, from 0. An open end is -1, or the gap after the last."""


def negated_stretches(found: Occurrences, index: int) -> list[NegatedStretch]:
    """One for each negation of the pattern, in order, open ends included."""
    database = found.database
    if isinstance(found.pattern, Scheduled):
        return []
    stretches = []
    absences = windows.absences(database, found.pattern, found.places[index : index + 1])
    for gap, (symbol, spans, own) in zip(found.pattern.negated_gaps, absences, strict=True):
        start, stop = int(spans.starts[0]), int(spans.stops[0])
        codes = database.codes[start : stop if found.are_exceptions else start]
        showings = start + np.flatnonzero(np.isin(codes, database.codes_of(symbol)))
        stretches.append(NegatedStretch(symbol, start, stop, np.setdiff1d(showings, own), gap))
    return stretches
