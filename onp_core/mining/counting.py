"""Choosing how to count."""

from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.mining.list_counting import ListCounter
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.support_counter import SupportCounter
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import ClockGap


def counter_for(
    database: SequenceDatabase, rules: MatchRules, threads: int | None = None
) -> SupportCounter:
    if isinstance(rules.gap, ClockGap):
        return ListCounter(database, rules, threads)
    return BitsetCounter(database, rules, threads)
