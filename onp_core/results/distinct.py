"""Keeping the best of each group of patterns that share most of their occurrences."""

from collections import Counter
from weakref import WeakKeyDictionary

import numpy as np

from onp_core.base import limits
from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.counting import counter_for
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array
from onp_core.results.table import PatternTable

# The latest question and its answer, since sorting the table asks the same again.
_latest: WeakKeyDictionary[FrequentPatterns, tuple[Array, Array]] = WeakKeyDictionary()


class _Kept:
    """A pattern that was kept, ready to say which of its occurrences uses a place."""

    def __init__(self, symbols: Counter[int], occurrences: Array) -> None:
        self._symbols = symbols
        self._length = occurrences.shape[1]
        order = occurrences.argsort(axis=None)
        self._places = occurrences.ravel()[order].astype(np.int32)
        self._users = (order // self._length).astype(np.int32)

    def stands_for(self, symbols: Counter[int], occurrences: Array) -> bool:
        count, length = occurrences.shape
        needed = min(length, self._length) // 2 + 1
        if (symbols & self._symbols).total() < needed or 2 * len(self._places) <= count * needed:
            return False
        at = self._places.searchsorted(occurrences.astype(np.int32)).clip(max=len(self._places) - 1)
        users = np.sort(np.where(self._places[at] == occurrences, self._users[at], -1), axis=1)
        firsts = users[:, : length - needed + 1]
        is_shared = ((firsts >= 0) & (firsts == users[:, needed - 1 :])).any(axis=1)
        return bool(2 * np.count_nonzero(is_shared) > count)


def _best_first(table: PatternTable, rows: Array) -> Array:
    result = table.result
    keys = [result.negations[rows], result.lengths[rows], -result.supports[rows]]
    if table.scores is not None:
        keys.append(-table.scores.surprise[rows])  # no score sorts last
    return rows[np.lexsort(keys)]


def _dropped(result: FrequentPatterns, ranked: Array, forms: Array, control: Control) -> Array:
    counter = counter_for(result.database, result.settings.rules, threads=1)
    kept: list[_Kept] = []
    likeliest: dict[int, _Kept] = {}
    is_dropped = np.zeros(len(ranked), bool)
    for done, row in enumerate(ranked):
        control.report(f"Comparing pattern {done:,} of {len(ranked):,}", done, len(ranked))
        terms = result.terms(row)
        symbols = Counter(terms[::2].tolist())
        occurrences = counter.locate(terms)
        # What stood for the last pattern of this family most often stands for this one too.
        rivals = [likeliest[forms[row]], *kept] if forms[row] in likeliest else kept
        better = next((each for each in rivals if each.stands_for(symbols, occurrences)), None)
        is_dropped[done] = better is not None
        if better is None:
            better = _Kept(symbols, occurrences)
            kept.append(better)
        likeliest[forms[row]] = better
    return ranked[is_dropped]


def distinct(table: PatternTable, among: Array, control: Control = UNWATCHED) -> Array:
    """Flags those of the flagged patterns that no better one stands for.

    Two occurrences are shared if they have more than half of the shorter one's positions in
    common. A kept pattern stands for each worse one that shares more than half of its
    occurrences with it. Single symbols take no part, and are all kept.
    """
    result = table.result
    rows = np.flatnonzero(among & (result.lengths > 1))
    limits.refuse_above(
        limits.DISTINCT_PATTERNS,
        len(rows),
        "patterns to compare",
        "Raise minsup or filter them before keeping the distinct ones.",
    )
    ranked = _best_first(table, rows)
    latest = _latest.get(result)
    if latest is None or not np.array_equal(latest[0], ranked):
        latest = _latest[result] = ranked, _dropped(result, ranked, table.forms, control)
    keep = among.copy()
    keep[latest[1]] = False
    return keep
