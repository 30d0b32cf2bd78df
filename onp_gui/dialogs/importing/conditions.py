"""Any number of conditions on the rows, each a column and a value."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from onp_core.base.setting import setting_of
from onp_core.reading.options import ReadOptions
from onp_gui.widgets.controls import combo, fill, line_edit
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import column, row

_BLANK = '""'
_HELP = "Values for one column are alternatives. Different columns must all agree."


class _Line(QWidget):
    def __init__(self, number: int) -> None:
        super().__init__()
        declared, suffix = setting_of(ReadOptions, "where"), f" {number}" if number > 1 else ""
        self.column = combo(declared.label + suffix, f"{declared.help} {_HELP}")
        tip = f"The value that a row must have; {_BLANK} for a blank cell."
        self.wanted = line_edit("Wanted value" + suffix, tip, "is…")
        self.setLayout(row((self.column, 1), (self.wanted, 1)))


class Conditions(QWidget):
    """There is always one unused line, for the next condition."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        named(self, "Conditions", _HELP)
        self._lines: list[_Line] = []
        self._names: Sequence[str] = ()
        self._layout = column()
        self.setLayout(self._layout)
        self.first_box = self._add_line().column

    def chosen(self) -> list[str]:
        return [
            f"{line.column.currentData()}={'' if text == _BLANK else text}"
            for line in self._lines
            if line.column.currentData() is not None and (text := line.wanted.text())
        ]

    def show_conditions(self, names: Sequence[str], conditions: list[tuple[str, str]]) -> None:
        if names == self._names and self.chosen() == ["=".join(each) for each in conditions]:
            return  # a line that is being typed stays
        self._names = names
        while len(self._lines) < len(conditions):
            self._add_line()
        for at, line in enumerate(self._lines):
            name, wanted = conditions[at] if at < len(conditions) else (None, "")
            self._fill(line, name)
            line.wanted.setText(wanted or (_BLANK if name else ""))
        self._show_fitting_lines()

    def _add_line(self) -> _Line:
        line = _Line(len(self._lines) + 1)
        if self._lines:
            QWidget.setTabOrder(self._lines[-1].wanted, line.column)
            QWidget.setTabOrder(line.column, line.wanted)
        self._lines.append(line)
        self._layout.addWidget(line)
        self._fill(line, None)
        line.wanted.hide()
        line.column.activated.connect(self._show_fitting_lines)
        line.column.activated.connect(self.edited)
        line.wanted.textEdited.connect(self.edited)
        return line

    def _fill(self, line: _Line, chosen: str | None) -> None:
        unused = "All rows" if line is self._lines[0] else "Another condition…"
        fill(line.column, [(unused, None), *((name, name) for name in self._names)], chosen)

    def _show_fitting_lines(self) -> None:
        used = [at for at, line in enumerate(self._lines) if line.column.currentData() is not None]
        spare = max(used, default=-1) + 1
        if spare == len(self._lines):
            self._add_line()
        for at, line in enumerate(self._lines):
            line.setVisible(at <= spare)
            line.wanted.setVisible(at in used)
