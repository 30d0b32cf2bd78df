"""A list of names, each with a tick box."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from onp_gui.widgets.controls import silenced
from onp_gui.widgets.labels import named


def _state(is_ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked


class TickList(QListWidget):
    """`itemChanged` tells only of the user's own ticks."""

    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        named(self, name, tip)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)

    def lines(self) -> list[QListWidgetItem]:
        return [self.item(index) for index in range(self.count())]

    def names(self) -> list[str]:
        return [line.text() for line in self.lines()]

    def ticked(self) -> list[str]:
        return [line.text() for line in self.lines() if line.checkState() == Qt.CheckState.Checked]

    def show_names(self, names: Iterable[str], ticked: Collection[str]) -> None:
        with silenced(self):
            self.clear()
            for name in names:
                QListWidgetItem(name, self).setCheckState(_state(name in ticked))

    def tick_only(self, names: Collection[str]) -> None:
        with silenced(self):
            for line in self.lines():
                line.setCheckState(_state(line.text() in names))
