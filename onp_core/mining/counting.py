"""Choosing how to count."""

from onp_core.database import SequenceDatabase
from onp_core.gaps import ClockGap
from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.mining.list_counting import ListCounter
from onp_core.mining.rules import Rules
from onp_core.mining.support_counter import SupportCounter


def counter_for(
    database: SequenceDatabase, rules: Rules, threads: int | None = None
) -> SupportCounter:
    if isinstance(rules.gap, ClockGap):
        return ListCounter(database, rules, threads)
    return BitsetCounter(database, rules, threads)
