"""Step 2: how numbers become symbols, and what share of the data each symbol has."""

from dataclasses import replace

from onp_core.api.catalogue import SETTINGS
from onp_core.base import limits
from onp_core.base.words import number
from onp_core.model.binning import Binning
from onp_gui.base.problems import refusal_to, settings_at_fault
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.panels.histogram import Histogram
from onp_gui.panels.symbol_list import SymbolList
from onp_gui.widgets.controls import choose, combo, decimal_spin, fill, line_edit, silenced, spin
from onp_gui.widgets.fields import mark_at_fault
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import Card, as_widget, column, row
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


class SymbolsPanel(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.column = combo("Column", "Each column has its own bins. Choose whose to see.")
        self.method = combo(SETTINGS["bins"].label, "How the numbers are cut into bins.", _METHODS)
        self.count = spin(
            "Number of bins", "How many bins; with round edges, about how many.", 1, limits.BINS
        )
        self.window_size = spin(
            "Averaging window", "Average this many values into one symbol.", 1, 100_000
        )
        self.window_size.setPrefix("mean of ")
        self.tolerance = decimal_spin("Tolerance", "A change up to this is flat.", 1e9, decimals=3)
        self.tolerance.setPrefix("± ")
        self.tolerance.setMinimumWidth(70)
        self.cuts = line_edit(SETTINGS["cuts"].label, SETTINGS["cuts"].help, "1000, 2000")
        self.histogram = Histogram(document)
        self.symbols = SymbolList(document)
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
                self.column,
                self.controls,
                self.problem,
                self.histogram,
                (self.symbols, 1),
                margin=8,
                spacing=3,
            )
        )
        self.method.activated.connect(self._edit)
        for control in (self.count, self.window_size, self.tolerance):
            control.valueChanged.connect(self._edit)
        self.cuts.editingFinished.connect(self._edit_cuts)
        self.column.activated.connect(lambda: document.bins.column.set(self.column.currentData()))
        watch(self._show, document.binning, document.database, document.bins.column)
        watch(self._point_out_fault, document.binning_problem)

    def _point_out_fault(self) -> None:
        keywords = settings_at_fault(self.document.binning_problem())
        mark_at_fault({"cuts": [self.cuts], "bins": [self.method]}, keywords)

    def _edit(self) -> None:
        database = self.document.bins.database()
        method = self.method.currentData()
        if self.sender() is self.method and method == self.document.bins.binning().method:
            return  # the same bins keep their names
        if method == "cuts":
            self.document.bins.set_cuts(database.cuts or () if database else ())
            return
        binning = replace(
            self.document.bins.binning(),
            method=method,
            count=self.count.value(),
            window=self.window_size.value(),
            tolerance=self.tolerance.value(),
            cuts=(),
            labels=(),
            rename=(),
            leave_out=(),
        )
        self.document.bins.set(binning)

    def _edit_cuts(self) -> None:
        if self.cuts.isModified():
            self.cuts.setModified(False)
            with refusal_to(self.document.binning_problem.set):
                self.document.bins.set_cuts(Binning.of(cuts=self.cuts.text()).cuts)

    def _show(self) -> None:
        binning = self.document.bins.binning()
        database = self.document.bins.database()
        whole = self.document.database()
        if database is None or whole is None:
            return
        fill(self.column, [(lane.name, lane.name) for lane in whole.lanes], database.quantity)
        self.column.setVisible(bool(whole.lanes))
        self.controls.setVisible(database.values is not None)
        self.hint.setText(f"{len(database.alphabet):,} different")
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
