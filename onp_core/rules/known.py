"""The known symbols, checked: the events that are none of them."""

from dataclasses import dataclass

import numpy as np

from onp_core.base.words import counted, joined
from onp_core.mining.matching import Matcher, Occurrences
from onp_core.model.database import Array
from onp_core.model.scheduled import Known
from onp_core.rules.check import Checked, check_occasions
from onp_core.rules.rule import Rule

_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Strangers(Checked):
    symbols: tuple[str, ...]
    """Those that occur and are not known, commonest first."""
    noun: str

    @property
    def symbol_words(self) -> str:
        rest = len(self.symbols) - _MOST_NAMED
        more = [f"{rest:,} more"] if rest > 0 else []
        return joined([*(f"“{name}”" for name in self.symbols[:_MOST_NAMED]), *more])

    @property
    def sentence(self) -> str:
        if not self.broken:
            return "Every event is a known symbol."
        share = f"{self.broken:,} of {counted(self.out_of, self.noun)}"
        return f"In {share}, a symbol is new or very rare: {self.symbol_words}."

    @property
    def usual_and_seen(self) -> tuple[Array, Array]:
        return np.zeros(self.broken, np.int64), np.ones(self.broken, np.int64)


@check_occasions.register
def _at_each_event(pattern: Known, rule: Rule, matcher: Matcher) -> Strangers:
    database = matcher.database
    is_known = np.zeros(len(database.alphabet), bool)
    is_known[database.codes_of(pattern.known)] = True
    is_missed = ~is_known[database.codes]
    missed = np.flatnonzero(is_missed)
    if pattern.once_a_case:
        cases, firsts = np.unique(database.sequence_at(missed), return_index=True)
        others = np.setdiff1d(np.flatnonzero(database.lengths), cases)
        missed, kept = missed[firsts], database.offsets[others]
    else:
        kept = np.flatnonzero(~is_missed)
    misses, clean = (
        Occurrences(database, pattern, rule.match_rules, places[:, None], places is kept)
        for places in (missed, kept)
    )
    commonest = (-database.counts).argsort(kind="stable")
    strange = commonest[(~is_known & (database.counts > 0))[commonest]]
    symbols = tuple(database.alphabet[code] for code in strange)
    return Strangers(rule, misses, clean, symbols, "case" if pattern.once_a_case else "event")
