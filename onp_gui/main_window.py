"""Wiring: which parts there are and where they sit."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLineEdit, QMainWindow, QSplitter, QStackedWidget, QTabWidget, QWidget

from onp_gui import file_dialogs, preferences
from onp_gui.dialogs.import_dialog import ImportDialog
from onp_gui.document import Document, watch
from onp_gui.menus import Menus
from onp_gui.panels.data_panel import DataPanel
from onp_gui.panels.mine_panel import MinePanel
from onp_gui.panels.result_state import IncompleteNotice, ShownCount, StaleBadge
from onp_gui.panels.start_screen import StartScreen
from onp_gui.panels.status import StatusBar
from onp_gui.panels.symbols_panel import SymbolsPanel
from onp_gui.tasks import Tasks
from onp_gui.views.cloud.view import CloudView
from onp_gui.views.compare.view import CompareView
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.positions.view import PositionsView
from onp_gui.views.sequence.view import SequenceView
from onp_gui.views.what_next.view import WhatNextView
from onp_gui.widgets import Notice, column, holding, open_dialog, row, scrolling
from onp_gui.workflow.browsing import Browsing
from onp_gui.workflow.exporting import Exporting
from onp_gui.workflow.loading import Loading
from onp_gui.workflow.mining import Mining
from onp_gui.workflow.scoring import Scoring

if TYPE_CHECKING:
    from onp_core.reading.importing import Attempt


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        document, tasks = self.document, self.tasks = Document(self), Tasks(self)
        self.loading, self.mining = Loading(document, tasks), Mining(document, tasks)
        self.exporting = Exporting(self, document, tasks)
        Browsing(document, tasks)
        Scoring(document, tasks)
        self.loading.options_needed.connect(self._ask_for_options)
        self._pages = QStackedWidget()
        self._pages.addWidget(
            StartScreen(self.choose_file, self.open_path, self.loading.open_sample)
        )
        self._pages.addWidget(holding(row(self._steps(), (self._results(), 1))))
        problem = Notice(shows=document.file_problem, can_close=True)
        self.setCentralWidget(holding(column(problem, (self._pages, 1), margin=6)))
        self.setStatusBar(StatusBar(document, tasks))
        self._menus = Menus(self)
        self.setAcceptDrops(True)
        self.resize(1280, 720)
        self.restoreGeometry(preferences.recall("geometry", QByteArray()))
        watch(self._show_page, document.origin)
        watch(
            lambda: self.tabs.setCurrentWidget(self.views.get(document.tab(), self.patterns)),
            document.tab,
        )

    def _steps(self) -> QWidget:
        document = self.document
        self.mine_panel = MinePanel(document, self.tasks)
        data = DataPanel(document, self.loading.change_options)
        steps = scrolling(column(data, (SymbolsPanel(document), 1), self.mine_panel))
        steps.setFixedWidth(24 * self.fontMetrics().horizontalAdvance("00") * 4 // 5)
        return steps

    def _results(self) -> QWidget:
        document, tasks = self.document, self.tasks
        self.patterns, self.positions = (
            PatternsView(document, tasks),
            PositionsView(document, tasks),
        )
        self.views: dict[str, Any] = {
            "Patterns": self.patterns,
            "Word cloud": CloudView(document, tasks),
            "Positions": self.positions,
            "What next": WhatNextView(document, tasks),
            "Compare": CompareView(document, tasks),
        }
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName("Views")
        for title, view in self.views.items():
            self.tabs.addTab(view, title)
        self.tabs.setCornerWidget(holding(row(StaleBadge(document), ShownCount(document))))
        self.tabs.currentChanged.connect(lambda index: document.tab.set(self.tabs.tabText(index)))
        self.sequence = SequenceView(document, tasks)
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self._split.addWidget(holding(column(IncompleteNotice(document), (self.tabs, 1))))
        self._split.addWidget(self.sequence)
        self._split.splitterMoved.connect(self._remember_split)
        return self._split

    @property
    def _split_key(self) -> str:
        """A series needs more height than tiles alone, so each has its own layout."""
        database = self.document.database()
        return "split/series" if database and database.values is not None else "split/symbols"

    def _remember_split(self) -> None:
        preferences.remember(self._split_key, self._split.sizes()[0] / sum(self._split.sizes()))

    @property
    def tab_picture(self) -> QWidget:
        return self.views[self.document.tab()].picture

    def focus_on(self, widget: QWidget) -> None:
        for title, view in self.views.items():
            if view.isAncestorOf(widget):
                self.document.tab.set(title)
        widget.setFocus()
        if isinstance(widget, QLineEdit):
            widget.selectAll()

    def _show_page(self) -> None:
        origin = self.document.origin()
        self._pages.setCurrentIndex(origin is not None)
        self.setWindowTitle(f"{origin.name} – ONP Studio" if origin else "ONP Studio")
        share = preferences.recall(self._split_key, 0.51 if "series" in self._split_key else 0.62)
        self._split.setSizes([int(10_000 * share), int(10_000 * (1 - share))])
        if origin is not None:
            self.mine_panel.mine.setFocus()

    def choose_file(self) -> None:
        if path := file_dialogs.to_open(self):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        self.loading.open(path)

    def _ask_for_options(self, attempt: Attempt) -> None:
        dialog, is_new = ImportDialog(self, self.tasks, attempt), attempt.binning is None
        dialog.accepted.connect(lambda: self.loading.accept(dialog.attempt, is_new=is_new))
        open_dialog(dialog)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        local = [url for url in event.mimeData().urls() if url.isLocalFile()]
        self.open_path(Path(local[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        preferences.remember("geometry", self.saveGeometry())
        self.hide()
        self.tasks.close()
