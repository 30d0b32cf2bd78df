"""The two orders of the table and the cloud."""

from functools import partial

from PySide6.QtWidgets import QToolButton, QWidget

from onp_core.results.listing import BY_ABSENCE
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import row

_ORDERS = {
    BY_ABSENCE: (
        "Absences first",
        "First the absences that say something: those that hold more often than by chance, then "
        "those that are sometimes broken. Near copies are folded.",
    ),
    "support": ("By frequency", "Every pattern, the most frequent first."),
}


class OrderSwitch(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._buttons: dict[str, QToolButton] = {}
        for order, (title, tip) in _ORDERS.items():
            button = self._buttons[order] = named(QToolButton(), title, tip)
            button.setText(title)
            button.setCheckable(True)
            button.setProperty("role", "choice")
            button.clicked.connect(partial(self._choose, order))
        self.setLayout(row(*self._buttons.values(), spacing=0))
        watch(self._show, document.arrangement, document.tab, document.mined)

    def _choose(self, order: str) -> None:
        self.document.arrangement.update(
            sort_by=order, descending=True, grouped=order == BY_ABSENCE
        )
        self._show()

    def _show(self) -> None:
        document = self.document
        arrangement = document.arrangement()
        for order, button in self._buttons.items():
            button.setChecked(arrangement.sort_by == order and arrangement.descending)
        self.setVisible(document.tab().shows_the_listing and document.table is not None)
