"""What tells the misses from the other occasions: another step, or another type of case.

Each takes some occasions: the cases that have the anchor, or the rounds of a process.
"""

import re
from collections.abc import Callable

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.cases import Cases
from onp_core.findings.significance import divergence, needed_evidence
from onp_core.model.attributes import OTHER, Attribute
from onp_core.model.database import Array
from onp_core.model.qualified import Excuse

_CALLED_OFF = re.compile(r"(?i)cancel|reject|declin|denied|refus|withdr[ae]w|abort|void|duplicate")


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
    is_possible = np.ones(has.shape[1], bool)
    if is_miss.mean() <= thresholds.SELDOM_MISSED:
        # So few misses may all be faults, and a step among them a sign of the fault.
        totals = has.sum(axis=0)
        is_exclusive = 2 * has[is_miss].sum(axis=0) > totals
        is_possible = is_exclusive & (totals >= thresholds.RARE_BRANCH * len(has))
    while is_miss.any() and is_possible.any():
        least = max(thresholds.LEAST_RESCUED, thresholds.SHARE_RESCUED * is_miss.sum())
        possible = [each for each in signs(has, is_miss, times, has.shape[1]) if is_possible[each]]
        best = next((each for each in possible if is_in_place is None or is_in_place(each)), None)
        if best is None or has[is_miss, best].sum() < least:
            break
        found.append(best)
        is_miss = is_miss & ~has[:, best]
    return found


def _excuse_by(attribute: Attribute, codes: Array, is_miss: Array) -> list[int]:
    """The levels that go without the step as a rule. `codes` has one for each occasion."""
    size = len(attribute.levels) + 1
    totals, misses = (np.bincount(each + 1, minlength=size)[1:] for each in (codes, codes[is_miss]))
    is_often = (misses >= thresholds.LEAST_MISSES) & (np.array(attribute.levels) != OTHER)
    is_chosen = is_often & (misses >= thresholds.EXCUSED_IF_MISSING * totals)
    if misses[is_chosen].sum() < thresholds.SHARE_EXCUSED * is_miss.sum():
        return []
    if attribute.is_ordered and attribute.distinct > len(attribute.levels):
        # A limit, such as an amount that needs no approval, lies somewhere in the next range.
        is_next = np.convolve(is_chosen, [1, 1, 1])[1:-1] > 0
        rest = misses[~is_next].sum() / max(totals[~is_next].sum(), 1)
        is_chosen |= is_next & is_often & (misses > thresholds.COMMONER_INSTEAD * rest * totals)
    return np.flatnonzero(is_chosen).tolist()


def _called_off(status: Attribute, missed: Array) -> list[int]:
    """A status "shipped" only restates that nothing was delivered, but "cancelled" says why."""
    levels = np.unique(missed[missed >= 0]).tolist()
    return [level for level in levels if _CALLED_OFF.search(status.levels[level])]


def excuses_for(table: Cases, sequences: Array, is_miss: Array) -> tuple[Excuse, ...]:
    """The types of case that go without the step, the one that holds most misses first."""
    if not is_miss.any():
        return ()
    found = []
    have_stopped = table.is_over[sequences[is_miss]].mean() < thresholds.EARLY_EXITS
    for attribute in table.types:
        codes = attribute.codes[sequences]
        if have_stopped and attribute.is_a_status:
            levels = _called_off(attribute, codes[is_miss])
        else:
            levels = _excuse_by(attribute, codes, is_miss)
        if levels:
            values = tuple(sorted(attribute.levels[level] for level in levels))
            found.append((Excuse(attribute.name, values), np.isin(codes, levels)))
    if not found:
        return ()
    best, is_excused = max(found, key=lambda each: is_miss[each[1]].sum())
    return best, *excuses_for(table, sequences[~is_excused], is_miss[~is_excused])
