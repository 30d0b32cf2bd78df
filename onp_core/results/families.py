"""How each negation that a family could have would fare, and where negations are broken."""

from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining import windows
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.matching import Occurrences, find_occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.results.held import HeldCounter


class HeldGrid(NamedTuple):
    """A row a gap and a column a symbol: the pattern with that symbol negated in that gap."""

    supports: Array
    out_of: Array
    """One for each gap."""


def held_by_gap(
    database: SequenceDatabase,
    pattern: Pattern,
    rules: MatchRules,
    gaps: int,
    codes: Array,
    control: Control = UNWATCHED,
) -> HeldGrid:
    """For the first `gaps` gaps. The negations of the pattern's other gaps stay as they are."""
    counting = HeldCounter(database, rules.for_pattern(pattern), threads=1)
    choices = np.append(codes, counting.stand_in)
    terms = np.tile(database.terms_of(pattern), (gaps, len(choices), 1))
    for gap in range(gaps):
        terms[gap, :, 2 * gap + 1] = choices
    counts = counting.counter.count_all(np.concatenate(terms), control).reshape(gaps, -1)
    return HeldGrid(counts[:, :-1], counts[:, -1])


def find_exceptions(database: SequenceDatabase, pattern: Pattern, rules: MatchRules) -> Occurrences:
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
