"""The lower pane, which shows the document's own data or a rule's misses in another file."""

from functools import cached_property

from PySide6.QtWidgets import QStackedWidget

from onp_gui.base import theme
from onp_gui.base.tasks import Tasks, TasksApart
from onp_gui.document import Document, Tab
from onp_gui.views.sequence.view import SequenceView
from onp_gui.workflow.browsing import Browsing
from onp_gui.workflow.profiling import Profiling


class LowerPane(QStackedWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self._tasks = tasks
        self.own = SequenceView(document, tasks)
        self.addWidget(self.own)
        document.rules.visit.changed.connect(self._show_visit)
        for value in (document.selection, document.database):
            value.changed.connect(lambda: document.rules.visit.set(None))
        document.tab.changed.connect(self._follow_tab)

    def _follow_tab(self) -> None:
        if self.document.tab() is not Tab.RULES:
            self.document.rules.visit.set(None)

    @property
    def shown(self) -> SequenceView:
        return self.own if self.currentIndex() == 0 else self._visiting

    @cached_property
    def _visiting(self) -> SequenceView:
        document, tasks = Document(self), TasksApart(self._tasks, "visiting ")
        document.export_wanted.connect(self.document.export_wanted)
        document.picture_wanted.connect(self.document.picture_wanted)
        Browsing(document, tasks)
        Profiling(document, tasks)
        view = SequenceView(document, tasks)
        view.star_bar.hide()
        self.addWidget(view)
        return view

    def _show_visit(self) -> None:
        visit = self.document.rules.visit()
        if visit is None:
            self.setCurrentWidget(self.own)
            return
        view, database = self._visiting, visit.checked.database
        if view.document.database() is not database:
            theme.colour_like(database, self.document.database() or database)
            view.document.clear()
            view.document.show_data(None, database, database)
        view.show_source(visit.source)
        view.document.shows_exceptions.set(False)
        view.document.choose(visit.checked.rule)
        self.setCurrentWidget(view)
