"""The Word cloud tab."""

from onp_core.model.pattern import Pattern
from onp_core.results.telling import NONE_TELLS
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.drawing.canvas import Canvas, Picture, Target, Words
from onp_gui.drawing.clouds import cloud_of_absences, clouds_by_kind
from onp_gui.views.cloud.bars import PatternBars, SymbolBars
from onp_gui.views.lazy_view import LazyView
from onp_gui.widgets.controls import combo, fill
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import as_widget, column, row


class CloudView(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        styles = [
            ("Clouds", "clouds"),
            ("Ranked patterns", "patterns"),
            ("Ranked symbols", "symbols"),
        ]
        self.style_box = combo("Show as", "How the frequencies are drawn.", styles, 14)
        self.measure = combo("Size by", "What makes a pattern large.")
        self.picture = Canvas("Word frequencies")
        self._size_by = as_widget(row("Size by", self.measure))
        controls = row(
            "Show",
            self.style_box,
            self._size_by,
            None,
            label("Follows the table's filters", "faint"),
        )
        self.setLayout(column(controls, (self.picture.in_scroll_area(), 1), margin=6))
        self.picture.picked.connect(self._pick)
        for box in (self.style_box, self.measure):
            box.activated.connect(self.invalidate)
        watch(self.invalidate, document.listing, document.scoring_problem)
        watch(lambda: self.picture.mark(document.selection_as_mined), document.selection)

    def refresh(self) -> None:
        listing = self.document.listing()
        style = self.style_box.currentData()
        known = listing.table.column_names if listing else ["support"]
        measures = [name for name in ("support", "surprise", "utility") if name in known]
        fill(
            self.measure,
            [(name.capitalize(), name) for name in measures],
            self.measure.currentData(),
        )
        is_of_absences = style == "clouds" and listing is not None and len(listing.absences) > 0
        self._size_by.setVisible(style != "symbols" and not is_of_absences)
        measure = self.measure.currentData()
        if listing is None or not len(listing.rows):
            self.picture.show_picture(
                Words("There are no patterns to show. The Patterns tab says why.")
            )
            return

        can_be_scored = not self.document.scoring_problem()

        def work(job: Job) -> Picture:
            if is_of_absences:
                return cloud_of_absences(listing)
            if style == "clouds" and listing.has_only_filler(can_be_scored):
                return Words(f"{NONE_TELLS} “By frequency” shows them all.")
            if style == "clouds":
                return clouds_by_kind(listing, listing.table.column(measure))
            return PatternBars(listing, measure) if style == "patterns" else SymbolBars(listing)

        self.compute(work, self.picture.show_picture)

    def _pick(self, target: Target) -> None:
        if isinstance(target.value, Pattern):
            self.document.select_mined(target.value)
        elif isinstance(target.value, dict):
            self.document.filter_by(**target.value)
            self.document.tab.set(Tab.PATTERNS)
