"""What the window shows before anything is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from onp_resources import Sample, samples
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QPushButton, QWidget

from onp_core.base.errors import readable
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_gui.base import preferences
from onp_gui.drawing.finding_pictures import WholePattern
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label, plain_tip
from onp_gui.widgets.layouts import Card, as_widget, column, row

_WIDTH = 720
_MOST_RECENT_FILES = 4


def _example(text: str) -> QWidget:
    pattern = Pattern.parse(text)
    return WholePattern(
        SequenceDatabase.from_sequences([pattern.symbols], pattern.negated), pattern
    )


class StartScreen(QWidget):
    def __init__(
        self,
        choose_file: Callable[[], None],
        open_path: Callable[[Path], None],
        open_sample: Callable[[Sample], None],
    ) -> None:
        super().__init__()
        self._open_path = open_path
        icon = label()
        icon.setPixmap(QApplication.windowIcon().pixmap(64, 64))
        title = column(
            label("ONP Studio", "title"),
            label("Find what fails to happen in sequences.", "faint"),
            spacing=0,
        )
        self.open = button("Open a file…", choose_file, role="primary")
        formats = label(
            "or drop one here, or paste a table. CSV, Excel, Parquet, FASTA and text.",
            "faint",
            wrap=True,
        )
        grid = QGridLayout()
        for index, sample in enumerate(samples()):
            card = Card()
            try_it = button("Try it", partial(open_sample, sample))
            try_it.setAccessibleName(f"{sample.title} sample")
            heading = row(label(sample.title, "heading"), None, try_it)
            card.setLayout(
                column(
                    heading,
                    _example(sample.planted),
                    label(sample.about, "faint", wrap=True),
                    margin=10,
                    spacing=2,
                )
            )
            grid.addWidget(card, *divmod(index, 2))
        self._recent_heading = label("Recent", "heading")
        self._recent = [self._recent_button(index) for index in range(_MOST_RECENT_FILES)]
        content = as_widget(
            column(
                row(icon, title, None, spacing=14),
                row(self.open, (formats, 1), spacing=12),
                label("Samples (synthetic, each with a planted absence)", "heading"),
                grid,
                self._recent_heading,
                row(*self._recent, None),
                spacing=12,
            )
        )
        content.setFixedWidth(_WIDTH)
        self.setLayout(column(None, row(None, content, None), None))

    def _recent_button(self, index: int) -> QPushButton:
        return button("", lambda: self._open_path(self._paths[index]))

    def showEvent(self, event: QShowEvent) -> None:
        self._paths = preferences.recent_files()
        self._recent_heading.setVisible(bool(self._paths))
        for index, widget in enumerate(self._recent):
            widget.setVisible(index < len(self._paths))
            for path in self._paths[index : index + 1]:
                name = self.fontMetrics().elidedText(
                    readable(path.name), Qt.TextElideMode.ElideMiddle, 150
                )
                widget.setText(name.replace("&", "&&"))
                widget.setAccessibleName(readable(path.name))
                widget.setToolTip(plain_tip(str(path)))
        self.open.setFocus()
