"""For the selected family, gap by gap, how often each symbol is absent."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter

from onp_core.analysis.families import absence_shares
from onp_core.mining.matching import Occurrences, find_occurrences
from onp_core.pattern import Pattern
from onp_core.words import percent
from onp_gui.base import theme
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, Canvas, Picture, Target, Words, write
from onp_gui.views.lazy_view import LazyView
from onp_gui.widgets.labels import ShortLabel
from onp_gui.widgets.layouts import column

_ROW = 22
_GAP_WIDTH = 44
_LEAST_NAME = 40
_MOST_SYMBOLS = 40
_MOST_GAPS = 30


class FamilyPicture(Picture):
    def __init__(self, found: Occurrences) -> None:
        self.found = found
        self.shares = absence_shares(found)[:_MOST_GAPS]
        counts = found.database.counts
        commonest = (-counts).argsort(kind="stable")[:_MOST_SYMBOLS]
        self.codes = np.sort(commonest) if found.database.bins else commonest
        self.left_out = len(counts) - len(self.codes)
        self.least_size = QSize(
            _LEAST_NAME + _GAP_WIDTH * len(self.shares),
            _ROW * (len(self.codes) + (2 if self.left_out else 1)),
        )

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        database = self.found.database
        form = self.found.pattern
        names = area.width() - _GAP_WIDTH * len(self.shares)
        targets = []
        for gap in range(len(self.shares)):
            write(
                painter,
                QRectF(names + gap * _GAP_WIDTH, 0, _GAP_WIDTH, _ROW),
                f"gap {gap + 1}",
                colours.faint,
                CENTRE,
            )
        for line, code in enumerate(self.codes, 1):
            name = database.alphabet[code]
            chips.draw_pattern(
                painter, QRectF(0, line * _ROW, names - 4, _ROW), database, np.array([code])
            )
            for gap, share in enumerate(self.shares[:, code]):
                box = QRectF(
                    names + gap * _GAP_WIDTH + 1, line * _ROW + 1, _GAP_WIDTH - 2, _ROW - 2
                )
                painter.fillRect(
                    box.adjusted(0, 0, (share - 1) * box.width(), 0),
                    theme.faded(colours.absent, 0.2),
                )
                write(painter, box, percent(share), colours.ink, CENTRE)
                negative = replace(form, absent=(*form.absent[:gap], name, *form.absent[gap + 1 :]))
                tip = (
                    f"“{name}” is absent from gap {gap + 1} in "
                    f"{percent(share)} of {len(self.found):,} matches"
                )
                targets.append(Target(box, negative, tip))
        if self.left_out:
            bottom = QRectF(0, (len(self.codes) + 1) * _ROW, area.width(), _ROW)
            write(painter, bottom, f"{self.left_out:,} rarer symbols left out", colours.faint)
        return targets


class FamilyView(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._drawn_for: object = None
        self.picture = Canvas("Absence by gap")
        heading = ShortLabel("heading")
        heading.setText("How often absent")
        self.setLayout(column(heading, (self.picture.in_scroll_area(), 1), spacing=0))
        self.picture.picked.connect(self._pick)
        watch(self._follow, document.selection, document.database, document.request)

    def _follow(self) -> None:
        pattern = self.document.selection()
        self.picture.mark(pattern)
        wanted = (
            pattern and pattern.positive_form,
            self.document.database(),
            pattern and self.document.request().rules_for(pattern),
        )
        if wanted != self._drawn_for:
            self._drawn_for = wanted
            self.invalidate()

    def refresh(self) -> None:
        database = self.document.database()
        pattern = self.document.selection()
        request = self.document.request()
        if (
            database is None
            or pattern is None
            or pattern.length < 2
            or not {*pattern.symbols, *request.strong} <= database.code_of.keys()
        ):
            self.picture.show_picture(Words("Select a pattern of two or more symbols."))
            return

        def work(job: Job) -> Picture:
            found = find_occurrences(database, pattern.positive_form, request.rules_for(pattern))
            return FamilyPicture(found) if len(found) else Words("This family never occurs.")

        self.compute(work, self.picture.show_picture)

    def _pick(self, target: Target) -> None:
        assert isinstance(target.value, Pattern)
        self.document.selection.set(target.value)
