"""For the selected family, gap by gap, how often each symbol's absence held."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyle

from onp_core.base.control import Control
from onp_core.mining.match_rules import MatchRules
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.qualified import Qualified
from onp_core.results.evidence import held_words
from onp_core.results.families import held_by_gap
from onp_core.results.table import held_figure
from onp_core.rules.rule import Rule
from onp_gui.base import theme
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, RIGHT, Canvas, Picture, Target, Words, write
from onp_gui.views.lazy_view import LazyView
from onp_gui.widgets.labels import ShortLabel
from onp_gui.widgets.layouts import column

_ROW = 22
_GAP_WIDTH = 48
_MOST_NAME = 88
_HEADING_ROWS = 2
_WIDEST_PANEL = 250
_MOST_SYMBOLS = 40
_MOST_GAPS = 30


def _with_negation(pattern: Pattern, gap: int, symbol: str) -> Pattern:
    return replace(pattern, absent=(*pattern.absent[:gap], symbol, *pattern.absent[gap + 1 :]))


def _brief(count: int) -> str:
    if count < 10_000:
        return f"{count:,}"
    return f"{count / 1000:.0f}k" if count < 999_500 else f"{count / 1e6:.1f}M"


def _codes_to_list(database: SequenceDatabase, named: set[str]) -> Array:
    """The commonest, and always those that the selection negates."""
    by_count = (-database.counts).argsort(kind="stable")
    is_listed = np.isin(by_count, database.encode(named))
    is_listed[:_MOST_SYMBOLS] = True
    return np.sort(by_count[is_listed]) if database.bins else by_count[is_listed]


class FamilyPicture(Picture):
    """Each figure is the Held of one negation, in the pattern that a click on it selects."""

    def __init__(
        self,
        database: SequenceDatabase,
        base: Pattern,
        rules: MatchRules,
        codes: Array,
        control: Control,
    ) -> None:
        self.database = database
        self.base = base
        self.gaps = min(base.length - 1, _MOST_GAPS)
        self.grid = held_by_gap(database, base, rules, self.gaps, codes, control)
        self.codes = codes
        # Negations that can fail come first, since a long list is mostly idle ones.
        is_idle = (self.grid.supports == self.grid.out_of[:, None]).all(axis=0)
        self.order = np.arange(len(codes)) if database.bins else is_idle.argsort(kind="stable")
        self.left_out = len(database.alphabet) - len(codes)
        names = min(24 + 8 * max(len(database.alphabet[code]) for code in codes), _MOST_NAME)
        lines = _HEADING_ROWS + len(codes) + bool(self.left_out)
        self.least_size = QSize(names + _GAP_WIDTH * self.gaps, _ROW * lines)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        names = area.width() - _GAP_WIDTH * self.gaps
        targets = []
        write(painter, QRectF(0, _ROW - 4, names - 4, _ROW), "occasions", colours.faint, RIGHT)
        for gap in range(self.gaps):
            heading = QRectF(names + gap * _GAP_WIDTH, 0, _GAP_WIDTH, _ROW)
            write(painter, heading, f"gap {gap + 1}", colours.faint, CENTRE)
            cases = _brief(int(self.grid.out_of[gap]))
            write(painter, heading.translated(0, _ROW - 4), cases, colours.faint, CENTRE)
        for line, index in enumerate(self.order.tolist(), _HEADING_ROWS):
            name_area = QRectF(0, line * _ROW, names - 4, _ROW)
            chips.draw_pattern(painter, name_area, self.database, self.codes[index : index + 1])
            for gap in np.flatnonzero(self.grid.out_of).tolist():
                box = QRectF(names + gap * _GAP_WIDTH, line * _ROW, _GAP_WIDTH, _ROW)
                targets.append(self._draw_share(painter, box.adjusted(1, 1, -1, -1), gap, index))
        if self.left_out:
            bottom = QRectF(0, (len(self.codes) + _HEADING_ROWS) * _ROW, area.width(), _ROW)
            write(painter, bottom, f"{self.left_out:,} rarer symbols left out", colours.faint)
        return targets

    def tip_at(self, point: QPointF) -> str:
        line = int(point.y() // _ROW) - _HEADING_ROWS
        if not 0 <= line < len(self.order):
            return ""
        return chips.chip_text(self.database, self.codes[self.order[line]])

    def _draw_share(self, painter: QPainter, box: QRectF, gap: int, index: int) -> Target:
        colours = theme.current()
        name = self.database.alphabet[self.codes[index]]
        support = int(self.grid.supports[gap, index])
        out_of = int(self.grid.out_of[gap])
        share = min(support / out_of, 1)
        bar = box.adjusted(0, 0, (share - 1) * box.width(), 0)
        painter.fillRect(bar, theme.faded(colours.accent, 0.2))
        write(painter, box, held_figure(support, out_of), colours.ink, CENTRE)
        tip = f"The absence of “{name}” from gap {gap + 1} held {held_words(support, out_of)}"
        return Target(box, _with_negation(self.base, gap, name), tip)


class FamilyView(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._drawn_for: object = None
        self.picture = Canvas("Absence by gap")
        self._heading = ShortLabel("heading", lines=2)
        self.setLayout(column(self._heading, (self.picture.in_scroll_area(), 1), spacing=0))
        self.picture.picked.connect(self._pick)
        watch(self._follow, document.selection, document.database)

    def _subject(self) -> tuple[SequenceDatabase, Pattern, MatchRules, tuple[int, ...]] | None:
        database = self.document.database()
        rule = self.document.selection()
        if database is None or rule is None or not rule.mentions <= database.code_of.keys():
            return None
        pattern = rule.pattern.plain if isinstance(rule.pattern, Qualified) else rule.pattern
        if pattern.length < 2 or pattern.has_alternatives:
            return None
        named = [symbol for symbol in pattern.absent if symbol is not None]
        # The Held of one negation depends on the others, so they stay if there are any.
        base = (
            replace(pattern, before=None, after=None) if len(named) > 1 else pattern.positive_form
        )
        codes = tuple(_codes_to_list(database, set(named)).tolist())
        return database, base, rule.match_rules, codes

    def _follow(self) -> None:
        self.picture.mark(self.document.selected_pattern)
        if (subject := self._subject()) != self._drawn_for:
            self._drawn_for = subject
            self.invalidate()

    def refresh(self) -> None:
        subject = self._subject()
        if subject is None:
            self._show(Words("Select a pattern of two or more symbols, with no alternatives."))
            return
        database, base, rules, codes = subject

        def work(job: Job) -> Picture:
            picture = FamilyPicture(database, base, rules, np.array(codes), job)
            if picture.grid.out_of.any():
                return picture
            return Words("This family never occurs with room in a gap for a symbol to be absent.")

        self.compute(work, self._show)

    def _show(self, picture: Picture) -> None:
        has_others = isinstance(picture, FamilyPicture) and picture.base.negations > 0
        self._heading.setText("Held, given the other negations" if has_others else "Held")
        scroll_bar = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent)
        self.setMinimumWidth(min(picture.least_size.width() + scroll_bar, _WIDEST_PANEL))
        self.picture.show_picture(picture)

    def _pick(self, target: Target) -> None:
        assert isinstance(target.value, Pattern)
        if rule := self.document.selection():  # counted as the figure was
            picked = Rule.matched_as(target.value, rule.match_rules)
            self.document.choose(picked, self.document.is_selection_fixed())
