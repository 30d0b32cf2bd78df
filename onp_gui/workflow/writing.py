"""Files that are being written in the background, which quitting waits for."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from onp_core.base.errors import readable
from onp_core.base.files import check_target
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import Value
from onp_gui.document import Document
from onp_gui.widgets.prompts import Answer, ask
from onp_gui.workflow.base import Workflow


def _task_for(path: Path) -> str:
    """Named by its file, so that writing one never cancels another."""
    return f"write {path}"


class Writing(Workflow):
    def __init__(self, window: QWidget, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self.window = window
        self.notice = Value(self, "")
        self._unfinished: set[Path] = set()
        self._quit: Callable[[], object] | None = None
        tasks.changed.connect(self._follow_tasks)

    def start(self, path: Path, write: Callable[[Job], object], done: Callable[[], object]) -> None:
        origin = self.document.origin()
        problem = self.document.file_problem

        def work(job: Job) -> None:
            check_target(path, origin.path if origin else None)
            write(job)

        def finish(_: None) -> None:
            self._unfinished.discard(path)
            done()

        problem.set("")
        self._unfinished.add(path)
        self.tasks.start(
            _task_for(path), work, finish, problem.set, f"Writing {readable(path.name)}"
        )

    def before_quitting(self, go_on: Callable[[], object]) -> None:
        """Go on once every file is written; never, if one fails or is cancelled."""
        names = ", ".join(sorted(readable(path.name) for path in self._unfinished))
        if not names:
            go_on()
        elif self._quit is None:
            self._quit = go_on
            self.notice.set(f"The window will close once it has written {names}.")
        else:
            self._quit = None  # so that nothing happens behind the question
            self.notice.set("")
            question = f"Still writing {names}. Discard that and quit now?"
            if ask(self.window, question, Answer.Discard | Answer.Cancel) == Answer.Discard:
                while self._unfinished:
                    self.tasks.drop(_task_for(self._unfinished.pop()))
                go_on()

    def _follow_tasks(self) -> None:
        given_up = {path for path in self._unfinished if not self.tasks.running(_task_for(path))}
        self._unfinished -= given_up
        if self._quit is not None and (given_up or not self._unfinished):
            if not given_up:
                QTimer.singleShot(0, self, self._quit)
            self._quit = None
            self.notice.set("")
