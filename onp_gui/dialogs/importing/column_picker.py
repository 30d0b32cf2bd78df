"""Ticking columns, and putting them in order."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from onp_gui.widgets.controls import button, silenced
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import column


class ColumnPicker(QWidget):
    edited = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.list = named(QListWidget(), name, "Tick the columns. Drag to reorder.")
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.list.setFixedHeight(170)
        self.setLayout(column(self.list, button("Reverse order", self._reverse), spacing=2))
        self.list.itemChanged.connect(self.edited)
        self.list.model().rowsMoved.connect(self.edited)

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(index) for index in range(self.list.count())]

    def ticked(self) -> list[str]:
        return [item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked]

    def show_columns(self, names: list[str], ticked: list[str]) -> None:
        with silenced(self.list):
            self.list.clear()
            for name in dict.fromkeys([*ticked, *names]):
                state = Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
                QListWidgetItem(name, self.list).setCheckState(state)

    def _reverse(self) -> None:
        self.show_columns([item.text() for item in self._items()], self.ticked()[::-1])
        self.edited.emit()
