"""Step 2: how numbers become symbols, and what share of the data each symbol has."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QHeaderView, QTableView

from onp_core import limits
from onp_core.binning import Binning
from onp_core.catalogue import SETTINGS
from onp_core.database import SequenceDatabase
from onp_core.errors import InputError
from onp_core.words import number, percent
from onp_gui.base import theme
from onp_gui.base.problems import Problem, settings_at_fault
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.panels.histogram import Histogram
from onp_gui.widgets.controls import choose, combo, line_edit, silenced, spin
from onp_gui.widgets.fields import mark_at_fault
from onp_gui.widgets.grid_model import GridModel, Index, Role
from onp_gui.widgets.labels import label, named
from onp_gui.widgets.layouts import Card, as_widget, column, row
from onp_gui.widgets.list_table import list_table
from onp_gui.widgets.notice import Notice

_METHODS = (
    ("Automatic", "auto"),
    ("Round edges", "round"),
    ("Equal width", "width"),
    ("Equal shares", "quantile"),
    ("SAX", "sax"),
    ("Rise, flat, fall", "trend"),
    ("Own cuts", "cuts"),
)


class _SymbolModel(GridModel):
    """Bins from low to high, whose names can be edited; or categories, commonest first."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        watch(self._show, document.database)

    def _show(self) -> None:
        database = self.document.database()
        if database is None:
            self.clear()
            return
        order = np.argsort(-database.counts, kind="stable")
        ranges = database.ranges

        def name(line: int) -> str:
            return database.bins[line] if database.bins else database.alphabet[order[line]]

        def text(line: int, part: int) -> str:
            code = database.code_of.get(name(line))
            share = 0 if code is None else database.counts[code] / database.size
            return (name(line), ranges[line] if ranges else "", percent(share))[part]

        def swatch(line: int, part: int) -> Any:
            if part:
                return None
            return (
                theme.bin_colour(database, line)
                if database.bins
                else theme.symbol_colour(database, order[line])
            )

        roles = {Role.DecorationRole: swatch, Role.EditRole: text}
        self.show(
            ["Symbol", "Range", "Share"], len(database.bins or database.alphabet), text, [2], roles
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        database = self.document.database()
        is_editable = database is not None and database.bins and index.column() == 0
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsEditable if is_editable else Qt.ItemFlag.NoItemFlags
        )

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        database = self.document.database()
        if database is not None and value != database.bins[index.row()]:
            labels = list(self.document.applied_binning.labels or [""] * len(database.bins))
            labels[index.row()] = str(value).strip()
            self.document.binning.update(labels=tuple(labels))
        return True


class SymbolsPanel(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.method = combo(SETTINGS["bins"].label, "How the numbers are cut into bins.", _METHODS)
        self.count = spin(
            "Number of bins", "How many bins; with round edges, about how many.", 1, limits.BINS
        )
        self.window_size = spin(
            "Averaging window", "Average this many values into one symbol.", 1, 100_000
        )
        self.window_size.setPrefix("mean of ")
        self.tolerance = named(QDoubleSpinBox(), "Tolerance", "A change up to this is flat.")
        self.tolerance.setRange(0, 1e9)
        self.tolerance.setDecimals(3)
        self.tolerance.setPrefix("± ")
        self.tolerance.setKeyboardTracking(False)
        self.tolerance.setMinimumWidth(70)
        self.cuts = line_edit(SETTINGS["cuts"].label, SETTINGS["cuts"].help, "1000, 2000")
        self.histogram = Histogram(document)
        self.table = list_table(QTableView(), "Symbols", 20)
        self.table.setModel(_SymbolModel(document))
        self.table.model().setParent(self)
        self.table.horizontalHeader().hide()
        self.table.setMinimumHeight(60)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.hint = label(role="faint")
        self.problem = Notice(shows=document.binning_problem)
        self.controls = as_widget(
            column(
                row((self.method, 3), (self.count, 1), (self.window_size, 3), (self.tolerance, 3)),
                self.cuts,
                spacing=3,
            )
        )
        heading = row(label("2  Symbols", "heading"), None, self.hint)
        self.setLayout(
            column(
                heading,
                self.controls,
                self.problem,
                self.histogram,
                (self.table, 1),
                margin=8,
                spacing=3,
            )
        )
        self.method.activated.connect(self._edit)
        for control in (self.count, self.window_size, self.tolerance):
            control.valueChanged.connect(self._edit)
        self.cuts.editingFinished.connect(self._edit_cuts)
        watch(self._show, document.binning, document.database)
        watch(self._point_out_fault, document.binning_problem)

    def _point_out_fault(self) -> None:
        keywords = settings_at_fault(self.document.binning_problem())
        mark_at_fault({"cuts": [self.cuts], "bins": [self.method]}, keywords)

    def _edit(self) -> None:
        database = self.document.database()
        method = self.method.currentData()
        if method == "cuts":
            self.document.set_cuts(database.cuts or () if database else ())
            return
        self.document.binning.set(
            replace(
                self.document.binning(),
                method=method,
                count=self.count.value(),
                window=self.window_size.value(),
                tolerance=self.tolerance.value(),
                cuts=(),
                labels=(),
            )
        )

    def _edit_cuts(self) -> None:
        if self.cuts.isModified():
            self.cuts.setModified(False)
            try:
                self.document.set_cuts(Binning.of(cuts=self.cuts.text()).cuts)
            except InputError as error:
                self.document.binning_problem.set(Problem.of(error))

    def _show(self) -> None:
        binning = self.document.binning()
        database = self.document.database()
        if database is None:
            return
        has_numbers = not isinstance(self.document.data(), SequenceDatabase)
        self.controls.setVisible(has_numbers)
        self.hint.setText(
            "double-click to rename" if has_numbers else f"{len(database.alphabet):,} different"
        )
        choose(self.method, binning.method)
        with silenced(self.count, self.window_size, self.tolerance):
            self.count.setValue(binning.count)
            self.window_size.setValue(binning.window)
            self.tolerance.setValue(binning.tolerance)
        self.cuts.setText(", ".join(map(number, binning.cuts)))
        self.cuts.setCursorPosition(0)
        self.count.setVisible(binning.method not in ("auto", "cuts", "trend"))
        self.window_size.setVisible(binning.method == "sax")
        self.tolerance.setVisible(binning.method == "trend")
        self.cuts.setVisible(binning.method == "cuts")
        self.table.setColumnHidden(1, database.cuts is None)
        header = self.table.horizontalHeader()
        for section in (0, 1):
            header.setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(2, self.fontMetrics().horizontalAdvance("100%") + 12)
