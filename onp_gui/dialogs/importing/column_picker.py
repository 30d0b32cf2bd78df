"""Ticking columns, and putting them in order."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QWidget

from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import as_widget, column
from onp_gui.widgets.tick_list import TickList


class ColumnPicker(QWidget):
    edited = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.list = TickList(name, "Tick the columns. Drag to reorder.")
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.list.setFixedHeight(115)
        self._direction = label(role="heading", wrap=True)
        self._turn = button(
            "Reverse order", self._reverse, "If time runs the other way in the file."
        )
        self._question = as_widget(column("Is this the way time runs?", self._direction, spacing=0))
        self.setLayout(column(self.list, self._question, self._turn, spacing=2))
        self.list.itemChanged.connect(self.edited)
        self.list.model().rowsMoved.connect(self.edited)

    def show_columns(self, names: list[str], ticked: list[str]) -> None:
        self.list.show_names(dict.fromkeys([*ticked, *names]), set(ticked))

    def show_direction(self, are_moments: bool, have_an_order: bool) -> None:
        """Yes/no answers have an order too, but it is not that of time."""
        ticked = self.list.ticked()
        self._turn.setVisible(have_an_order)
        self._question.setVisible(are_moments and len(ticked) > 1)
        if ticked:
            self._direction.setText(f"Earliest {ticked[0]} … latest {ticked[-1]}")

    def _reverse(self) -> None:
        self.show_columns(self.list.names(), self.list.ticked()[::-1])
        self.edited.emit()
