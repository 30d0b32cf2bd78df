"""The parts of the window that menu entries act on."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from onp_resources import Sample
from PySide6.QtWidgets import QWidget

from onp_core.results.listing import Listing
from onp_gui.base.tasks import Tasks
from onp_gui.document import Document, Tab
from onp_gui.panels.mine_panel import MinePanel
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


@dataclass(frozen=True, kw_only=True)
class MenuTargets:
    window: QWidget
    document: Document
    tasks: Tasks
    loading: Loading
    mining: Mining
    exporting: Exporting
    projects: Projects
    history: History
    tabs: ViewTabs
    sequence: SequenceView
    mine_panel: MinePanel
    histogram: QWidget
    choose_file: Callable[[], None]
    open_path: Callable[[Path], None]
    open_sample: Callable[[Sample], None]
    paste: Callable[[], None]

    @property
    def findings(self) -> FindingsView:
        return self.tabs.views[Tab.FINDINGS]

    @property
    def patterns(self) -> PatternsView:
        return self.tabs.views[Tab.PATTERNS]

    @property
    def positions(self) -> PositionsView:
        return self.tabs.views[Tab.POSITIONS]

    @property
    def listing(self) -> Listing:
        """For entries that are greyed out while there is none."""
        listing = self.document.listing()
        assert listing is not None
        return listing
