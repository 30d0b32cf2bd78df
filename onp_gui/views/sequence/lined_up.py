"""The Lined up tab of the lower pane."""

from PySide6.QtCore import Signal

from onp_core.rules.lined_up import line_up_cases, line_up_curves
from onp_core.rules.series.measured import Measured
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.canvas import Canvas, Picture, Target, Words
from onp_gui.views.lazy_view import LazyView
from onp_gui.views.sequence.case_rows import CaseRows
from onp_gui.views.sequence.curves import CurvesPicture
from onp_gui.views.sequence.legend import noun_for
from onp_gui.widgets.layouts import column


class LinedUp(LazyView):
    opened = Signal()
    """The current match was picked again, to be seen in place."""

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self.picture = Canvas("Lined up")
        self.setLayout(column(self.picture))
        self.picture.picked.connect(self._go)
        watch(self._start_over, document.matches)
        watch(self._show_current, document.current_match)

    def _start_over(self) -> None:
        found = self.document.matches()
        if found is None:
            words = "Select a pattern to see its matches lined up."
        else:
            words = "Lining up…" if len(found) else f"There is no {noun_for(found, 1)} to line up."
        self._show(Words(words))
        self.invalidate()

    def refresh(self) -> None:
        found, narrowing = self.document.matches(), self.document.narrowing()
        checked = self.document.checked()
        if checked is None or isinstance(checked, Measured) or found is None or not len(found):
            return

        def work(job: Job) -> Picture:
            if found.database.values is None:
                return CaseRows(line_up_cases(found))
            return CurvesPicture(line_up_curves(checked, narrowing, job), found)

        self.compute(work, self._show)

    def _show(self, picture: Picture) -> None:
        self.picture.show_picture(picture)
        self._show_current()

    def _show_current(self) -> None:
        picture, index = self.picture.picture, self.document.current_match()
        if isinstance(picture, CaseRows | CurvesPicture):
            picture.current = index
        self.picture.mark(index if isinstance(picture, CaseRows) else None)

    def _go(self, target: Target) -> None:
        if not isinstance(self.picture.picture, CaseRows):
            return
        assert isinstance(target.value, int)
        if target.value == self.document.current_match():
            self.opened.emit()
        self.document.current_match.set(target.value)
