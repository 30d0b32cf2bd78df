"""Keeping windows within a screen that is small, or is scaled up."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QFrame, QMainWindow, QScrollArea, QWidget

from onp_gui.widgets.layouts import column

# A window's frame is not known until it is shown.
_FRAME = QSize(8, 40)


class _Squeezable(QWidget):
    def heightForWidth(self, width: int) -> int:
        """A scroll area would give wrapped text's layout its preferred height, not its least."""
        return self.minimumSizeHint().height()


def fit_to_screen(window: QWidget) -> None:
    """Shrinks it if need be. A main window that cannot shrink so far gets scroll bars."""
    room = window.screen().availableSize() - _FRAME
    least = window.minimumSizeHint()
    if isinstance(window, QMainWindow) and least.boundedTo(room) != least:
        content = _Squeezable()
        content.setLayout(column(window.takeCentralWidget()))
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(content)
        window.setCentralWidget(area)
    if window.size().boundedTo(room) != window.size():
        window.resize(window.size().boundedTo(room))
