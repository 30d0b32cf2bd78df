"""Reading data in the background."""

from pathlib import Path

from PySide6.QtCore import QObject

from onp_core.database import SequenceDatabase
from onp_core.reading.loading import load
from onp_gui.document import Document
from onp_gui.tasks import Tasks


class Loading(QObject):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self.document, self.tasks = document, tasks

    def open(self, path: Path) -> None:
        def show(database: SequenceDatabase) -> None:
            self.tasks.drop("mine")
            self.document.file_problem.set("")
            self.document.selection.set(None)
            self.document.mined.set(None)
            self.document.title.set(path.name)
            self.document.database.set(database)

        failed = self.document.file_problem.set
        self.tasks.start("open", lambda job: load(path), show, failed, f"Reading {path.name}")
