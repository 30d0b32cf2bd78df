"""Keeps the rules' counts up to date, while their tab is in front."""

from onp_core.base.errors import readable
from onp_core.rules.file.other_file import counts_in_file, counts_on
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.workflow.base import Workflow


class CountingRules(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._counted: dict[str, object] = {}
        """For each task, what it was last started for."""
        document.database.changed.connect(lambda: document.rules.counts.set(None))
        for value in (document.database, document.rules.other_path):
            value.changed.connect(lambda: document.rules.other_counts.set(None))
        watch(
            self._count, document.stars, document.database, document.tab, document.rules.other_path
        )

    def _is_due(self, task: str, subject: object) -> bool:
        """A note or a tolerance changes no count."""
        if self._counted.get(task) == subject:
            return False
        self.tasks.drop(task)
        is_seen = self.document.tab() is Tab.RULES
        self._counted[task] = subject if is_seen else None
        return is_seen

    def _count(self) -> None:
        state, stars, database = (
            self.document.rules,
            self.document.stars(),
            self.document.database(),
        )
        path, rules = state.other_path(), {each.rule for each in stars}
        if self._is_due("rules", (database, rules)) and database is not None:
            self.tasks.start(
                "rules",
                lambda job: counts_on(database, stars, job),
                state.counts.set,
                state.problem.set,
                "Counting the rules",
            )
        if self._is_due("other file", (database, rules, path)) and database is not None and path:
            self.tasks.start(
                "other file",
                lambda job: counts_in_file(path, stars, database, job),
                state.other_counts.set,
                lambda message: self._refuse(readable(path.name), message),
                f"Checking {readable(path.name)}",
            )

    def _refuse(self, name: str, message: str) -> None:
        self.document.rules.other_path.set(None)
        self.document.rules.problem.set(f"{name} cannot be read as the open file was. {message}")
