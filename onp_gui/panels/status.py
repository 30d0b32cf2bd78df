"""The status bar: the last message, or progress with Cancel."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import ShortLabel, named

_POLL_MILLISECONDS = 120


class StatusBar(QStatusBar):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self.text = ShortLabel("faint")
        self.text.setContentsMargins(6, 0, 0, 0)
        self.bar = named(QProgressBar(textVisible=False), "Progress")
        self.bar.setFixedSize(220, 10)
        self.cancel = button(
            "Cancel", tasks.cancel_labelled, "Stop, and keep what is finished (Esc)"
        )
        self.addWidget(self.text, 1)
        self.addPermanentWidget(self.bar)
        self.addPermanentWidget(self.cancel)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 8, 0)
        self.setFixedHeight(self.cancel.sizeHint().height() + 4)
        # Polling also keeps quick tasks from flashing a bar.
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._show_progress)
        tasks.changed.connect(self._follow_tasks)
        watch(self._follow_tasks, document.message)

    def _follow_tasks(self) -> None:
        if self.tasks.progress is None:
            self._timer.stop()
            self._show_progress()
        elif not self._timer.isActive():
            self._timer.start()

    def _show_progress(self) -> None:
        progress = self.tasks.progress
        self.bar.setVisible(progress is not None)
        self.cancel.setVisible(progress is not None)
        self.text.setText(progress.message if progress else self.document.message())
        if progress is not None:
            self.bar.setRange(0, 1000 if progress.total else 0)
            self.bar.setValue(1000 * progress.done // max(progress.total, 1))
