"""Gap, minsup and the Mine button."""

from collections.abc import Callable

from onp_gui.document import Document, watch
from onp_gui.widgets import Card, Notice, button, column, label, row, silenced, spin


class MinePanel(Card):
    def __init__(self, document: Document, mine: Callable[[], None]) -> None:
        super().__init__()
        self.document = document
        self.gap_low = spin("Minimum gap", "Fewest positions between two symbols of a pattern.")
        self.gap_high = spin("Maximum gap", "Most positions between two symbols of a pattern.")
        self.minsup = spin("Minimum support", "How often a pattern must occur.", 1)
        self.mine = button("Mine", mine, "Find the patterns (Ctrl+Enter)", "primary")
        self.problem = Notice(shows=document.mining_problem)
        gap = row("Gap", (self.gap_low, 1), "to", (self.gap_high, 1))
        support = row("Min. support", (self.minsup, 1))
        self.setLayout(
            column(label("Mine", "heading"), gap, support, self.problem, self.mine, margin=8)
        )
        for control in (self.gap_low, self.gap_high, self.minsup):
            control.valueChanged.connect(self._edit)
        watch(self._show, document.request)

    def _edit(self) -> None:
        gap = self.gap_low.value(), self.gap_high.value()
        self.document.request.update(gap=gap, minsup=self.minsup.value())

    def _show(self) -> None:
        request = self.document.request()
        with silenced(self.gap_low, self.gap_high, self.minsup):
            self.gap_low.setValue(request.gap[0])
            self.gap_high.setValue(request.gap[1] or 0)
            self.minsup.setValue(int(request.minsup or 1))
