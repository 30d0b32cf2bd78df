"""The import dialog's controls, and the reading options that they stand for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from onp_core.reading.options import PERIODS, ReadOptions
from onp_core.words import joined_names, name_list
from onp_gui import widgets
from onp_gui.widgets import Fold, button, check_box, column, combo, form, line_edit, row, spin

if TYPE_CHECKING:
    from onp_core.reading.preview import Attempt

_DETECT = ("Detect", None)
_NONE = ("None", None)
# Option: its label, its tooltip and its choices. Those without choices list columns or sheets.
_BOXES: dict[str, tuple[str, str, list[tuple[str, Any]]]] = {
    "shape": (
        "Each row is",
        "How the table is laid out.",
        [
            ("One value or event", "value"),
            ("A whole sequence", "columns"),
            ("Yes/no answers", "flags"),
        ],
    ),
    "value": ("Value", "The column to find patterns in.", []),
    "as_numbers": (
        "Values are",
        "Numbers are put into bins; categories stay as typed.",
        [_DETECT, ("Numbers", True), ("Categories", False)],
    ),
    "date": ("Time", "Rows are put in order of this column.", []),
    "hour": ("Time of day", "A second column with the hour or the clock time.", []),
    "group": ("Group by", "One sequence for each case, customer or sensor.", []),
    "split": (
        "New sequence",
        "Patterns never reach from one sequence into the next.",
        [
            ("Never", None),
            *((f"Each {period}", period) for period in PERIODS),
            ("Every N values", "N"),
        ],
    ),
    "holes": (
        "Holes",
        "An unknown value could be the very symbol that a pattern says is absent.",
        [("End the sequence", "break"), ("Skip them", "skip"), ("Fill them in", "fill")],
    ),
    "sampling": (
        "Sampling",
        "A regular series has one value a time step. With events, every row stays.",
        [_DETECT, ("Regular series", "regular"), ("Events", "events")],
    ),
    "where": ("Only rows where", "Keep only the rows with a given value in this column.", []),
    "sheet": ("Sheet", "The sheet of the workbook.", []),
    "format": (
        "Format",
        "How the file is laid out.",
        [
            _DETECT,
            ("Table", "table"),
            ("Lines of characters", "characters"),
            ("Lines of words", "words"),
            ("Lines of numbers", "numbers"),
            ("FASTA", "fasta"),
            ("SPMF", "spmf"),
        ],
    ),
    "separator": (
        "Separator",
        "What stands between two cells.",
        [_DETECT, ("Comma", ","), ("Semicolon", ";"), ("Tab", "\t"), ("Spaces", " "), ("Bar", "|")],
    ),
    "decimal": (
        "Decimal mark",
        "The mark before a fraction.",
        [_DETECT, ("1,234.5", "."), ("1.234,5", ",")],
    ),
    "date_order": (
        "Date order",
        "For dates like 01/02/24.",
        [_DETECT, ("Day first", "dmy"), ("Month first", "mdy"), ("Year first", "ymd")],
    ),
}
_TEXTS = {
    "missing": ("Unknown values", "Values that mean unknown, with commas between.", "such as -200"),
    "encoding": ("Encoding", "Such as utf-8, cp1252 or cp1251.", "Detect"),
    "time_format": (
        "Time format",
        "serial, unix, number, or a format like %d.%m.%Y %H:%M.",
        "Detect",
    ),
    "timezone": ("Time zone", "Lets the reader allow for clock changes.", "such as Europe/Paris"),
}
_PLAIN_BOXES = (
    "group",
    "holes",
    "sampling",
    "sheet",
    "format",
    "separator",
    "decimal",
    "date_order",
)
_TABLE_ONLY = ("shape", "date", "hour", "group", "sampling", "where")

_DETAILS = ("format", "encoding", "separator", "decimal", "date_order", "time_format", "timezone")


class ImportForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes = {name: combo(*look) for name, look in _BOXES.items()}
        self.texts = {name: line_edit(*look) for name, look in _TEXTS.items()}
        self.wanted = line_edit("Wanted value", "The value that a row must have.", "is…")
        self.length = spin("Values a sequence", "How many values make a sequence.", 1)
        self.length.setValue(24)
        self.header = spin(
            "Header row", "The row with the column names; 0 for none.", -1, 999, "Detect"
        )
        self.flatten = check_box(
            "Flatten itemsets", "Put the items of an SPMF itemset one after another."
        )
        self.columns = widgets.named(QListWidget(), "Columns", "Tick the columns. Drag to reorder.")
        self.columns.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.columns.setFixedHeight(170)
        self._picker = widgets.as_widget(
            column(self.columns, button("Reverse order", self._reverse), spacing=2)
        )
        fields: dict[str, QWidget] = {**self.boxes, **self.texts}
        fields["split"] = widgets.as_widget(row((self.boxes["split"], 2), (self.length, 1)))
        fields["where"] = widgets.as_widget(row((self.boxes["where"], 1), (self.wanted, 1)))
        self._fields = fields

        def lines(*names: str) -> list[tuple[str, QWidget]]:
            return [({**_BOXES, **_TEXTS}[name][0], fields[name]) for name in names]

        self._main = form(
            *lines("sheet", "shape", "value"),
            ("Columns", self._picker),
            *lines(
                "as_numbers",
                "date",
                "hour",
                "group",
                "split",
                "holes",
                "missing",
                "sampling",
                "where",
            ),
            ("", self.flatten),
        )
        self.details = Fold("File format", form(*lines(*_DETAILS), ("Header row", self.header)))
        self.setLayout(column(self._main, self.details, None))
        self._shown = ReadOptions()
        for box in self.boxes.values():
            box.activated.connect(self._edit)
        for text in (*self.texts.values(), self.wanted):
            text.textEdited.connect(self._edit)
        for number in (self.length, self.header):
            number.valueChanged.connect(self._edit)
        self.flatten.clicked.connect(self._edit)
        self.columns.itemChanged.connect(self._edit)
        self.columns.model().rowsMoved.connect(self._edit)

    def _edit(self) -> None:
        self._show_fitting_rows()
        self.edited.emit()

    def _items(self) -> list[QListWidgetItem]:
        return [self.columns.item(index) for index in range(self.columns.count())]

    def _ticked(self) -> list[str]:
        return [item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked]

    def _list_columns(self, names: list[str], ticked: list[str]) -> None:
        with widgets.silenced(self.columns):
            self.columns.clear()
            for name in dict.fromkeys([*ticked, *names]):
                item = QListWidgetItem(name, self.columns)
                item.setCheckState(
                    Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
                )

    def _reverse(self) -> None:
        self._list_columns([item.text() for item in self._items()], self._ticked()[::-1])
        self._edit()

    @property
    def as_numbers(self) -> bool | None:
        return self.boxes["as_numbers"].currentData()

    def options(self) -> ReadOptions:
        chosen = {name: box.currentData() for name, box in self.boxes.items()}
        given = {name: chosen[name] for name in _PLAIN_BOXES}
        given |= {name: text.text().strip() or None for name, text in self.texts.items()}
        given["missing"] = name_list(self.texts["missing"].text())
        if self.boxes["value"].count() and chosen["format"] in (None, "table"):
            given[chosen["shape"]] = (
                chosen["value"] if chosen["shape"] == "value" else self._ticked()
            )
            given["time"] = [
                name for name in (chosen["date"], chosen["hour"]) if name and chosen["date"]
            ]
            if len(self._shown.time) > 2 and chosen["date"] == joined_names(self._shown.time):
                given["time"] = self._shown.time
            if chosen["where"] and self.wanted.text():
                given["where"] = f"{chosen['where']}={self.wanted.text()}"
        return ReadOptions.of(
            **given,
            split=self.length.value() if chosen["split"] == "N" else chosen["split"],
            header=self.header.value() if self.header.value() >= 0 else None,
            flatten=self.flatten.isChecked(),
        )

    def show_attempt(self, attempt: Attempt) -> None:
        options, table = attempt.options, attempt.table
        self._shown = options
        names = table.names if table else []
        columns = [(name, name) for name in names]
        # Year, month and day columns act as one.
        time = [joined_names(options.time)] if len(options.time) > 2 else list(options.time)
        condition, _, wanted = next(iter(options.where), "").partition("=")
        sheets = [(name, name) for name in table.sheets] if table else []
        for name, choices, value in (
            ("value", columns, options.value),
            (
                "date",
                [_NONE, *dict.fromkeys([*columns, *((each, each) for each in time)])],
                next(iter(time), None),
            ),
            ("hour", [_NONE, *columns], next(iter(time[1:]), None)),
            ("group", [_NONE, *columns], options.group),
            ("where", [("All rows", None), *columns], condition),
            ("sheet", [_DETECT, *sheets], options.sheet),
        ):
            widgets.fill(self.boxes[name], choices, value)
        shape = "columns" if options.columns else "flags" if options.flags else "value"
        split = "N" if options.split_length else options.split
        shown = {name: getattr(options, name) for name in _PLAIN_BOXES}
        for name, value in {
            **shown,
            "shape": shape,
            "split": split,
            "as_numbers": attempt.as_numbers,
        }.items():
            widgets.choose(self.boxes[name], value)
        for name, text in self.texts.items():
            _show_text(
                text, joined_names(options.missing) if name == "missing" else getattr(options, name)
            )
        _show_text(self.wanted, wanted)
        with widgets.silenced(self.length, self.header):
            self.length.setValue(options.split_length or self.length.value())
            self.header.setValue(-1 if options.header is None else options.header)
        self.flatten.setChecked(options.flatten)
        if options.header is not None or any(getattr(options, name) for name in _DETAILS):
            self.details.set_open(True)
        ticked = table.indexes(options.columns or options.flags) if table else []
        self._list_columns(names, [names[index] for index in ticked])
        is_spmf = "--flatten" in str(attempt.problem) or bool(
            attempt.opened and attempt.opened.format == "spmf"
        )
        self._main.setRowVisible(self.flatten, is_spmf)
        self._show_fitting_rows()

    def _show_fitting_rows(self) -> None:
        boxes: dict[str, QComboBox] = self.boxes
        is_table, shape = boxes["value"].count() > 0, boxes["shape"].currentData()
        visible = dict.fromkeys(_TABLE_ONLY, is_table)
        visible["value"] = is_table and shape == "value"
        visible["hour"] = boxes["date"].currentData() is not None
        visible["sampling"] = visible["value"] and visible["hour"]
        visible["as_numbers"] = shape != "flags"
        visible["sheet"] = boxes["sheet"].count() > 2
        for name, is_visible in visible.items():
            self._main.setRowVisible(self._fields[name], is_visible)
        self._main.setRowVisible(self._picker, is_table and shape != "value")
        self.length.setVisible(boxes["split"].currentData() == "N")
        self.wanted.setVisible(boxes["where"].currentData() is not None)


def _show_text(edit: QLineEdit, text: str | None) -> None:
    if not edit.hasFocus():
        edit.setText(text or "")
