"""State that says when it changes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

T = TypeVar("T")


class Value(QObject, Generic[T]):
    """One part of the state: call it to read it. Values are immutable."""

    changed = Signal()

    def __init__(self, parent: QObject, value: T) -> None:
        super().__init__(parent)
        self._value = value

    def __call__(self) -> T:
        return self._value

    def set(self, value: T) -> None:
        if value is not self._value and value != self._value:
            self._value = value
            self.changed.emit()

    def update(self: "Value[Any]", **changes: object) -> None:
        self.set(replace(self._value, **changes))


def watch(show: Callable[[], object], *values: Value[Any]) -> None:
    """Call `show` now, and whenever one of the values changes."""
    for value in values:
        value.changed.connect(show)
    show()
