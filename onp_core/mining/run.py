"""Mining as the user asks for it."""

import time
from dataclasses import replace

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import CancelledError
from onp_core.kernels.waiting import working_seconds
from onp_core.mining.counting import counter_for
from onp_core.mining.forecast import ForecastingMiner
from onp_core.mining.miner import LevelCallback, Miner
from onp_core.mining.remembering import RememberingCounter
from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.threshold import choose_settings
from onp_core.model.database import SequenceDatabase


def mine_request(
    database: SequenceDatabase,
    request: Request,
    threads: int | None = None,
    control: Control = UNWATCHED,
    on_level: LevelCallback | None = None,
) -> FrequentPatterns:
    started = time.perf_counter()
    request.check(database)
    timed = control
    if request.time_limit is not None:
        deadline = working_seconds() + request.time_limit
        timed = control.until(lambda: working_seconds() > deadline)
    counter = counter_for(database, request.rules, threads)
    if request.minsup is None:
        counter = RememberingCounter.around(counter)
    try:
        settings = choose_settings(counter, request, timed)
        miner = ForecastingMiner if control.takes_advice else Miner
        result = miner(counter, settings, timed).run(on_level)
    except CancelledError:
        result = FrequentPatterns(database, request.settings(1), (), 0, stopped="cancelled")
    if result.stopped == "cancelled" and timed is not control and not control.cancelled():
        result = result.stopped_by("time")
    return replace(result, seconds=time.perf_counter() - started)
