"""Wiring: which parts there are and where they sit."""

from pathlib import Path

from onp_resources import Sample
from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFileOpenEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from onp_core.project.reader import is_project
from onp_core.reading.preview import Attempt
from onp_gui.base import preferences
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.dialogs.importing.dialog import ImportDialog
from onp_gui.document import Document, Tab
from onp_gui.lower_pane import LowerPane
from onp_gui.menus.edit_menu import fill_edit_menu
from onp_gui.menus.file_menu import fill_file_menu
from onp_gui.menus.help_menu import fill_help_menu
from onp_gui.menus.mine_menu import fill_mine_menu
from onp_gui.menus.view_menu import fill_view_menu
from onp_gui.panels.data_panel import DataPanel
from onp_gui.panels.mine_panel import MinePanel
from onp_gui.panels.order_switch import OrderSwitch
from onp_gui.panels.recovery_offer import RecoveryOffer
from onp_gui.panels.result_state import ForecastNotice, IncompleteNotice, ListedCount, StaleBadge
from onp_gui.panels.start_screen import StartScreen
from onp_gui.panels.status import StatusBar
from onp_gui.panels.symbols_panel import SymbolsPanel
from onp_gui.tabs import ViewTabs
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.sequence.view import SequenceView
from onp_gui.widgets import file_dialogs
from onp_gui.widgets.layouts import as_widget, column, row, scrolling
from onp_gui.widgets.notice import Notice
from onp_gui.widgets.prompts import open_dialog
from onp_gui.workflow.browsing import Browsing
from onp_gui.workflow.counting_rules import CountingRules
from onp_gui.workflow.exporting import Exporting
from onp_gui.workflow.finding import LookingForFindings
from onp_gui.workflow.history import History
from onp_gui.workflow.keeping_rules import KeepingRules
from onp_gui.workflow.loading import Loading
from onp_gui.workflow.mining import Mining
from onp_gui.workflow.profiling import Profiling
from onp_gui.workflow.projects import Projects
from onp_gui.workflow.rating import Rating
from onp_gui.workflow.recovery import Recovery
from onp_gui.workflow.scoring import Scoring
from onp_gui.workflow.writing import Writing


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        document = self.document = Document(self)
        tasks = self.tasks = Tasks(self)
        self.loading = Loading(document, tasks)
        self.mining = Mining(document, tasks)
        self.writing = Writing(self, document, tasks)
        self.exporting = Exporting(self, document, tasks, self.writing)
        self.projects = Projects(self, document, tasks, self.writing)
        self.history = History(document)
        self.recovery = Recovery(document, tasks, self.projects)
        self._may_close = False
        Browsing(document, tasks)
        Profiling(document, tasks)
        Rating(document, tasks)
        LookingForFindings(document, tasks)
        Scoring(document, tasks)
        CountingRules(document, tasks)
        KeepingRules(self, document, tasks, self.writing)
        self.loading.options_needed.connect(self._ask_for_options)
        self._pages = QStackedWidget()
        self._pages.addWidget(StartScreen(self.choose_file, self.open_path, self.open_sample))
        self._pages.addWidget(as_widget(row(self._steps(), (self._results(), 1))))
        problem = Notice(shows=document.file_problem, can_close=True)
        self.setCentralWidget(
            as_widget(
                column(
                    RecoveryOffer(
                        self.recovery.offered, self.recovery.recover, self.recovery.discard
                    ),
                    problem,
                    Notice("warning", self.writing.notice),
                    Notice("warning", document.source_warning, can_close=True),
                    (self._pages, 1),
                    margin=6,
                )
            )
        )
        self.setStatusBar(StatusBar(document, tasks))
        bar = self.menuBar()
        fill_file_menu(bar.addMenu("&File"), self)
        fill_edit_menu(bar.addMenu("&Edit"), self)
        fill_view_menu(bar.addMenu("&View"), self)
        fill_mine_menu(bar.addMenu("&Mine"), self)
        fill_help_menu(bar.addMenu("&Help"), self)
        self.setAcceptDrops(True)
        self.resize(1280, 720)
        self.restoreGeometry(preferences.recall("geometry", QByteArray()))
        # Taking in the data and first showing its page each take a while, so events get a turn.
        page_timer = QTimer(self, singleShot=True, interval=0)
        page_timer.timeout.connect(self._show_page)
        document.data_shown.connect(page_timer.start)
        watch(self._show_title, document.origin, document.project_path, document.is_modified)

    def _steps(self) -> QWidget:
        document = self.document
        self.mine_panel = MinePanel(document, self.tasks)
        data = DataPanel(document, self.loading.change_options)
        self.symbols_panel = SymbolsPanel(document)
        steps = scrolling(column(data, (self.symbols_panel, 1), self.mine_panel))
        steps.setFixedWidth(24 * self.fontMetrics().horizontalAdvance("00") * 4 // 5)
        return steps

    def _results(self) -> QWidget:
        document = self.document
        tasks = self.tasks
        state = row((ListedCount(document), 1), StaleBadge(document), OrderSwitch(document))
        self.tabs = ViewTabs(document, tasks, state)
        self.findings = self.tabs.views[Tab.FINDINGS]
        self.patterns: PatternsView = self.tabs.views[Tab.PATTERNS]
        self.positions = self.tabs.views[Tab.POSITIONS]
        self.lower_pane = LowerPane(document, tasks)
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        notices = IncompleteNotice(document), ForecastNotice(tasks)
        self._split.addWidget(as_widget(column(*notices, (self.tabs, 1))))
        self._split.addWidget(self.lower_pane)
        self._split.splitterMoved.connect(self._remember_split)
        return self._split

    @property
    def sequence(self) -> SequenceView:
        return self.lower_pane.shown

    @property
    def _shows_series(self) -> bool:
        database = self.document.database()
        return bool(database and (database.values is not None or database.lanes))

    @property
    def _split_key(self) -> str:
        """A series needs more height than tiles alone, so each has its own layout."""
        return "split/series" if self._shows_series else "split/symbols"

    def _remember_split(self) -> None:
        preferences.remember(self._split_key, self._split.sizes()[0] / sum(self._split.sizes()))

    def _show_title(self) -> None:
        title = self.document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – ONP Studio" if title else "ONP Studio[*]")
        self.setWindowModified(self.document.is_modified())

    def _show_page(self) -> None:
        self._pages.setCurrentIndex(1)
        share = preferences.recall(self._split_key, 0.51 if self._shows_series else 0.56)
        self._split.setSizes([int(10_000 * share), int(10_000 * (1 - share))])
        self.mine_panel.mine.setFocus()

    def choose_file(self) -> None:
        if path := file_dialogs.to_open(self):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        opener = self.projects.open if is_project(path) else self.loading.open
        self.projects.after_asking(lambda: opener(path))

    def open_sample(self, sample: Sample) -> None:
        self.projects.after_asking(lambda: self.loading.open_sample(sample))

    def paste(self) -> None:
        if text := QApplication.clipboard().text():
            self.projects.after_asking(lambda: self.loading.paste(text))
        else:
            self.document.file_problem.set("The clipboard holds no text. Copy a table first.")

    def _ask_for_options(self, attempt: Attempt) -> None:
        dialog = ImportDialog(self, self.tasks, attempt)
        is_new = attempt.binning is None
        dialog.accepted.connect(lambda: self.loading.accept(dialog.attempt, is_new=is_new))
        # Building it and first showing it each take a while, so events get a turn between.
        QTimer.singleShot(0, dialog, lambda: open_dialog(dialog))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        local = [url for url in event.mimeData().urls() if url.isLocalFile()]
        self.open_path(Path(local[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.writing.before_quitting(self._ask_before_closing)
        event.setAccepted(self._may_close)
        if self._may_close:
            preferences.remember("geometry", self.saveGeometry())
            for dialog in self.findChildren(QDialog):
                dialog.close()
            self.hide()
            self.tasks.close()
            self.recovery.close()

    def _ask_before_closing(self) -> None:
        # An export can be started while the project is being saved.
        self.projects.after_asking(lambda: self.writing.before_quitting(self._allow_closing))

    def _allow_closing(self) -> None:
        """Called at once, or after a save, when the first attempt to close is long over."""
        self._may_close = True
        QTimer.singleShot(0, self, self.close)


class FileOpener(QObject):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.open_path(Path(event.file()))
        return False
