"""The lower pane: the selected pattern in words, and its matches on the data."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from onp_core.mining.matching import Occurrences
from onp_core.mining.trace import Trace, explain
from onp_core.model import overview
from onp_core.model.pattern import Pattern
from onp_core.model.qualified import Qualified
from onp_core.model.scheduled import Answer, MeasuredPattern, Scheduled
from onp_core.rules.check import more_with_empty_gaps
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.dialogs.explain import ExplainDialog
from onp_gui.dialogs.pattern_builder import PatternBuilder
from onp_gui.document import Document, Tab
from onp_gui.views.sequence.ask import AskBox
from onp_gui.views.sequence.evidence import EvidenceLine
from onp_gui.views.sequence.in_place import InPlace
from onp_gui.views.sequence.legend import noun_for
from onp_gui.views.sequence.lined_up import LinedUp
from onp_gui.views.sequence.rates import RatesBox
from onp_gui.views.sequence.sequence_list import SequenceList
from onp_gui.views.sequence.star_bar import StarBar
from onp_gui.views.sequence.when import When
from onp_gui.widgets.controls import button, check_box
from onp_gui.widgets.labels import ShortLabel, label
from onp_gui.widgets.layouts import Card, as_widget, column, row
from onp_gui.widgets.notice import Notice
from onp_gui.widgets.prompts import open_dialog
from onp_gui.widgets.stepper import Stepper

_LONGEST_EXPLAINED = 200


class SequenceView(Card):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self.sentence = ShortLabel("heading", lines=2)
        self._line = EvidenceLine(document)
        self.evidence, self.mostly = self._line.evidence, self._line.mostly
        self.place = self._line.place
        self.stepper = Stepper(document.current_match, "Match")
        self.exceptions = check_box(
            "Exceptions", "Step through the places where the absent symbol did show up."
        )
        self.explain = button("Explain…", self._explain, "Watch how these matches are found.")
        self.ask = AskBox(document)
        build = button("Build…", self._build, "Click a pattern together.")
        self.in_place = InPlace(document)
        self.plot = self.in_place.plot
        self.sequences = SequenceList(document)
        self.empty_gaps = Notice("info")
        self._asked: Pattern | None = None
        self.lined_up = LinedUp(document, tasks)
        self.when = When(document)
        self.rates = RatesBox(document, self.sequences.width())
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Views of the matches")
        self.tabs.setProperty("role", "small")
        self._pages = QStackedWidget()
        for title, tip, page in (
            ("In place", "One match at a time, where it stands in the data.", self.in_place),
            ("Lined up", "All the matches, aligned on their first symbol.", self.lined_up),
            ("When", "The matches by hour, weekday, period and attribute.", self.when),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(title), tip)
            self._pages.addWidget(page)
        self._only_in_place = as_widget(row(self.in_place.by_time, self.in_place.against_usual))
        for each in (self.explain, build):
            each.setFixedWidth(self.fontMetrics().horizontalAdvance(each.text()) + 16)
        controls = row(
            self.tabs,
            self.stepper,
            self.exceptions,
            self._only_in_place,
            self.explain,
            (self.ask, 1),
            build,
        )
        side = column(self.rates, (self.sequences, 1), spacing=0)
        side.addStretch(0)
        self.star_bar = StarBar(document)
        self._source = label(role="source")
        self.show_source("")
        self.setLayout(
            column(
                row(self._source, (self.sentence, 1), self.star_bar),
                self._line,
                controls,
                Notice(shows=document.pattern_problem),
                self.empty_gaps,
                (row((self._pages, 1), side), 1),
                margin=7,
                spacing=2,
            )
        )
        self.plot.hovered.connect(self._show_place)
        self.plot.clicked.connect(self._go_near)
        self.sequences.place_wanted.connect(self.in_place.centre_on)
        self.exceptions.clicked.connect(
            lambda: document.shows_exceptions.set(self.exceptions.isChecked())
        )
        self.ask.asked.connect(self._select)
        self.tabs.currentChanged.connect(self._show_page)
        self.in_place.currentChanged.connect(self._show_page)
        for signal in (self.when.narrowed, self.lined_up.opened):
            signal.connect(lambda: self.show_tab(0))
        document.data_shown.connect(lambda: self.tabs.setCurrentIndex(0))
        watch(self._follow_tab, document.tab)
        watch(
            self._show_page, document.database, document.rates, document.profile, document.selection
        )
        watch(self._look_at_empty_gaps, document.all_matches)
        watch(self._show_matches, document.matches, document.findings, document.is_selection_fixed)
        watch(self._show_exceptions, document.matches, document.shows_exceptions)
        watch(
            self._show_place, document.matches, document.current_match, document.tab, document.point
        )

    @property
    def picture(self) -> QWidget:
        """That of the tab in front."""
        return (self.in_place, self.lined_up, self.when)[self.tabs.currentIndex()].picture

    def show_source(self, name: str) -> None:
        """Of the file that is shown, if it is not the one that is open."""
        cut = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 200)
        self._source.setText(f"In {cut}")
        self._source.setVisible(bool(name))

    def show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self.picture.setFocus()

    def zoom(self, factor: float | None) -> None:
        """None shows all the data."""
        self.tabs.setCurrentIndex(0)
        if factor is None:
            self.in_place.zoomable().show_all()
        else:
            self.in_place.zoomable().zoom(factor)

    def _follow_tab(self) -> None:
        """The point to predict from is picked on the data."""
        if self.document.tab() is Tab.WHAT_NEXT:
            self.tabs.setCurrentIndex(0)

    def _show_page(self) -> None:
        document = self.document
        database = document.database()
        # Misses of the clock have no symbols to line up, and several series no one row of them.
        is_scheduled = isinstance(document.selected_pattern, Scheduled)
        lines_up = not (is_scheduled or (database is not None and database.lanes))
        if not lines_up and self.tabs.currentIndex() == 1:
            self.tabs.setCurrentIndex(0)
        if self.tabs.isTabVisible(1) != lines_up:
            self.tabs.setTabVisible(1, lines_up)
            self.tabs.setTabText(2, self.tabs.tabText(2))  # or the bar keeps the hidden tab's room
        is_of_the_clock = isinstance(document.selected_pattern, MeasuredPattern)
        self.exceptions.setText("When it came" if is_of_the_clock else "Exceptions")
        self.explain.setVisible(not isinstance(document.selected_pattern, Scheduled | Qualified))
        self._pages.setCurrentIndex(self.tabs.currentIndex())
        is_in_place = self._pages.currentWidget() is self.in_place
        self._only_in_place.setEnabled(is_in_place)
        has_list = is_in_place and self.in_place.picture is not self.in_place.misses
        has_list &= not isinstance(document.selected_pattern, Answer)
        self.sequences.setVisible(has_list and database is not None and len(database) > 1)
        # It keeps its room while the next pattern's rates are counted, so that nothing jumps.
        is_coming = self.rates.isVisibleTo(self) and document.profile() is None
        has_rates = document.rates() is not None or (is_coming and document.selection() is not None)
        self.rates.setVisible(is_in_place and has_rates)
        self._show_place()

    def _show_matches(self) -> None:
        matches = self.document.matches()
        noun = "Match" if matches is None else noun_for(matches, 1).capitalize()
        self.stepper.set_count(len(matches or ()), noun)
        self.explain.setEnabled(
            matches is not None
            and not matches.are_exceptions
            and matches.pattern.length <= _LONGEST_EXPLAINED
        )
        if matches is None:
            self.sentence.setText("Select a pattern to see where it occurs.")
            return
        finding = self.document.selected_finding if self.document.is_selection_fixed() else None
        if finding and finding.pattern == matches.pattern and not matches.are_exceptions:
            self.sentence.setText(finding.headline)
        elif (checked := self.document.checked()) is not None:
            self.sentence.setText(checked.sentence)

    def _show_exceptions(self) -> None:
        pattern = self.document.selected_pattern
        # Going by the selection, which outlasts the moment with no matches, keeps the focus here.
        self.exceptions.setEnabled(pattern is not None and pattern.negations > 0)
        self.exceptions.setChecked(self.document.shows_exceptions())

    def _show_place(self, hovered: str = "") -> None:
        database = self.document.database()
        places = self.plot.tiles.current_match()
        if self.document.tab() is Tab.WHAT_NEXT:  # the plot is at the point then, not the match
            places = np.array([self.document.place_of_point])
        elif self.in_place.picture is self.in_place.misses:  # its title says where it is
            places = places[:0]
        start = overview.place_text(database, places[0]) if database and len(places) else ""
        self._line.show_place(hovered or start, bool(hovered))

    def _go_near(self, place: int) -> None:
        matches = self.document.matches()
        if self.document.tab() is Tab.WHAT_NEXT:
            self.document.point.set(place)
        elif matches is not None:
            first = int(matches.ends.searchsorted(place))
            matches_there = np.flatnonzero(
                (matches.places[first : first + 1000] == place).any(axis=1)
            )
            if len(matches_there):
                self.document.current_match.set(first + int(matches_there[0]))

    def _select(self, pattern: Pattern) -> None:
        """On the Findings tab, a finding's pattern means that finding."""
        document = self.document
        self._asked = pattern
        if pattern == document.selected_pattern:
            self._look_at_empty_gaps()
            if document.matches() is not None:
                document.pattern_problem.set("")
            return
        findings = document.findings() if document.tab() is Tab.FINDINGS else None
        if listed := [each for each in findings or () if each.pattern == pattern]:
            document.choose(listed[0].rule)
        else:
            document.select(pattern)

    def _look_at_empty_gaps(self) -> None:
        """Someone who asks for a skipped step also means the one that was skipped directly."""
        matches = self.document.all_matches()
        self.empty_gaps.say("")
        self.tasks.drop("empty gaps")
        if matches is not None and matches.pattern == self._asked:
            self.tasks.start(
                "empty gaps",
                lambda job: more_with_empty_gaps(matches),
                self._offer_empty_gaps,
                self.document.pattern_problem.set,
            )

    def _offer_empty_gaps(self, more: int) -> None:
        if more:
            self.empty_gaps.say(
                f"{more:,} more if a gap may be empty, so that the symbols stand side by side.",
                "Allow empty gaps",
                self._allow_empty_gaps,
            )

    def _allow_empty_gaps(self) -> None:
        self.document.request.update(empty_gaps=True)
        self.document.select(self.document.selected_pattern)

    def _build(self) -> None:
        database = self.document.database()
        if database is not None:
            builder = PatternBuilder(self, database, self.document.request())
            builder.accepted.connect(lambda: self._select(builder.pattern()))
            open_dialog(builder)

    def _explain(self) -> None:
        found = self.document.all_matches()
        index = self.document.current_among_all
        assert isinstance(found, Occurrences)
        near = self.plot.first_place

        def show(trace: Trace) -> None:
            open_dialog(ExplainDialog(self, found, trace))

        failed = self.document.pattern_problem.set
        self.tasks.start("explain", lambda job: explain(found, index, near), show, failed)
