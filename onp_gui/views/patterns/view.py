"""The Patterns tab."""

from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from onp_core.model.gaps import NO_TIME, ClockGap, Gap, read_gap
from onp_core.results.filters import WITHOUT_SINGLES
from onp_core.results.sentence import why_nothing
from onp_core.results.telling import NONE_TELLS
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.views.patterns.family import FamilyView
from onp_gui.views.patterns.filter_bar import FilterBar
from onp_gui.views.patterns.table import PatternTableView
from onp_gui.widgets.layouts import as_widget, column, row
from onp_gui.widgets.notice import Notice


class PatternsView(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.filters = FilterBar(document, tasks)
        self.table = self.picture = PatternTableView(document)
        self.family = FamilyView(document, tasks)
        self._split = QSplitter()
        self._split.addWidget(self.table)
        self._split.addWidget(self.family)
        self._split.setHandleWidth(10)
        self._split.setCollapsible(0, False)
        self._split.setStretchFactor(0, 1)
        self._split.setSizes([775, 180])
        self._advice = Notice("info")
        self._pages = QStackedWidget()
        self._pages.addWidget(self._split)
        self._pages.addWidget(as_widget(column(None, row(None, (self._advice, 4), None), None)))
        self._only_filler = Notice("info")
        self.setLayout(
            column(self.filters, (self._pages, 1), self._only_filler, margin=6, spacing=4)
        )
        watch(self._show_advice, document.listing, document.scoring_problem)

    def _show_advice(self) -> None:
        document = self.document
        listing = self.document.listing()
        self.filters.setEnabled(listing is not None)
        is_filler = listing and listing.has_only_filler(not document.scoring_problem())
        self._only_filler.say(NONE_TELLS if is_filler else "")
        has_rows = listing is not None and len(listing.rows) > 0
        self._pages.setCurrentIndex(0 if has_rows else 1)
        if listing is None:
            text = "Click Mine to find the patterns. The settings on the left are a good start."
            self._advice.say(text)
        elif listing.table.result.longer_patterns:
            text = f"None of the {len(listing.table):,} patterns passes the filters."
            self._advice.say(
                text,
                "Clear the filters",
                lambda: document.arrangement.update(filter=WITHOUT_SINGLES),
            )
        elif listing.table.result.complete:
            self._advice.say(
                why_nothing(listing.table.result), "Choose for me", self._choose_settings
            )
        else:
            self._advice.say(listing.table.result.warning())

    def _choose_settings(self) -> None:
        request = self.document.request()
        database = self.document.database()
        gap = read_gap(request.gap)
        if isinstance(gap, ClockGap):
            gap = ClockGap(NO_TIME, gap.high or None, gap.units)
        elif database is not None and gap.low > database.longest // 4:
            gap = Gap(0, 2)
        self.document.request.update(minsup=None, top=None, max_length=None, gap=gap)
        self.document.mining_wanted.emit()
