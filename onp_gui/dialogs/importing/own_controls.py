"""The reading options that need more than a plain field, such as a list of the file's columns."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from onp_core.base.errors import InputError
from onp_core.base.setting import setting_of
from onp_core.reading.options import AUTO, PERIODS, SHAPES, ReadOptions, group_text
from onp_core.reading.preview import Attempt
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.value_column import series_beside
from onp_gui.base.problems import VALUES_ARE
from onp_gui.dialogs.importing.attribute_picker import AttributePicker
from onp_gui.dialogs.importing.column_boxes import ColumnBoxes
from onp_gui.dialogs.importing.column_picker import ColumnPicker
from onp_gui.dialogs.importing.conditions import Conditions
from onp_gui.dialogs.importing.period_picker import PeriodPicker
from onp_gui.dialogs.importing.time_picker import TIME_ROWS, TimePicker
from onp_gui.widgets.controls import choose, combo, fill, line_edit, silenced, spin
from onp_gui.widgets.layouts import as_widget, row

DETECT = "Detect"
OWN_OPTIONS = (
    *SHAPES,
    "every",
    "time",
    "group",
    "attributes",
    "split",
    "where",
    "sheet",
    "separator",
    "header",
)
_BY_LENGTH = "N"
_OTHER = "other"
_SEPARATORS = [("Comma", ","), ("Semicolon", ";"), ("Tab", "\t"), ("Spaces", " "), ("Bar", "|")]


def _box(option: str, choices: Iterable[tuple[str, Any]] = ()) -> QComboBox:
    declared = setting_of(ReadOptions, option)
    return combo(declared.label, declared.help, choices)


class OwnControls:
    def __init__(self, edited: Callable[[], object]) -> None:
        shapes = [
            ("One value or event", "value"),
            ("A time step of several series", "values"),
            ("A whole sequence", "columns"),
            ("A case, with a date a step", "milestones"),
            (setting_of(ReadOptions, "flags").label, "flags"),
        ]
        periods = [(f"Each {period}", period) for period in PERIODS]
        header = setting_of(ReadOptions, "header")
        self.shape = combo("Each row is", "How the table is laid out.", shapes)
        self.value = ColumnBoxes("value", "Joined with…")
        self.columns = ColumnPicker(setting_of(ReadOptions, "columns").label)
        self.as_numbers = combo(
            VALUES_ARE,
            "Numbers are put into bins; categories stay as typed.",
            [(DETECT, None), ("Numbers", True), ("Categories", False)],
        )
        self.time = TimePicker()
        self.group = ColumnBoxes("group", "And by…")
        self.every = PeriodPicker()
        self.attributes = AttributePicker()
        self.split = _box("split", [("Never", None), *periods, ("Every N values", _BY_LENGTH)])
        self.length = spin("Values a sequence", "How many values make a sequence.", 1)
        self.length.setValue(24)
        self.where = Conditions()
        self.sheet = _box("sheet")
        self.separator = _box("separator", [(DETECT, None), *_SEPARATORS, ("Other", _OTHER)])
        self.other_separator = line_edit("Other separator", "One character.")
        self.header = spin(header.label, header.help, -1, 999, DETECT)
        self.by_option: dict[str, QWidget] = {
            "sheet": self.sheet,
            "shape": self.shape,
            "value": self.value.first,
            "columns": self.columns,
            "bins": self.as_numbers,
            **dict(zip(TIME_ROWS, self.time.boxes, strict=True)),
            "group": self.group.first,
            "every": self.every.unit,
            "attributes": self.attributes.list,
            "split": self.split,
            "where": self.where.first_box,
            "separator": self.separator,
            "header": self.header,
        }
        """Also "shape" and the further times, which are parts of options."""
        self.rows = self.by_option | {
            "split": as_widget(row((self.split, 2), (self.length, 1))),
            "value": self.value,
            "group": self.group,
            "every": self.every,
            "where": self.where,
            "attributes": self.attributes,
            "separator": as_widget(row((self.separator, 2), (self.other_separator, 1))),
        }
        self._series: list[str] = []
        self.shape.activated.connect(self._tick_the_series)
        for box in self.rows.values():
            if isinstance(box, QComboBox):
                box.activated.connect(edited)
        for box in (self.split, self.separator):
            box.activated.connect(edited)
        for part in (self.value, self.group, self.every, self.where):
            part.edited.connect(edited)
        self._number_columns: set[str] = set()
        self.other_separator.textEdited.connect(edited)
        self.length.valueChanged.connect(edited)
        self.header.valueChanged.connect(edited)
        self.columns.edited.connect(edited)
        self.attributes.edited.connect(edited)

    def _tick_the_series(self) -> None:
        if self.shape.currentData() == "values" and not self.columns.list.ticked():
            self.columns.show_columns(self.columns.list.names(), self._series)

    def caption(self, name: str) -> str:
        widget = self.columns.list if name == "columns" else self.by_option[name]
        return widget.accessibleName()

    @property
    def has_table(self) -> bool:
        return self.value.first.count() > 0

    @property
    def is_by_step(self) -> bool:
        """Whether a row is one event or time step."""
        return self.shape.currentData() in ("value", "values")

    @property
    def has_times(self) -> bool:
        return self.shape.currentData() == "milestones" or bool(self.time.chosen())

    @property
    def may_have_numbers(self) -> bool:
        shape = self.shape.currentData()
        mined = self.value.chosen() if shape == "value" else self.columns.list.ticked()
        if self.is_by_step and (self.every.chosen() or "").endswith(":count"):
            return False
        return (self.is_by_step or shape == "columns") and not self._number_columns.isdisjoint(
            mined
        )

    def keywords(self, with_columns: bool) -> dict[str, Any]:
        split, separator = self.split.currentData(), self.separator.currentData()
        if separator == _OTHER:
            separator = self.other_separator.text() or None
        given = {
            "sheet": self.sheet.currentData(),
            "separator": separator,
            "split": self.length.value() if split == _BY_LENGTH else split,
            "header": self.header.value() if self.header.value() >= 0 else None,
        }
        if with_columns and self.has_table:
            shape = self.shape.currentData()
            ticked = self.columns.list.ticked()
            given[shape] = ("+".join(self.value.chosen()) or None) if shape == "value" else ticked
            given["group"] = group_text(self.group.chosen())
            given["time"] = () if shape == "milestones" else self.time.chosen()
            given["every"] = self.every.chosen() if self.is_by_step and self.has_times else None
            given["where"] = self.where.chosen()
        given["attributes"] = self.attributes.chosen() if with_columns and self.has_table else AUTO
        return given

    def show_attempt(self, attempt: Attempt) -> None:
        options = attempt.options
        table = attempt.table
        names = table.names if table else []
        self._number_columns = {
            name
            for at, name in enumerate(names)
            if table and table.kinds[at] in ("number", "empty")
        }
        sheets = [(name, name) for name in table.sheets] if table else []

        def found(indexes_in: Callable[[Table], list[int]]) -> list[str]:
            """Options may give columns by number, as a range, or in another case."""
            try:
                return [names[index] for index in indexes_in(table)] if table else []
            except InputError:
                return []

        def shown(*given: str) -> list[str]:
            return found(lambda table: table.indexes(given))

        conditions = [condition.partition("=") for condition in options.where]
        self.value.show_columns(names, found(lambda table: table.value_indexes(options)))
        self.group.show_columns(names, found(lambda table: table.group_indexes(options)))
        self.every.show_period(options.period)
        self.time.show_columns(table, shown(*options.time))
        self.where.show_conditions(
            names, [(name, wanted) for given, _, wanted in conditions for name in shown(given)]
        )
        ticked = shown(*options.values, *options.columns, *options.flags, *options.milestones)
        self.columns.show_columns(names, ticked)
        self._series = found(lambda table: series_beside(table, options))
        self.attributes.show_columns(table, options)
        if options.sheet and (options.sheet, options.sheet) not in sheets:
            sheets.append((options.sheet, options.sheet))
        fill(self.sheet, [(DETECT, None), *sheets], options.sheet)
        choose(self.shape, next((each for each in SHAPES if getattr(options, each)), "value"))
        choose(self.split, _BY_LENGTH if options.split_length else options.split)
        choose(self.as_numbers, attempt.as_numbers)
        if options.separator and self.separator.findData(options.separator) < 0:
            choose(self.separator, _OTHER)
            self.other_separator.setText(options.separator)
        elif self.separator.currentData() != _OTHER:
            choose(self.separator, options.separator)
        with silenced(self.length, self.header):
            self.length.setValue(options.split_length or self.length.value())
            self.header.setValue(-1 if options.header is None else options.header)

    def show_fitting_parts(self) -> None:
        shape = self.shape.currentData()
        is_numeric = self.value.first.currentData() in self._number_columns
        self.value.may_have_several = not is_numeric or self.as_numbers.currentData() is False
        self.value.show_fitting_boxes()
        self.group.show_fitting_boxes()
        self.every.show_fitting_parts()
        mined = self.value.chosen() if shape == "value" else self.columns.list.ticked()
        self.attributes.hide_mined(set(mined))
        self.columns.show_direction(shape == "columns", shape != "values")
        self.length.setVisible(self.split.currentData() == _BY_LENGTH)
        self.other_separator.setVisible(self.separator.currentData() == _OTHER)
