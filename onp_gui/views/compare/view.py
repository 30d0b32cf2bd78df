"""The Methods tab."""

from typing import Any

from PySide6.QtWidgets import QStackedWidget, QWidget

from onp_core.base.setting import setting_of
from onp_core.baselines.comparison import run_plan
from onp_core.baselines.methods import METHODS, MethodRun, Plan
from onp_gui.base.problems import refusal_to
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.canvas import Canvas
from onp_gui.views.compare.charts import MEASURES, MethodBars, MethodCurves, MethodList
from onp_gui.views.steps_only import StepsOnlyNotice
from onp_gui.widgets.controls import button, check_box, choose, combo, fill, spin
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.list_table import GridTable
from onp_gui.widgets.notice import Notice

_SCALING_PARTS = 5
_SUMMARIES = [("Charts", "charts"), ("Table", "table"), ("What each method is", "about")]


class CompareView(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self._inputs: object = None
        self.methods = {name: check_box(name, about) for name, about in METHODS.items()}
        for box in self.methods.values():
            box.setChecked(True)
        limit = setting_of(Plan, "time_limit")
        self.time_limit = spin(limit.label, limit.help, 1, 100_000)
        self.time_limit.setValue(int(Plan.time_limit))
        self.time_limit.setSuffix(" s")
        self.minsups = [
            spin(f"{name} support", f"{name} counts in its own way.", 0, at_least="same")
            for name in ("e-NSP", "e-RNSP")
        ]
        self.scaling = check_box("Scaling", f"Run on {_SCALING_PARTS} growing parts of the data.")
        self.page_box = combo("Show", "The summary, or one method's patterns.", _SUMMARIES, 16)
        self.only_here = check_box(
            "Only found here", "Patterns that no other method has, the gap aside."
        )
        self.stale = label(
            "Out of date: the data or settings have changed since this run.", "faint"
        )
        self.problem = Notice()
        self.picture = Canvas("Comparison")
        self.table = GridTable("Comparison table")
        self.table.horizontalHeader().setResizeContentsPrecision(20)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.picture.in_scroll_area())
        self._pages.addWidget(self.table)
        steps_only = StepsOnlyNotice(document, "The paper's other methods")
        run = button("Run", self._run, role="primary")
        watch(lambda: run.setEnabled(not steps_only.applies), document.request)
        choices = row(*self.methods.values(), None, self.scaling, run)
        limits = row(
            "Limit",
            (self.time_limit, 1),
            "e-NSP support",
            (self.minsups[0], 1),
            "e-RNSP support",
            (self.minsups[1], 1),
            "Show",
            self.page_box,
            self.only_here,
        )
        self.setLayout(
            column(
                choices,
                limits,
                steps_only,
                self.problem,
                self.stale,
                (self._pages, 1),
                margin=6,
                spacing=4,
            )
        )
        self.picture.picked.connect(lambda target: self._browse(target.value))
        self.page_box.activated.connect(self._show)
        self.only_here.clicked.connect(self._show)
        document.cleared.connect(lambda: tasks.drop("compare"))
        watch(self._show, document.comparison)
        watch(self._show_stale, document.comparison, document.request, document.database)

    def _run(self) -> None:
        self.problem.say("")
        with refusal_to(self.problem.say):
            plan = Plan(
                methods=tuple(name for name, box in self.methods.items() if box.isChecked()),
                time_limit=self.time_limit.value(),
                nsp_minsup=self.minsups[0].value() or None,
                rnsp_minsup=self.minsups[1].value() or None,
                parts=_SCALING_PARTS if self.scaling.isChecked() else 1,
            )
            self._start(plan)

    def _start(self, plan: Plan) -> None:
        database = self.document.database()
        request = self.document.request()

        def work(job: Job) -> None:
            assert database is not None
            for runs in run_plan(database, request, plan, job):
                job.publish(runs)

        self._inputs = (database, request)
        if self.page_box.currentData() == "about":
            choose(self.page_box, "charts")
            self._show()
        self.document.comparison.set(None)
        self.tasks.cancel("score")  # it would take a core from the methods being timed
        self.tasks.start(
            "compare",
            work,
            lambda _: None,
            self.problem.say,
            "Comparing",
            self.document.comparison.set,
        )

    def _show_stale(self) -> None:
        is_stale = self._inputs != (self.document.database(), self.document.request())
        self.stale.setVisible(is_stale and self.document.comparison() is not None)

    def _browse(self, method: object) -> None:
        if isinstance(method, str):
            choose(self.page_box, method)
            self._show()

    def _show(self) -> None:
        runs = self.document.comparison() or []
        frames = {run.method: run.frame for run in runs if run.frame is not None}
        fill(
            self.page_box,
            [*_SUMMARIES, *((f"{name} patterns", name) for name in frames)],
            self.page_box.currentData(),
        )
        page = self.page_box.currentData()
        self.only_here.setEnabled(page in frames)
        self._pages.setCurrentIndex(0 if page in ("charts", "about") else 1)
        is_scaling = len({run.symbols for run in runs}) > 1
        if page == "about" or not runs:
            self.picture.show_picture(MethodList())
        else:
            self.picture.show_picture(MethodCurves(runs) if is_scaling else MethodBars(runs))
        if page in frames:
            self._show_patterns(frames[page])
        else:
            self._show_runs(runs)
        self.table.horizontalHeader().setStretchLastSection(True)

    def _show_runs(self, runs: list[MethodRun]) -> None:
        def text(line: int, part: int) -> str:
            run = runs[line]
            figures = (
                "" if getattr(run, name) is None else form(getattr(run, name))
                for name, (_, form) in MEASURES.items()
            )
            return (run.method, run.status, f"{run.symbols:,}", *figures, run.note)[part]

        titles = ["Method", "Status", "Symbols", *(title for title, _ in MEASURES.values()), "Note"]
        self.table.grid.show(titles, len(runs), text, range(2, 7))
        self.table.resizeColumnsToContents()

    def _show_patterns(self, frame: Any) -> None:
        is_marked = "only_here" in frame.columns
        if is_marked and self.only_here.isChecked():
            frame = frame.filter("only_here")

        def text(line: int, part: int) -> str:
            if part == 4:
                return "● only this method" if is_marked and frame.item(line, part) else ""
            return f"{frame.item(line, part):,}" if part else frame.item(line, part)

        self.table.grid.show(
            ["Pattern", "Support", "Length", "Negations", "Found by"], len(frame), text, [1, 2, 3]
        )
        self.table.setColumnWidth(0, 400)
