"""Learning from two thirds of a log, to see what the last third makes of it."""

from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.learning.steps import StepSearch, least_cases
from onp_core.findings.process.habits import Process
from onp_core.model.database import Array, SequenceDatabase
from onp_core.rules.check import check

LEARNED_PART = 2 / 3
_LEAST_SEQUENCES = 9
_SUPPORTS = (1, 3, 10, 30, 100, 1_000)  # times the least


def can_hold_out_cases(database: SequenceDatabase) -> bool:
    return len(database) >= _LEAST_SEQUENCES and 3 * database.longest <= database.size


def is_held_out(database: SequenceDatabase) -> Array:
    """Flags the places of every third case or, with few sequences, the last third of each."""
    if can_hold_out_cases(database):
        return (np.arange(len(database)) % 3 == 2).repeat(database.lengths)
    positions = np.arange(database.size) - database.offsets[:-1].repeat(database.lengths)
    return np.asarray(positions >= LEARNED_PART * database.lengths.repeat(database.lengths))


class Trial(NamedTuple):
    least_support: int
    was_surprised: bool
    """Whether the held-out part broke a rule with that support, which the rest had always kept."""


def trial_on(process: Process) -> Trial:
    database, is_new = process.database, is_held_out(process.database)
    part = Process(database.beginnings(~is_new), process.in_time, process.control)
    least = round(LEARNED_PART * thresholds.LEAST_OCCASIONS)
    surprises: list[tuple[int, Array]] = []
    for candidate in StepSearch(part, least).candidates():
        process.control.check()
        starts = check(candidate.rule, process.matcher).misses.starts
        if len(starts) and is_new[starts].all() and not candidate.late:
            own = database.sequence_at(starts) if can_hold_out_cases(database) else starts
            surprises.append((candidate.support, own))
    tried = len(database) // 3 if can_hold_out_cases(database) else int(is_new.sum())
    allowed = max(min(thresholds.LEAST_RESCUED, tried // 10), thresholds.SURPRISED * tried)
    for times in _SUPPORTS:
        blamed = [cases for support, cases in surprises if support >= times * least]
        if (count := len(np.unique(np.concatenate([[], *blamed])))) <= allowed:
            break
    needed = times * thresholds.LEAST_OCCASIONS
    return Trial(needed, count > 0 or (times > 1 and least_cases(needed, database) < needed))
