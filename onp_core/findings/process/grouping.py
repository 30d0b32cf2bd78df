"""Saying each skip once: rules about the same misses become one finding."""

import numpy as np

from onp_core.base.control import Control
from onp_core.findings import thresholds
from onp_core.findings.process.skips import Skip
from onp_core.model.database import Array


def _explained(skip: Skip, other: Skip, sequences: Array) -> float:
    """The share of the skip's misses that are also the other's."""
    if skip.step == other.step:
        return float(np.isin(skip.rounds, other.rounds).mean())
    in_same_case = np.isin(sequences[skip.starts], sequences[other.starts[other.is_whole_sequence]])
    latest = other.starts.searchsorted(skip.ends, side="right") - 1
    overlaps = (latest >= 0) & (np.maximum.accumulate(other.ends)[latest] >= skip.starts)
    return float(np.mean((in_same_case & skip.is_whole_sequence) | overlaps))


def _may_stand_for(skip: Skip, leader: Skip, sequences: Array) -> bool:
    """It has the leader's misses, and any more come from more occasions, not another cause."""
    more_misses = len(skip.starts) - len(leader.starts)
    if skip.step != leader.step:
        is_alike = more_misses <= max(thresholds.MORE_FOR_ANOTHER_STEP * len(leader.starts), 3)
    elif skip.rule.pattern.after and not leader.rule.pattern.after:
        # Cases that went on without the step must not be mixed with those that stopped.
        expected = leader.share * max(skip.out_of - leader.out_of, 0)
        is_alike = more_misses <= thresholds.MORE_FOR_AN_OPEN_END * expected
    else:
        # Prefer "pay" to "remind" as the anchor: it is nearer, and few cases have a reminder.
        is_nearer = skip.distance < leader.distance
        is_alike = is_nearer or skip.share <= thresholds.MORE_FOR_ANOTHER_ANCHOR * leader.share
    return is_alike and _explained(leader, skip, sequences) >= thresholds.SAME_MISSES


def _best_wording(leader: Skip, skips: list[Skip], sequences: Array) -> Skip:
    """The rule that covers the misses best, and then the one with the nearest neighbours."""
    rivals = [skip for skip in skips if _may_stand_for(skip, leader, sequences)]
    most = max(skip.lacking for skip in rivals)
    return min(
        (skip for skip in rivals if skip.lacking >= thresholds.AS_MANY_MISSES * most),
        key=lambda skip: (
            (1 - skip.lacking / len(skip.starts)) // thresholds.FALSE_MISSES_IGNORED,
            skip.rule.pattern.has_open_end,
            round(skip.distance, 1),
            -skip.score,
        ),
    )


def group_skips(skips: list[Skip], sequences: Array, control: Control) -> list[list[Skip]]:
    """Best first; in each group, the rule to show comes first."""
    left = sorted(skips, key=lambda skip: -skip.score)
    groups: list[list[Skip]] = []
    while left and len(groups) < thresholds.MOST_GROUPS:
        control.check()
        leader = left[0]
        # Twice, since the leader may have had only a small part of the misses.
        shown = _best_wording(leader, left, sequences)
        namesakes = [skip for skip in left if skip.step == shown.step]
        shown = _best_wording(shown, namesakes, sequences)
        is_same = [
            skip in (leader, shown)
            or _explained(skip, shown, sequences) > thresholds.MOSTLY_EXPLAINED
            for skip in left
        ]
        same = [skip for skip, flag in zip(left, is_same, strict=True) if flag]
        groups.append([shown, *(skip for skip in same if skip is not shown)])
        left = [skip for skip, flag in zip(left, is_same, strict=True) if not flag]
    return groups
