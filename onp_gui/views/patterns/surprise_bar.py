"""Scoring a result, and keeping to what is significant."""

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
        self.significant = check_box(SETTINGS["significant_only"].label, "")
        self.score = button(
            "Score", document.scoring_wanted.emit, "Compare with shuffled copies of the data."
        )
        self.setLayout(row(self.score, self.significant))
        self.significant.clicked.connect(
            lambda: document.filter_by(significant_only=self.significant.isChecked())
        )
        tasks.changed.connect(self._show)
        watch(self._show, document.mined, document.arrangement, document.scoring_problem)

    def _show(self) -> None:
        table = self.document.table
        arrangement = self.document.arrangement()
        problem = self.document.scoring_problem()
        has_scores = table is not None and table.scores is not None
        self.significant.setEnabled(has_scores)
        self.significant.setToolTip(plain_tip(problem or SETTINGS["significant_only"].help))
        self.significant.setChecked(arrangement.filter.significant_only)
        is_scorable = table is not None and table.result.longer_patterns > 0 and not problem
        self.score.setVisible(
            is_scorable and not has_scores and not self.tasks.names & {"score", "mine"}
        )
