"""Choosing how to count.

Most candidates are not frequent, so the aim is to find that out before matching anything. For gaps
in positions, the modules of `kernels` go in this order:

1. `layout`: each symbol is a row of bits. Equal sequences are laid out once, and weighed.
2. `reach`: a backward pass keeps the slots from which the pattern can be completed.
3. `bounds`: the scarcest row limits the support. The positive form's support is no safe bound,
   since the count is greedy, and is never used as one.
4. `count`: candidates that differ only in their first negation share one count.
5. `walk` is the greedy count, which gives up once minsup is out of reach. `stripes` is the same
   for short spans, and `abreast` for wide gaps.

Clock gaps differ in width from place to place, so they go to `families` and `list_walk`. Where all
steps are even, a clock gap is a gap in positions.
"""

from dataclasses import replace

import numpy as np

from onp_core.mining import windows
from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.mining.list_counting import ListCounter
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.support_counter import SupportCounter
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import ClockGap, Gap


def _in_positions(database: SequenceDatabase, rules: MatchRules) -> MatchRules | None:
    """The same rules, if one and the same time passes from each place to the next."""
    is_within = np.ones(database.size + 1, bool)
    is_within[database.offsets] = False
    waits = np.diff(database.micros)[is_within[1:-1]]
    if database.lanes or not len(waits) or not 0 < waits.min() == waits.max():
        return None
    least, most = windows.distances(rules.gap)
    nearest, furthest = max(-(-least // int(waits[0])), 1), most // int(waits[0])
    if nearest > furthest:
        return None
    gap = Gap(nearest - 1, None if rules.gap.high is None else furthest - 1)
    return replace(rules, gap=gap, empty_gaps=True)


def counter_for(
    database: SequenceDatabase, rules: MatchRules, threads: int | None = None
) -> SupportCounter:
    if not isinstance(rules.gap, ClockGap):
        return BitsetCounter(database, rules, threads)
    rules.check(database)
    if in_positions := _in_positions(database, rules):
        return BitsetCounter(database, in_positions, threads)
    return ListCounter(database, rules, threads)
