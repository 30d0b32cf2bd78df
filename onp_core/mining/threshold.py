"""Choosing minsup for someone who asks for about so many patterns."""

import math
from dataclasses import replace

from onp_core.base.control import Control
from onp_core.mining.miner import Miner
from onp_core.mining.remembering import RememberingCounter
from onp_core.mining.request import STARTING_TOP, Request
from onp_core.mining.settings import Settings
from onp_core.mining.support_counter import SupportCounter

_FLOOD = 30_000
"""More patterns than a minsup that was chosen unasked should give."""


def patterns_up_to(
    most: int, counter: SupportCounter, request: Request, minsup: int, control: Control
) -> int | None:
    """How many of length two and more there are, or None as soon as that is above `most`."""
    database = counter.database
    is_single = database.counts >= minsup
    is_single[database.encode(request.weak)] = False
    settings = replace(request.settings(minsup), max_patterns=max(int(is_single.sum()) + most, 1))
    result = Miner(counter, settings, control.quiet()).run()
    control.check()
    return result.longer_patterns if result.complete else None


def _gives_at_least(
    counter: SupportCounter, request: Request, minsup: int, wanted: int, control: Control
) -> bool:
    return patterns_up_to(wanted - 1, counter, request, minsup, control) is None


def highest_minsup(
    counter: RememberingCounter, request: Request, wanted: int, control: Control
) -> int:
    """The highest that gives `wanted` patterns of length two and more, or else 1.

    Raising minsup only ever removes patterns, so a binary search is exact.
    """
    enough = 1
    too_high = int(counter.database.counts.max(initial=0)) + 1
    while too_high - enough > 1:
        control.report(f"Choosing minsup: between {enough:,} and {too_high:,}")
        # A high minsup is quick to try, so halve from the top until one gives enough.
        middle = too_high // 2 if enough == 1 else math.isqrt(enough * too_high)
        middle = max(middle, enough + 1)
        counter.lowest_to_come = None if enough == 1 else enough
        if _gives_at_least(counter, request, middle, wanted, control):
            enough = middle
        else:
            too_high = middle
    return enough


def choose_settings(counter: SupportCounter, request: Request, control: Control) -> Settings:
    if request.minsup is not None:
        return request.settings(request.count_for(counter.database.size))
    counter = RememberingCounter.around(counter)
    minsup = highest_minsup(counter, request, request.top or STARTING_TOP, control)
    if request.top is not None or not _gives_at_least(counter, request, minsup, _FLOOD, control):
        return request.settings(minsup)
    # So many patterns tie at this minsup that they would flood the result. Take the next
    # minsup if it leaves any pattern; otherwise keep only the lengths that fit.
    if _gives_at_least(counter, request, minsup + 1, 1, control):
        return request.settings(minsup + 1)
    settings = request.settings(minsup)
    fitting = Miner(counter, replace(settings, max_patterns=_FLOOD), control.quiet()).run()
    return replace(settings, max_length=max(len(fitting.levels), 2))
