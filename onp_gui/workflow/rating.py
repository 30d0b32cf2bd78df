"""Counts the outcome's rates for the patterns of each result, in the background."""

from onp_core.mining.result import FrequentPatterns
from onp_core.mining.workers import thread_count
from onp_core.results.pattern_rates import PatternRates, pattern_rates
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.workflow.base import Workflow
from onp_gui.workflow.profiling import accepted_outcome


class Rating(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._result: FrequentPatterns | None = None
        document.mined.changed.connect(self._follow_result)
        document.outcome.changed.connect(self._start)

    def _follow_result(self) -> None:
        """Scores come as a new table of the same result, whose rates still hold."""
        table = self.document.table
        result = None if table is None else table.result
        if result is not self._result:
            self._result = result
            self._start()

    def _start(self) -> None:
        document = self.document
        result, text = self._result, document.outcome()
        self.tasks.drop("rates")
        document.pattern_rates.set(None)
        if result is None or text is None or result.stopped == "running":
            return

        def work(job: Job) -> PatternRates | None:
            if (outcome := accepted_outcome(result.database, text)) is None:
                return None
            return pattern_rates(result, outcome, max(thread_count(None) - 1, 1), job)

        failed = document.scoring_problem.set
        self.tasks.start("rates", work, document.pattern_rates.set, failed, "Counting rates")
