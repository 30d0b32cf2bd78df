"""Whether the cases that break a draft have made a choice, and have skipped nothing."""

from dataclasses import replace

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.choices import alternatives, excuses_for, signs
from onp_core.findings.process.draft import Draft
from onp_core.model.pattern import BY_COUNT
from onp_core.rules.clauses import excused_by


def without_choices(draft: Draft) -> Draft:
    """With its alternatives, and without the types of case that are excused."""
    database = draft.table.database
    wider = _with_alternatives(draft)
    unless = excuses_for(draft.table, wider.cases, wider.is_miss)
    if not unless:
        return wider
    is_excused = excused_by(unless, database)[draft.cases]
    return _with_alternatives(replace(draft, unless=unless).without(is_excused))


def _with_alternatives(draft: Draft) -> Draft:
    if draft.by == BY_COUNT or draft.is_miss.all():
        return draft
    others = alternatives(draft.has, draft.is_miss, thresholds.COMMONER_INSTEAD, draft.may_stand_in)
    return replace(draft, steps=[*draft.steps, *others]) if others else draft


def is_a_choice(draft: Draft) -> bool:
    """Of what is left once alternatives and excuses are allowed for."""
    if draft.by != BY_COUNT and (
        _is_a_bystander(draft) or _is_remote(draft) or _took_another_branch(draft)
    ):
        return True
    if draft.is_common:
        return _is_optional_on_a_side_path(draft) or _are_early_exits(draft)
    # "Rejected, with no assessment" is no skip, however few are rejected so soon.
    return not draft.onward and _are_early_exits(draft) and draft.anchor in _own_endings(draft)


def _is_a_bystander(draft: Draft) -> bool:
    """An occasional anchor, such as a change of address, may merely go with the step.

    It calls for the step if the other cases lack that far more often, or if it hardly ever comes
    without the step before it, and few others do.
    """
    table = draft.table
    having = int(table.has[:, draft.steps].any(axis=1).sum())
    own = int((~draft.is_miss).sum())
    if 2 * own >= having:
        return False
    elsewhere = 1 - (having - own) / (len(table.has) - len(draft.cases))
    is_needed_first = (
        not draft.onward
        and draft.share <= thresholds.SELDOM_MISSED
        and elsewhere <= thresholds.COMMON_SHARE
    )
    return not is_needed_first and elsewhere < thresholds.MISSED_ELSEWHERE * draft.share


def _is_remote(draft: Draft) -> bool:
    """A step that many cases go without is decided on just beside it, and not several steps off."""
    table, step = draft.table, draft.steps[0]
    if table.together[step, step] >= (1 - thresholds.COMMON_SHARE) * len(table.has):
        return False
    kept = np.flatnonzero(table.has[:, draft.anchor] & table.has[:, step])
    kept = kept[:: -(-len(kept) // thresholds.OCCASIONS_SAMPLED)]
    moments = table.moments[np.minimum(table.firsts[kept], table.database.size - 1)]
    first, last = np.sort(moments[:, [draft.anchor, step]]).T[:, :, None]
    is_between = table.has[kept] & (first < moments) & (moments < last)
    return bool(is_between.mean(axis=0).max() > thresholds.USUALLY_BETWEEN)


def _took_another_branch(draft: Draft) -> bool:
    """Whether most misses show where they went, by steps that are no plain alternatives.

    After the anchor a slight excess tells: these cases are cancelled at once, and others later.
    """
    has, is_miss = draft.has, draft.is_miss
    times = thresholds.COMMONER_ON_A_BRANCH if draft.onward else thresholds.COMMONER_INSTEAD
    commoner = signs(has, is_miss, times, tries=1) + (_own_endings(draft) if draft.onward else [])
    instead = [symbol for symbol in commoner if draft.is_common or draft.is_in_place(symbol)]
    return bool(has[is_miss][:, instead].any(axis=1).mean() >= thresholds.A_WHOLE_BRANCH)


def _own_endings(draft: Draft) -> list[int]:
    """Those that the misses favour, such as a rejection, even if most other cases end so too."""
    table = draft.table
    over = np.flatnonzero(table.is_over)
    is_miss = np.isin(over, draft.cases[draft.is_miss], kind="table")
    if not is_miss.any():
        return []
    return signs(table.has[over] & table.is_an_ending, is_miss, times=1, tries=1)


def _is_optional_on_a_side_path(draft: Draft) -> bool:
    """Few cases have the anchor, and it often comes without the step before it."""
    table = draft.table
    return not draft.onward and bool(
        2 * table.together[draft.anchor, draft.anchor] < len(table.has)
    )


def _are_early_exits(draft: Draft) -> bool:
    """Whether they come to a usual end by another path, and do not lack just this step."""
    has, is_miss = draft.has, draft.is_miss
    differences = np.abs(has[is_miss].mean(axis=0) - has[~is_miss].mean(axis=0))
    return bool(
        draft.table.is_over[draft.cases[is_miss]].mean() >= thresholds.EARLY_EXITS
        and np.delete(differences, draft.steps).max() > thresholds.ANOTHER_PATH
    )
