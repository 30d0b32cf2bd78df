"""Mining in the background: on request, and by itself while it is quick."""

import time
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer

from onp_core.base.errors import CancelledError
from onp_core.base.words import elapsed
from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.run import mine_request
from onp_core.model.database import SequenceDatabase
from onp_core.project.model import Mined
from onp_core.results.table import PatternTable, Tabulator, tabulate
from onp_gui.base import preferences
from onp_gui.base.problems import refusal_to
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document, Tab
from onp_gui.widgets.controls import commit_typing
from onp_gui.workflow.base import Workflow

_QUICK_SECONDS = 1.5
_LIVE_DELAY_MILLISECONDS = 40
_SECONDS_BEFORE_A_PREVIEW = 0.25


def _mine(database: SequenceDatabase, request: Request, job: Job) -> Mined:
    tabulator = Tabulator()
    started = time.perf_counter()
    quick: FrequentPatterns | None = None
    previewed: PatternTable | None = None

    def preview(result: FrequentPatterns) -> None:
        nonlocal quick, previewed
        if time.perf_counter() - started <= _SECONDS_BEFORE_A_PREVIEW or not result.longer_patterns:
            quick = result
        else:
            previewed = tabulator.table(result, job)
            job.publish(Mined(previewed, request))

    result = mine_request(database, request, control=job, on_level=preview)
    try:
        return Mined(tabulator.table(result, job), request)
    except CancelledError:
        # Keep what was on show, or else the levels that were too quick to be shown.
        if (kept := previewed or (tabulate(quick) if quick else None)) is None:
            raise
        return Mined(replace(kept, result=kept.result.stopped_by("cancelled")), request)


class Mining(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._was_quick = False
        self._live_timer = QTimer(self, singleShot=True, interval=_LIVE_DELAY_MILLISECONDS)
        self._live_timer.timeout.connect(self._mine_live)
        document.is_live.set(preferences.recall("live", True))
        document.is_live.changed.connect(lambda: preferences.remember("live", document.is_live()))
        document.mining_wanted.connect(self.start)
        document.cleared.connect(self._forget)
        document.mined.changed.connect(self._notice_result)
        for value in (document.request, document.database, document.is_live):
            value.changed.connect(self._notice_change)

    def _forget(self) -> None:
        self._was_quick = False
        self.tasks.drop("mine")

    def _notice_result(self) -> None:
        """A project's result counts too: it says how long it took."""
        table = self.document.table
        if table is not None and table.result.stopped != "running":
            self._was_quick = table.result.complete and table.result.seconds < _QUICK_SECONDS

    def _notice_change(self) -> None:
        self.document.mining_problem.set("")
        # Not restarted while it runs, so that results keep coming while a slider moves.
        if self._was_quick and self.document.is_live() and not self._live_timer.isActive():
            self._live_timer.start()

    def _mine_live(self) -> None:
        if self.document.is_stale or self.tasks.running("mine"):
            self._mine()

    def start(self) -> None:
        commit_typing()
        if self.document.tab() in (Tab.FINDINGS, Tab.RULES):
            self.document.tab.set(Tab.PATTERNS)
        if self.document.is_selection_fixed() and self.document.selected_finding:
            self.document.selection.set(None)  # the table will choose one of its own
        self._mine()

    def _mine(self) -> None:
        database = self.document.database()
        request = self.document.request()
        self._live_timer.stop()
        if database is None:
            return
        with refusal_to(self.document.mining_problem.set):
            request.check()
            self.document.mining_problem.set("")
            self.tasks.drop("score")
            work = partial(_mine, database, request)
            failed = self.document.mining_problem.set
            self.tasks.start("mine", work, self._show, failed, "Mining", self._show)

    def _show(self, mined: Mined) -> None:
        document = self.document
        result = mined.table.result
        if result.stopped != "running":
            document.message.set(
                f"{result.summary()} at minsup {result.settings.minsup:,}, "
                f"in {elapsed(result.seconds)}"
            )
        earlier = document.table
        document.mined.set(mined)
        if earlier is not None:
            self._keep_selection(earlier.result, result)

    def _keep_selection(self, earlier: FrequentPatterns, result: FrequentPatterns) -> None:
        """The same symbols under the new gap, unless they were asked about with their own."""
        pattern = self.document.selected_pattern
        if self.document.is_selection_fixed():
            return
        if pattern and pattern.gap == earlier.settings.rules.gap and not pattern.has_open_end:
            self.document.select(replace(pattern, gap=result.settings.rules.gap))
