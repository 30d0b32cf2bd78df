"""The What next tab."""

import math

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHeaderView

from onp_core.base.words import counted, percent
from onp_core.model import overview
from onp_core.prediction.backtest import Backtest, combined_of, run_backtest
from onp_core.prediction.what_next import Outlook, outlook, place_of
from onp_core.results.sentence import sentence
from onp_gui.base.tasks import Tasks
from onp_gui.base.theme import symbol_colour
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.chips import chip_text
from onp_gui.views.lazy_view import LazyView
from onp_gui.views.steps_only import StepsOnlyNotice
from onp_gui.widgets.controls import button, silenced, spin
from onp_gui.widgets.grid_model import Role
from onp_gui.widgets.labels import ShortLabel, label, plain_tip
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.list_table import GridTable
from onp_gui.widgets.notice import Notice

_LINES_MEASURED = 50
_WIDEST_COLUMN = 180
_INVITATION = "Mines the first 70% of the data and predicts the rest, beside plain methods."


class WhatNextView(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._outlook: Outlook | None = None
        self.sequence = spin("Sequence of the point", "Or click a symbol in the view below.", 1)
        self.position = spin("Position of the point", "Nothing after this position is used.", 1)
        self.summary = ShortLabel("faint", lines=2)
        self.likeliest = label("", wrap=True)
        self.problem = Notice()
        self.steps_only = StepsOnlyNotice(document, "What next")
        self.table = self.picture = GridTable("Predictions")
        self.trials = GridTable("Back-test results")
        self.verdict = label(_INVITATION, "faint", wrap=True)
        self.backtest_problem = Notice()
        self._after = label()
        end = button("Latest", lambda: document.point.set(None))
        point = row(self._after, (self.sequence, 1), "position", (self.position, 1), end)
        self.backtest = button("Back-test", self._backtest, _INVITATION)
        heading = row(
            label("Are the patterns right?", "heading"),
            None,
            self.backtest,
        )
        left = column(
            point,
            self.likeliest,
            self.summary,
            self.steps_only,
            self.problem,
            (self.table, 1),
            spacing=3,
        )
        right = column(heading, self.verdict, self.backtest_problem, (self.trials, 1), spacing=3)
        self.setLayout(row((left, 5), (right, 3), margin=6, spacing=14))
        for control in (self.sequence, self.position):
            control.valueChanged.connect(self._edit_point)
        # Not the current row, which Qt sets by itself when the table gets the focus.
        self.table.selectionModel().selectionChanged.connect(self._pick)
        self.table.clicked.connect(self._pick)
        watch(self.invalidate, document.database, document.request, document.point)
        watch(self._forget_backtest, document.database, document.request)

    def _edit_point(self) -> None:
        if database := self.document.database():
            sequence = self.sequence.value()
            position = min(self.position.value(), int(database.lengths[sequence - 1]))
            self.document.point.set(place_of(database, (sequence, position)))

    def refresh(self) -> None:
        database = self.document.database()
        request = self.document.request()
        place = self.document.place_of_point
        self._outlook = None
        self.table.grid.clear()
        self.problem.say("")
        self.summary.setText("")
        self.likeliest.hide()
        self.backtest.setEnabled(not self.steps_only.applies)
        if database is None or self.steps_only.applies:
            return
        self._after.setText(f"After {database.noun}")
        sequence = int(database.sequence_at(place))
        with silenced(self.sequence, self.position):
            self.sequence.setMaximum(len(database))
            self.sequence.setValue(sequence + 1)
            self.position.setMaximum(int(database.lengths[sequence]))
            self.position.setValue(int(place - database.offsets[sequence]) + 1)
        where = overview.place_text(database, place)
        self.summary.setText(f"Learning from the data up to {where}…")
        self.compute(
            lambda job: outlook(database, request, place, job),
            lambda ahead: self._show(ahead, where),
            self.problem.say,
            "Predicting",
        )

    def _show(self, ahead: Outlook, where: str) -> None:
        self._outlook = ahead
        history = ahead.history
        predictions = ahead.distinct
        if ahead.likeliest is not None:
            self.likeliest.setText(ahead.likeliest.sentence)
            self.likeliest.show()
        found = (
            f"Each by itself: {counted(len(predictions), 'pattern')} under way at {where}, learned "
            "from the data up to there."
        )
        self.summary.setText(
            found
            + (
                " Click the data below to move the point."
                if predictions
                else " Click another point below, or lower the support."
            )
        )

        def text(line: int, part: int) -> str:
            each = predictions[line]
            predicted = chip_text(history, history.code_of[each.symbol])
            return (
                predicted,
                ahead.when(each),
                percent(each.confidence),
                f"{each.cases:,}",
                f"  {each.pattern}",
            )[part]

        roles = {
            Role.DecorationRole: lambda line, part: (
                None if part else symbol_colour(history, history.code_of[predictions[line].symbol])
            ),
            Role.ToolTipRole: lambda line, part: plain_tip(
                sentence(history, predictions[line].pattern, ahead.rules)
            ),
        }
        self.table.grid.show(
            ["Predicts", "When", "Came true", "Out of", " Pattern"],
            len(predictions),
            text,
            [2, 3],
            roles,
        )
        self.table.horizontalHeader().setResizeContentsPrecision(_LINES_MEASURED)
        for section in range(4):
            self.table.resizeColumnToContents(section)
            self.table.setColumnWidth(section, min(self.table.columnWidth(section), _WIDEST_COLUMN))
        self.table.horizontalHeader().setStretchLastSection(True)

    def _pick(self) -> None:
        chosen = self.table.selectionModel().selectedRows()
        if self._outlook is not None and chosen:
            self.document.select(self._outlook.distinct[chosen[0].row()].pattern)

    def _forget_backtest(self) -> None:
        self.tasks.drop("backtest")
        self.trials.grid.clear()
        self.verdict.setText(_INVITATION)
        self.backtest_problem.say("")

    def _backtest(self) -> None:
        database = self.document.database()
        request = self.document.request()
        if database is not None:
            self._forget_backtest()
            failed = self.backtest_problem.say
            self.tasks.start(
                "backtest",
                lambda job: run_backtest(database, request, control=job),
                self._show_backtest,
                failed,
                "Back-testing",
            )

    def _show_backtest(self, outcome: Backtest) -> None:
        def text(line: int, part: int) -> str:
            value = outcome.trials[line][part]
            return value if isinstance(value, str) else "" if math.isnan(value) else f"{value:.1%}"

        bold = QFont(self.trials.font())
        bold.setBold(True)
        combined = combined_of(outcome.trials)
        leader = combined.method if combined else outcome.winner
        roles = {
            Role.FontRole: lambda line, part: (
                bold if outcome.trials[line].method == leader else None
            )
        }
        self.verdict.setText(outcome.verdict)
        self.trials.grid.show(
            ["Method", "Coverage", "Accuracy", "Shared"],
            len(outcome.trials),
            text,
            [1, 2, 3],
            roles,
        )
        header = self.trials.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setToolTip("Shared: accuracy on just the points at which patterns predict.")
