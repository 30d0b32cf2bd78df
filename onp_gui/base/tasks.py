"""The one way to run work off the UI thread."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

from onp_core.base.control import Advice, Control, Progress
from onp_core.base.errors import CancelledError, InputError
from onp_gui.base.problems import Problem

T = TypeVar("T")


class Job(Control):
    """Handed to the work. The status bar polls `progress`, which throttles it."""

    def __init__(self, label: str) -> None:
        self.progress = Progress(label)
        self.stop = threading.Event()
        self.publish: Callable[[object], object] = lambda part: None
        self.advice: Advice | None = None
        super().__init__(
            lambda progress: setattr(self, "progress", progress),
            self.stop,
            lambda advice: setattr(self, "advice", advice),
        )


@dataclass
class _Order:
    name: str
    job: Job
    work: Callable[[Job], Any]
    done: Callable[[Any], object]
    failed: Callable[[str], object]
    partial: Callable[[Any], object] | None
    wanted: bool = True


class _Thread(QThread):
    published = Signal(object, object)
    ended = Signal(object, object, object)

    def __init__(self, order: _Order) -> None:
        super().__init__()
        self.order = order
        # LLVM needs more than the small stack that macOS gives a thread.
        self.setStackSize(16 * 1024**2)

    def run(self) -> None:
        order = self.order
        if sys.platform == "linux":
            # Painting comes first. Here this touches only this thread, and those that it starts.
            with suppress(OSError):
                os.nice(8)
        # Wrapped, because Qt would turn a tuple or dict into a container of its own.
        order.job.publish = lambda part: self.published.emit(order, lambda: part)
        try:
            value = order.work(order.job)
        except BaseException as error:
            self.ended.emit(order, None, error)
        else:
            self.ended.emit(order, lambda: value, None)


class Tasks(QObject):
    """Runs one task of each name at a time. A newer one cancels and silences the older."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: dict[str, _Thread] = {}
        self._waiting: dict[str, _Order] = {}
        self._closed = False

    def start(
        self,
        name: str,
        work: Callable[[Job], T],
        done: Callable[[T], object],
        failed: Callable[[str], object],
        label: str = "",
        partial: Callable[[Any], object] | None = None,
    ) -> None:
        """`failed` gets an InputError as a `Problem`. A task with no label is not shown."""
        if not self._closed:
            self.drop(name)
            self._waiting[name] = _Order(name, Job(label), work, done, failed, partial)
            self._launch(name)

    def cancel(self, name: str) -> None:
        """Ask the task to stop. What it still returns is delivered."""
        self._waiting.pop(name, None)
        if name in self._threads:
            self._threads[name].order.job.stop.set()

    def cancel_labelled(self) -> None:
        for order in self._orders():
            if order.job.progress.message:
                self.cancel(order.name)

    def drop(self, name: str) -> None:
        self.cancel(name)
        if name in self._threads:
            self._threads[name].order.wanted = False

    def running(self, name: str) -> bool:
        return name in self.names

    @property
    def names(self) -> set[str]:
        return {order.name for order in self._orders()}

    @property
    def idle(self) -> bool:
        return not self._threads and not self._waiting

    @property
    def progress(self) -> Progress | None:
        """That of the newest task that is shown."""
        reports = [order.job.progress for order in self._orders()]
        return next((report for report in reversed(reports) if report.message), None)

    @property
    def advice(self) -> Advice | None:
        """The latest word from a task that is still at work."""
        return next(filter(None, (order.job.advice for order in self._orders())), None)

    def close(self) -> None:
        self._closed = True
        for name in list(self._threads):
            self.drop(name)
        for thread in self._threads.values():
            thread.wait()
        self._threads.clear()

    def _orders(self) -> list[_Order]:
        started = [thread.order for thread in self._threads.values() if thread.order.wanted]
        return [*started, *self._waiting.values()]

    def _launch(self, name: str) -> None:
        if name in self._waiting and name not in self._threads:
            thread = self._threads[name] = _Thread(self._waiting.pop(name))
            thread.published.connect(self._deliver_part)
            thread.ended.connect(self._deliver)
            thread.start()
        self.changed.emit()

    def _deliver_part(self, order: _Order, part: Callable[[], object]) -> None:
        if order.wanted and order.partial is not None:
            order.partial(part())

    def _deliver(self, order: _Order, value: Any, error: BaseException | None) -> None:
        if self._closed:
            return
        self._threads.pop(order.name).wait()
        try:
            if not order.wanted or isinstance(error, CancelledError):
                pass
            elif isinstance(error, InputError):
                order.failed(Problem.of(error))
            elif isinstance(error, MemoryError):
                order.failed("The computer ran out of memory. Use a part of the data.")
            elif error is not None:
                raise error
            else:
                order.done(value())
        finally:
            self._launch(order.name)


class TasksApart(Tasks):
    """Runs in other `Tasks` under names of its own, for a second view of one kind."""

    def __init__(self, tasks: Tasks, prefix: str) -> None:
        super().__init__(tasks)
        self._tasks, self._prefix = tasks, prefix

    def start(self, name: str, *others: Any, **keywords: Any) -> None:
        self._tasks.start(self._prefix + name, *others, **keywords)

    def drop(self, name: str) -> None:
        self._tasks.drop(self._prefix + name)
