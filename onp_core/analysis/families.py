"""What the gaps of a positive form hold, and where its negations are broken."""

from collections.abc import Iterable

import numpy as np

from onp_core.database import Array, SequenceDatabase
from onp_core.mining.matching import Occurrences, match
from onp_core.pattern import Pattern


def absence_shares(found: Occurrences) -> Array:
    """A row a gap and a column a symbol: the share of occurrences whose gap lacks it."""
    from onp_core.kernels.gaps import count_gaps_holding

    borders = np.ascontiguousarray(found.places.T)
    holding = np.zeros((len(borders) - 1, len(found.database.alphabet)), np.int64)
    for gap, totals in enumerate(holding if len(found) else ()):
        count_gaps_holding(found.database.codes, borders[gap], borders[gap + 1], totals)
    return 1 - holding / max(len(found), 1)


def exceptions(
    db: SequenceDatabase, pattern: str | Pattern, *, strong: Iterable[str] = ()
) -> Occurrences:
    """The occurrences of the positive form in which an absent symbol did show up."""
    if isinstance(pattern, str):
        pattern = Pattern.parse(pattern, db.code_of)
    places = match(db, pattern.positive_form, strong=strong).places
    is_broken = np.zeros(len(places), bool)
    for gap, code in enumerate(db.cells_of(pattern)[1::2]):
        showings = np.flatnonzero(db.codes == code)
        is_broken |= showings.searchsorted(places[:, gap] + 1) < showings.searchsorted(
            places[:, gap + 1]
        )
    return Occurrences(db, pattern, places[is_broken], are_exceptions=True)


def intruders(found: Occurrences, index: int, gap: int) -> Array:
    """The places in one gap of one occurrence that hold the symbol negated there."""
    absent, (before, after) = found.pattern.absent[gap], found.places[index, gap : gap + 2]
    if absent is None or not found.are_exceptions:
        return np.empty(0, np.int64)
    between = found.database.codes[before + 1 : after]
    return before + 1 + np.flatnonzero(between == found.database.code_of[absent])
