"""Keeping the selected pattern as a rule, and its note."""

from PySide6.QtWidgets import QToolButton, QWidget

from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import line_edit
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import row


class StarBar(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.star = named(
            QToolButton(autoRaise=True),
            "Star",
            "Keep it in the Rules tab, with a note. Each match then counts as a miss (Ctrl+D)",
        )
        self.note = line_edit(
            "Note", "Saved with the project and shown in the report.", "Why it matters…"
        )
        self.note.setFixedWidth(220)
        self.setLayout(row(self.note, self.star))
        self.star.clicked.connect(self._toggle)
        self.note.textEdited.connect(document.set_note)
        watch(self._show, document.selection, document.stars, document.database)

    def _toggle(self) -> None:
        if star := self.document.star:
            if self.note.hasFocus():
                self.star.setFocus()  # or the next text box would take the Ctrl+Z
            self.document.remove_star(star)
        else:
            self.document.set_note("")
            self.note.setFocus()

    def _show(self) -> None:
        note = self.document.note
        self.star.setText("☆ Keep as a rule" if note is None else "★ In Rules")
        self.star.setEnabled(self.document.selection() is not None)
        self.note.setVisible(note is not None)
        if self.note.text() != (note or ""):
            self.note.setText(note or "")
