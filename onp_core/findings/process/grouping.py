"""Saying each skip once: rules about the same misses become one finding."""

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.habits import Process
from onp_core.findings.process.skips import Skip
from onp_core.model.pattern import BY_CASE


def _has_the_same_cause(skip: Skip, leader: Skip) -> bool:
    """Whether the further misses of a rule about the same step are of the leader's sort."""
    more_misses = len(skip.places) - len(leader.places)
    if more_misses <= 0:
        return True
    if not set(skip.signs) <= set(leader.signs):
        return False
    # A case that went on without the step has skipped it, whatever it went on to.
    if skip.onward == leader.onward and (not skip.onward or skip.distance < leader.distance):
        return True
    more_cases = len(np.setdiff1d(skip.sequences, leader.sequences, assume_unique=True))
    expected = leader.share * more_cases
    # The leader's own share is only an estimate, which adds to the scatter.
    scatter = (expected * (1 + more_cases / leader.out_of)) ** 0.5
    return bool(more_misses <= expected + thresholds.MORE_BY_CHANCE * scatter)


def _may_stand_for(skip: Skip, leader: Skip) -> bool:
    if skip.share_of(leader) < thresholds.SAME_MISSES:
        return False
    if skip.steps != leader.steps:
        return len(skip.places) <= (1 + thresholds.MORE_FOR_ANOTHER_STEP) * len(leader.places)
    return skip.by != BY_CASE or _has_the_same_cause(skip, leader)


def _best_wording(leader: Skip, skips: list[Skip]) -> Skip:
    """The rule that covers the misses best, and then the one with the nearest neighbours."""
    rivals = [skip for skip in skips if _may_stand_for(skip, leader)]
    most = max(skip.lacking for skip in rivals)
    # That a case went on without the step is surer than that it never came to it.
    went_on = [skip for skip in rivals if not skip.onward]
    if any(skip.lacking >= thresholds.SAME_MISSES * most for skip in went_on):
        rivals, most = went_on, max(skip.lacking for skip in went_on)
    return min(
        (skip for skip in rivals if skip.lacking >= thresholds.AS_MANY_MISSES * most),
        key=lambda skip: (
            skip.rule.pattern.has_open_end,
            round(skip.distance, 1),
            -skip.score,
        ),
    )


def _is_a_variant(skip: Skip, shown: Skip) -> bool:
    """It expects the same step of mostly the same cases."""
    if not skip.steps & shown.steps or skip.by != shown.by:
        return False
    if skip.onward != shown.onward:
        return skip.share_of(shown) > thresholds.MOSTLY_EXPLAINED
    if skip.by and skip.onward:  # these may have stopped at another stage
        return False
    shared = len(np.intersect1d(skip.sequences, shown.sequences, assume_unique=True))
    return shared > thresholds.MOSTLY_EXPLAINED * min(len(skip.sequences), len(shown.sequences))


def _ranked(groups: list[list[Skip]]) -> list[list[Skip]]:
    """By tier and score. A finding goes beneath one that has mostly said it, or says all of it."""
    ranked = sorted(groups, key=lambda group: (group[0].is_common, -group[0].score))
    for group in list(ranked):
        own, at = group[0], ranked.index(group)
        above = (
            each for each in ranked[:at] if each[0].share_of(own) > thresholds.MOSTLY_EXPLAINED
        )
        below = (
            each
            for each in ranked[at + 1 :]
            if not each[0].is_common and each[0].share_of(own) == 1
        )
        if broader := next(above, None) or next(below, None):
            broader.insert(1, own)
            del ranked[at]
    return ranked


def _turn(skip: Skip) -> tuple[bool, bool, float, float]:
    """Among rules about cases, the firmest chooses first.

    So "check, and never decide" names its few cases before "receive, and never send" can lump them
    with all that stopped somewhere.
    """
    if not skip.by:
        return skip.is_common, False, 0, -skip.score
    return skip.is_common, skip.onward, skip.share, -skip.score


def group_skips(skips: list[Skip], process: Process) -> list[list[Skip]]:
    """Best first; in each group, the rule to show comes first."""
    # Each of some alternatives proposes the rule that expects them all.
    by_rule = {skip.rule: skip for skip in reversed(skips)}
    left = sorted((skip for skip in skips if by_rule[skip.rule] is skip), key=_turn)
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
