"""Writing tables, pictures and the report, in the background.

Each takes all that it needs before it asks for a name: work goes on behind the file dialog.
"""

import io
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QPoint, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QGraphicsView, QWidget

from onp_core.base.errors import readable
from onp_core.base.files import replacing
from onp_core.base.words import counted
from onp_core.baselines.comparison import comparison_sheet, method_patterns_sheet
from onp_core.export.csv_file import write_rows
from onp_core.export.derived import feature_sheet, position_sheet
from onp_core.export.report.page import write_report
from onp_core.export.report.subject import Subject
from onp_core.export.table_file import TABLE_SUFFIXES, write_table
from onp_core.export.tables import Sheet, pattern_sheet
from onp_core.findings.search import find_findings
from onp_core.model.database import Array
from onp_core.results.filters import Filter, filter_mask
from onp_core.results.listing import Listing
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.drawing import canvas
from onp_gui.widgets import file_dialogs
from onp_gui.workflow.base import Workflow
from onp_gui.workflow.writing import Writing

_MOST_COPIED = 100_000


def _drawing(widget: QWidget) -> Callable[[QPainter], object]:
    """As lines and text, so that an SVG file is no bitmap."""
    if isinstance(widget, canvas.Canvas):
        return widget.draw
    if isinstance(widget, QGraphicsView):
        return lambda painter: widget.scene().render(
            painter, QRectF(widget.rect()), widget.sceneRect()
        )
    return lambda painter: widget.render(painter, QPoint())


class Exporting(Workflow):
    def __init__(self, window: QWidget, document: Document, tasks: Tasks, writing: Writing) -> None:
        super().__init__(document, tasks)
        self.window = window
        self.writing = writing
        self.with_words = False
        """Whether exported patterns carry their sentences and their stars' notes."""
        document.export_wanted.connect(self._table)
        document.picture_wanted.connect(self.picture)

    def _ask(self, what: str, *suffixes: str) -> Path | None:
        origin = self.document.origin()
        stem = f"{Path(origin.name).stem} {what}" if origin else what
        parent = QApplication.activeModalWidget() or self.window
        return file_dialogs.to_save(parent, f"Export {what}", stem, *suffixes)

    def _write(self, path: Path, write: Callable[[Job], object], remark: str = "") -> None:
        message = f"Wrote {readable(str(path))}" + (remark and f". {remark}")
        self.writing.start(path, write, lambda: self.document.message.set(message))

    def _table(self, what: str, sheet: Callable[[Job], Sheet]) -> None:
        if path := self._ask(what, *TABLE_SUFFIXES):
            self._write(path, lambda job: write_table(sheet(job), str(path), job))

    @property
    def _listing(self) -> Listing:
        """For exports that are greyed out while there is none."""
        listing = self.document.listing()
        assert listing is not None
        return listing

    def patterns(self, rows: Array | None = None) -> None:
        table, with_words = self._listing.table, self.with_words
        stars = self.document.stars() if with_words else None
        self._table("patterns", lambda job: pattern_sheet(table, rows, with_words, stars))

    def filtered_patterns(self) -> None:
        self.patterns(self._listing.rows)

    def positions(self, kind: str) -> None:
        table, wanted = self._listing.table, Filter(min_length=2, kind=kind)
        self._table(
            "positions", lambda job: position_sheet(table.result, filter_mask(table, wanted))
        )

    def features(self) -> None:
        listing = self._listing
        self._table("features", lambda job: feature_sheet(listing.table.result, listing.rows, job))

    def comparison(self) -> None:
        runs = self.document.comparison() or []
        self._table("comparison", lambda job: comparison_sheet(runs))

    def compared_patterns(self) -> None:
        runs = self.document.comparison() or []
        self._table("compared patterns", lambda job: method_patterns_sheet(runs))

    def picture(self, widget: QWidget) -> None:
        svg = canvas.svg_of(_drawing(widget), widget.size(), widget.logicalDpiX())
        image = canvas.image_of(_drawing(widget), widget.size())
        path = self._ask(widget.accessibleName().lower(), "png", "svg")
        if path is None:
            return

        def write(job: Job) -> None:
            with replacing(path) as stream:
                stream.write(svg if path.suffix.lower() == ".svg" else canvas.png_of(image))
                job.check()

        self._write(path, write)

    def report(self) -> None:
        document = self.document
        origin, database = document.origin(), document.database()
        assert origin is not None and database is not None
        subject = Subject(
            origin=origin,
            database=database,
            stars=document.stars(),
            dismissed=document.dismissed(),
            request=document.request(),
            weights=document.weights(),
            shuffling=document.shuffling(),
            mined=document.table,
            arrangement=document.arrangement(),
        )
        shown, most, outcome = document.findings(), document.most_findings(), document.outcome()
        path = self._ask("report", "html")
        if path is None:
            return

        def write(job: Job) -> None:
            findings = shown
            if findings is None:  # the search is still running, or was stopped
                findings = find_findings(database, most, outcome, job, subject.dismissed)
            write_report(path, subject, findings, job)

        self._write(path, write, subject.remark)

    def copy(self, rows: Array) -> None:
        """With tabs, so that it pastes into a spreadsheet as columns."""
        table = self._listing.table
        if len(rows) > _MOST_COPIED:
            self.document.file_problem.set(
                f"Copying takes up to {_MOST_COPIED:,} patterns. Export them instead."
            )
            return

        def work(job: Job) -> str:
            stream = io.BytesIO()
            write_rows(pattern_sheet(table, rows), stream, job, "\t")
            return stream.getvalue().decode()

        def show(text: str) -> None:
            QApplication.clipboard().setText(text)
            self.document.message.set(f"Copied {counted(len(rows), 'pattern')}")

        self.tasks.start("copy", work, show, self.document.file_problem.set, "Copying")
