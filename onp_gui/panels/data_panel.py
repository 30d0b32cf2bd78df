"""Step 1: what is open."""

from collections.abc import Callable

from onp_core.notes import plain_text
from onp_core.words import counted, duration
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import ShortLabel, label, plain_tip
from onp_gui.widgets.layouts import Card, column, row


class DataPanel(Card):
    def __init__(self, document: Document, change_options: Callable[[], None]) -> None:
        super().__init__()
        self.document = document
        self.name = ShortLabel()
        self.extent = ShortLabel("faint")
        options = button("Import options…", change_options, "See and change how the file was read.")
        heading = row(label("1  Data", "heading"), None, options)
        self.setLayout(column(heading, self.name, self.extent, margin=8, spacing=1))
        watch(self._show, document.origin, document.database)

    def _show(self) -> None:
        origin = self.document.origin()
        database = self.document.database()
        if origin is None or database is None:
            return
        self.name.setText(" · ".join(filter(None, (origin.name, database.quantity))))
        unit = duration(database.step).removeprefix("1 ") if database.step else "symbol"
        unit = "value" if " " in unit else unit
        self.extent.setText(f"{counted(len(database), 'sequence')}, {counted(database.size, unit)}")
        self.extent.setToolTip(plain_tip("\n".join(map(plain_text, database.notes))))
