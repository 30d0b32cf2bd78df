"""What tells the misses from the other occasions: another step, or another type of case.

Each takes some occasions: the cases that have the anchor, or the rounds of a process.
"""

from collections.abc import Callable, Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.significance import divergence, needed_evidence
from onp_core.model.attributes import OTHER, Attribute
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.qualified import Excuse


def signs(has: Array, is_miss: Array, times: float, tries: int) -> list[int]:
    """The symbols that are so many times commoner among the misses, and not by chance.

    `has` has a row an occasion and a column a symbol. Those in most misses come first.
    """
    misses = has[is_miss].sum(axis=0)
    among_misses = misses / is_miss.sum()
    otherwise = (np.count_nonzero(has, axis=0) - misses) / max((~is_miss).sum(), 1)
    needed = needed_evidence(tries) / is_miss.sum()
    found = [
        symbol
        for symbol in np.flatnonzero(among_misses > times * otherwise).tolist()
        if divergence(among_misses[symbol], otherwise[symbol]) >= needed
    ]
    return sorted(found, key=lambda symbol: -misses[symbol])


def alternatives(
    has: Array, is_miss: Array, times: float, is_in_place: Callable[[int], bool] | None = None
) -> list[int]:
    """The symbols that come instead. `is_in_place` says whether one stands where the step would."""
    found: list[int] = []
    if is_miss.mean() <= thresholds.SELDOM_MISSED:
        return found
    while is_miss.any():
        least = max(thresholds.LEAST_RESCUED, thresholds.SHARE_RESCUED * is_miss.sum())
        possible = signs(has, is_miss, times, has.shape[1])
        best = next((each for each in possible if is_in_place is None or is_in_place(each)), None)
        if best is None or has[is_miss, best].sum() < least:
            break
        found.append(best)
        is_miss = is_miss & ~has[:, best]
    return found


def _numbers_the_paths(attribute: Attribute, database: SequenceDatabase) -> bool:
    """As the column "variant" of a process mining tool does, which would excuse every skip."""
    named = [code for code, level in enumerate(attribute.levels) if level != OTHER]
    lengths = (database.lengths[attribute.codes == code] for code in named)
    return len(named) > thresholds.FEW_TYPES and all((each == each[:1]).all() for each in lengths)


def _excuses(
    database: SequenceDatabase, sequences: Array, is_miss: Array
) -> Iterator[tuple[int, Excuse]]:
    """Each with the misses that it holds. What changes along a case is no type of case."""
    for attribute in database.attributes:
        if attribute.changes:
            continue
        codes, size = attribute.codes[sequences] + 1, len(attribute.levels) + 1
        totals = np.bincount(codes, minlength=size)[1:]
        misses = np.bincount(codes[is_miss], minlength=size)[1:]
        chosen = [
            code
            for code in np.flatnonzero(misses >= thresholds.LEAST_MISSES)
            if misses[code] >= thresholds.EXCUSED_IF_MISSING * totals[code]
            and attribute.levels[code] != OTHER
        ]
        holds_enough = chosen and misses[chosen].sum() >= thresholds.SHARE_EXCUSED * is_miss.sum()
        if holds_enough and not _numbers_the_paths(attribute, database):
            values = tuple(sorted(attribute.levels[code] for code in chosen))
            yield int(misses[chosen].sum()), Excuse(attribute.name, values)


def excuse_for(database: SequenceDatabase, sequences: Array, is_miss: Array) -> tuple[Excuse, ...]:
    """The type of case that goes without the step as a rule, if there is one."""
    found = list(_excuses(database, sequences, is_miss))
    return (max(found, key=lambda each: each[0])[1],) if found else ()
