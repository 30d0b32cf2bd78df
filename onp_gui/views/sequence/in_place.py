"""The matches where they stand: in the order of the data, or a case at a time on a time axis."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from onp_core.model.gaps import ClockGap
from onp_core.model.scheduled import Routine, Scheduled, Stream
from onp_core.rules.series.measured import Measured
from onp_core.rules.timeline import timeline_at, timeline_of
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.drawing.canvas import Canvas, Target, Words
from onp_gui.views.sequence.lanes import LanesView
from onp_gui.views.sequence.misses import MissPicture
from onp_gui.views.sequence.plot import SequencePlot
from onp_gui.views.sequence.time_view import TimeView
from onp_gui.views.sequence.timeline import TimelinePicture
from onp_gui.widgets.controls import check_box


class InPlace(QStackedWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.plot = SequencePlot(document)
        self.timeline = TimeView("Sequence by time")
        self.lanes = LanesView(document)
        self.by_time = check_box("By time", "One sequence, with its events spaced by their times.")
        """For the owner to put among its controls."""
        self.misses = Canvas("The miss against the usual")
        self.against_usual = check_box(
            "Against the usual", "Untick to see it in the whole sequence."
        )
        self.against_usual.setChecked(True)
        self._chosen_by_time: bool | None = None
        self._place = 0
        self.addWidget(self.plot)
        self.addWidget(self.timeline)
        self.addWidget(self.misses)
        self.addWidget(self.lanes)
        self.misses.picked.connect(self._go)
        self.against_usual.toggled.connect(self._show_page)
        self.by_time.clicked.connect(self._choose)
        document.data_shown.connect(self._start_over)
        for value in (document.database, document.selection, document.tab):
            value.changed.connect(self._show_page)
        watch(self._show_timeline, document.database, document.matches, document.current_match)
        watch(self._show_miss, document.matches, document.current_match)

    @property
    def picture(self) -> QWidget:
        return self.currentWidget() or self.plot

    def zoomable(self) -> SequencePlot | TimeView:
        if self.currentWidget() is self.misses:
            self.against_usual.setChecked(False)
        if self.currentWidget() is self.lanes:
            return self.lanes.chart
        return self.timeline if self.currentWidget() is self.timeline else self.plot

    def centre_on(self, place: int) -> None:
        self._place = place
        self.plot.centre_on(place)
        self.lanes.centre_on(place)
        self._show_timeline()

    def _choose(self) -> None:
        self._chosen_by_time = self.by_time.isChecked()
        self._show_page()

    def _go(self, target: Target) -> None:
        assert isinstance(target.value, int)
        self.document.shows_exceptions.set(False)
        self.document.narrowing.set(None)
        self.document.current_match.set(target.value)

    def _start_over(self) -> None:
        self.against_usual.setChecked(True)
        self._chosen_by_time = None
        self._place = 0
        self._show_page()
        self._show_timeline()

    def _show_page(self) -> None:
        """Until the user says otherwise, a pattern that measures time is shown by time."""
        database = self.document.database()
        pattern = self.document.selected_pattern
        is_scheduled = isinstance(pattern, Scheduled)
        has_lanes = database is not None and bool(database.lanes)
        has_times = database is not None and database.has_timed_events
        has_times &= not (is_scheduled or has_lanes)
        by_time = self._chosen_by_time
        if by_time is None:
            by_time = pattern is not None and isinstance(pattern.gap, ClockGap)
        # The point to predict from is picked on the plot.
        is_possible = has_times and self.document.tab() is not Tab.WHAT_NEXT
        self.by_time.setVisible(has_times)
        self.by_time.setEnabled(is_possible)
        self.by_time.setChecked(is_possible and by_time)
        has_a_usual = isinstance(pattern, Routine | Stream)
        has_a_usual &= self.document.tab() is not Tab.WHAT_NEXT
        self.against_usual.setVisible(has_a_usual)
        if has_a_usual and self.against_usual.isChecked():
            self.setCurrentWidget(self.misses)
        elif has_lanes:
            self.setCurrentWidget(self.lanes)
        else:
            self.setCurrentWidget(self.timeline if self.by_time.isChecked() else self.plot)

    def _show_miss(self) -> None:
        checked, matches = self.document.checked(), self.document.matches()
        index = self.document.current_match()
        if not isinstance(checked, Measured) or matches is None or index >= len(matches):
            self.misses.show_picture(Words("" if matches is None else "There is none to show."))
            return
        index = checked.index_of(matches, index)
        picture = MissPicture(checked, index, matches.are_exceptions)
        self.misses.show_picture(picture)
        self.misses.setAccessibleDescription(
            f"{picture.comparison.title}: {picture.comparison.caption}"
        )
        self.misses.mark(None if matches.are_exceptions else index)

    def _show_timeline(self) -> None:
        database = self.document.database()
        matches = self.document.matches()
        index = self.document.current_match()
        if database is None or database.lanes or not database.has_timed_events or not database.size:
            self.timeline.show_picture(Words(""))
        elif (
            matches is not None
            and matches.database is database
            and index < len(matches)
            and not isinstance(matches.pattern, Scheduled)
        ):
            self.timeline.show_picture(TimelinePicture(timeline_of(matches, index)))
        else:
            place = min(self._place, database.size - 1)
            self.timeline.show_picture(TimelinePicture(timeline_at(database, place)))
