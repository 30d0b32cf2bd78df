"""A suggested gap, and a heat map of pattern counts to click on."""

import math

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QDialog, QWidget

from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import AnyGap, ClockGap, read_gap
from onp_core.results.gap_help import (
    MOST_COUNTED,
    GridCount,
    Suggestion,
    count_grid,
    grid_axes,
    suggest_clock_gap,
    suggest_gap,
)
from onp_gui.base import theme
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, RIGHT, Canvas, Picture, Target, Words, write
from onp_gui.widgets.controls import button, check_box
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.notice import Notice

_MARGIN = 110
_HEADING = 24


class _HeatMap(Picture):
    least_size = QSize(700, 270)

    def __init__(self, gaps: list[AnyGap], minsups: list[int]) -> None:
        self.gaps = gaps
        self.minsups = minsups
        self.counts: list[GridCount] = []

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        targets = []
        width = (area.width() - _MARGIN - 4) / len(self.gaps)
        height = (area.height() - _HEADING - 4) / len(self.minsups)
        write(painter, QRectF(0, 0, _MARGIN - 8, _HEADING), "Support \\ Gap", colours.faint, RIGHT)
        for at, gap in enumerate(self.gaps):
            write(
                painter,
                QRectF(_MARGIN + at * width, 0, width, _HEADING),
                str(gap),
                colours.ink,
                CENTRE,
            )
        for at, minsup in enumerate(self.minsups):
            write(
                painter,
                QRectF(0, _HEADING + at * height, _MARGIN - 8, height),
                f"{minsup:,}",
                colours.ink,
                RIGHT,
            )
        for gap, minsup, patterns in self.counts:
            box = QRectF(
                _MARGIN + self.gaps.index(gap) * width,
                _HEADING + self.minsups.index(minsup) * height,
                width - 2,
                height - 2,
            )
            share = 1 if patterns is None else math.log(patterns + 1, MOST_COUNTED + 1)
            colour = theme.blended(theme.ordered_colour(1 - share), 0.15 if patterns == 0 else 1)
            text = f">{MOST_COUNTED // 1000}k" if patterns is None else f"{patterns:,}"
            chips.draw_chip(painter, box, text, colour)
            targets.append(
                Target(box, (gap, minsup), f"{text} patterns at gap {gap} and support {minsup:,}")
            )
        return targets


class GapHelpDialog(QDialog):
    def __init__(
        self, parent: QWidget, document: Document, tasks: Tasks, database: SequenceDatabase
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose a gap")
        self.document = document
        self.tasks = tasks
        self.database = database
        self.suggestion = Notice("info")
        self.problem = Notice()
        gap = read_gap(document.request().gap)
        self.in_time = check_box("In time", "Gaps like [0,2d], from the waits in the data.")
        self.in_time.setChecked(
            database.has_timed_events
            or (isinstance(gap, ClockGap) and database.instants is not None)
        )
        self.exact = check_box("Exact gaps", "Gaps like [4,4], for “so many hours later”.")
        self.exact.setChecked(bool(gap.low))
        self.picture = Canvas("Pattern counts")
        hint = label("How many patterns each setting gives. Click one to use it.", "faint")
        export = button(
            "Export picture…", lambda: document.picture_wanted.emit(self.picture), "As PNG or SVG."
        )
        closing = row(hint, None, self.in_time, self.exact, export, button("Close", self.reject))
        self.setLayout(column(self.suggestion, self.problem, (self.picture, 1), closing, margin=12))
        self.in_time.setVisible(database.instants is not None and not database.lanes)
        self.resize(820, 440)
        self.exact.clicked.connect(self._count)
        self.in_time.clicked.connect(self._start)
        self.picture.picked.connect(
            lambda target: self._use(gap=target.value[0], minsup=target.value[1], top=None)
        )
        self.finished.connect(self._stop)
        self._start()

    def _start(self) -> None:
        database = self.database
        suggest = suggest_clock_gap if self.in_time.isChecked() else suggest_gap
        self.exact.setEnabled(not self.in_time.isChecked())
        self.problem.say("")
        self.suggestion.say("Looking at how far apart symbols lie…")
        self.tasks.start("suggest", lambda job: suggest(database), self._suggest, self._refuse)
        self._count()

    def _refuse(self, message: str) -> None:
        self.suggestion.say("")
        self.problem.say(message)

    def _stop(self) -> None:
        for name in ("suggest", "grid"):
            self.tasks.drop(name)

    def _suggest(self, suggestion: Suggestion) -> None:
        self.suggestion.say(
            f"Suggested: {suggestion.gap}. {suggestion.reason}",
            "Use this gap",
            lambda: self._use(gap=suggestion.gap),
        )

    def _count(self) -> None:
        database = self.database
        request = self.document.request()
        exact = self.exact.isChecked()
        in_time = self.in_time.isChecked()
        self.picture.show_picture(Words(""))

        def work(job: Job) -> None:
            job.publish(_HeatMap(*grid_axes(database, exact, in_time)))
            for count in count_grid(database, request, exact, job, in_time):
                job.publish(count)

        self.tasks.start(
            "grid", work, lambda _: None, self.problem.say, "Counting patterns", self._add
        )

    def _add(self, part: _HeatMap | GridCount) -> None:
        if isinstance(part, _HeatMap):
            self.picture.show_picture(part)
        elif isinstance(self.picture.picture, _HeatMap):
            self.picture.picture.counts.append(part)
            self.picture.update()

    def _use(self, **settings: object) -> None:
        self.document.request.update(**settings)
        self.accept()
        self.document.mining_wanted.emit()
