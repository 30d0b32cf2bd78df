"""Minimal, closed and maximal patterns.

The greedy count is not monotone, so a simpler pattern may have less support, or be missing
from the result while a still simpler one is there. Looking one step down is not enough.
"""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.row_index import RowIndex
from onp_core.model.database import NO_NEGATION, Array
from onp_core.model.sequences import offsets_of

REDUCTIONS = ("minimal", "closed", "maximal")
_NOT_IN_RESULT = np.iinfo(np.int64).max

_known: WeakKeyDictionary[FrequentPatterns, dict[str, Array]] = WeakKeyDictionary()


class _Nodes:
    """One level's patterns by id, with new ids for simpler ones that the result lacks."""

    def __init__(self, terms: Array, first_id: int) -> None:
        self.terms = terms
        self.ids = np.arange(first_id, first_id + len(terms))

    @cached_property
    def _index(self) -> RowIndex:

        return RowIndex(self.terms)

    def ids_of(self, wanted: Array, next_id: int) -> tuple[Array, int]:
        found = self._index.find(wanted)
        if (found < 0).any():
            new = np.unique(wanted[found < 0], axis=0)
            self.terms = np.concatenate((self.terms, new))
            self.ids = np.append(self.ids, np.arange(next_id, next_id + len(new)))
            del self._index
            return self.ids_of(wanted, next_id + len(new))
        return self.ids[found], next_id


def _steps(
    result: FrequentPatterns, shorter_too: bool, control: Control
) -> tuple[Array, Array, int]:
    """Every step from a pattern to one that is a negation or an end symbol simpler."""
    levels = [
        _Nodes(level.terms, start)
        for level, start in zip(result.levels, result.level_starts, strict=False)
    ]
    uppers = [np.empty(0, np.int64)]
    lowers = [np.empty(0, np.int64)]
    nodes = len(result)
    for level, below in zip(levels[:0:-1], levels[-2::-1], strict=True):
        for rest in (level.terms[:, 2:], level.terms[:, :-2]) if shorter_too else ():
            ids, nodes = below.ids_of(rest, nodes)
            uppers.append(level.ids)
            lowers.append(ids)
        done = 0
        while done < len(level.terms):
            terms = level.terms[done:]
            own_ids = level.ids[done:]
            done = len(level.terms)
            for term in range(1, terms.shape[1], 2):
                control.check()
                rows = np.flatnonzero(terms[:, term] != NO_NEGATION)
                simpler = terms.take(rows, axis=0)
                simpler[:, term] = NO_NEGATION
                ids, nodes = level.ids_of(simpler, nodes)
                uppers.append(own_ids[rows])
                lowers.append(ids)
    return np.concatenate(uppers), np.concatenate(lowers), nodes


def _equal_pairs(
    uppers: Array, lowers: Array, supports: Array, control: Control
) -> tuple[Array, Array]:
    """Two flags a pattern: it has a simpler one of equal support; it is such a simpler one.

    Step i leads from the pattern `uppers[i]` to the simpler `lowers[i]`. Steps are followed
    down for as long as a support that low can still be reached.
    """
    least = supports.copy()
    before = None
    while before is None or (least != before).any():
        control.check()
        before = least.copy()
        np.minimum.at(least, uppers, before[lowers])
    has_simpler = np.zeros(len(supports), bool)
    is_simpler = np.zeros(len(supports), bool)
    steps_down = lowers[uppers.argsort()]
    starts = offsets_of(np.bincount(uppers, minlength=len(supports)))
    is_real = supports[uppers] != _NOT_IN_RESULT
    origins = uppers[is_real]
    reached = lowers[is_real]
    while len(origins):
        control.check()
        is_equal = supports[origins] == supports[reached]
        has_simpler[origins[is_equal]] = is_simpler[reached[is_equal]] = True
        goes_on = ~is_equal & (least[reached] <= supports[origins])
        origins, reached = np.divmod(
            np.unique(origins[goes_on] * len(supports) + reached[goes_on]), len(supports)
        )
        counts = starts[reached + 1] - starts[reached]
        onward = np.repeat(starts[reached] - offsets_of(counts)[:-1], counts) + np.arange(
            counts.sum()
        )
        origins = np.repeat(origins, counts)
        reached = steps_down[onward]
    return has_simpler, is_simpler


def reduced(result: FrequentPatterns, reduction: str, control: Control = UNWATCHED) -> Array:
    """Flags the patterns that are minimal, closed or maximal."""
    known = _known.setdefault(result, {})
    if reduction not in known:
        uppers, lowers, nodes = _steps(result, reduction != "minimal", control)
        if reduction == "maximal":
            is_redundant = np.bincount(lowers, minlength=nodes) > 0
        else:
            supports = np.append(result.supports, np.full(nodes - len(result), _NOT_IN_RESULT))
            has_simpler, is_simpler = _equal_pairs(uppers, lowers, supports, control)
            is_redundant = is_simpler if reduction == "closed" else has_simpler
        known[reduction] = ~is_redundant[: len(result)]
    return known[reduction]
