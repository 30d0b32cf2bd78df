"""Wiring: which parts there are and where they sit."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QSplitter, QStackedWidget

from onp_gui.dialogs.import_dialog import ImportDialog
from onp_gui.document import Document, watch
from onp_gui.panels.data_panel import DataPanel
from onp_gui.panels.mine_panel import MinePanel
from onp_gui.panels.start_screen import StartScreen
from onp_gui.panels.status import StatusBar
from onp_gui.panels.symbols_panel import SymbolsPanel
from onp_gui.tasks import Job, Tasks
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.sequence.view import SequenceView
from onp_gui.widgets import Notice, column, holding, row, scrolling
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
        self.loading.options_needed.connect(self._ask_for_options)
        self.loading.sample_opened.connect(self.mining.start)
        self.mine_panel = MinePanel(document, self.mining.start)
        self.symbols = SymbolsPanel(document)
        steps = scrolling(
            column(
                DataPanel(document, self.loading.change_options), (self.symbols, 1), self.mine_panel
            )
        )
        steps.setFixedWidth(290)
        self.patterns, self.sequence = PatternsView(document), SequenceView(document)
        views = QSplitter(Qt.Orientation.Vertical)
        views.addWidget(self.patterns)
        views.addWidget(self.sequence)
        self.pages = QStackedWidget()
        self.pages.addWidget(StartScreen(self._open, self.loading.open, self.loading.open_sample))
        self.pages.addWidget(holding(row(steps, (views, 1))))
        self.problem = Notice(shows=document.file_problem)
        self.setCentralWidget(holding(column(self.problem, (self.pages, 1), margin=8)))
        self.status = StatusBar(document, self.tasks)
        self.setStatusBar(self.status)
        menu = self.menuBar().addMenu("&File")
        menu.addAction("&Open…", "Ctrl+O", self._open)
        menu.addAction("&Export patterns…", "Ctrl+E", self._export)
        menu.addAction(
            "&Paste table", "Ctrl+V", lambda: self.loading.paste(QApplication.clipboard().text())
        )
        self.setAcceptDrops(True)
        self.resize(1280, 720)
        watch(self._show_page, document.origin)

    def _show_page(self) -> None:
        self.pages.setCurrentIndex(self.document.database() is not None)
        origin = self.document.origin()
        self.setWindowTitle(f"{origin.name} – ONP Studio" if origin else "ONP Studio")

    def _ask_for_options(self, attempt: Any) -> None:
        dialog, is_new = ImportDialog(self, self.tasks, attempt), attempt.binning is None
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.loading.accept(dialog.attempt, is_new=is_new))
        dialog.open()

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
