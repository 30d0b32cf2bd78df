"""Step 1: what is open."""

from collections.abc import Callable

from onp_core.words import counted, duration
from onp_gui.document import Document
from onp_gui.phrases import for_window
from onp_gui.values import watch
from onp_gui.widgets import Card, ShortLabel, button, column, label, plain_tip, row


class DataPanel(Card):
    def __init__(self, document: Document, change_options: Callable[[], None]) -> None:
        super().__init__()
        self.document = document
        self.name, self.extent = ShortLabel(), ShortLabel("faint")
        options = button("Import options…", change_options, "See and change how the file was read.")
        heading = row(label("1  Data", "heading"), None, options)
        self.setLayout(column(heading, self.name, self.extent, margin=8, spacing=1))
        watch(self._show, document.origin, document.database)

    def _show(self) -> None:
        origin, database = self.document.origin(), self.document.database()
        if origin is None or database is None:
            return
        self.name.setText(" · ".join(filter(None, (origin.name, database.quantity))))
        unit = duration(database.step).removeprefix("1 ") if database.step else "symbol"
        unit = "value" if " " in unit else unit
        self.extent.setText(f"{counted(len(database), 'sequence')}, {counted(database.size, unit)}")
        self.extent.setToolTip(plain_tip("\n".join(map(for_window, database.notes))))
