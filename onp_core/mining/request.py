"""Mining as the user asks for it."""

import time
from collections.abc import Iterable
from dataclasses import replace

from onp_core import limits
from onp_core.control import UNWATCHED, Cancel, Control, ProgressCallback
from onp_core.database import SequenceDatabase
from onp_core.errors import CancelledError
from onp_core.mining.counter import Counter
from onp_core.mining.miner import LevelCallback, Miner
from onp_core.mining.result import MiningResult
from onp_core.mining.settings import Request
from onp_core.mining.threshold import choose_settings
from onp_core.pattern import Gap


def mine_request(
    database: SequenceDatabase,
    request: Request,
    threads: int | None = None,
    control: Control = UNWATCHED,
    on_level: LevelCallback | None = None,
) -> MiningResult:
    started = time.perf_counter()
    request.check(database)
    counter = Counter(database, request.rules, threads)
    try:
        settings = choose_settings(counter, request, control)
    except CancelledError:
        return MiningResult(database, request.settings(1), (), 0, stopped="cancelled")
    result = Miner(counter, settings, control).run(on_level)
    return replace(result, seconds=time.perf_counter() - started)


def mine(
    db: SequenceDatabase,
    gap: tuple[int, int | None],
    minsup: int | str | None = None,
    *,
    top: int | None = None,
    empty_gaps: bool = False,
    max_length: int | None = None,
    max_patterns: int | None = None,
    max_memory_mb: int = limits.DEFAULT_MEMORY_MB,
    weak: Iterable[str] = (),
    strong: Iterable[str] = (),
    negatable: Iterable[str] | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
) -> MiningResult:
    """All frequent patterns. A maximum gap of None is no limit.

    `minsup` is a count or a share of all symbols ("2%"); `top` asks instead for about so
    many patterns. A `weak` symbol is never present, and no gap may hold a `strong` one.

    `cancel` is an event or a function that says when to stop. After that, or at a
    limit, the result holds the finished levels and `complete` is False.
    """
    request = Request.of(
        gap=Gap.checked(gap),
        minsup=minsup,
        top=top,
        weak=weak,
        strong=strong,
        negatable=negatable,
        empty_gaps=empty_gaps,
        max_length=max_length,
        max_patterns=max_patterns,
        max_memory_mb=max_memory_mb,
    )
    return mine_request(db, request, threads, Control(progress, cancel))
