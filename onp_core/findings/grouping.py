"""Saying each skip once: statements about the same misses become one finding."""

import numpy as np

from onp_core.base.control import Control
from onp_core.findings.skips import Shape, Skip
from onp_core.model.database import Array

_MOST_GROUPS = 200
_NEARLY_ALL = 0.85


def _explained(skip: Skip, other: Skip, sequences: Array) -> float:
    """The share of the skip's misses that are also the other's."""
    if skip.statement.step == other.statement.step:
        return float(np.isin(skip.rounds, other.rounds).mean())
    in_same_case = np.isin(sequences[skip.starts], sequences[other.starts[other.is_whole_sequence]])
    latest = other.starts.searchsorted(skip.ends, side="right") - 1
    overlaps = (latest >= 0) & (np.maximum.accumulate(other.ends)[latest] >= skip.starts)
    return float(np.mean((in_same_case & skip.is_whole_sequence) | overlaps))


def _may_stand_for(skip: Skip, leader: Skip, sequences: Array) -> bool:
    """It has the leader's misses, and any more come from more occasions, not another cause."""
    more_misses = len(skip.starts) - len(leader.starts)
    if skip.statement.step != leader.statement.step:
        is_alike = more_misses <= max(0.05 * len(leader.starts), 3)
    elif skip.statement.shape is Shape.AFTER and leader.statement.shape is not Shape.AFTER:
        # Cases that went on without the step must not be mixed with those that stopped.
        is_alike = more_misses <= 2 * leader.rate * max(skip.occasions - leader.occasions, 0)
    else:
        # A far anchor that is itself optional sees only a corner of the misses.
        is_alike = skip.rate <= 2.5 * leader.rate or skip.distance < leader.distance - 0.25
    return is_alike and _explained(leader, skip, sequences) >= _NEARLY_ALL


def _best_wording(leader: Skip, skips: list[Skip], sequences: Array) -> Skip:
    """The statement that covers the misses best, and then the one with the nearest neighbours."""
    rivals = [skip for skip in skips if _may_stand_for(skip, leader, sequences)]
    most = max(skip.lacking for skip in rivals)
    return min(
        (skip for skip in rivals if skip.lacking >= most - most // 50),
        key=lambda skip: (
            (len(skip.starts) - skip.lacking) * 20 // len(skip.starts),
            skip.statement.shape is not Shape.BETWEEN,
            round(skip.distance, 1),
            -skip.score,
        ),
    )


def group_skips(skips: list[Skip], sequences: Array, control: Control) -> list[list[Skip]]:
    """Best first; in each group, the statement to show comes first."""
    left = sorted(skips, key=lambda skip: -skip.score)
    groups: list[list[Skip]] = []
    while left and len(groups) < _MOST_GROUPS:
        control.check()
        leader = left[0]
        # Twice, since the leader may have had only a small part of the misses.
        shown = _best_wording(leader, left, sequences)
        namesakes = [skip for skip in left if skip.statement.step == shown.statement.step]
        shown = _best_wording(shown, namesakes, sequences)
        is_same = [
            skip in (leader, shown) or _explained(skip, shown, sequences) > 0.5 for skip in left
        ]
        same = [skip for skip, flag in zip(left, is_same, strict=True) if flag]
        groups.append([shown, *(skip for skip in same if skip is not shown)])
        left = [skip for skip, flag in zip(left, is_same, strict=True) if not flag]
    return groups
