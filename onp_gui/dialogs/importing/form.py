"""The import dialog's controls. Each declared reading option gets a row."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from onp_core.base.setting import settings_of
from onp_core.model.attributes import Attribute
from onp_core.reading.options import FILE_FORMAT, ReadOptions
from onp_core.reading.preview import Attempt
from onp_gui.dialogs.importing.own_controls import DETECT, OWN_OPTIONS, OwnControls
from onp_gui.dialogs.importing.time_picker import TIME_ROWS
from onp_gui.widgets.fields import TextField, field_for, mark_at_fault
from onp_gui.widgets.layouts import Fold, column, form

_FIRST_ROWS = (
    "sheet",
    "shape",
    "value",
    "columns",
    "bins",
    "differences",
    *TIME_ROWS,
    "group",
    "every",
    "split",
    "attributes",
    "holes",
    "missing",
    "sampling",
    "where",
    "from_",
    "to",
)
"""Other options follow these in the order of their declaration, or go under "File format"."""
_DEPENDENT_ROWS = ("differences", "from_", "to")
_EXAMPLES = {
    "missing": "such as -200",
    "timezone": "such as Europe/Paris",
    "from_": "the first row, or 2024-06-01",
    "to": "the last row, or 2024-06-30",
    "until": "the last event, or 2024-06-30",
}


class ImportForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        declared = settings_of(ReadOptions)
        self._own = OwnControls(self._edit)
        self._fields = {
            each.keyword: field_for(each, DETECT)
            for each in declared
            if each.name not in OWN_OPTIONS
        }
        for keyword, field in self._fields.items():
            field.on_edit(self._edit, while_typing=True)
            if keyword in _EXAMPLES and isinstance(field, TextField):
                field.box.setPlaceholderText(_EXAMPLES[keyword])
        plain_widgets = {keyword: field.widget for keyword, field in self._fields.items()}
        self._rows = self._own.rows | plain_widgets
        self._controls = self._own.by_option | plain_widgets
        others = [each for each in declared if each.keyword in self._rows.keys() - _FIRST_ROWS]
        self._folded = [each for each in others if each.section == FILE_FORMAT]
        last_rows = [each.keyword for each in others if each.section != FILE_FORMAT]
        self._main = form(*map(self._form_line, [*_FIRST_ROWS, *last_rows]))
        self.details = Fold(
            "File format", form(*(self._form_line(each.keyword) for each in self._folded))
        )
        self.setLayout(column(self._main, self.details, None))
        self._opened_format: str | None = None
        self._may_have_itemsets = False

    def _form_line(self, name: str) -> tuple[str, QWidget]:
        caption = self._fields[name].caption if name in self._fields else self._own.caption(name)
        return caption, self._rows[name]

    def _edit(self) -> None:
        self._show_fitting_rows()
        self.edited.emit()

    @property
    def as_numbers(self) -> bool | None:
        return self._own.as_numbers.currentData()

    @property
    def what_is_lacking(self) -> str:
        """While the choices do not say what to read."""
        if self._own.shape.currentData() == "value":
            return "Choose the column of values, or a period in which to count the rows."
        if self._own.is_by_step:
            return "Tick the columns to read together."
        return "Tick the columns that make up a sequence."

    def options(self) -> ReadOptions:
        given = {keyword: field.value() for keyword, field in self._fields.items()}
        # What is out of sight does not count.
        given |= {
            name: None for name in _DEPENDENT_ROWS if not self._main.isRowVisible(self._rows[name])
        }
        # In another format the file has other columns, or none.
        keeps_format = given["format"] in (None, self._opened_format)
        return ReadOptions.of(**given, **self._own.keywords(with_columns=keeps_format))

    def show_attempt(self, attempt: Attempt) -> None:
        options = attempt.options
        self._opened_format = attempt.opened.format if attempt.opened else None
        self._may_have_itemsets = self._opened_format == "spmf" or options.flatten
        self._own.show_attempt(attempt)
        for field in self._fields.values():
            field.show(getattr(options, field.setting.name))
        if any(getattr(options, each.name) != each.default for each in self._folded):
            self.details.set_open(True)
        self._show_fitting_rows()

    def show_attributes(self, attributes: tuple[Attribute, ...]) -> None:
        self._own.attributes.show_read(attributes)

    def point_out(self, keywords: tuple[str, ...]) -> None:
        """Bring the options that would mend a problem into sight, and mark them."""
        if any(each.keyword in keywords for each in self._folded):
            self.details.set_open(True)
        if "flatten" in keywords:
            self._may_have_itemsets = True
            self._show_fitting_rows()
        mark_at_fault({name: [widget] for name, widget in self._controls.items()}, keywords)

    def _show_fitting_rows(self) -> None:
        own = self._own
        shape = own.shape.currentData()
        has_value = own.has_table and shape == "value"
        has_steps = own.has_table and own.is_by_step
        has_date = own.has_times or self._opened_format == "xes"
        times = own.time.shown_captions() if own.has_table and shape != "milestones" else {}
        for name, caption in times.items():
            self._rows[name].setAccessibleName(caption)
            self._main.labelForField(self._rows[name]).setProperty("text", caption)
        visible = dict.fromkeys(("shape", "group", "attributes", "where"), own.has_table) | {
            "value": has_value,
            "columns": own.has_table and shape != "value",
            **{name: name in times for name in TIME_ROWS},
            **dict.fromkeys(("from_", "to", "until"), has_date),
            "every": has_steps and own.has_times,
            "differences": own.may_have_numbers or self._opened_format == "numbers",
            "sampling": shape != "milestones" and not (has_steps and own.every.chosen()),
            "bins": own.is_by_step or shape == "columns",
            "sheet": own.sheet.count() > 2,
            "flatten": self._may_have_itemsets,
        }
        for name, is_visible in visible.items():
            self._main.setRowVisible(self._rows[name], is_visible)
        own.show_fitting_parts()
