"""Labels, names and tooltips. Text passed to them is always shown as typed."""

import html
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QLabel,
    QSizePolicy,
    QWidget,
)
from superqt import QElidingLabel

W = TypeVar("W", bound=QWidget)


def plain_tip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like it, so make it markup that says `text`."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def named(widget: W, name: str, tip: str = "") -> W:
    widget.setAccessibleName(name)
    widget.setToolTip(plain_tip(tip))
    return widget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    if wrap:
        widget.setMinimumWidth(60)  # or one long word would widen the window
    return widget


class ShortLabel(QElidingLabel):
    """Takes the room it is given, cuts the text to fit, and has all of it as a tooltip."""

    def __init__(self, role: str = "", lines: int = 1) -> None:
        """It takes more than one of its `lines` only when the text needs them."""
        super().__init__()
        self._most_lines = lines
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setEllipsesWidth(0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(plain_tip(text))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        is_long = self.fontMetrics().horizontalAdvance(self.text()) > self.width()
        self.setWordWrap(is_long and self._most_lines > 1)
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        lines = self._most_lines if self.wordWrap() else 1
        return QSize(40, lines * self.fontMetrics().lineSpacing() + 2)

    def heightForWidth(self, width: int) -> int:
        return self.sizeHint().height()

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()
