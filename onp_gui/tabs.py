"""The tabs, and the one list of the views that they hold."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.views.cloud.view import CloudView
from onp_gui.views.compare.view import CompareView
from onp_gui.views.findings.view import FindingsView
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.positions.view import PositionsView
from onp_gui.views.rules.view import RulesView
from onp_gui.views.what_next.view import WhatNextView


class ViewEntry(NamedTuple):
    tab: Tab
    title: str
    make: Callable[[Document, Tasks], QWidget]
    """Gives a widget with a `picture`: the part that takes the focus and is exported."""


VIEWS = (
    ViewEntry(Tab.FINDINGS, "Findings", FindingsView),
    ViewEntry(Tab.PATTERNS, "Patterns", PatternsView),
    ViewEntry(Tab.RULES, "Rules", RulesView),
    ViewEntry(Tab.WORD_CLOUD, "Word cloud", CloudView),
    ViewEntry(Tab.POSITIONS, "Positions", PositionsView),
    ViewEntry(Tab.WHAT_NEXT, "What next", WhatNextView),
    ViewEntry(Tab.COMPARE, "Methods", CompareView),
)


class ViewTabs(QTabWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tabBar().setAccessibleName("Views")
        self.views: dict[Tab, Any] = {entry.tab: entry.make(document, tasks) for entry in VIEWS}
        self.titles = {entry.tab: entry.title for entry in VIEWS}
        for tab, view in self.views.items():
            self.addTab(view, self.titles[tab])
        watch(lambda: self.setCurrentWidget(self.views[document.tab()]), document.tab)
        self.currentChanged.connect(lambda index: document.tab.set(list(self.views)[index]))

    @property
    def picture(self) -> QWidget:
        return self.views[self.document.tab()].picture

    def focus_on(self, widget: QWidget) -> None:
        """Brings its tab to the front, if it is in one."""
        for tab, view in self.views.items():
            if view.isAncestorOf(widget):
                self.document.tab.set(tab)
        widget.setFocus()
        if isinstance(widget, QLineEdit):
            widget.selectAll()
