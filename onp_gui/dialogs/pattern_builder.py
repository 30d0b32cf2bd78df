"""Clicking a pattern together."""

from PySide6.QtWidgets import QDialog, QWidget

from onp_core.mining.request import Request
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import read_gap
from onp_core.model.pattern import Pattern
from onp_core.results.sentence import quoted, sentence
from onp_gui.base.problems import refusal_to
from onp_gui.drawing.chips import symbol_choices
from onp_gui.widgets.controls import button, combo
from onp_gui.widgets.gap_box import GapBox
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.notice import Notice


class PatternBuilder(QDialog):
    def __init__(self, parent: QWidget, database: SequenceDatabase, request: Request) -> None:
        super().__init__(parent)
        self.setWindowTitle("Build a pattern")
        self._database = database
        self._request = request
        self._symbols: list[str] = []
        # What is absent before each symbol, and then after the last.
        self._absent: list[str | None] = [None]
        self.symbol = combo("Symbol", "The symbol to add.", symbol_choices(database), 24)
        self.present = button("Then it occurs", self._add_present)
        self.absent = button(
            "Then it is absent",
            self._add_absent,
            "It may not lie in this gap. A pattern may also begin or end with an absence.",
        )
        self.gap = GapBox()
        self.gap.show_gap(read_gap(request.gap), database.instants is not None)
        self.gap.edited.connect(self._show)
        self.back = button("Remove last", self._remove)
        self.text = label(role="heading", wrap=True)
        self.problem = Notice()
        self.ok = button("Show matches", self.accept, role="primary")
        self.ok.setDefault(True)
        hint = label("Pick a symbol and say what it does.", "faint")
        adding = row((self.symbol, 1), self.present, self.absent)
        closing = row(self.back, None, button("Cancel", self.reject), self.ok)
        self.setLayout(
            column(
                hint,
                adding,
                row((self.gap, 2), None),
                (self.text, 1),
                self.problem,
                closing,
                margin=12,
                spacing=10,
            )
        )
        self._show()

    def pattern(self) -> Pattern:
        before, *absent, after = self._absent
        return Pattern(
            tuple(self._symbols),
            tuple(absent),
            self.gap.gap(),
            self._database.compact,
            before,
            after,
        )

    def _add_present(self) -> None:
        self._symbols.append(self.symbol.currentData())
        self._absent.append(None)
        self._show()

    def _add_absent(self) -> None:
        self._absent[-1] = self.symbol.currentData()
        self._show()

    def _remove(self) -> None:
        if self._absent[-1] is None:
            self._symbols.pop()
            self._absent.pop()
        else:
            self._absent[-1] = None
        self._show()

    def _show(self) -> None:
        self.absent.setEnabled(self._absent[-1] is None)
        self.back.setEnabled(self._absent != [None])
        self.ok.setEnabled(False)
        self.problem.say("")
        if not self._symbols:
            absent = self._absent[0]
            self.text.setText(f"No {quoted(self._database, absent)}, then …" if absent else "…")
            return
        with refusal_to(self.problem.say):
            pattern = self.pattern()
            self.text.setText(sentence(self._database, pattern, self._request.rules_for(pattern)))
            self.ok.setEnabled(True)
