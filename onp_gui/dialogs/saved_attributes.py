"""The attributes that are kept, and which of them a project stores."""

from PySide6.QtWidgets import QDialog, QWidget

from onp_core.model.attributes import HOW_SUMMED_UP, Attribute
from onp_gui.document import Document
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row, scrolling
from onp_gui.widgets.tick_list import TickList

_ABOUT = (
    "A project stores the ticked columns, and whoever gets the project gets them too. An unticked "
    "one stays in this window, but is not saved. Import options adds others."
)


class SavedAttributesDialog(QDialog):
    def __init__(
        self, parent: QWidget, document: Document, attributes: tuple[Attribute, ...]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Attributes")
        self.document = document
        self._attributes = attributes
        names = [each.name for each in attributes]
        self.list = TickList("Saved attributes", "Untick a column to leave it out of the project.")
        self.list.show_names(names, set(names) - document.unsaved_attributes())
        self._details = label(wrap=True)
        self.list.currentRowChanged.connect(self._describe)
        self.list.setCurrentRow(0)
        ok = button("Apply", self._apply, role="primary")
        ok.setDefault(True)
        closing = row(
            button("All", lambda: self.list.tick_only(names), "Save every attribute."),
            button("None", lambda: self.list.tick_only(()), "Save no attribute."),
            None,
            button("Cancel", self.reject),
            ok,
        )
        details = scrolling(column(self._details, None))
        parts = row((self.list, 1), (details, 1), spacing=10)
        self.setLayout(column(label(_ABOUT, "faint", wrap=True), (parts, 1), closing, margin=12))
        self.resize(600, 420)

    def _describe(self, line: int) -> None:
        attribute = self._attributes[line]
        kind = "One value for each sequence."
        if attribute.changes:
            kind = HOW_SUMMED_UP
        stored = "Stored as:"
        if attribute.distinct > len(attribute.levels):
            stored = f"Its {attribute.distinct:,} different values are stored as:"
        self._details.setText("\n".join([kind, "", stored, *attribute.levels]))

    def _apply(self) -> None:
        self.document.unsaved_attributes.set(frozenset(self.list.names()) - {*self.list.ticked()})
        self.accept()
