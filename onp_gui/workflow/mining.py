"""Mining in the background."""

from PySide6.QtCore import QObject

from onp_core.analysis.table import tabulate
from onp_core.errors import InputError
from onp_gui.document import Document, Mined
from onp_gui.tasks import Job, Tasks


class Mining(QObject):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self.document, self.tasks = document, tasks
        document.cleared.connect(lambda: tasks.drop("mine"))

    def start(self) -> None:
        database, request = self.document.database(), self.document.request()
        if database is None:
            return
        try:
            request.check()
        except InputError as error:
            self.document.mining_problem.set(str(error))
            return

        def work(job: Job) -> Mined:
            from onp_core.mining.request import mine_request  # loads numba

            return Mined(tabulate(mine_request(database, request, control=job)), request)

        self.document.mining_problem.set("")
        self.tasks.start("mine", work, self._show, self.document.mining_problem.set, "Mining")

    def _show(self, mined: Mined) -> None:
        self.document.mined.set(mined)
        self.document.message.set(mined.table.result.summary())
