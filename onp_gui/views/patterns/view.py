"""The Patterns tab."""

from PySide6.QtWidgets import QWidget

from onp_gui.document import Document, watch
from onp_gui.views.patterns.table import PatternTableView
from onp_gui.widgets import column, label


class PatternsView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.table = PatternTableView(document)
        self.count = label(role="faint")
        self.setLayout(column(self.count, (self.table, 1), margin=6))
        watch(self._show_count, document.listing)

    def _show_count(self) -> None:
        listing = self.document.listing()
        self.count.setText(f"{len(listing.rows):,} shown" if listing else "Click Mine to start.")
