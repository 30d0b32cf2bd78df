"""The When tab of the lower pane."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from onp_core.rules.narrowing import Narrowing
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.canvas import Canvas, Target, Words
from onp_gui.views.sequence.legend import noun_for
from onp_gui.views.sequence.when_charts import WhenCharts
from onp_gui.widgets.layouts import column


class _Charts(Canvas):
    """As tall as its charts need at the width that it is given."""

    def fit(self) -> None:
        picture = self.picture
        height = 0
        if isinstance(picture, WhenCharts):
            height = picture.height_for(self.width(), self.fontMetrics().height())
        self.setMinimumHeight(height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()


class When(QWidget):
    narrowed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.picture = _Charts("When")
        self.setLayout(column(self.picture.in_scroll_area()))
        self.picture.picked.connect(self._narrow)
        watch(self._show, document.profile, document.all_matches)
        watch(lambda: self.picture.mark(document.narrowing()), document.narrowing)

    def _show(self) -> None:
        profile, found = self.document.profile(), self.document.all_matches()
        if found is None:
            words = "Select a pattern to see when it occurs."
        elif not len(found):
            words = f"There is no {noun_for(found, 1)} to count."
        elif profile is None:
            words = "Counting…"
        else:
            words = "This data has no times and no further columns to tell the matches apart by."
        is_ready = profile is not None and len(profile.found) and profile.breakdowns
        self.picture.show_picture(WhenCharts(profile) if profile and is_ready else Words(words))
        self.picture.fit()

    def _narrow(self, target: Target) -> None:
        """A second click on the same bar goes back to all."""
        document = self.document
        profile, narrowing = document.profile(), target.value
        assert profile is not None and isinstance(narrowing, Narrowing)
        breakdown = next(
            each for each in profile.breakdowns if each.circumstance is narrowing.circumstance
        )
        if narrowing == document.narrowing():
            document.narrowing.set(None)
        elif breakdown.own[list(narrowing.levels)].any():
            document.narrowing.set(narrowing)
            self.narrowed.emit()
        else:
            document.message.set(f"There is no {noun_for(profile.found, 1)} {narrowing.words}.")
