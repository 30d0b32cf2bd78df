"""Progress reports and cancellation, the same for every long job."""

from collections.abc import Callable
from threading import Event
from typing import NamedTuple

from onp_core.errors import CancelledError


class Progress(NamedTuple):
    """`total` is 0 when the amount of work is unknown."""

    message: str
    done: int = 0
    total: int = 0


ProgressCallback = Callable[[Progress], object]
Cancel = Event | Callable[[], bool]


class Control:
    """What a job uses to say how far it is and to learn that it should stop."""

    def __init__(
        self, progress: ProgressCallback | None = None, cancel: Cancel | None = None
    ) -> None:
        self._progress = progress
        self._cancelled = cancel.is_set if isinstance(cancel, Event) else cancel

    def cancelled(self) -> bool:
        return self._cancelled is not None and self._cancelled()

    def check(self) -> None:
        if self.cancelled():
            raise CancelledError

    def report(self, message: str, done: int = 0, total: int = 0) -> None:
        if self._progress is not None:
            self._progress(Progress(message, done, total))
        self.check()

    def quiet(self) -> "Control":
        """For an inner job, whose own reports would only flicker."""
        return Control(cancel=self._cancelled)


UNWATCHED = Control()
