"""Progress reports and cancellation, the same for every long job."""

from collections.abc import Callable
from threading import Event
from typing import NamedTuple

from onp_core.base.errors import CancelledError, Mention, Spelling, as_keyword


class Progress(NamedTuple):
    """How far a long job is. A `progress` function is called with one now and then.

    Attributes:
        message: What is being done, in plain words.
        done: How much of the present step is finished.
        total: How much that step has in all, or 0 if that is unknown.

    Example:
        >>> reports = []
        >>> db = onp_core.load(["abab"])
        >>> result = onp_core.mine(db, gap=(0, 0), minsup=2, progress=reports.append)
        >>> reports[0]
        Progress(message='Length 2: 0 of 4 candidates', done=0, total=4)
    """

    message: str
    done: int = 0
    total: int = 0


class Advice(NamedTuple):
    """What the user should know while a job runs, with the settings that it names."""

    parts: tuple[str | Mention, ...]

    def spelled(self, spelling: Spelling) -> str:
        return "".join(spelling(part) if isinstance(part, Mention) else part for part in self.parts)


ProgressCallback = Callable[[Progress], object]
Cancel = Event | Callable[[], bool]


class Control:
    """What a job uses to say how far it is and to learn that it should stop."""

    def __init__(
        self,
        progress: ProgressCallback | None = None,
        cancel: Cancel | None = None,
        advice: Callable[[Advice], object] | None = None,
    ) -> None:
        self._progress = progress
        self._advice = advice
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

    @property
    def takes_advice(self) -> bool:
        return self._advice is not None or self._progress is not None

    def advise(self, advice: Advice) -> None:
        """Where it has no place of its own, it is reported like progress."""
        if self._advice is not None:
            self._advice(advice)
        else:
            self.report(advice.spelled(as_keyword))

    def until(self, is_over: Callable[[], bool]) -> "Control":
        """The same, with one more reason to stop."""
        return Control(self._progress, lambda: self.cancelled() or is_over(), self._advice)

    def quiet(self) -> "Control":
        """For an inner job, whose own reports would only flicker."""
        return Control(cancel=self._cancelled)


UNWATCHED = Control()
