"""A menu entry, and when it can be used."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from onp_gui.base.values import Value, watch


def add(
    menu: QMenu,
    text: str,
    act: Callable[[], object],
    keys: str = "",
    needs: Value[Any] | None = None,
) -> QAction:
    """`needs` is a part of the document without which the entry is greyed out."""
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(each) for each in keys.split()])
    action.triggered.connect(lambda: act())
    if needs is not None:
        watch(lambda: action.setEnabled(needs() is not None), needs)
    return action
