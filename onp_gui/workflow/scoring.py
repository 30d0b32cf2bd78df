"""Scoring each finished result in the background."""

from dataclasses import replace

from onp_core.mining.workers import thread_count
from onp_core.results.surprise import scored
from onp_core.results.table import PatternTable
from onp_gui.base.tasks import Tasks
from onp_gui.document import Document
from onp_gui.workflow.base import Workflow


class Scoring(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        document.mined.changed.connect(self._follow_result)
        document.shuffling.changed.connect(self._rescore)
        document.scoring_wanted.connect(self.start)

    def _follow_result(self) -> None:
        table = self.document.table
        self.tasks.drop("score")
        self.document.scoring_problem.set("")
        if table is not None and table.scores is None and table.result.complete:
            self.start()

    def _rescore(self) -> None:
        mined = self.document.mined()
        if mined is not None:
            self.document.mined.set(mined._replace(table=replace(mined.table, scores=None)))

    def start(self) -> None:
        mined = self.document.mined()
        shuffling = self.document.shuffling()
        if mined is None or not mined.table.result.longer_patterns:
            return

        def show(table: PatternTable) -> None:
            self.document.mined.set(mined._replace(table=table))

        threads = max(thread_count(None) - 1, 1)  # the user goes on browsing meanwhile
        failed = self.document.scoring_problem.set
        self.tasks.start(
            "score",
            lambda job: scored(mined.table, shuffling, threads, job),
            show,
            failed,
            "Scoring",
        )
