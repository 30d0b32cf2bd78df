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
        self._found: FindingList | None = None
        """With the dismissed ones still in their places."""
        self._asked_for = 0
        for value in (document.database, document.outcome, document.most_findings):
            value.changed.connect(self._start)
        document.findings_wanted.connect(self._start)
        document.dismissed.changed.connect(self._follow_dismissed)
        document.selection.changed.connect(self._notice_choice)
        document.cleared.connect(self._forget)

    def _forget(self) -> None:
        self._may_guess_outcome = True

    def _notice_choice(self) -> None:
        if self.document.selection() is not None and not self.document.is_following_up:
            self._user_has_chosen = True

    def _start(self) -> None:
        document = self.document
        document.findings_problem.set("")
        document.findings.set(None)
        self._found = None
        self._user_has_chosen = False
        if document.outcome() is not None and document.database() is not None:
            self._may_guess_outcome = False
        self._search()

    @property
    def _has_own_choice(self) -> bool:
        return self._user_has_chosen and self.document.selection() is not None

    @property
    def _needed(self) -> int:
        return self.document.most_findings() + len(self.document.dismissed())

    def _search(self) -> None:
        database, outcome = self.document.database(), self.document.outcome()
        if database is None:
            self.tasks.drop("findings")
            return
        most = self._asked_for = self._needed
        self.tasks.start(
            "findings",
            lambda job: find_findings(database, most, outcome, job),
            self._take,
            self.document.findings_problem.set,
            "Looking for findings",
        )

    def _take(self, findings: FindingList) -> None:
        # Short records, such as a few months of payments, say little until they have an outcome.
        if not findings and self._may_guess_outcome and (name := likely_outcome(findings.database)):
            self.document.outcome.set(name)
            return
        self._found = findings
        self._follow_dismissed()

    def _follow_dismissed(self) -> None:
        """The list stays in place while the next finding is looked for."""
        document, found = self.document, self._found
        if found is None or found.database is not document.database():
            return
        earlier, chosen = document.findings() or (), document.selected_finding
        findings = found.without(document.dismissed(), document.most_findings())
        document.findings.set(findings)
        if chosen is not None and chosen in findings.dismissed:
            at = min(list(earlier).index(chosen), len(findings) - 1)
            document.choose(findings[at].rule if findings else None)
        elif findings and document.tab() is Tab.FINDINGS and not self._has_own_choice:
            document.choose_finding(document.selected_finding or findings[0])
        if len(found) == self._asked_for < self._needed:
            self._search()
