"""Keeping a copy of unsaved work, to offer after a crash."""

import secrets
import time
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QTimer

from onp_core.project.writer import save_project
from onp_gui.base import preferences
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import Value
from onp_gui.document import Document
from onp_gui.workflow.base import Workflow
from onp_gui.workflow.projects import Projects

_LEAST_DELAY_MILLISECONDS = 2000
_MOST_OF_THE_TIME = 0.1


def _lock_for(copy: Path) -> QLockFile:
    """A lock whose process has died can be taken over; its age alone never frees it."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Recovery(Workflow):
    def __init__(self, document: Document, tasks: Tasks, projects: Projects) -> None:
        super().__init__(document, tasks)
        self.projects = projects
        self.offered: Value[Path | None] = Value(self, None)
        self._folder = preferences.state_folder() / "recovery"
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self._use(self._folder / f"{secrets.token_hex(8)}.onp")
        self._offer_next()
        self._timer = QTimer(self, interval=_LEAST_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._keep_copy)
        document.content_changed.connect(self._follow)
        document.is_modified.changed.connect(self._follow)

    def _use(self, copy: Path) -> None:
        self._copy = copy
        self._lock = _lock_for(copy)
        self._lock.tryLock(0)

    def _offer_next(self) -> None:
        with suppress(OSError):
            for copy in sorted(self._folder.glob("*.onp"), key=lambda path: -path.stat().st_mtime):
                lock = _lock_for(copy)
                if copy != self._copy and lock.tryLock(0):
                    lock.unlock()
                    self.offered.set(copy)
                    return
        self.offered.set(None)

    def recover(self) -> None:
        def adopt(copy: Path) -> None:
            # The copy stays until the work is saved or given up, in case of another crash.
            self._forget()
            self._lock.unlock()
            self._use(copy)
            self.document.mark_saved(None)
            self._offer_next()

        if copy := self.offered():
            self.projects.after_asking(lambda: self.projects.open(copy, lambda: adopt(copy)))

    def discard(self) -> None:
        if copy := self.offered():
            _remove(copy)
        self._offer_next()

    def _follow(self) -> None:
        if not self.document.is_modified():
            self._forget()
        elif not self._timer.isActive():
            self._timer.start()

    def _keep_copy(self) -> None:
        if self.tasks.running("autosave") or self.document.database() is None:
            return
        self._timer.stop()
        project = self.document.project()
        copy = self._copy

        def work(job: Job) -> float:
            started = time.perf_counter()
            save_project(project, copy, job)
            if job.cancelled():  # the work was saved or given up meanwhile
                _remove(copy)
            return time.perf_counter() - started

        def pace(seconds: float) -> None:
            self._timer.setInterval(
                max(int(1000 * seconds / _MOST_OF_THE_TIME), _LEAST_DELAY_MILLISECONDS)
            )

        self.tasks.start(
            "autosave",
            work,
            pace,
            lambda cause: self.document.message.set(f"No copy is kept for recovery. {cause}"),
        )

    def _forget(self) -> None:
        self._timer.stop()
        self.tasks.drop("autosave")
        _remove(self._copy)

    def close(self) -> None:
        self._forget()
        self._lock.unlock()


def _remove(copy: Path) -> None:
    """With whatever a crash left of its temporary files."""
    for path in (copy, *copy.parent.glob(f".{copy.name}.*.tmp")):
        with suppress(OSError):
            path.unlink()
