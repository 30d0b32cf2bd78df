"""Saying each skip once: rules about the same misses become one finding."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process
from onp_core.findings.process.skips import Skip
from onp_core.model.pattern import BY_CASE


def _may_stand_for(skip: Skip, leader: Skip) -> bool:
    """It has the leader's misses, and any more come from more occasions, not another cause."""
    more_misses = len(skip.places) - len(leader.places)
    if skip.steps != leader.steps:
        is_alike = more_misses <= thresholds.MORE_FOR_ANOTHER_STEP * len(leader.places)
    elif skip.by == BY_CASE:
        more_cases = len(np.setdiff1d(skip.sequences, leader.sequences, assume_unique=True))
        expected = leader.share * more_cases
        # The leader's own share is only an estimate, which adds to the scatter.
        scatter = (expected * (1 + more_cases / leader.out_of)) ** 0.5
        is_alike = more_misses <= expected + thresholds.MORE_BY_CHANCE * scatter
        # Prefer "book" to "pay" as what needs an invoice: it is nearer, and not all are paid.
        is_alike |= skip.onward == leader.onward and (not skip.onward or skip.distance < leader.distance)
        is_alike &= more_misses <= 0 or skip.signs <= leader.signs
    else:
        is_alike = True  # a deadline sees only some of the runs that lack the step
    return is_alike and skip.share_of(leader) >= thresholds.SAME_MISSES


def _is_a_variant(skip: Skip, shown: Skip) -> bool:
    """It expects the same step, on the same side, of mostly the same cases."""
    if not skip.steps & shown.steps or (skip.onward, skip.by) != (shown.onward, shown.by):
        return False
    shared = len(np.intersect1d(skip.sequences, shown.sequences, assume_unique=True))
    return shared > thresholds.MOSTLY_EXPLAINED * min(len(skip.sequences), len(shown.sequences))


def _best_wording(leader: Skip, skips: list[Skip]) -> Skip:
    """The rule that covers the misses best, and then the one with the nearest neighbours."""
    rivals = [skip for skip in skips if _may_stand_for(skip, leader)]
    most = max(skip.lacking for skip in rivals)
    return min(
        (skip for skip in rivals if skip.lacking >= thresholds.AS_MANY_MISSES * most),
        key=lambda skip: (
            (1 - skip.lacking / len(skip.places)) // thresholds.FALSE_MISSES_IGNORED,
            skip.rule.pattern.has_open_end,
            skip.onward,
            round(skip.distance, 1),
            -skip.score,
        ),
    )


def _ranked(groups: list[list[Skip]]) -> list[list[Skip]]:
    """By tier and score. What a broader finding above has mostly said goes beneath that."""
    ranked: list[list[Skip]] = []
    for group in sorted(groups, key=lambda group: (group[0].is_common, -group[0].score)):
        broader = (
            each for each in ranked if each[0].share_of(group[0]) > thresholds.MOSTLY_EXPLAINED
        )
        if above := next(broader, None):
            above.insert(1, group[0])
        else:
            ranked.append(group)
    return ranked


def group_skips(skips: list[Skip], process: Process) -> list[list[Skip]]:
    """Best first; in each group, the rule to show comes first.

    The firmest rule chooses first. So "check, and never decide" names its few cases before
    "receive, and never send" can lump them with all the others that stopped somewhere.
    """
    left = sorted(skips, key=lambda skip: (skip.is_common, skip.onward, skip.share, -skip.score))
    is_named = np.zeros(process.database.size, bool)
    groups: list[list[Skip]] = []
    while left and len(groups) < thresholds.MOST_GROUPS:
        process.control.check()
        leader = left[0]
        # Twice, since the leader may have had only a small part of the misses.
        shown = _best_wording(leader, [skip for skip in left if skip.onward == leader.onward])
        shown = _best_wording(shown, [skip for skip in left if skip.steps == shown.steps])
        for start, stop in zip(shown.starts.tolist(), shown.stops.tolist(), strict=True):
            is_named[start:stop] = True
        alike = [
            skip
            for skip in left
            if shown.share_of(skip) > thresholds.MOSTLY_EXPLAINED or _is_a_variant(skip, shown)
        ]
        others = (skip for skip in alike if skip is not shown)
        groups.append([shown, *sorted(others, key=lambda skip: -skip.score)])
        said = {leader, *alike}
        left = [
            skip
            for skip in left
            if skip not in said and is_named[skip.places].mean() <= thresholds.MOSTLY_EXPLAINED
        ]
    return _ranked(groups)
