"""Works out when the selected pattern occurs, and how it goes with the outcome."""

from functools import cache

from onp_core.base.errors import InputError
from onp_core.model.database import SequenceDatabase
from onp_core.results.circumstances import circumstances
from onp_core.results.outcome import Outcome, choose_outcome
from onp_core.rules.mostly import Profile, profile_of
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.workflow.base import Workflow


def accepted_outcome(database: SequenceDatabase, text: str | None) -> Outcome | None:
    """None if it is refused. The Findings tab, where it is chosen, says why."""
    try:
        return None if text is None else choose_outcome(database, text)
    except InputError:
        return None


class _Background:
    """What holds for every pattern of one database. Only one task at a time uses it."""

    def __init__(self, database: SequenceDatabase) -> None:
        self.database = database
        self.outcome = cache(lambda text: accepted_outcome(database, text))
        self.circumstances = cache(lambda text: circumstances(database, self.outcome(text)))


class Profiling(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._background: _Background | None = None
        document.all_matches.changed.connect(self._start)
        document.outcome.changed.connect(self._start)
        document.database.changed.connect(self._forget)

    def _forget(self) -> None:
        self._background = None

    def _start(self) -> None:
        document = self.document
        checked, found, text = document.checked(), document.all_matches(), document.outcome()
        document.profile.set(None)
        document.rates.set(None)
        if checked is None or found is None:
            self.tasks.drop("profile")
            return
        if self._background is None or self._background.database is not found.database:
            self._background = _Background(found.database)
        background = self._background

        def work(job: Job) -> Profile:
            if (outcome := background.outcome(text)) is not None:
                job.publish((outcome, checked.rates(outcome)))
            job.check()
            return profile_of(checked, background.circumstances(text), found.are_exceptions)

        failed = document.pattern_problem.set
        self.tasks.start("profile", work, document.profile.set, failed, partial=document.rates.set)
