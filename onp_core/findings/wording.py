"""Words that the sentences of all kinds share."""

import numpy as np

from onp_core.findings.significance import count_distinct
from onp_core.rules.check import Checked


def share_words(checked: Checked) -> str:
    """Cases are sequences that each had one occasion."""
    database, misses = checked.database, checked.misses
    starts = np.concatenate((misses.starts, misses.undecided_starts, checked.kept.starts))
    is_once_each = count_distinct(database.sequence_at(np.sort(starts))) == len(starts)
    figures = f"{checked.broken:,} of {checked.out_of:,}"
    in_cases = is_once_each and database.step is None
    return f"in {figures} cases" if in_cases else f"on {figures} occasions"
