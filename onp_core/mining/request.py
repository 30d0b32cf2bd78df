"""Mining as the user asks for it."""

from onp_core import limits
from onp_core.control import UNWATCHED, Cancel, Control, ProgressCallback
from onp_core.database import SequenceDatabase
from onp_core.mining.miner import LevelCallback, Miner
from onp_core.mining.result import MiningResult
from onp_core.mining.settings import Request


def mine_request(
    database: SequenceDatabase,
    request: Request,
    threads: int | None = None,
    control: Control = UNWATCHED,
    on_level: LevelCallback | None = None,
) -> MiningResult:
    return Miner(database, request.settings(request.minsup), threads, control).run(on_level)


def mine(
    db: SequenceDatabase,
    gap: tuple[int, int | None],
    minsup: int,
    *,
    empty_gaps: bool = False,
    max_length: int | None = None,
    max_patterns: int | None = None,
    max_memory_mb: int = limits.DEFAULT_MEMORY_MB,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
) -> MiningResult:
    """All frequent patterns. A maximum gap of None is no limit.

    `cancel` is an event or a function that says when to stop. After that, or at a
    limit, the result holds the finished levels and `complete` is False.
    """
    request = Request(
        gap=gap,
        minsup=minsup,
        empty_gaps=empty_gaps,
        max_length=max_length,
        max_patterns=limits.DEFAULT_PATTERNS if max_patterns is None else max_patterns,
        max_memory_mb=max_memory_mb,
    )
    return mine_request(db, request, threads, Control(progress, cancel))
