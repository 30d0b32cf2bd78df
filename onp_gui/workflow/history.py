"""Undo and redo for settings and cuts."""

import math
import time
from typing import Any

from PySide6.QtCore import QObject

from onp_gui.base.values import Value
from onp_gui.document import Document

_MOST_STEPS = 200
_ONE_GESTURE_SECONDS = 0.3


class History(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.can_undo: Value[bool] = Value(self, False)
        self.can_redo: Value[bool] = Value(self, False)
        self._values: list[Value[Any]] = [
            document.binning,
            document.request,
            document.weights,
            document.shuffling,
        ]
        self._is_restoring = False
        self._reset()
        document.data_shown.connect(self._reset)
        for value in self._values:
            value.changed.connect(self._record)

    def _state(self) -> tuple[Any, ...]:
        return tuple(value() for value in self._values)

    def _reset(self) -> None:
        self._states = [self._state()]
        self._at = 0
        self._minsup_moved = -math.inf
        self._announce()

    def _record(self) -> None:
        if self._is_restoring:
            return
        state = self._state()
        now = time.monotonic()
        moves_minsup = self.document.request().minsup != self._states[self._at][1].minsup
        # A slider's many small moves are one step, as is what follows from another change.
        is_same_gesture = (
            moves_minsup and self._at and now - self._minsup_moved < _ONE_GESTURE_SECONDS
        )
        if self.document.is_following_up or is_same_gesture:
            self._states[self._at] = state
        else:
            self._states = [*self._states[: self._at + 1][-_MOST_STEPS:], state]
            self._at = len(self._states) - 1
        if self._at and self._states[self._at - 1] == state:
            del self._states[self._at]
            self._at -= 1
        self._minsup_moved = now if moves_minsup else -math.inf
        self._announce()

    def undo(self) -> None:
        self._go_to(max(self._at - 1, 0))

    def redo(self) -> None:
        self._go_to(min(self._at + 1, len(self._states) - 1))

    def _go_to(self, step: int) -> None:
        self._at = step
        self._is_restoring = True
        self._minsup_moved = -math.inf
        for value, content in zip(self._values, self._states[step], strict=True):
            value.set(content)
        self._is_restoring = False
        self._announce()

    def _announce(self) -> None:
        self.can_undo.set(self._at > 0)
        self.can_redo.set(self._at < len(self._states) - 1)
