"""Saying how much of the result is shown, and when it is out of date or incomplete."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame

from onp_core.base.words import counted
from onp_core.results.listing import BY_ABSENCE
from onp_gui.base.problems import as_control
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.widgets.labels import ShortLabel, label
from onp_gui.widgets.layouts import row
from onp_gui.widgets.notice import Notice

_POLL_MILLISECONDS = 250
_WITHOUT_THE_RESULT = (Tab.FINDINGS, Tab.RULES)


class StaleBadge(QFrame):
    """Sits beside the tabs, where coming and going moves nothing else."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._text = label()
        self.setProperty("role", "warning")
        self.setLayout(row(self._text, margin=2))
        watch(self._show, document.mined, document.request, document.database, document.tab)

    def _show(self) -> None:
        table = self.document.table
        text = " Out of date: mine again " if self.document.is_stale else ""
        if not text and table is not None and table.result.stopped == "running":
            text = f" Still mining: up to length {len(table.result.levels)} "
        self._text.setText(text)
        self.setVisible(bool(text) and self.document.tab() not in _WITHOUT_THE_RESULT)


class IncompleteNotice(Notice):
    def __init__(self, document: Document) -> None:
        super().__init__("warning")
        self.document = document
        watch(self._show, document.mined)

    def _show(self) -> None:
        table = self.document.table
        self.say(
            table.result.warning()
            if table is not None and table.result.stopped != "running"
            else ""
        )


class ForecastNotice(Notice):
    """How long a run will take. It goes when the run ends."""

    def __init__(self, tasks: Tasks) -> None:
        super().__init__("warning")
        self.tasks = tasks
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._show)
        tasks.changed.connect(self._show)

    def _show(self) -> None:
        advice = self.tasks.advice
        self.say(advice.spelled(as_control) if advice else "")
        if self.tasks.idle:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()


class ListedCount(ShortLabel):
    def __init__(self, document: Document) -> None:
        super().__init__("faint")
        self.document = document
        self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        watch(self._show, document.listing, document.tab, document.request)

    def _show(self) -> None:
        listing = self.document.listing() if self.document.tab().shows_the_listing else None
        text = f"{len(listing.rows):,} shown" if listing else ""
        if listing and listing.arrangement.sort_by == BY_ABSENCE:
            if listing.table.scores is not None:
                count = int(listing.table.beats_chance[listing.absences].sum())
                text += (
                    f"; {counted(count, 'absence') if count else 'no absence'} well beyond chance"
                )
        elif listing and listing.arrangement.grouped:
            count = len(listing.heads)
            text += f" in {count:,} {'family' if count == 1 else 'families'}"
        self.setText("" if self.document.is_stale else text)  # the badge needs the room
