"""A view that works out what it shows only while it can be seen."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document

T = TypeVar("T")


class LazyView(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self._is_outdated = True

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self.tasks.drop(type(self).__name__)
        self._is_outdated = not self.isVisible()
        if self.isVisible():
            self.refresh()

    def compute(
        self,
        work: Callable[[Job], T],
        show: Callable[[T], object],
        failed: Callable[[str], object] | None = None,
        label: str = "",
    ) -> None:
        self.tasks.start(
            type(self).__name__, work, show, failed or self.document.message.set, label
        )

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_outdated:
            self.invalidate()
