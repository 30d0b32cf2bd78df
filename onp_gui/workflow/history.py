"""Undo and redo for settings, cuts and stars."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject

from onp_core.mining.request import Request
from onp_core.model.binning import Binning
from onp_core.results.shuffling import Shuffling
from onp_core.results.utility import Weights
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_gui.base.values import Value
from onp_gui.document import Document

_MOST_STEPS = 200
_SLIDING_SECONDS = 0.3
_TYPING_SECONDS = 2.0
_PARTS = ("binning", "request", "weights", "shuffling", "stars", "dismissed", "unsaved_attributes")


class _State(NamedTuple):
    binning: Binning
    request: Request
    weights: Weights
    shuffling: Shuffling
    stars: tuple[NamedRule, ...]
    dismissed: tuple[Rule, ...]
    unsaved_attributes: frozenset[str]
    named_by: Binning
    """The bins whose names the roles and weights use. They lag while the data is binned anew."""


def _gesture(old: _State, new: _State) -> tuple[object, float]:
    """What is being changed bit by bit, if anything, and the pause that ends such a run."""
    if old.request.minsup != new.request.minsup:
        return "minsup", _SLIDING_SECONDS
    for before, after in zip(old.stars, new.stars, strict=False):
        if before != after and replace(before, note=after.note) == after:
            return replace(after, note=""), _TYPING_SECONDS
    return None, 0.0


class History(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.can_undo: Value[bool] = Value(self, False)
        self.can_redo: Value[bool] = Value(self, False)
        self._is_restoring = False
        self._last_gesture: object = None
        self._last_change = -math.inf
        self._reset()
        document.data_shown.connect(self._reset)
        for part in (*_PARTS, "database"):
            getattr(document, part).changed.connect(self._record)

    def _state(self) -> _State:
        parts = {part: getattr(self.document, part)() for part in _PARTS}
        return _State(**parts, named_by=self.document.applied_binning)

    def _reset(self) -> None:
        self._states = [self._state()]
        self._at = 0
        self._last_gesture = None
        self._announce()

    def _record(self) -> None:
        if self._is_restoring:
            return
        state = self._state()
        now = time.monotonic()
        gesture, pause = _gesture(self._states[self._at], state)
        if self.document.drag is not None:
            gesture, pause = self.document.drag, math.inf
        # A slider's moves or a note's letters are one step, as is what follows from a change.
        is_same_gesture = gesture == self._last_gesture and now - self._last_change < pause
        if self.document.is_following_up or is_same_gesture:
            self._states[self._at] = state
        else:
            self._states = [*self._states[: self._at + 1][-_MOST_STEPS:], state]
            self._at = len(self._states) - 1
        self._last_gesture = gesture
        self._last_change = now
        if self._at and self._states[self._at - 1] == state:
            del self._states[self._at]
            self._at -= 1
            self._last_gesture = None
        self._announce()

    def undo(self) -> None:
        self._go_to(max(self._at - 1, 0))

    def redo(self) -> None:
        self._go_to(min(self._at + 1, len(self._states) - 1))

    def _go_to(self, step: int) -> None:
        document = self.document
        state = self._states[step]
        self._at = step
        self._last_gesture = None
        has_other_names = state.named_by != document.applied_binning
        document.restored_binning = state.binning if has_other_names else None
        self._is_restoring = True
        for part in _PARTS:
            getattr(document, part).set(getattr(state, part))
        self._is_restoring = False
        self._announce()

    def _announce(self) -> None:
        self.can_undo.set(self._at > 0)
        self.can_redo.set(self._at < len(self._states) - 1)
