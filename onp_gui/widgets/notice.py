"""A message beside its cause."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
)

from onp_gui.base.values import Value
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import row


class Notice(QFrame):
    """A coloured message beside its cause, with at most one button. Hidden while empty."""

    def __init__(
        self, role: str = "error", shows: Value[str] | None = None, can_close: bool = False
    ) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.label = label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._action: Callable[[], object] | None = None
        self.button = button("", self._act)
        self._line = row((self.label, 1), self.button, margin=5)
        self.setLayout(self._line)
        self.say("")
        if shows is not None:
            offer = "Dismiss" if can_close else ""
            shows.changed.connect(lambda: self.say(shows(), offer, lambda: shows.set("")))

    def say(self, text: str, offer: str = "", action: Callable[[], object] | None = None) -> None:
        self.label.setText(text)
        self.button.setText(offer)
        self.button.setAccessibleName(offer)
        self.button.setVisible(bool(offer))
        self._action = action
        self.setVisible(bool(text))

    def _act(self) -> None:
        if self._action is not None:
            self._action()
