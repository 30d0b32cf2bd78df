"""One value a period: how long it is, and how its rows are summed up."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from onp_core.base.setting import setting_of
from onp_core.reading.every import SUMMARIES, UNIT_NAMES, Every
from onp_core.reading.options import ReadOptions
from onp_gui.widgets.controls import choose, combo, silenced, spin
from onp_gui.widgets.layouts import column, row


class PeriodPicker(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        units = [(name.capitalize(), unit) for unit, name in UNIT_NAMES.items()]
        about = "Sum the rows up by the local clock. An empty period is a hole, or a count of 0."
        self.unit = combo(setting_of(ReadOptions, "every").label, about, [("Row", None), *units])
        self._size = spin("Length of the period", "How many of these make one period.", 1, 9999)
        self._summary = combo(
            "Value of a period",
            "Automatic is the mean of numbers, the sum of differences, or the last category.",
            [("Automatic", None), *((text, name) for name, text in SUMMARIES.items())],
        )
        self.setLayout(column(row((self._size, 1), (self.unit, 2)), self._summary, spacing=2))
        self.unit.activated.connect(self.edited)
        self._size.valueChanged.connect(self.edited)
        self._summary.activated.connect(self.edited)

    def chosen(self) -> str | None:
        unit, summary = self.unit.currentData(), self._summary.currentData()
        return unit and str(Every(self._size.value(), unit, summary))

    def show_period(self, period: Every | None) -> None:
        size, unit, summary = period or (1, None, None)
        choose(self.unit, unit)
        choose(self._summary, summary)
        with silenced(self._size):
            self._size.setValue(size)

    def show_fitting_parts(self) -> None:
        for part in (self._size, self._summary):
            part.setVisible(self.unit.currentData() is not None)
