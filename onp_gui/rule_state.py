"""The part of the document that is about checking its rules."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from onp_core.rules.check import Checked
from onp_core.rules.file.other_file import Counts
from onp_core.rules.file.writer import SeenFile
from onp_gui.base.values import Value


class Visit(NamedTuple):
    """Misses that the lower pane shows on other data than the document's own."""

    checked: Checked
    source: str
    """The other file's name. It is empty for the own data with symbols that it lacks."""


class RuleState(QObject):
    learning_wanted = Signal()
    import_wanted = Signal()
    export_wanted = Signal()
    other_file_wanted = Signal()
    check_export_wanted = Signal(str)
    """With "rules", "misses" or "report"."""
    form_wanted = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.file = Value(self, SeenFile())
        self.counts: Value[Counts | None] = Value(self, None)
        self.other_path: Value[Path | None] = Value(self, None)
        self.other_counts: Value[Counts | None] = Value(self, None)
        self.visit: Value[Visit | None] = Value(self, None)
        self.problem = Value(self, "")
        self.other_path.changed.connect(lambda: self.visit.set(None))

    def clear(self) -> None:
        self.other_path.set(None)
        self.visit.set(None)
        self.file.set(SeenFile())
        self.problem.set("")
