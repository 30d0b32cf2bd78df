"""How often each symbol and negation stands at each place: the paper's Table 5."""

from typing import NamedTuple

import numpy as np

from onp_core.analysis.filters import Spot
from onp_core.database import NO_NEGATION, Array
from onp_core.mining.result import FrequentPatterns


class PositionCount(NamedTuple):
    spot: Spot
    patterns: int

    @property
    def place(self) -> str:
        return place_name(self.spot.term)

    @property
    def holds(self) -> str:
        symbol = self.spot.symbol
        return "no negation" if symbol is None else "¬" * (self.spot.term % 2) + symbol


def place_name(term: int) -> str:
    return f"{'gap' if term % 2 else 'symbol'} {term // 2 + 1}"


def position_counts(result: FrequentPatterns, length: int, among: Array) -> list[PositionCount]:
    """By first symbol, then place, then symbol. `among` flags the patterns to count."""
    if not 1 <= length <= len(result.levels):
        return []
    alphabet, (start, stop) = result.database.alphabet, result.level_starts[length - 1 : length + 1]
    terms = result.levels[length - 1].terms[among[start:stop]]
    firsts, none = terms[:, 0].astype(np.int64), len(alphabet)
    found = []
    for term, codes in enumerate(terms.T):
        keys = firsts * (none + 1) + np.where(codes == NO_NEGATION, none, codes)
        for key, count in zip(*np.unique(keys, return_counts=True), strict=True):
            found.append((int(key) // (none + 1), term, int(key) % (none + 1), int(count)))
    return [
        PositionCount(
            Spot(length, alphabet[first], term, None if code == none else alphabet[code]), count
        )
        for first, term, code, count in sorted(found)
    ]
