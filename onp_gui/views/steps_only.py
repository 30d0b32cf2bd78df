"""Telling that a view counts steps, and cannot measure time."""

from onp_core.model.gaps import ClockGap
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.notice import Notice


def counts_steps(document: Document) -> bool:
    database = document.database()
    return not (isinstance(document.request().gap, ClockGap) or (database and database.lanes))


class StepsOnlyNotice(Notice):
    """Shown for as long as the gap is a clock gap. `feature` begins its sentence."""

    def __init__(self, document: Document, feature: str) -> None:
        super().__init__("info")
        self.document = document
        self._feature = feature
        watch(self._show, document.request, document.database)

    @property
    def applies(self) -> bool:
        return not counts_steps(self.document)

    def _show(self) -> None:
        request, database = self.document.request, self.document.database()
        if database is not None and database.lanes:
            self.say(f"{self._feature} cannot take several columns, whose gaps are times.")
            return
        text = f"{self._feature} cannot take a clock gap such as {request().gap}."
        self.say(
            text if self.applies else "", "Use 0 to 2 steps", lambda: request.update(gap=(0, 2))
        )
