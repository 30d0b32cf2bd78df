"""What the gaps of a positive form hold, and where its negations are broken."""

from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.database import Array, SequenceDatabase
from onp_core.mining import windows
from onp_core.mining.matching import Occurrences, find_occurrences
from onp_core.mining.rules import Rules
from onp_core.pattern import Pattern


def absence_shares(found: Occurrences) -> Array:
    """A row a gap and a column a symbol: the share of occurrences whose gap lacks it."""
    database = found.database
    containing = np.zeros((found.pattern.length - 1, len(database.alphabet)), np.int64)
    for gap, totals in enumerate(containing if len(found) else ()):
        borders = found.places[:, gap : gap + 2]
        spans = windows.between(database, borders, found.pattern.gap, "").spans
        kernels.count_gaps_containing(database.codes, spans.starts - 1, spans.stops.copy(), totals)
        # The spans include the gap's own borders, which do not count.
        for symbol in found.pattern.symbols[gap : gap + 2]:
            is_broken = windows.Absence(symbol, spans, borders).is_broken(database)
            totals[database.code_of[symbol]] = np.count_nonzero(is_broken)
    return 1 - containing / max(len(found), 1)


def find_exceptions(database: SequenceDatabase, pattern: Pattern, rules: Rules) -> Occurrences:
    """The occurrences of the positive form in which an absent symbol did show up."""
    rules = rules.for_pattern(pattern)
    rules.check(database)
    places = find_occurrences(database, pattern.positive_form, rules).places
    is_broken = np.zeros(len(places), bool)
    for absence in windows.absences(database, pattern, places):
        is_broken |= absence.is_broken(database)
    return Occurrences(database, pattern, rules, places[is_broken], are_exceptions=True)


class NegatedStretch(NamedTuple):
    """Where one negation of one occurrence looks: from the place `start` up to `stop`."""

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
    stretches = []
    pattern = found.pattern
    terms = enumerate((pattern.before, *pattern.absent, pattern.after), -1)
    gaps = [gap for gap, symbol in terms if symbol is not None]
    absences = windows.absences(database, pattern, found.places[index : index + 1])
    for gap, (symbol, spans, own) in zip(gaps, absences, strict=True):
        start = int(spans.starts[0])
        stop = int(spans.stops[0])
        intruders = np.empty(0, np.int64)
        if found.are_exceptions:
            showings = start + np.flatnonzero(
                database.codes[start:stop] == database.code_of[symbol]
            )
            intruders = np.setdiff1d(showings, own)
        stretches.append(NegatedStretch(symbol, start, stop, intruders, gap))
    return stretches
