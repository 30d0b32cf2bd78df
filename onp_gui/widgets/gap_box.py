"""The two limits of a gap, and their unit."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from onp_core.api.catalogue import SETTINGS
from onp_core.model.gaps import LONGEST_SPAN, UNITS, AnyGap, ClockGap, Gap, read_gap, shared_unit
from onp_gui.widgets.controls import check_box, choose, combo, show_value, spin
from onp_gui.widgets.layouts import row

_STEPS = ""


class GapBox(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        setting = SETTINGS["gap"]
        self.low = spin("Minimum gap", setting.help)
        self.high = spin("Maximum gap", setting.help)
        self.unit = combo(
            "Gap unit",
            "Count the steps between two symbols, or measure the time.",
            [("steps", _STEPS), *((unit, unit) for unit in UNITS)],
        )
        self.unlimited = check_box("any", "No limit on the gap within a sequence.")
        self.unit.setFixedWidth(self.fontMetrics().horizontalAdvance("steps") + 32)
        for box in (self.low, self.high):
            box.setMinimumWidth(44)
        self.setLayout(
            row(
                setting.label,
                (self.low, 2),
                "to",
                (self.high, 3),
                self.unit,
                self.unlimited,
                spacing=4,
            )
        )
        for signal in (
            self.low.valueChanged,
            self.high.valueChanged,
            self.unit.activated,
            self.unlimited.clicked,
        ):
            signal.connect(self._announce)

    def _announce(self) -> None:
        self.high.setEnabled(not self.unlimited.isChecked())
        self.edited.emit()

    def gap(self) -> AnyGap:
        """Its limits may be the wrong way round, as they are while the user is changing both."""
        low = self.low.value()
        high = None if self.unlimited.isChecked() else self.high.value()
        unit = self.unit.currentData()
        if unit == _STEPS:
            return Gap(low, high)
        most = LONGEST_SPAN // UNITS[unit]
        return read_gap(
            [None if each is None else f"{min(each, most)}{unit}" for each in (low, high)]
        )

    def show_gap(self, gap: AnyGap, has_times: bool) -> None:
        self.unit.setVisible(has_times or isinstance(gap, ClockGap))
        if gap == self.gap():
            return  # in the unit that the user chose
        if isinstance(gap, ClockGap):
            unit = shared_unit(gap)
            low, high = (None if limit is None else limit // UNITS[unit] for limit in gap)
        else:
            unit = _STEPS
            low, high = gap
        choose(self.unit, unit)
        show_value(self.low, low or 0)
        show_value(self.high, self.high.value() if high is None else high)
        self.unlimited.setChecked(high is None)
        self.high.setEnabled(high is not None)
