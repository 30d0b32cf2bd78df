"""What each symbol may do in a pattern, and what it is worth."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from onp_core.base.words import number
from onp_core.model.database import SequenceDatabase
from onp_core.results.utility import weights_of
from onp_gui.base import theme
from onp_gui.base.problems import refusal_to
from onp_gui.document import Document
from onp_gui.drawing.chips import chip_text
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.list_table import list_table
from onp_gui.widgets.notice import Notice

WEAK = 1
STRONG = 2
NEGATABLE = 3
WEIGHT = 4
_MOST_LISTED = 2000
_ABOUT = (
    "A weak symbol is never one of a pattern's present symbols. A strong one may not be skipped "
    "in any gap. With weights, each pattern gets a utility: its support times the mean weight "
    "of its present symbols."
)


class RolesDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, database: SequenceDatabase) -> None:
        super().__init__(parent)
        self.setWindowTitle("Roles and weights")
        self.document = document
        self._alphabet = database.alphabet
        request = document.request()
        weights = dict(document.weights())
        codes = sorted((-database.counts).argsort(kind="stable")[:_MOST_LISTED])
        self._names = [database.alphabet[code] for code in codes]
        self.table = QTableWidget(len(codes), 5)
        list_table(self.table, "Roles")
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectItems)
        self.table.setHorizontalHeaderLabels(["Symbol", "Weak", "Strong", "Negatable", "Weight"])
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.horizontalHeader().setDefaultSectionSize(80)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        negatable = set(self._alphabet if request.negatable is None else request.negatable)
        for line, (code, name) in enumerate(zip(codes, self._names, strict=True)):
            items = [QTableWidgetItem(chip_text(database, code))]
            items[0].setData(Qt.ItemDataRole.DecorationRole, theme.symbol_colour(database, code))
            for is_set in (name in request.weak, name in request.strong, name in negatable):
                items.append(QTableWidgetItem())
                items[-1].setCheckState(
                    Qt.CheckState.Checked if is_set else Qt.CheckState.Unchecked
                )
            for item in items:
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
            for part, item in enumerate([*items, QTableWidgetItem(number(weights.get(name, 1)))]):
                self.table.setItem(line, part, item)
        self.table.itemChanged.connect(self._keep_one_role)
        self.problem = Notice()
        ok = button("Apply", self._apply, role="primary")
        ok.setDefault(True)
        about = _ABOUT
        if len(codes) < len(self._alphabet):
            about += f" The {_MOST_LISTED:,} commonest symbols are listed."
        closing = row(
            button("Negate all or none", self._toggle_negatable),
            None,
            button("Cancel", self.reject),
            ok,
        )
        self.setLayout(
            column(
                label(about, "faint", wrap=True), (self.table, 1), self.problem, closing, margin=12
            )
        )
        self.resize(640, 460)

    def _item(self, line: int, part: int) -> QTableWidgetItem:
        item = self.table.item(line, part)
        assert item is not None
        return item

    def _ticked(self, part: int) -> tuple[str, ...]:
        return tuple(
            name
            for line, name in enumerate(self._names)
            if self._item(line, part).checkState() == Qt.CheckState.Checked
        )

    def _keep_one_role(self, item: QTableWidgetItem) -> None:
        if item.column() in (WEAK, STRONG) and item.checkState() == Qt.CheckState.Checked:
            other = STRONG if item.column() == WEAK else WEAK
            self._item(item.row(), other).setCheckState(Qt.CheckState.Unchecked)

    def _toggle_negatable(self) -> None:
        state = Qt.CheckState.Unchecked if self._ticked(NEGATABLE) else Qt.CheckState.Checked
        for line in range(len(self._names)):
            self._item(line, NEGATABLE).setCheckState(state)

    def _apply(self) -> None:
        with refusal_to(self.problem.say):
            weights = weights_of(
                (name, self._item(line, WEIGHT).text()) for line, name in enumerate(self._names)
            )
            negatable = self._ticked(NEGATABLE)
            self.document.weights.set(tuple(pair for pair in weights if pair[1] != 1))
            self.document.request.update(
                weak=self._ticked(WEAK),
                strong=self._ticked(STRONG),
                negatable=None if len(negatable) == len(self._names) else negatable,
            )
            self.accept()
