"""Telling a choice from a skip: another branch, a case of another type, an early exit.

Each takes some occasions: the cases that have the anchor, or the rounds of a process.
"""

from collections.abc import Callable, Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.significance import divergence, needed_evidence
from onp_core.model.attributes import OTHER
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.qualified import Excuse


def alternatives(has: Array, is_miss: Array, is_in_place: Callable[[int], bool]) -> list[int]:
    """The symbols that come where the step does not. `has` has a row an occasion.

    `is_in_place` says whether a symbol stands where the step would.
    """
    if is_miss.mean() <= thresholds.SELDOM_MISSED:
        return []
    totals, left = has.sum(axis=0), has[is_miss]
    is_untried = np.ones(len(totals), bool)
    found = []
    while len(left):
        rescued = left.sum(axis=0)
        beside = (totals - rescued) / (len(has) - len(left))
        is_possible = (
            is_untried
            & (rescued >= max(thresholds.LEAST_RESCUED, thresholds.SHARE_RESCUED * len(left)))
            & (rescued / len(left) >= thresholds.COMMONER_INSTEAD * beside)
        )
        if not is_possible.any():
            break
        best = int((rescued * is_possible).argmax())
        is_untried[best] = False
        if is_in_place(best):
            found.append(best)
            left = left[~left[:, best]]
    return found


def signs(has: Array, is_miss: Array, times: float) -> Array:
    """The symbols that are so many times commoner among the misses, and not by chance."""
    misses = has[is_miss].sum(axis=0)
    among_misses = misses / is_miss.sum()
    otherwise = (has.sum(axis=0) - misses) / (~is_miss).sum()
    needed = needed_evidence(has.shape[1])
    return np.array(
        [
            symbol
            for symbol in np.flatnonzero(among_misses > times * otherwise)
            if is_miss.sum() * divergence(among_misses[symbol], otherwise[symbol]) >= needed
        ],
        int,
    )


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
        if chosen and misses[chosen].sum() >= thresholds.SHARE_EXCUSED * is_miss.sum():
            values = tuple(sorted(attribute.levels[code] for code in chosen))
            yield int(misses[chosen].sum()), Excuse(attribute.name, values)


def excuse_for(database: SequenceDatabase, sequences: Array, is_miss: Array) -> tuple[Excuse, ...]:
    """The type of case that goes without the step as a rule, if there is one."""
    found = list(_excuses(database, sequences, is_miss))
    return (max(found, key=lambda each: each[0])[1],) if found else ()


def is_another_path(has: Array, is_miss: Array, own: list[int]) -> bool:
    """Whether the misses differ from the others in more steps than `own`, the expected ones."""
    differences = np.abs(has[is_miss].mean(axis=0) - has[~is_miss].mean(axis=0))
    return bool(np.delete(differences, own).max() > thresholds.ANOTHER_PATH)
