"""Step 1: what is open."""

from collections.abc import Callable

from onp_core.base.notes import plain_text
from onp_core.base.words import counted
from onp_core.model.overview import extent_words
from onp_core.reading.clues import offers_more
from onp_gui.base.problems import TOGETHER
from onp_gui.base.values import watch
from onp_gui.dialogs.saved_attributes import SavedAttributesDialog
from onp_gui.document import Document
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import ShortLabel, label, plain_tip
from onp_gui.widgets.layouts import Card, as_widget, column, row
from onp_gui.widgets.prompts import open_dialog


class DataPanel(Card):
    def __init__(self, document: Document, change_options: Callable[[], None]) -> None:
        super().__init__()
        self.document = document
        self.name = ShortLabel()
        self.extent = ShortLabel("faint")
        options = button("Import options…", change_options, "See and change how the file was read.")
        heading = row(label("1  Data", "heading"), None, options)
        self.attributes = ShortLabel("faint")
        choose = button(
            "Attributes…",
            self._choose_attributes,
            "See the further columns that are kept, and choose which a project stores.",
        )
        self._kept = as_widget(row((self.attributes, 1), choose))
        self._together = button(
            TOGETHER,
            document.more_series_wanted.emit,
            "The table has more series. Find where one did not answer another.",
        )
        parts = (heading, self.name, self.extent, self._kept, self._together)
        self.setLayout(column(*parts, margin=8, spacing=1))
        watch(self._show_attributes, document.database, document.unsaved_attributes)
        watch(self._show, document.origin, document.database)

    def _show(self) -> None:
        origin = self.document.origin()
        database = self.document.database()
        if origin is None or database is None:
            return
        columns = counted(len(database.lanes), "column") if database.lanes else database.quantity
        self.name.setText(" · ".join(filter(None, (origin.name, columns))))
        self.extent.setText(extent_words(database))
        self._together.setVisible(any(map(offers_more, database.notes)))
        told = self.extent.text(), *map(plain_text, database.notes)
        self.extent.setToolTip(plain_tip("\n".join(told)))

    def _show_attributes(self) -> None:
        database = self.document.database()
        names = [each.name for each in database.attributes] if database else []
        saved = [name for name in names if name not in self.document.unsaved_attributes()]
        count = f"{len(saved)} of {len(names)}" if saved != names else f"{len(names)}"
        self.attributes.setText(f"Keeps {count}: {', '.join(saved)}".removesuffix(": "))
        self._kept.setVisible(bool(names))

    def _choose_attributes(self) -> None:
        if database := self.document.database():
            open_dialog(SavedAttributesDialog(self, self.document, database.attributes))
