"""Buttons and boxes, and showing a value in them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from PySide6.QtCore import QObject, QSignalBlocker
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QSpinBox,
)

from onp_gui.widgets.labels import named

LARGEST = 2**31 - 1


def button(text: str, clicked: Callable[[], object], tip: str = "", role: str = "") -> QPushButton:
    widget = named(QPushButton(text), text.replace("&", "").rstrip("…"), tip)
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: clicked())
    return widget


def spin(name: str, tip: str, least: int = 0, most: int = LARGEST, at_least: str = "") -> QSpinBox:
    """`at_least` is shown in place of the least value."""
    widget = named(QSpinBox(), name, tip)
    widget.setRange(least, most)
    widget.setSpecialValueText(at_least)
    widget.setKeyboardTracking(False)
    widget.setMinimumWidth(58)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return widget


def decimal_spin(name: str, tip: str, most: float, decimals: int) -> QDoubleSpinBox:
    widget = named(QDoubleSpinBox(decimals=decimals, maximum=most), name, tip)
    widget.setKeyboardTracking(False)
    return widget


def combo(
    name: str, tip: str, choices: Iterable[tuple[str, Any]] = (), width: int = 8
) -> QComboBox:
    widget = named(QComboBox(), name, tip)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(width)
    widget.setMaxVisibleItems(20)
    fill(widget, choices)
    return widget


def line_edit(name: str, tip: str, placeholder: str = "") -> QLineEdit:
    widget = named(QLineEdit(), name, tip)
    widget.setPlaceholderText(placeholder)
    return widget


def check_box(text: str, tip: str) -> QCheckBox:
    return named(QCheckBox(text), text, tip)


def fill(widget: QComboBox, choices: Iterable[tuple[str, Any]], chosen: Any = None) -> None:
    with QSignalBlocker(widget):
        widget.clear()
        for text, value in choices:
            widget.addItem(text, value)
        choose(widget, chosen)


def choose(widget: QComboBox, value: Any) -> None:
    with QSignalBlocker(widget):
        widget.setCurrentIndex(max(widget.findData(value), 0))


def show_value(widget: QSpinBox | QDoubleSpinBox, value: Any) -> None:
    """Leaves the box alone if it has the value, since the user may be typing in it."""
    if widget.value() != value:
        with QSignalBlocker(widget):
            widget.setValue(max(min(value, LARGEST), 0))


@contextmanager
def silenced(*objects: QObject) -> Iterator[None]:
    """For showing the state in controls without their reporting it back as an edit."""
    with ExitStack() as stack:
        for each in objects:
            stack.enter_context(QSignalBlocker(each))
        yield


def commit_typing() -> None:
    """A shortcut, or a click on macOS, leaves the focus in a box that is being typed in."""
    if isinstance(box := QApplication.focusWidget(), QAbstractSpinBox):
        box.interpretText()
