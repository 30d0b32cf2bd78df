"""The wait for the compiler: telling the user of it, and leaving it out of a run's time."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

listeners: list[Callable[[], object]] = []
"""Each is called, on any thread, when a kernel is about to be compiled."""
_waits: list[float] = []


@contextmanager
def compiling() -> Iterator[None]:
    for listener in listeners:
        listener()
    started = time.perf_counter()
    try:
        yield
    finally:
        _waits.append(time.perf_counter() - started)


def working_seconds() -> float:
    """A clock that does not count the time spent compiling."""
    return time.perf_counter() - sum(_waits)
