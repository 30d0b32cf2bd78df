"""The thread pool that runs kernels side by side.

Kernels release the GIL. numba's own parallel mode is not used: it is unsafe off the main thread.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.setting import whole_number

T = TypeVar("T")
_POLL_SECONDS = 0.02


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return whole_number(threads, "The number of threads", most=limits.THREADS)
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), limits.THREADS)
    return min(os.cpu_count() or 1, limits.THREADS)


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    # One a process: a forked child inherits the pool but not its threads.
    return ThreadPoolExecutor(limits.THREADS, thread_name_prefix="onp-kernel")


def run_together(work: Callable[[int], object], threads: int) -> None:
    """Call `work(0)` here, and `work(1)`... on others, which must all share one queue."""
    others = [_pool(os.getpid()).submit(work, thread) for thread in range(1, threads)]
    try:
        work(0)
    finally:
        for other in others:
            if not other.cancel():
                other.result()


def run_aside(work: Callable[[], T], control: Control) -> T:
    """For a long step that cannot be interrupted: on Cancel it is left to run out alone."""
    future = _pool(os.getpid()).submit(work)
    while not wait([future], _POLL_SECONDS).done:
        control.check()
    return future.result()
