"""Works out when the selected pattern occurs, and how it goes with the outcome."""

from functools import cached_property

from PySide6.QtCore import QObject

from onp_core.base.errors import InputError
from onp_core.mining.matching import find_occurrences
from onp_core.model.database import SequenceDatabase
from onp_core.results.circumstances import Circumstance, circumstances
from onp_core.results.outcome import Outcome, choose_outcome, rates_of
from onp_core.rules.mostly import Profile, profile_of
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document


class _Background:
    """What holds for every pattern of one database. Only one task at a time uses it."""

    def __init__(self, database: SequenceDatabase) -> None:
        self.database = database
        self._outcomes: dict[str, Outcome | None] = {}

    @cached_property
    def circumstances(self) -> list[Circumstance]:
        return circumstances(self.database)

    def outcome(self, text: str) -> Outcome | None:
        """None if it is refused. The Findings tab, where it is chosen, says why."""
        if text not in self._outcomes:
            try:
                self._outcomes[text] = choose_outcome(self.database, text)
            except InputError:
                self._outcomes[text] = None
        return self._outcomes[text]


class Profiling(QObject):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self.document = document
        self.tasks = tasks
        self._background: _Background | None = None
        document.all_matches.changed.connect(self._start)
        document.outcome.changed.connect(self._start)
        document.database.changed.connect(self._forget)

    def _forget(self) -> None:
        self._background = None

    def _start(self) -> None:
        document = self.document
        found, text = document.all_matches(), document.outcome()
        document.profile.set(None)
        document.rates.set(None)
        if found is None:
            self.tasks.drop("profile")
            return
        if self._background is None or self._background.database is not found.database:
            self._background = _Background(found.database)
        background = self._background

        def work(job: Job) -> Profile:
            outcome = None if text is None else background.outcome(text)
            around = background.circumstances
            if outcome is not None:
                matches = found
                if found.are_exceptions:
                    matches = find_occurrences(found.database, found.pattern, found.rules)
                job.publish((outcome, rates_of(matches, outcome)))
                around = [each for each in around if each.name != outcome.column]
            job.check()
            return profile_of(found, around)

        failed = document.pattern_problem.set
        self.tasks.start("profile", work, document.profile.set, failed, partial=document.rates.set)
