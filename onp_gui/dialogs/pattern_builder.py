"""Clicking a pattern together."""

from PySide6.QtWidgets import QDialog, QWidget

from onp_core.database import SequenceDatabase
from onp_core.gaps import Gap
from onp_core.pattern import Pattern
from onp_gui.drawing.chips import chip_text
from onp_gui.widgets.controls import button, combo
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row

_MOST_LISTED = 2000


class PatternBuilder(QDialog):
    def __init__(self, parent: QWidget, database: SequenceDatabase, gap: Gap) -> None:
        super().__init__(parent)
        self.setWindowTitle("Build a pattern")
        self._database = database
        self._gap = gap
        self._terms: list[str | None] = []
        codes = sorted((-database.counts).argsort()[:_MOST_LISTED])
        choices = [(chip_text(database, code), database.alphabet[code]) for code in codes]
        self.symbol = combo("Symbol", "The symbol to add.", choices, 24)
        self.present = button("Then it occurs", self._add_present)
        self.absent = button(
            "Then it is absent", self._add_absent, "It may not lie before the next symbol."
        )
        self.back = button("Remove last", self._remove)
        self.text = label(role="heading", wrap=True)
        self.ok = button("Show matches", self.accept, role="primary")
        self.ok.setDefault(True)
        hint = label(
            f"Pick a symbol and say what it does. Every gap is {gap}, as set for mining.", "faint"
        )
        adding = row((self.symbol, 1), self.present, self.absent)
        closing = row(self.back, None, button("Cancel", self.reject), self.ok)
        self.setLayout(column(hint, adding, (self.text, 1), closing, margin=12, spacing=10))
        self._show()

    def pattern(self) -> Pattern:
        symbols = tuple(map(str, self._terms[::2]))
        return Pattern(symbols, tuple(self._terms[1::2]), self._gap, self._database.compact)

    def _add_present(self) -> None:
        if len(self._terms) % 2 == 1:
            self._terms.append(None)  # a plain gap
        self._terms.append(self.symbol.currentData())
        self._show()

    def _add_absent(self) -> None:
        self._terms.append(self.symbol.currentData())
        self._show()

    def _remove(self) -> None:
        self._terms.pop()
        if self._terms[-1:] == [None]:
            self._terms.pop()
        self._show()

    def _show(self) -> None:
        is_whole = len(self._terms) % 2 == 1
        parts = [
            f"no “{name}”" if at % 2 else f"“{name}”" for at, name in enumerate(self._terms) if name
        ]
        if not is_whole:
            parts.append("…")
        self.text.setText(", then ".join(parts))
        self.absent.setEnabled(is_whole)
        self.ok.setEnabled(is_whole)
        self.back.setEnabled(bool(self._terms))
