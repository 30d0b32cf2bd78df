"""One column, or several that are taken together: a shop and an item, a state and its detail."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from onp_core.base.setting import setting_of
from onp_core.reading.options import ReadOptions
from onp_gui.widgets.controls import combo, fill
from onp_gui.widgets.layouts import column


class ColumnBoxes(QWidget):
    """Once a box has a column, a further one appears."""

    edited = Signal()

    def __init__(self, option: str, further: str) -> None:
        """`further` is what an unused further box says."""
        super().__init__()
        self._declared, self._further = setting_of(ReadOptions, option), further
        self._names: list[str] = []
        self._boxes: list[QComboBox] = []
        self._layout = column(spacing=2)
        self.setLayout(self._layout)
        self.first = self._add_box()
        self.may_have_several = True

    def chosen(self) -> list[str]:
        names = [box.currentData() for box in self._boxes]
        names = list(dict.fromkeys(names[: [*names, None].index(None)]))
        return names if self.may_have_several else names[:1]

    def show_columns(self, names: list[str], chosen: list[str]) -> None:
        self._names = names
        while len(self._boxes) < len(chosen):
            self._add_box()
        for at, box in enumerate(self._boxes):
            self._fill(box, chosen[at] if at < len(chosen) else None)

    def show_fitting_boxes(self) -> None:
        shown = len(self.chosen()) + 1 if self.may_have_several else 1
        if shown > len(self._boxes):
            self._add_box()
        for at, box in enumerate(self._boxes):
            box.setVisible(at < shown)

    def _add_box(self) -> QComboBox:
        suffix = f" {len(self._boxes) + 1}" if self._boxes else ""
        box = combo(self._declared.label + suffix, self._declared.help)
        self._layout.addWidget(box)
        if self._boxes:
            QWidget.setTabOrder(self._boxes[-1], box)
        self._boxes.append(box)
        self._fill(box, None)
        box.activated.connect(self.edited)
        return box

    def _fill(self, box: QComboBox, chosen: str | None) -> None:
        unused = "None" if box is self._boxes[0] else self._further
        choices = [(unused, None), *((name, name) for name in self._names)]
        fill(box, choices if self._names else [], chosen)
