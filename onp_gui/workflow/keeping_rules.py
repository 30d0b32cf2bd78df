"""Learning, importing and exporting rules, and choosing another file to check."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from onp_core.base.errors import readable
from onp_core.base.files import check_target
from onp_core.base.words import counted
from onp_core.export.report.subject import Subject
from onp_core.export.report.verdicts import write_check_report
from onp_core.export.table_file import TABLE_SUFFIXES, write_table
from onp_core.export.verdicts import CHECK_SHEETS
from onp_core.findings.learning.learn import learn_rules
from onp_core.project.reader import is_project
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from onp_core.rules.file.exporting import Taken, exported, imported
from onp_core.rules.file.reader import RuleList
from onp_core.rules.named import subject_of, with_newer
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document, Tab
from onp_gui.widgets import file_dialogs
from onp_gui.workflow.base import Workflow
from onp_gui.workflow.writing import Writing


class KeepingRules(Workflow):
    def __init__(self, window: QWidget, document: Document, tasks: Tasks, writing: Writing) -> None:
        super().__init__(document, tasks)
        self.window, self.writing, self.state = window, writing, document.rules
        self.state.learning_wanted.connect(self._learn)
        self.state.import_wanted.connect(self._import)
        self.state.export_wanted.connect(self._export)
        self.state.other_file_wanted.connect(self._choose_other_file)
        self.state.check_export_wanted.connect(self._export_check)
        document.database.changed.connect(lambda: tasks.drop("new rules"))

    def _begin(self, needs_rules: bool = False) -> bool:
        """Turns to the tab in which the outcome will show."""
        self.document.tab.set(Tab.RULES)
        is_stuck = needs_rules and not self.document.stars()
        self.state.problem.set("There is no rule yet. Learn some, or make one." * is_stuck)
        return not is_stuck

    def _learn(self) -> None:
        if (database := self.document.database()) is not None and self._begin():
            self.tasks.start(
                "new rules",
                lambda job: learn_rules(database, job),
                self._add_learned,
                self.state.problem.set,
                "Learning rules",
            )

    def _add_learned(self, learned: RuleList) -> None:
        document, database = self.document, self.document.database()
        assert database is not None
        kept = {subject_of(each.rule) for each in document.stars()}
        made = (replace(each, rule=each.rule.made_on(database), written="") for each in learned)
        new = [each for each in made if subject_of(each.rule) not in kept]
        document.stars.set((*document.stars(), *new))
        if learned:
            said = f"Learned {counted(len(learned), 'rule')}"
            said += "." if len(new) == len(learned) else f", of which {len(new):,} are new here."
            document.message.set(" ".join([said, *learned.notes]))
        else:
            self.state.problem.set(" ".join(learned.notes))

    def _import(self) -> None:
        path = file_dialogs.to_open(self.window, "Import rules", "Rules (*.toml)")
        database = self.document.database()
        if path is None or database is None or not self._begin():
            return
        name = readable(path.name)

        def add(taken: Taken) -> None:
            self.document.stars.set(with_newer(self.document.stars(), taken.rules))
            self._follow(taken, f"Imported {counted(len(taken.rules), 'rule')} from {name}")

        self.tasks.start(
            "new rules",
            lambda job: imported(path, database),
            add,
            self.state.problem.set,
            f"Reading {name}",
        )

    def _follow(self, taken: Taken, message: str) -> None:
        self.state.file.set(taken.seen)
        self.document.message.set(message + (", and took its bins." if taken.binning else "."))
        if taken.binning is not None:
            self.document.binning.set(taken.binning)

    def _export(self) -> None:
        document, seen = self.document, self.state.file()
        stars, database, origin = document.stars(), document.database(), document.origin()
        if database is None or origin is None or not self._begin(needs_rules=True):
            return
        stem = Path(seen.path).stem or f"{Path(origin.name).stem} rules"
        if (path := file_dialogs.to_save(self.window, "Export rules", stem, "toml")) is None:
            return
        saved: list[Taken] = []

        def take_the_file() -> None:
            (taken,), message = saved, f"Wrote {readable(str(path))}"
            if (document.database(), document.stars()) != (database, stars):
                document.message.set(message)
                return
            old, new = ([replace(each, written="") for each in own] for own in (stars, taken.rules))
            # Their text alone is no step to undo.
            with document.following_up() if old == new else nullcontext():
                document.stars.set(taken.rules)
            self._follow(
                taken, message + ". The list now has the file's own changes too" * (old != new)
            )

        self.writing.start(
            path, lambda job: saved.append(exported(stars, database, path, seen)), take_the_file
        )

    def _choose_other_file(self) -> None:
        if not self._begin(needs_rules=True):
            return
        path = file_dialogs.to_open(self.window, "Check another file")
        if path is not None and is_project(path):
            self.state.problem.set("That is a project. Choose a data file.")
        elif path is not None:
            self.state.other_path.set(None)  # the same name may hold newer data
            self.state.other_path.set(path)

    def _export_check(self, what: str) -> None:
        source, counts = self.state.other_path(), self.state.other_counts()
        if source is None or counts is None:
            return
        results = counts.results(self.document.stars())
        if len(results) < len(self.document.stars()):
            self.state.problem.set(
                "The check would not be whole, since some rules do not apply. Mend or delete those."
            )
            return
        origin = Origin(source.name, str(source), "", counts.options or ReadOptions())
        suffixes = TABLE_SUFFIXES if what in CHECK_SHEETS else ("html",)
        stem = f"{Path(origin.name).stem} {what}"
        if (path := file_dialogs.to_save(self.window, "Export the check", stem, *suffixes)) is None:
            return

        def write(job: Job) -> None:
            check_target(path, source)
            if what in CHECK_SHEETS:
                write_table(CHECK_SHEETS[what](results), path, job)
            else:
                subject = Subject(origin=origin, database=results.database)
                write_check_report(path, subject, results, job)

        self.writing.start(
            path, write, lambda: self.document.message.set(f"Wrote {readable(str(path))}")
        )
