"""What the gaps of a positive form hold, and where its negations are broken."""

from dataclasses import replace

import numpy as np

from onp_core import kernels
from onp_core.database import Array, SequenceDatabase
from onp_core.mining.matching import Occurrences, find_occurrences
from onp_core.mining.rules import Rules
from onp_core.pattern import Pattern


def absence_shares(found: Occurrences) -> Array:
    """A row a gap and a column a symbol: the share of occurrences whose gap lacks it."""

    borders = np.ascontiguousarray(found.places.T)
    containing = np.zeros((len(borders) - 1, len(found.database.alphabet)), np.int64)
    for gap, totals in enumerate(containing if len(found) else ()):
        kernels.count_gaps_containing(found.database.codes, borders[gap], borders[gap + 1], totals)
    return 1 - containing / max(len(found), 1)


def find_exceptions(database: SequenceDatabase, pattern: Pattern, rules: Rules) -> Occurrences:
    """The occurrences of the positive form in which an absent symbol did show up."""
    found = find_occurrences(database, pattern.positive_form, rules)
    places = found.places
    is_broken = np.zeros(len(places), bool)
    for gap, code in enumerate(database.terms_of(pattern)[1::2]):
        showings = np.flatnonzero(database.codes == code)
        is_broken |= showings.searchsorted(places[:, gap] + 1) < showings.searchsorted(
            places[:, gap + 1]
        )
    return replace(found, pattern=pattern, places=places[is_broken], are_exceptions=True)


def intruders(found: Occurrences, index: int, gap: int) -> Array:
    """The places in one gap of one occurrence that hold the symbol negated there."""
    absent = found.pattern.absent[gap]
    before, after = found.places[index, gap : gap + 2]
    if absent is None or not found.are_exceptions:
        return np.empty(0, np.int64)
    between = found.database.codes[before + 1 : after]
    return before + 1 + np.flatnonzero(between == found.database.code_of[absent])
