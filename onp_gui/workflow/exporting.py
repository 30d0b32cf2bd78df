"""Writing tables, pictures and the report, in the background.

Each takes all that it needs before it asks for a name: work goes on behind the file dialog.
"""

import io
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QPoint, QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QGraphicsView, QWidget

from onp_core.analysis.filters import Filter, filter_mask
from onp_core.analysis.listing import Listing
from onp_core.analysis.positions import position_counts
from onp_core.baselines.comparison import comparison_sheet, method_patterns_sheet
from onp_core.database import Array
from onp_core.errors import readable
from onp_core.export.csv_file import write_rows
from onp_core.export.derived import feature_sheet, position_sheet
from onp_core.export.report import write_report
from onp_core.export.table_file import TABLE_SUFFIXES, write_table
from onp_core.export.tables import Sheet, occurrence_sheet, pattern_sheet
from onp_core.files import replacing
from onp_core.mining.result import FrequentPatterns
from onp_core.words import counted
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.drawing import canvas
from onp_gui.drawing.clouds import Clouds
from onp_gui.drawing.positions import PositionsPicture
from onp_gui.widgets import file_dialogs
from onp_gui.workflow.writing import Writing

_MOST_COPIED = 100_000
_REPORT_SIZE = QSize(1000, 340)
_NO_SEQUENCE = (
    "The symbols or rules were changed after mining. This report describes the result as it "
    "was mined, and so has no picture of the sequence view."
)


def _drawing(widget: QWidget) -> Callable[[QPainter], object]:
    """As lines and text, so that an SVG file is no bitmap."""
    if isinstance(widget, canvas.Canvas):
        return widget.draw
    if isinstance(widget, QGraphicsView):
        return lambda painter: widget.scene().render(
            painter, QRectF(widget.rect()), widget.sceneRect()
        )
    return lambda painter: widget.render(painter, QPoint())


class Exporting(QObject):
    def __init__(self, window: QWidget, document: Document, tasks: Tasks, writing: Writing) -> None:
        super().__init__(document)
        self.window = window
        self.document = document
        self.tasks = tasks
        self.writing = writing
        document.export_wanted.connect(self._table)
        document.picture_wanted.connect(self.picture)

    def _ask(self, what: str, *suffixes: str) -> Path | None:
        origin = self.document.origin()
        stem = f"{Path(origin.name).stem} {what}" if origin else what
        parent = QApplication.activeModalWidget() or self.window
        return file_dialogs.to_save(parent, f"Export {what}", stem, *suffixes)

    def _write(self, path: Path, write: Callable[[Job], object]) -> None:
        message = f"Wrote {readable(str(path))}"
        self.writing.start(path, write, lambda: self.document.message.set(message))

    def _table(self, what: str, sheet: Callable[[Job], Sheet]) -> None:
        def write(job: Job) -> None:
            write_table(sheet(job), str(path), job)

        if path := self._ask(what, *TABLE_SUFFIXES):
            self._write(path, write)

    def patterns(self, listing: Listing, rows: Array | None) -> None:
        def sheet(job: Job) -> Sheet:
            return pattern_sheet(listing.table, rows)

        self._table("patterns", sheet)

    def occurrences(self) -> None:
        matches = self.document.matches()

        def sheet(job: Job) -> Sheet:
            assert matches is not None
            return occurrence_sheet(matches)

        self._table("exceptions" if matches and matches.are_exceptions else "occurrences", sheet)

    def positions(self, listing: Listing, kind: str) -> None:
        def sheet(job: Job) -> Sheet:
            return position_sheet(
                listing.table.result, filter_mask(listing.table, Filter(min_length=2, kind=kind))
            )

        self._table("positions", sheet)

    def features(self, listing: Listing) -> None:
        def sheet(job: Job) -> Sheet:
            return feature_sheet(listing.table.result, listing.rows, job)

        self._table("features", sheet)

    def comparison(self, with_patterns: bool) -> None:
        runs = self.document.comparison() or []

        def sheet(job: Job) -> Sheet:
            return method_patterns_sheet(runs) if with_patterns else comparison_sheet(runs)

        self._table("compared patterns" if with_patterns else "comparison", sheet)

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

    def _sequence_shows(self, result: FrequentPatterns) -> bool:
        """Whether that view has the result's symbols, matched by the result's rules."""
        matches = self.document.matches()
        return self.document.database() is result.database and (
            matches is None
            or (
                matches.database is result.database
                and matches.rules == replace(result.settings.rules, gap=matches.rules.gap)
            )
        )

    def report(self, listing: Listing, sequence: QWidget) -> None:
        origin = self.document.origin()
        matches = self.document.matches()
        narrowing = self.document.narrowing()
        stars = self.document.stars()
        on_screen = None
        if self._sequence_shows(listing.table.result):
            on_screen = canvas.image_of(_drawing(sequence), sequence.size())
        path = self._ask("report", "html")
        if path is None or origin is None:
            return

        def png(picture: canvas.Picture, size: QSize) -> bytes:
            area = QRectF(0, 0, size.width(), size.height())
            return canvas.png_of(canvas.image_of(lambda painter: picture.draw(painter, area), size))

        def write(job: Job) -> None:
            table = listing.table
            result = listing.table.result
            pictures = {"Word clouds": png(Clouds(listing, result.supports), _REPORT_SIZE)}
            length = min(len(result.levels), 3)
            if counts := position_counts(
                result, length, filter_mask(table, Filter(min_length=2, kind="negative"))
            ):
                positions = PositionsPicture(result.database, counts)
                size = QSize(_REPORT_SIZE.width(), positions.least_size.height())
                pictures[f"Positions in negative patterns of length {length}"] = png(
                    positions, size
                )
            remark = _NO_SEQUENCE
            if on_screen is not None:
                title = "The data" if matches is None else f"Where {matches.pattern} occurs"
                title += "" if narrowing is None else f", only {narrowing.words}"
                pictures[title] = canvas.png_of(on_screen)
                remark = ""
            job.check()
            write_report(path, listing, origin.name, pictures, stars, remark)

        self._write(path, write)

    def copy(self, listing: Listing, rows: Array) -> None:
        """With tabs, so that it pastes into a spreadsheet as columns."""
        if len(rows) > _MOST_COPIED:
            self.document.file_problem.set(
                f"Copying takes up to {_MOST_COPIED:,} patterns. Export them instead."
            )
            return

        def work(job: Job) -> str:
            stream = io.BytesIO()
            write_rows(pattern_sheet(listing.table, rows), stream, job, "\t")
            return stream.getvalue().decode()

        def show(text: str) -> None:
            QApplication.clipboard().setText(text)
            self.document.message.set(f"Copied {counted(len(rows), 'pattern')}")

        self.tasks.start("copy", work, show, self.document.file_problem.set, "Copying")
