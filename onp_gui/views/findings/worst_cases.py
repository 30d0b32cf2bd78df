"""The cases that break the most rules, and the chosen one with its misses marked."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QHeaderView, QWidget

from onp_core.base.words import counted
from onp_core.findings.finding import Finding, FindingList
from onp_core.findings.worst_cases import Blamed, Steps, marked_case, missing_words, worst_cases
from onp_core.model.database import SequenceDatabase
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.finding_pictures import Chip, ChipLines
from onp_gui.views.lazy_view import LazyView
from onp_gui.widgets.labels import label, named
from onp_gui.widgets.layouts import as_widget, column, row, scrolling
from onp_gui.widgets.list_table import GridTable

_MOST_CHIPS = 200
_MOST_ROWS = 1_000_000


def _chip(database: SequenceDatabase, part: Steps | Finding) -> Chip:
    if isinstance(part, Finding):
        pattern = part.pattern
        return Chip(database.label(pattern.negated[0]), pattern.negated[0], pattern.lack)
    if part.symbol is None:
        return Chip(f"… {part.times:,} more …", is_note=True)
    times = f" ×{part.times:,}" if part.times > 1 else ""
    return Chip(database.label(part.symbol) + times, part.symbol)


class WorstCases(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._blamed: Blamed | None = None
        self.table = GridTable("Cases that break most rules")
        self._case = QWidget()
        self._slot = column()
        page = scrolling(column(self._slot, None, margin=8))
        page.widget().setProperty("role", "paper")  # type: ignore[union-attr]
        self.setLayout(row((self.table, 4), (page, 5)))
        self.setFocusProxy(self.table)
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        self.table.clicked.connect(self._choose)
        watch(self.invalidate, document.findings)

    def refresh(self) -> None:
        findings = self.document.findings()
        self._show_case(label("Click a case to see it with its misses marked.", "faint"))
        if findings is None:
            self._blamed = None
            self.table.grid.clear()
            return
        blamed = self._blamed = worst_cases(findings)

        def text(line: int, part: int) -> str:
            name, breaks = findings.database.name(blamed.sequences[line]), blamed.breaks[line]
            return (name, str(breaks.sum()), missing_words(findings, breaks))[part]

        count = min(len(blamed.sequences), _MOST_ROWS)
        self.table.grid.show(["Case", "Rules", "Missing"], count, text, [])
        header, metrics = self.table.horizontalHeader(), self.fontMetrics()
        names = ["Case", *(text(line, 0) for line in range(min(count, 50)))]
        self.table.setColumnWidth(0, min(max(map(metrics.horizontalAdvance, names)) + 24, 220))
        self.table.setColumnWidth(1, metrics.horizontalAdvance("Rules") + 20)
        header.setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)

    def _show_case(self, case: QWidget) -> None:
        self._case.hide()
        self._case.deleteLater()
        self._case = case
        self._slot.addWidget(case)

    def _choose(self, index: QModelIndex) -> None:
        findings, blamed = self.document.findings(), self._blamed
        if not index.isValid() or findings is None or blamed is None:
            return
        sequence, ranks = int(blamed.sequences[index.row()]), blamed.ranks(index.row())
        self._show_case(self._marked(findings, sequence, ranks))
        first = findings[ranks[0] - 1]
        self.document.show_miss(first, int(first.occurrences.sequences.searchsorted(sequence)))

    def _marked(self, findings: FindingList, sequence: int, ranks: list[int]) -> QWidget:
        database = findings.database
        chips = [_chip(database, part) for part in marked_case(findings, sequence, _MOST_CHIPS)]
        events = named(ChipLines(database, chips, spacing=2), "The case with its misses")
        events.setAccessibleDescription(
            ", ".join(f"{each.lack} {each.text}".strip() for each in chips)
        )
        name = database.name(sequence)
        case = name if name.casefold().startswith("case") else f"Case {name}"
        title = f"{case} breaks {counted(len(ranks), 'rule')}"
        rules = (label(f"{rank}. {findings[rank - 1].brief}", "faint", wrap=True) for rank in ranks)
        return as_widget(column(label(title, "heading", wrap=True), events, *rules, spacing=4))
