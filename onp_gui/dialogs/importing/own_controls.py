"""The reading options that need more than a plain field, such as a list of the file's columns."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from onp_core.reading.options import PERIODS, ReadOptions
from onp_core.reading.preview import Attempt
from onp_core.setting import setting_of
from onp_core.words import joined_names
from onp_gui.base.problems import VALUES_ARE
from onp_gui.dialogs.importing.column_picker import ColumnPicker
from onp_gui.widgets.controls import choose, combo, fill, line_edit, silenced, spin
from onp_gui.widgets.layouts import as_widget, row

DETECT = "Detect"
OWN_OPTIONS = (
    "value",
    "columns",
    "flags",
    "time",
    "group",
    "split",
    "where",
    "sheet",
    "separator",
    "header",
)
_NONE = ("None", None)
_BY_LENGTH = "N"
_SEPARATORS = [("Comma", ","), ("Semicolon", ";"), ("Tab", "\t"), ("Spaces", " "), ("Bar", "|")]


def _box(option: str, choices: Iterable[tuple[str, Any]] = ()) -> QComboBox:
    declared = setting_of(ReadOptions, option)
    return combo(declared.label, declared.help, choices)


class OwnControls:
    def __init__(self, edited: Callable[[], object]) -> None:
        shapes = [
            ("One value or event", "value"),
            ("A whole sequence", "columns"),
            (setting_of(ReadOptions, "flags").label, "flags"),
        ]
        periods = [(f"Each {period}", period) for period in PERIODS]
        header = setting_of(ReadOptions, "header")
        self.shape = combo("Each row is", "How the table is laid out.", shapes)
        self.value = _box("value")
        self.columns = ColumnPicker(setting_of(ReadOptions, "columns").label)
        self.as_numbers = combo(
            VALUES_ARE,
            "Numbers are put into bins; categories stay as typed.",
            [(DETECT, None), ("Numbers", True), ("Categories", False)],
        )
        self.date = _box("time")
        self.hour = combo("Time of day", "A second column with the hour or the clock time.")
        self.group = _box("group")
        self.split = _box("split", [("Never", None), *periods, ("Every N values", _BY_LENGTH)])
        self.length = spin("Values a sequence", "How many values make a sequence.", 1)
        self.length.setValue(24)
        self.where = _box("where")
        self.wanted = line_edit("Wanted value", "The value that a row must have.", "is…")
        self.sheet = _box("sheet")
        self.separator = _box("separator", [(DETECT, None), *_SEPARATORS])
        self.header = spin(header.label, header.help, -1, 999, DETECT)
        self.by_option: dict[str, QWidget] = {
            "sheet": self.sheet,
            "shape": self.shape,
            "value": self.value,
            "columns": self.columns,
            "bins": self.as_numbers,
            "time": self.date,
            "hour": self.hour,
            "group": self.group,
            "split": self.split,
            "where": self.where,
            "separator": self.separator,
            "header": self.header,
        }
        """Also "shape" and "hour", which are parts of options."""
        self.rows = self.by_option | {
            "split": as_widget(row((self.split, 2), (self.length, 1))),
            "where": as_widget(row((self.where, 1), (self.wanted, 1))),
        }
        self._time_columns: tuple[str, ...] = ()
        for box in self.by_option.values():
            if isinstance(box, QComboBox):
                box.activated.connect(edited)
        self.wanted.textEdited.connect(edited)
        self.length.valueChanged.connect(edited)
        self.header.valueChanged.connect(edited)
        self.columns.edited.connect(edited)

    def caption(self, name: str) -> str:
        widget = self.columns.list if name == "columns" else self.by_option[name]
        return widget.accessibleName()

    @property
    def has_table(self) -> bool:
        return self.value.count() > 0

    def keywords(self, with_columns: bool) -> dict[str, Any]:
        split = self.split.currentData()
        given = {
            "group": self.group.currentData(),
            "sheet": self.sheet.currentData(),
            "separator": self.separator.currentData(),
            "split": self.length.value() if split == _BY_LENGTH else split,
            "header": self.header.value() if self.header.value() >= 0 else None,
        }
        if with_columns and self.has_table:
            shape = self.shape.currentData()
            given[shape] = self.value.currentData() if shape == "value" else self.columns.ticked()
            given["time"] = self._chosen_time()
            if self.where.currentData() and self.wanted.text():
                given["where"] = f"{self.where.currentData()}={self.wanted.text()}"
        return given

    def _chosen_time(self) -> tuple[str, ...]:
        date = self.date.currentData()
        hour = self.hour.currentData()
        if not date:
            return ()
        if len(self._time_columns) > 2 and date == joined_names(self._time_columns):
            return self._time_columns
        return (date, hour) if hour else (date,)

    def show_attempt(self, attempt: Attempt) -> None:
        options = attempt.options
        table = attempt.table
        names = table.names if table else []
        columns = [(name, name) for name in names]
        sheets = [(name, name) for name in table.sheets] if table else []
        self._time_columns = options.time
        # Year, month and day columns act as one.
        time = [joined_names(options.time)] if len(options.time) > 2 else list(options.time)
        dates = [(name, name) for name in dict.fromkeys([*names, *time])]
        condition, _, wanted = next(iter(options.where), "").partition("=")
        fill(self.value, columns, options.value)
        fill(self.date, [_NONE, *dates], next(iter(time), None))
        fill(self.hour, [_NONE, *columns], next(iter(time[1:]), None))
        fill(self.group, [_NONE, *columns], options.group)
        fill(self.where, [("All rows", None), *columns], condition)
        fill(self.sheet, [(DETECT, None), *sheets], options.sheet)
        choose(self.shape, "columns" if options.columns else "flags" if options.flags else "value")
        choose(self.split, _BY_LENGTH if options.split_length else options.split)
        choose(self.as_numbers, attempt.as_numbers)
        choose(self.separator, options.separator)
        if not self.wanted.hasFocus():
            self.wanted.setText(wanted)
        with silenced(self.length, self.header):
            self.length.setValue(options.split_length or self.length.value())
            self.header.setValue(-1 if options.header is None else options.header)
        ticked = table.indexes(options.columns or options.flags) if table else []
        self.columns.show_columns(names, [names[index] for index in ticked])

    def show_fitting_parts(self) -> None:
        self.length.setVisible(self.split.currentData() == _BY_LENGTH)
        self.wanted.setVisible(self.where.currentData() is not None)
