"""Saving and opening projects, and asking before work is lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from onp_core.base.errors import readable
from onp_core.project.model import Project
from onp_core.project.reader import read_project, source_has_changed
from onp_core.project.writer import save_project
from onp_gui.base import preferences
from onp_gui.base.problems import refusal_to
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.widgets import file_dialogs
from onp_gui.widgets.controls import commit_typing
from onp_gui.widgets.prompts import Answer, ask
from onp_gui.workflow.base import Workflow
from onp_gui.workflow.writing import Writing


class Projects(Workflow):
    def __init__(self, window: QWidget, document: Document, tasks: Tasks, writing: Writing) -> None:
        super().__init__(document, tasks)
        self.window = window
        self.writing = writing

    def after_asking(self, go_on: Callable[[], object]) -> None:
        """Go on once nothing unsaved is in the way; perhaps later, perhaps never."""
        if not self.document.is_modified():
            go_on()
            return
        answers = Answer.Save | Answer.Discard | Answer.Cancel
        answer = ask(
            self.window, f"Save your work on {self.document.title} as a project first?", answers
        )
        if answer == Answer.Save:
            self.save(then=go_on)
        elif answer == Answer.Discard:
            go_on()

    def save(self, choose_name: bool = False, then: Callable[[], object] | None = None) -> None:
        commit_typing()
        document = self.document
        path = None if choose_name else document.project_path()
        path = path or file_dialogs.to_save(
            self.window, "Save the project", Path(document.title).stem, "onp"
        )
        if path is None:
            return
        project = document.project()
        data = document.data()
        content = document.content()

        def done() -> None:
            preferences.add_recent(path)
            document.message.set(f"Saved {readable(str(path))}")
            if document.data() is data:
                document.project_path.set(path)
                document.mark_saved(content)
            if then is not None:
                then()

        self.writing.start(path, lambda job: save_project(project, path, job), done)

    def open(self, path: Path, recovered: Callable[[], object] | None = None) -> None:
        """With `recovered`, the file is an autosave, which is no place to save to."""
        document = self.document

        def work(job: Job) -> tuple[Project, bool]:
            project = read_project(path, job)
            return project, source_has_changed(project.origin, path, job)

        def show(outcome: tuple[Project, bool]) -> None:
            project, has_changed = outcome
            document.restore(project)
            if has_changed:
                document.source_warning.set(
                    f"{project.origin.name} has changed since this project was saved. "
                    "This is the data as it was then; Import options reads the new file."
                )
            if recovered is not None:
                recovered()
                return
            document.project_path.set(path.resolve())
            document.mark_saved(document.content())
            preferences.add_recent(path.resolve())

        document.file_problem.set("")
        self.tasks.start("open", work, show, document.file_problem.set, f"Opening {path.name}")

    def copy_recipe(self, write: Callable[[Project], str]) -> None:
        with refusal_to(self.document.file_problem.set):
            QApplication.clipboard().setText(write(self.document.project()))
            self.document.message.set("Copied. It repeats this analysis from the source file.")
