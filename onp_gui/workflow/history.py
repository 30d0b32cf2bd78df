"""Undo and redo for settings, cuts and stars."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtGui import QUndoCommand, QUndoStack

from onp_core.mining.request import Request
from onp_core.model.binning import Binning
from onp_core.results.shuffling import Shuffling
from onp_core.results.utility import Weights
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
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


@dataclass
class _Point:
    """Between two steps, which share it, so that what follows from a change can be added."""

    state: _State


class _Step(QUndoCommand):
    def __init__(self, before: _Point, after: _Point, go_to: Callable[[_Point], None]) -> None:
        super().__init__()
        self.before, self._after, self._go_to = before, after, go_to

    def undo(self) -> None:
        self._go_to(self.before)

    def redo(self) -> None:
        self._go_to(self._after)


class History(QUndoStack):
    def __init__(self, document: Document) -> None:
        super().__init__(document, undoLimit=_MOST_STEPS)
        self.document = document
        self._is_restoring = False
        self._last_change = -math.inf
        self._reset()
        document.data_shown.connect(self._reset)
        for part in (*_PARTS, "database"):
            getattr(document, part).changed.connect(self._record)

    def _state(self) -> _State:
        parts = {part: getattr(self.document, part)() for part in _PARTS}
        return _State(**parts, named_by=self.document.applied_binning)

    def _reset(self) -> None:
        self.clear()
        self._now = _Point(self._state())
        self._last_gesture: object = None

    def _record(self) -> None:
        state = self._state()
        if self._is_restoring or state == self._now.state:
            return
        now = time.monotonic()
        gesture, pause = _gesture(self._now.state, state)
        if self.document.drag is not None:
            gesture, pause = self.document.drag, math.inf
        # A slider's moves or a note's letters are one step, as is what follows from a change.
        is_same_gesture = gesture == self._last_gesture and now - self._last_change < pause
        self._last_gesture, self._last_change = gesture, now
        if not (self.document.is_following_up or is_same_gesture):
            before, self._now = self._now, _Point(state)
            self.push(_Step(before, self._now, self._go_to))
            return
        self._now.state = state
        last = self.command(self.index() - 1)
        if isinstance(last, _Step) and last.before.state == state:
            self._now, self._last_gesture = last.before, None
            last.setObsolete(True)
            self.undo()  # which drops it

    def _go_to(self, point: _Point) -> None:
        if point is self._now:
            return
        document, state = self.document, point.state
        self._now, self._last_gesture = point, None
        has_other_names = state.named_by != document.applied_binning
        document.restored_binning = state.binning if has_other_names else None
        self._is_restoring = True
        for part in _PARTS:
            getattr(document, part).set(getattr(state, part))
        self._is_restoring = False
