"""Rows, columns and forms, and the frames that hold them."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from onp_gui.widgets.labels import label, named

Part = QWidget | QLayout | str | tuple[QWidget | QLayout, int] | None
"""A widget or layout, a label's text, one of those with its stretch, or None for a spring."""


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(label(item) if isinstance(item, str) else item, stretch)
    return layout


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def form(*lines: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in lines:
        layout.addRow(text, field)
    return layout


def as_widget(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(as_widget(layout))
    return area


class Fold(QWidget):
    """Rarely used controls behind one line."""

    def __init__(self, title: str, content: QLayout) -> None:
        super().__init__()
        self._title = title
        self._content = as_widget(content)
        self.toggle = named(QToolButton(autoRaise=True), title)
        self.toggle.clicked.connect(lambda: self.set_open(self._content.isHidden()))
        self._line = row(self.toggle, None)
        self.setLayout(column(self._line, self._content, spacing=2))
        self.set_open(False)

    def add_beside(self, widget: QWidget) -> None:
        self._line.addWidget(widget)

    def set_title(self, title: str) -> None:
        self._title = title
        self.set_open(not self._content.isHidden())

    def set_open(self, is_open: bool) -> None:
        self.toggle.setText(f"{'▾' if is_open else '▸'} {self._title}")
        self._content.setVisible(is_open)


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
