"""The parts of the window that menu entries act on."""

from pathlib import Path
from typing import Protocol

from onp_resources import Sample
from PySide6.QtWidgets import QWidget

from onp_gui.base.tasks import Tasks
from onp_gui.document import Document
from onp_gui.lower_pane import LowerPane
from onp_gui.panels.mine_panel import MinePanel
from onp_gui.panels.symbols_panel import SymbolsPanel
from onp_gui.tabs import ViewTabs
from onp_gui.views.findings.view import FindingsView
from onp_gui.views.patterns.view import PatternsView
from onp_gui.views.positions.view import PositionsView
from onp_gui.views.sequence.view import SequenceView
from onp_gui.workflow.exporting import Exporting
from onp_gui.workflow.history import History
from onp_gui.workflow.loading import Loading
from onp_gui.workflow.mining import Mining
from onp_gui.workflow.projects import Projects


class MenuTargets(Protocol):
    """The main window, which lies above the menus and so cannot be imported here."""

    document: Document
    tasks: Tasks
    loading: Loading
    mining: Mining
    exporting: Exporting
    projects: Projects
    history: History
    tabs: ViewTabs
    findings: FindingsView
    patterns: PatternsView
    positions: PositionsView
    lower_pane: LowerPane
    symbols_panel: SymbolsPanel
    mine_panel: MinePanel

    @property
    def sequence(self) -> SequenceView: ...
    def window(self) -> QWidget: ...
    def choose_file(self) -> None: ...
    def open_path(self, path: Path) -> None: ...
    def open_sample(self, sample: Sample) -> None: ...
    def paste(self) -> None: ...
