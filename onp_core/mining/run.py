"""Mining as the user asks for it."""

import time
from dataclasses import replace

from onp_core.control import UNWATCHED, Control
from onp_core.database import SequenceDatabase
from onp_core.errors import CancelledError
from onp_core.mining.counting import counter_for
from onp_core.mining.miner import LevelCallback, Miner
from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.threshold import choose_settings


def mine_request(
    database: SequenceDatabase,
    request: Request,
    threads: int | None = None,
    control: Control = UNWATCHED,
    on_level: LevelCallback | None = None,
) -> FrequentPatterns:
    started = time.perf_counter()
    request.check(database)
    counter = counter_for(database, request.rules, threads)
    try:
        settings = choose_settings(counter, request, control)
    except CancelledError:
        return FrequentPatterns(database, request.settings(1), (), 0, stopped="cancelled")
    result = Miner(counter, settings, control).run(on_level)
    return replace(result, seconds=time.perf_counter() - started)
