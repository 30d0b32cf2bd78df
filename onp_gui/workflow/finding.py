"""Looking for findings, by itself, whenever the data or the outcome changes."""

from onp_core.findings.finding import FindingList
from onp_core.findings.search import find_findings
from onp_core.results.outcome import likely_outcome
from onp_gui.base.tasks import Tasks
from onp_gui.document import Document, Tab
from onp_gui.workflow.base import Workflow


class LookingForFindings(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._user_has_chosen = False
        self._may_guess_outcome = True
        for value in (document.database, document.outcome, document.most_findings):
            value.changed.connect(self._start)
        document.findings_wanted.connect(self._start)
        document.selection.changed.connect(self._notice_choice)
        document.cleared.connect(self._forget)

    def _forget(self) -> None:
        self._may_guess_outcome = True

    def _notice_choice(self) -> None:
        if self.document.selection() is not None and not self.document.is_following_up:
            self._user_has_chosen = True

    def _start(self) -> None:
        document = self.document
        database, most, outcome = document.database(), document.most_findings(), document.outcome()
        document.findings_problem.set("")
        document.findings.set(None)
        self._user_has_chosen = False
        if database is None:
            self.tasks.drop("findings")
            return
        if outcome is not None:
            self._may_guess_outcome = False
        self.tasks.start(
            "findings",
            lambda job: find_findings(database, most, outcome, job),
            self._show,
            document.findings_problem.set,
            "Looking for findings",
        )

    def _show(self, findings: FindingList) -> None:
        document = self.document
        # Short records, such as a few months of payments, say little until they have an outcome.
        if not findings and self._may_guess_outcome and (name := likely_outcome(findings.database)):
            document.outcome.set(name)
            return
        document.findings.set(findings)
        if findings and document.tab() is Tab.FINDINGS and not self._user_has_chosen:
            document.choose_finding(document.selected_finding or findings[0])
