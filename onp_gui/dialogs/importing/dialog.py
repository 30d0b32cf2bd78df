"""From a table to sequences by pointing and clicking, with a live preview."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QWidget

from onp_core.base.errors import InputError
from onp_core.base.notes import plain_text
from onp_core.base.words import counted
from onp_core.model.overview import lengths_of
from onp_core.reading.clues import offers_more
from onp_core.reading.preview import Attempt, finish, open_and_guess
from onp_gui.base import theme
from onp_gui.base.problems import Problem, refusal_to, settings_at_fault
from onp_gui.base.tasks import Job, Tasks
from onp_gui.dialogs.importing.form import ImportForm
from onp_gui.widgets.controls import button
from onp_gui.widgets.grid_model import Role
from onp_gui.widgets.labels import label
from onp_gui.widgets.layouts import Card, column, row, scrolling
from onp_gui.widgets.list_table import GridTable
from onp_gui.widgets.notice import Notice

_TASK = "preview"
_PREVIEW_ROWS = 200
_PREVIEW_SYMBOLS = 40


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, tasks: Tasks, attempt: Attempt) -> None:
        super().__init__(parent)
        self.tasks = tasks
        self.attempt = attempt
        self._import_when_read = False
        self.setWindowTitle(f"Import {attempt.source.name}")
        self.form = ImportForm()
        self.rows = GridTable("Rows of the file")
        self.rows.horizontalHeader().setResizeContentsPrecision(12)
        self.rows.horizontalHeader().setMaximumSectionSize(200)
        self.sequences = GridTable("Sequences as read")
        self.sequences.horizontalHeader().setStretchLastSection(True)
        self.outcome = label(role="heading", wrap=True)
        self.notes = label(wrap=True)
        self.problem = Notice()
        self._more = Notice("info")
        self.ok = button("Import", self._import, role="primary")
        self.ok.setDefault(True)
        self._file = Card()
        result = Card()
        self._file.setLayout(column(label("The file", "heading"), self.rows, margin=8))
        result.setLayout(
            column(
                self.outcome, self.problem, self._more, self.notes, (self.sequences, 1), margin=8
            )
        )
        controls = scrolling(column(self.form))
        controls.setFixedWidth(350)
        previews = column((self._file, 1), (result, 1))
        buttons = row(None, button("Cancel", self.reject), self.ok)
        self.setLayout(column((row(controls, (previews, 1), spacing=10), 1), buttons, margin=10))
        self.resize(1080, 640)
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._read_as_chosen)
        self.form.edited.connect(self._expect_edit)
        self.finished.connect(self._stop)
        self._show_file(attempt)
        self._read(attempt)

    @property
    def is_busy(self) -> bool:
        return self._pause.isActive() or self.tasks.running(_TASK)

    def _stop(self) -> None:
        self._pause.stop()
        self.tasks.drop(_TASK)

    def _expect_edit(self) -> None:
        self.tasks.drop(_TASK)
        self._import_when_read = False
        self._pause.start()

    def _read_as_chosen(self) -> None:
        with refusal_to(self._refuse):
            options = self.form.options()
            if self.attempt.table and not (options.has_shape or options.format):
                raise InputError(self.form.what_is_lacking)
            self._read(self.attempt.with_choices(options, self.form.as_numbers))

    def _read(self, attempt: Attempt) -> None:
        def work(job: Job) -> Attempt:
            opened = open_and_guess(attempt, job)
            job.publish(opened)
            return finish(opened, job)

        self.outcome.setText("Reading…")
        self.ok.setEnabled(True)
        self.tasks.start(_TASK, work, self._show_outcome, self._refuse, "Reading", self._show_file)

    def _show_file(self, attempt: Attempt) -> None:
        is_other_table = attempt.table is not self.attempt.table or attempt is self.attempt
        if is_other_table and (attempt.opened or attempt is self.attempt):
            self.form.show_attempt(attempt)
        self.attempt = attempt
        table = attempt.table
        if table is None:
            text = attempt.source.head[:20_000].decode(errors="replace").splitlines()
            self.rows.grid.show(["Text"], len(text), lambda line, _: text[line][:300])
            self.rows.horizontalHeader().setStretchLastSection(True)
            return
        try:
            used = table.used_by(attempt.options)
        except InputError:
            used = []
        colour = QColor(theme.current().selected)
        self.rows.grid.show(
            table.names,
            min(len(table.head), _PREVIEW_ROWS),
            lambda line, index: table.head[line][index],
            roles={Role.BackgroundRole: lambda _, index: colour if index in used else None},
        )
        self.rows.horizontalHeader().setStretchLastSection(False)
        for index in range(min(table.width, 60)):
            self.rows.resizeColumnToContents(index)
        QTimer.singleShot(0, self, lambda: self._reveal(used))

    def _reveal(self, used: list[int]) -> None:
        for index in sorted(used, reverse=True):
            self.rows.scrollTo(self.rows.grid.index(0, index))
        self.rows.scrollTo(self.rows.grid.index(0, next(iter(used), 0)))

    def _show_outcome(self, attempt: Attempt) -> None:
        self.attempt = attempt
        database = attempt.database
        if database is None:
            assert attempt.problem is not None
            self._refuse(Problem.of(attempt.problem))
            return
        kind = "value" if database.values is not None else "symbol"
        size = database.lanes_text or counted(database.size, kind)
        self.outcome.setText(f"{counted(len(database), 'sequence')}, {size}")
        self.problem.say("")
        self.form.point_out(())
        self.form.show_attributes(database.attributes)
        notes = [note for note in database.notes if not offers_more(note)]
        self.notes.setText("\n".join(f"• {plain_text(note)}." for note in notes))
        self.notes.setVisible(bool(notes))
        more = "".join(f"{plain_text(note)}." for note in database.notes if offers_more(note))
        self._more.say(more, "Read them together", self._read_together)
        lengths = lengths_of(database)

        def cell_text(sequence: int, part: int) -> str:
            start = database.offsets[sequence]
            length = database.lengths[sequence]
            if part < 2:
                return (database.name(sequence), f"{lengths[sequence]:,}")[part]
            span = slice(start, start + min(length, _PREVIEW_SYMBOLS))
            if database.values is not None:
                return "  ".join(f"{value:g}" for value in database.values[span])
            return (" " if database.compact else ", ").join(
                database.alphabet[code] for code in database.codes[span]
            )

        self.sequences.grid.show(
            ["Sequence", "Length", "Begins"], min(len(database), _PREVIEW_ROWS), cell_text
        )
        self.sequences.setColumnWidth(0, 130)
        self.sequences.setColumnWidth(1, 70)
        if self._import_when_read:
            self.accept()

    def _read_together(self) -> None:
        self._expect_edit()
        self._pause.stop()
        self.attempt = self.attempt.with_series_together()
        self._show_file(self.attempt)
        self._read(self.attempt)

    def _refuse(self, message: str) -> None:
        self._import_when_read = False
        self.outcome.setText("Not readable this way")
        self.problem.say(message)
        self.notes.hide()
        self._more.say("")
        self.sequences.grid.clear()
        self.ok.setEnabled(False)
        self.form.point_out(settings_at_fault(message))

    def _import(self) -> None:
        if not self.is_busy and self.attempt.database is not None:
            self.accept()
            return
        self._import_when_read = True
        if not self.is_busy:
            self._read_as_chosen()
