"""The Positions tab."""

from onp_core.results.filters import Filter, Spot, filter_mask
from onp_core.results.positions import PositionCount, position_counts
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.drawing.canvas import Canvas, Picture, Words
from onp_gui.drawing.positions import PositionsPicture
from onp_gui.views.lazy_view import LazyView
from onp_gui.widgets.controls import combo, fill
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row

_KINDS = [
    ("Negative patterns", "negative"),
    ("Positive patterns", "positive"),
    ("All patterns", "all"),
]


class PositionsView(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self.counts: list[PositionCount] = []
        self.kind = combo("Patterns counted", "Which patterns are counted.", _KINDS, 15)
        self.length = combo("Length counted", "The length of the patterns counted.", width=3)
        self._chosen_length = 3
        self.picture = Canvas("Position picture")
        hint = label(
            "How many patterns have each symbol at each place. Click one to list them.", "faint"
        )
        controls = row(self.kind, "of length", self.length, None, hint)
        self.setLayout(column(controls, (self.picture.in_scroll_area(), 1), margin=6))
        self.kind.activated.connect(self.invalidate)
        self.length.activated.connect(self._choose_length)
        self.picture.picked.connect(lambda target: self._pick(target.value))
        watch(self.invalidate, document.mined)
        watch(lambda: self.picture.mark(document.arrangement().filter.spot), document.arrangement)

    def _choose_length(self) -> None:
        self._chosen_length = self.length.currentData()
        self.invalidate()

    def refresh(self) -> None:
        table = self.document.table
        kind = self.kind.currentData()
        longest = len(table.result.levels) if table else 0
        length = min(self._chosen_length, longest)
        fill(self.length, [(str(each), each) for each in range(2, longest + 1)], length)
        if table is None or length < 2:
            self._show(([], Words("There are no patterns to count. The Patterns tab says why.")))
            return

        def work(job: Job) -> tuple[list[PositionCount], Picture]:
            counts = position_counts(
                table.result, length, filter_mask(table, Filter(min_length=2, kind=kind))
            )
            if not counts:
                return [], Words(f"There are no {kind} patterns of length {length}.")
            return counts, PositionsPicture(table.result.database, counts)

        self.compute(work, self._show)

    def _show(self, outcome: tuple[list[PositionCount], Picture]) -> None:
        self.counts = outcome[0]
        self.picture.show_picture(outcome[1])

    def _pick(self, spot: Spot) -> None:
        document = self.document
        document.selection.set(None)  # so that the first of these patterns is shown
        document.arrangement.update(
            filter=Filter(min_length=2, kind=self.kind.currentData(), spot=spot), grouped=False
        )
        document.tab.set(Tab.PATTERNS)
