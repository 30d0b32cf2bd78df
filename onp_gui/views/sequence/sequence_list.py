"""The sequences, with how many matches each has."""

from typing import Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QHeaderView

from onp_core.model.overview import lengths_of, sequence_title
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.list_table import GridTable

_MOST_ROWS = 1_000_000


class SequenceList(GridTable):
    """Those with most matches first; with no pattern selected, all of them in order."""

    place_wanted = Signal(int)

    def __init__(self, document: Document) -> None:
        super().__init__("Sequences", 20)
        self.document = document
        self._is_marking = False
        self.setFixedWidth(180)
        self.selectionModel().currentRowChanged.connect(self._go)
        self.clicked.connect(self._go)
        watch(self._show, document.matches, document.database)
        watch(self._mark_current, document.matches, document.current_match)

    def _show(self) -> None:
        database = self.document.database()
        matches = self.document.matches()
        if database is None:
            self.grid.clear()
            return
        sequences: Any = range(len(database))
        counts = lengths_of(database)
        title = "Length"
        if matches is not None:
            database = matches.database
            title = "Matches"
            sequences, _, counts = matches.by_sequence

        def text(line: int, part: int) -> str:
            return f"{counts[line]:,}" if part else sequence_title(database, sequences[line])

        self.grid.show([database.noun.capitalize(), title], min(len(counts), _MOST_ROWS), text, [1])
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance("Matches") + 14)

    def _mark_current(self) -> None:
        matches = self.document.matches()
        index = self.document.current_match()
        if matches is not None and index < len(matches):
            self._is_marking = True
            self.selectRow(int((matches.by_sequence[0] == matches.sequences[index]).argmax()))
            self._is_marking = False
            if index == 0 and not self.hasFocus():
                self.scrollToTop()  # a new pattern starts with those that have most

    def _go(self, index: QModelIndex) -> None:
        if self._is_marking:
            return
        database = self.document.database()
        matches = self.document.matches()
        if index.isValid() and matches is not None:
            self.document.current_match.set(int(matches.by_sequence[1][index.row()]))
        elif index.isValid() and database is not None:
            self.place_wanted.emit(int(database.offsets[index.row()]))
