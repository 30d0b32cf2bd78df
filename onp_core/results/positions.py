"""How often each symbol and negation stands in each term: the paper's Table 5."""

from typing import NamedTuple

import numpy as np

from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import NO_NEGATION, Array
from onp_core.results.filters import Spot


class PositionCount(NamedTuple):
    spot: Spot
    patterns: int

    @property
    def place(self) -> str:
        return place_name(self.spot.term)

    @property
    def holds(self) -> str:
        symbol = self.spot.symbol
        if symbol is None:
            return "no negation"
        return f"¬{symbol}" if self.spot.term % 2 else symbol


def place_name(term: int) -> str:
    return f"{'gap' if term % 2 else 'symbol'} {term // 2 + 1}"


def position_counts(result: FrequentPatterns, length: int, among: Array) -> list[PositionCount]:
    """By first symbol, then term, then symbol. `among` flags the patterns to count."""
    if not 1 <= length <= len(result.levels):
        return []
    alphabet = result.database.alphabet
    start, stop = result.level_starts[length - 1 : length + 1]
    terms = result.levels[length - 1].terms[among[start:stop]]
    firsts = terms[:, 0].astype(np.int64)
    names = (*alphabet, None)  # so that a plain gap sorts last
    found = []
    for term, codes in enumerate(terms.T):
        keys = firsts * len(names) + np.where(codes == NO_NEGATION, len(alphabet), codes)
        for key, count in zip(*np.unique(keys, return_counts=True), strict=True):
            first, code = divmod(int(key), len(names))
            found.append((first, term, code, int(count)))
    return [
        PositionCount(Spot(length, alphabet[first], term, names[code]), count)
        for first, term, code, count in sorted(found)
    ]
