"""How each negation that a family could have would fare."""

from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.match_rules import MatchRules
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
