"""Putting findings before filler, once there are scores."""

from PySide6.QtWidgets import QWidget

from onp_core.api.catalogue import SETTINGS
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import button, check_box
from onp_gui.widgets.labels import plain_tip
from onp_gui.widgets.layouts import row


class SurpriseBar(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self._tips = (
            "Sort by how far each pattern lies above shuffled copies of the data.",
            SETTINGS["significant_only"].help,
        )
        self.first = button("Most surprising first", self._sort)
        self.first.setCheckable(True)
        self.significant = check_box(SETTINGS["significant_only"].label, "")
        self.score = button(
            "Score", document.scoring_wanted.emit, "Compare with shuffled copies of the data."
        )
        self.setLayout(row(self.score, self.first, self.significant))
        self.significant.clicked.connect(
            lambda: document.filter_by(significant_only=self.significant.isChecked())
        )
        tasks.changed.connect(self._show)
        watch(self._show, document.mined, document.arrangement, document.scoring_problem)

    def _sort(self) -> None:
        is_on = self.first.isChecked()
        self.document.selection.set(None)  # so that the first row is shown
        self.document.arrangement.update(
            sort_by="surprise" if is_on else "support", descending=True, grouped=not is_on
        )

    def _show(self) -> None:
        table = self.document.table
        arrangement = self.document.arrangement()
        problem = self.document.scoring_problem()
        has_scores = table is not None and table.scores is not None
        for control, tip in zip((self.first, self.significant), self._tips, strict=True):
            control.setEnabled(has_scores)
            control.setToolTip(plain_tip(problem or tip))
        self.first.setChecked(arrangement.sort_by == "surprise" and arrangement.descending)
        self.significant.setChecked(arrangement.filter.significant_only)
        is_scorable = table is not None and table.result.longer_patterns > 0 and not problem
        self.score.setVisible(
            is_scorable and not has_scores and not self.tasks.names & {"score", "mine"}
        )
