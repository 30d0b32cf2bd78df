"""Reading data and binning it, in the background."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from onp_resources import Sample
from PySide6.QtCore import Signal

from onp_core.findings.telling_columns import with_telling_columns
from onp_core.mining.request import Request
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.reading.files.source import Source, read_source
from onp_core.reading.options import AUTO, ReadOptions
from onp_core.reading.preview import Attempt, finish, open_and_guess
from onp_core.symbols.discretize import discretize
from onp_gui.base import preferences
from onp_gui.base.problems import Problem
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document, Tab
from onp_gui.workflow.base import Workflow


class Loading(Workflow):
    options_needed = Signal(object)
    """With an Attempt, for the import dialog."""

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._pasted: Source | None = None
        document.binning.changed.connect(self._bin)
        document.more_series_wanted.connect(lambda: self.change_options(reads_together=True))
        document.data_shown.connect(lambda: tasks.drop("bin"))

    def open(self, path: Path) -> None:
        options = ReadOptions(attributes=(AUTO,))
        self._start(path.name, lambda job: read_source(path, job), options, self._decide)

    def paste(self, text: str) -> None:
        pasted = Source("Pasted table", text.encode(errors="replace"))
        options = ReadOptions(format="table" if "\t" in text else None, attributes=(AUTO,))
        self._start("the clipboard", lambda job: pasted, options, self._decide)

    def change_options(self, reads_together: bool = False) -> None:
        origin = self.document.origin()
        binning = self.document.binning()
        pasted = self._pasted
        if origin is None:
            return
        if origin.path is None and (pasted is None or pasted.digest != origin.digest):
            self.document.file_problem.set("This data was pasted. Paste it again to read it anew.")
            return

        def ask(attempt: Attempt) -> None:
            attempt = attempt.with_series_together() if reads_together else attempt
            self.options_needed.emit(
                replace(attempt, as_numbers=origin.as_numbers, binning=binning)
            )

        def source(job: Job) -> Source:
            return pasted if origin.path is None and pasted else read_source(str(origin.path), job)

        self._start(origin.name, source, origin.options, ask)

    def open_sample(self, sample: Sample) -> None:
        def work(job: Job) -> Attempt:
            options = ReadOptions.of(**{"attributes": AUTO} | sample.reading)
            binning = Binning.of(**sample.binning)
            return finish(Attempt(read_source(sample.path), options, binning=binning), job)

        def show(attempt: Attempt) -> None:
            request = Request(gap=(sample.gap[0], sample.gap[1]), minsup=sample.minsup)
            self.accept(attempt, request)
            self.document.mining_wanted.emit()
            self.document.tab.set(Tab.FINDINGS)

        self.tasks.start("open", work, show, self.document.file_problem.set, "Reading the sample")

    def _start(
        self,
        name: str,
        source: Callable[[Job], Source],
        options: ReadOptions,
        done: Callable[[Attempt], None],
    ) -> None:
        def work(job: Job) -> Attempt:
            attempt = open_and_guess(Attempt(source(job), options), job)
            if attempt.table and not options.has_shape:
                attempt = with_telling_columns(attempt, job)
            return attempt if attempt.table or attempt.problem else finish(attempt, job)

        self.document.file_problem.set("")
        self.tasks.start("open", work, done, self.document.file_problem.set, f"Reading {name}")

    def _decide(self, attempt: Attempt) -> None:
        if attempt.database is not None:
            self.accept(attempt)
        elif attempt.table or attempt.problem is None or attempt.problem.settings:
            self.options_needed.emit(attempt)
        else:
            self.document.file_problem.set(Problem.of(attempt.problem))

    def accept(self, attempt: Attempt, request: Request | None = None, is_new: bool = True) -> None:
        document = self.document
        source = attempt.source
        if attempt.problem is not None:
            document.file_problem.set(Problem.of(attempt.problem))
        if attempt.database is None:
            return
        self._pasted = None if source.path else source
        if is_new:
            document.clear()
            document.request.set(request or Request())
        if source.path is not None and request is None:
            preferences.add_recent(source.path)
        document.show_data(attempt.origin, attempt.data, attempt.database)
        document.is_sample = request is not None
        if is_new:
            # Choices made in the dialog, or pasted data, cannot simply be opened again.
            is_repeatable = document.is_sample or (source.path and attempt.table is None)
            document.mark_saved(document.content() if is_repeatable else None)

    def _bin(self) -> None:
        document = self.document
        data = document.data()
        binning = document.binning()
        document.binning_problem.set("")
        if data is None or document.is_following_up or binning == document.applied_binning:
            self.tasks.drop("bin")
            return

        def show(database: SequenceDatabase) -> None:
            if document.data() is data:
                document.show_binned(database)

        def refuse(message: str) -> None:
            with document.following_up():
                document.binning.set(document.applied_binning)
            document.binning_problem.set(message)

        self.tasks.start(
            "bin", lambda job: discretize(data, binning).prepared(), show, refuse, "Binning"
        )
