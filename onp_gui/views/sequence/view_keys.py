"""The keys that pan and zoom any view of a sequence."""

from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent


class Movable(Protocol):
    def pan(self, share: float) -> None:
        """By this share of the width."""

    def zoom(self, factor: float) -> None: ...

    def show_all(self) -> None: ...


def move_by_key(view: Movable, event: QKeyEvent) -> None:
    key = Qt.Key(event.key())
    if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
        view.pan(0.25 if key == Qt.Key.Key_Right else -0.25)
    elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
        view.zoom(0.5 if key == Qt.Key.Key_Minus else 2)
    elif key == Qt.Key.Key_0:
        view.show_all()
    else:
        event.ignore()
