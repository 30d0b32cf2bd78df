"""Several series in place: their lanes and, for an unanswered finding, effect against cause."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from onp_core.model.scheduled import Scheduled
from onp_core.rules.lane_chart import LaneChart
from onp_core.rules.series.measured import Measured
from onp_core.rules.series.unanswered import Unanswered
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.canvas import Canvas, Words
from onp_gui.views.sequence.lane_picture import LanePicture
from onp_gui.views.sequence.misses import ScatterPicture
from onp_gui.views.sequence.time_view import TimeView
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import row


class LanesView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.chart = TimeView("The columns by time")
        self.scatter = Canvas("Effect against cause")
        self._bar = named(QScrollBar(), "Columns in view")
        self.setAccessibleName("Lanes")
        self.setFocusProxy(self.chart)
        self.setLayout(row((self.chart, 2), self._bar, (self.scatter, 1), spacing=0))
        self._bar.valueChanged.connect(self._scroll)
        document.selection.changed.connect(lambda: self._bar.setValue(0))
        watch(self._show, document.database, document.matches, document.current_match)

    def centre_on(self, place: int) -> None:
        database = self.document.database()
        if database is not None and database.lanes:
            self._show_chart(LaneChart(database, place))

    def _show(self) -> None:
        document = self.document
        database, matches, checked = document.database(), document.matches(), document.checked()
        index = document.current_match()
        self.scatter.setVisible(isinstance(checked, Unanswered))
        self.scatter.show_picture(Words(""))
        if database is None or not database.lanes:
            self.chart.show_picture(Words(""))
            return
        if matches is None or index >= len(matches) or not matches.database.lanes:
            self._show_chart(LaneChart(database, 0))
            return
        chart = LaneChart(matches.database, int(matches.starts[index]))
        if isinstance(checked, Measured):
            index = checked.index_of(matches, index)
            chart.show_miss(checked, index, matches.are_exceptions)
        elif not isinstance(matches.pattern, Scheduled):
            chart.show_match(matches, index)
        if isinstance(checked, Unanswered):
            self.scatter.show_picture(
                ScatterPicture(checked.scatter(index, matches.are_exceptions))
            )
        self._show_chart(chart)

    def _show_chart(self, chart: LaneChart) -> None:
        self.chart.show_picture(LanePicture(chart))
        self.setAccessibleDescription("; ".join(each.words for each in chart.shades if each.words))
        self._fit()

    def _fit(self) -> None:
        database = self.document.database()
        room = LanePicture.room_in(self.height(), self.fontMetrics().height())
        self._bar.setRange(0, max(len(database.lanes if database else ()) - room, 0))
        self._bar.setPageStep(room)
        self._bar.setVisible(self._bar.maximum() > 0)
        self._scroll()

    def _scroll(self) -> None:
        if isinstance(self.chart.picture, LanePicture):
            self.chart.picture.first = self._bar.value()
            self.chart.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()), 0)
        self._bar.setValue(self._bar.value() + step)
        event.setAccepted(bool(step))
