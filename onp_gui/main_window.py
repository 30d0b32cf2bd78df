"""Wiring: which parts there are and where they sit."""

from pathlib import Path

import onp_resources
from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFileDialog, QMainWindow, QSplitter, QStackedWidget

from onp_gui.document import Document, watch
from onp_gui.panels.mine_panel import MinePanel
from onp_gui.panels.status import StatusBar
from onp_gui.tasks import Job, Tasks
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.sequence.view import SequenceView
from onp_gui.widgets import Notice, button, column, holding, row
from onp_gui.workflow.browsing import Browsing
from onp_gui.workflow.loading import Loading
from onp_gui.workflow.mining import Mining


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        document = self.document = Document(self)
        self.tasks = Tasks(self)
        self.loading, self.mining = Loading(document, self.tasks), Mining(document, self.tasks)
        Browsing(document, self.tasks)
        self.mine_panel = MinePanel(document, self.mining.start)
        self.mine_panel.setFixedWidth(280)
        self.patterns, self.sequence = PatternsView(document), SequenceView(document)
        views = QSplitter(Qt.Orientation.Vertical)
        views.addWidget(self.patterns)
        views.addWidget(self.sequence)
        sample = onp_resources.FOLDER / "samples" / "orders.txt"
        self.sample = button("Orders (synthetic)", lambda: self.loading.open(sample))
        self.pages = QStackedWidget()
        self.pages.addWidget(holding(column(None, button("Open…", self._open), self.sample, None)))
        self.pages.addWidget(holding(row(column(self.mine_panel, None), (views, 1))))
        self.problem = Notice(shows=document.file_problem)
        self.setCentralWidget(holding(column(self.problem, (self.pages, 1), margin=8)))
        self.status = StatusBar(document, self.tasks)
        self.setStatusBar(self.status)
        menu = self.menuBar().addMenu("&File")
        menu.addAction("&Open…", "Ctrl+O", self._open)
        menu.addAction("&Export patterns…", "Ctrl+E", self._export)
        self.setAcceptDrops(True)
        self.resize(1280, 720)
        watch(self._show_page, document.database)

    def _show_page(self) -> None:
        self.pages.setCurrentIndex(self.document.database() is not None)
        self.setWindowTitle(f"{self.document.title()} – ONP Studio".removeprefix(" – "))

    def _open(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open")[0]:
            self.loading.open(Path(name))

    def _export(self) -> None:
        table = self.document.table
        if table is None or not (name := QFileDialog.getSaveFileName(self, "Export")[0]):
            return

        def work(job: Job) -> str:
            from onp_core.export import csv_file, tables

            csv_file.write_csv(tables.pattern_sheet(table), name, job)
            return f"Wrote {name}"

        document = self.document
        self.tasks.start("export", work, document.message.set, document.file_problem.set, "Export")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.loading.open(Path(event.mimeData().urls()[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()
        self.tasks.close()
