"""What every workflow starts from."""

from PySide6.QtCore import QObject

from onp_gui.base.tasks import Tasks
from onp_gui.document import Document


class Workflow(QObject):
    """Lives as long as its document."""

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self.document = document
        self.tasks = tasks
