"""The tabs, and the one list of the views that they hold."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.views.cloud.view import CloudView
from onp_gui.views.compare.view import CompareView
from onp_gui.views.findings.view import FindingsView
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.positions.view import PositionsView
from onp_gui.views.rules.view import RulesView
from onp_gui.views.steps_only import counts_steps
from onp_gui.views.what_next.view import WhatNextView
from onp_gui.widgets.controls import silenced
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import Card, column, row


class ViewEntry(NamedTuple):
    tab: Tab
    title: str
    make: Callable[[Document, Tasks], QWidget]
    """Gives a widget with a `picture`: the part that takes the focus and is exported."""
    offered_if: Callable[[Document], bool] | None = None
    """A view that has this is under More, and has a tab only while it is in front."""


def _has_patterns(document: Document) -> bool:
    return document.table is not None and document.table.result.longer_patterns > 0


VIEWS = (
    ViewEntry(Tab.FINDINGS, "Findings", FindingsView),
    ViewEntry(Tab.PATTERNS, "Patterns", PatternsView),
    ViewEntry(Tab.WORD_CLOUD, "Word cloud", CloudView),
    ViewEntry(Tab.RULES, "Rules", RulesView),
    ViewEntry(Tab.POSITIONS, "Positions", PositionsView, _has_patterns),
    ViewEntry(Tab.WHAT_NEXT, "What next", WhatNextView, counts_steps),
    ViewEntry(Tab.COMPARE, "Methods", CompareView, counts_steps),
)


class ViewTabs(QWidget):
    def __init__(self, document: Document, tasks: Tasks, beside: QLayout) -> None:
        """`beside` fills the rest of the row of tabs."""
        super().__init__()
        self.document = document
        self.bar = named(QTabBar(drawBase=False, expanding=False, usesScrollButtons=False), "Views")
        self.more = named(QPushButton("More ▾", autoDefault=False), "More views")
        self.more.setProperty("role", "tab")
        self.more.setMenu(QMenu(self))
        self._pages = QStackedWidget()
        self.views: dict[Tab, Any] = {}
        self.choices: list[QAction] = []
        """One for each view, to bring it to the front."""
        for entry in VIEWS:
            self._add(entry, entry.make(document, tasks))
        frame = Card()
        frame.setLayout(column(self._pages))
        top = row(row(self.bar, self.more, spacing=0), (beside, 1))
        self.setLayout(column(top, (frame, 1), spacing=0))
        self.bar.currentChanged.connect(lambda index: document.tab.set(VIEWS[index].tab))
        for keys, step in (("Ctrl+Tab", 1), ("Ctrl+Shift+Tab", -1)):
            QShortcut(QKeySequence(keys), self, partial(self._go_round, step))
        watch(self._show_tab, document.tab)
        watch(self._offer, document.database, document.request, document.mined)

    def _add(self, entry: ViewEntry, view: Any) -> None:
        self.views[entry.tab] = view
        self._pages.addWidget(view)
        self.bar.addTab(entry.title)
        choice = QAction(entry.title, self)
        choice.setShortcut(QKeySequence(f"Ctrl+{len(self.views)}"))
        choice.triggered.connect(partial(self._go_to, entry.tab))
        self.choices.append(choice)
        if entry.offered_if is not None:
            self.more.menu().addAction(choice)

    def _go_to(self, tab: Tab) -> None:
        self.document.tab.set(tab)
        self.picture.setFocus()

    def _go_round(self, step: int) -> None:
        shown = [entry.tab for at, entry in enumerate(VIEWS) if self.bar.isTabVisible(at)]
        self._go_to(shown[(shown.index(self.document.tab()) + step) % len(shown)])

    def _show_tab(self) -> None:
        tab = self.document.tab()
        self._pages.setCurrentWidget(self.views[tab])
        with silenced(self.bar):
            for index, entry in enumerate(VIEWS):
                self.bar.setTabVisible(index, entry.offered_if is None or entry.tab is tab)
            self.bar.setCurrentIndex(self._pages.currentIndex())
            self.bar.setTabText(0, VIEWS[0].title)  # or the bar keeps a hidden tab's room

    def _offer(self) -> None:
        for entry, choice in zip(VIEWS, self.choices, strict=True):
            choice.setEnabled(self.document.database() is not None)
            choice.setVisible(entry.offered_if is None or entry.offered_if(self.document))
        self.more.setVisible(any(each.isVisible() for each in self.more.menu().actions()))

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
