"""A finding's pattern in full, and its figures as small bars."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from onp_core.base.words import percent
from onp_core.findings.finding import Finding
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.scheduled import Scheduled
from onp_core.results.outcome import Rate
from onp_core.results.sentence import distance_words
from onp_gui.base import theme
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import RIGHT, draw_interval, write
from onp_gui.drawing.chips import LINK, PADDING, SWATCH
from onp_gui.widgets.labels import named

_BAR = 8


class _Part(NamedTuple):
    text: str
    symbol: str | None
    is_absent: bool
    area: QRectF


class WholePattern(QWidget):
    """Chips that go on to further lines and are never cut, unless one alone is too wide."""

    def __init__(self, database: SequenceDatabase, pattern: Pattern) -> None:
        super().__init__()
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        named(self, str(pattern), str(pattern))
        self._database = database
        self._mentions = pattern.mentions
        terms = [(pattern.before, True), (pattern.symbols[0], False)]
        for absent, symbol in zip(pattern.absent, pattern.symbols[1:], strict=True):
            terms += [(absent, True), (symbol, False)]
        self._terms = [term for term in (*terms, (pattern.after, True)) if term[0] is not None]
        unlimited = "ever after" if pattern.after else "ever before" if pattern.before else ""
        self._when = distance_words(database, pattern.gap, pattern.before is None) or unlimited
        self._is_scheduled = isinstance(pattern, Scheduled)
        if isinstance(pattern, Scheduled):
            self._terms, self._when = list(zip(pattern.labels, (False, True), strict=True)), ""

    def _parts(self, width: float) -> list[_Part]:
        metrics = self.fontMetrics()
        height = metrics.height() + 5
        label = str if self._is_scheduled else self._database.label
        parts = []
        left = top = 0.0
        for symbol, is_absent in (*self._terms, (None, False)):
            name = self._when if symbol is None else label(symbol)
            margin = LINK if is_absent else 0
            frame = 2 * PADDING + (SWATCH + metrics.horizontalAdvance("no ") if is_absent else 0)
            room = int(width - frame - 2 * margin)
            text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room)
            size = metrics.horizontalAdvance(text) + frame
            if text and left and left + size + 2 * margin > width:
                left, top = 0, top + height + 3
            parts.append(_Part(text, symbol, is_absent, QRectF(left + margin, top, size, height)))
            left += size + 2 * margin
        return parts

    def heightForWidth(self, width: int) -> int:
        return int(self._parts(width - 2)[-1].area.bottom()) + 2

    def sizeHint(self) -> QSize:
        return QSize(600, self.heightForWidth(10_000))

    def paintEvent(self, event: QPaintEvent) -> None:
        database = self._database
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for text, symbol, is_absent, box in self._parts(self.width() - 2):
                box = box.translated(1, 1)
                if symbol is None:
                    write(painter, box.adjusted(PADDING - 2, 0, 0, 0), text, theme.current().faint)
                else:
                    draw = chips.draw_absent if is_absent else chips.draw_chip
                    colour = QColor(theme.current().line)
                    if not self._is_scheduled or (is_absent and symbol in self._mentions):
                        colour = theme.symbol_colour(database, database.codes_of(symbol)[0])
                    draw(painter, box, text, colour)


class Evidence(QWidget):
    """Held against failed, with a mark for chance; or an outcome's two rates with intervals."""

    def __init__(self, finding: Finding) -> None:
        super().__init__()
        self._finding = finding
        self.setFixedSize(190, 2 * self.fontMetrics().height() + 2)
        named(self, self.words, self.words)

    @property
    def words(self) -> str:
        finding = self._finding
        if finding.rates is not None:
            return f"{finding.rates} In brackets, and as a line, is the 95% interval."
        text = f"It stayed away on {finding.support:,} of {finding.out_of:,} occasions."
        if finding.chance is not None:
            text += f" In shuffled data it does so on {percent(finding.chance)} of them."
        return text

    def paintEvent(self, event: QPaintEvent) -> None:
        rates, colours = self._finding.rates, theme.current()
        upper = QRectF(0, 0, self.width(), self.height() / 2)
        lower = upper.translated(0, upper.height())
        with QPainter(self) as painter:
            if rates is None:
                self._draw_shares(painter, upper, lower)
                return
            scale = min(1.15 * max(rate.interval[1] for rate in rates), 1)
            _draw_rate(painter, upper, rates.with_pattern, "absent", colours.absent, scale)
            _draw_rate(painter, lower, rates.otherwise, "otherwise", colours.faint, scale)

    def _draw_shares(self, painter: QPainter, upper: QRectF, lower: QRectF) -> None:
        finding = self._finding
        colours = theme.current()
        share = finding.checked.share
        figures = f"{finding.support:,} of {finding.out_of:,} · {percent(share)}"
        write(painter, upper, figures, colours.ink, RIGHT)
        bar = QRectF(lower.left(), lower.top() + 4, lower.width(), _BAR)
        painter.fillRect(bar, QColor(colours.line))
        absent = QRectF(bar.left(), bar.top(), max(share * bar.width(), 3), _BAR)
        painter.fillRect(absent, QColor(colours.absent))
        if finding.is_against_chance and finding.chance is not None:
            x = bar.left() + finding.chance * bar.width()
            painter.setPen(QPen(QColor(colours.ink), 2))
            painter.drawLine(QLineF(x, bar.top() - 3, x, bar.bottom() + 3))


def _draw_rate(
    painter: QPainter, area: QRectF, rate: Rate, name: str, colour: str, scale: float
) -> None:
    colours = theme.current()
    metrics = painter.fontMetrics()
    left = area.left() + metrics.horizontalAdvance("otherwise") + 6
    width = (area.right() - metrics.horizontalAdvance(">99%") - 4 - left) / scale
    write(painter, area, name, colours.faint)
    if not rate.total:
        return
    write(painter, area, percent(rate.share), colours.ink, RIGHT)
    middle = area.center().y()
    painter.fillRect(QRectF(left, middle - _BAR / 2, rate.share * width, _BAR), QColor(colour))
    low, high = (left + edge * width for edge in rate.interval)
    draw_interval(painter, low, high, middle, 1.2)
