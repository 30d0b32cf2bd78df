"""A finding's pattern in full, and its figures as small bars."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from onp_core.base.words import counted, percent
from onp_core.findings.finding import Finding
from onp_core.findings.wording import share_words
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.scheduled import Scheduled
from onp_core.results.outcome import Rate
from onp_core.results.sentence import where_words
from onp_gui.base import theme
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import RIGHT, draw_interval, write
from onp_gui.drawing.chips import LINK, PADDING, SWATCH
from onp_gui.widgets.labels import named

_BAR = 8


class Chip(NamedTuple):
    text: str
    symbol: str | None = None
    """It gives the colour."""
    lack: str = ""
    """Such as "no", for an absent symbol."""
    is_note: bool = False


class ChipLines(QWidget):
    """Chips that go on to further lines and are never cut, unless one alone is too wide."""

    def __init__(self, database: SequenceDatabase, chips: list[Chip], spacing: int = 0) -> None:
        super().__init__()
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self._database = database
        self._chips = chips
        self._spacing = spacing

    def _laid_out(self, width: float) -> list[tuple[Chip, QRectF]]:
        metrics = self.fontMetrics()
        height = metrics.height() + 5
        parts = []
        left = top = 0.0
        for chip in self._chips:
            margin = LINK if chip.lack else 0
            frame = 2 * PADDING
            frame += SWATCH + metrics.horizontalAdvance(f"{chip.lack} ") if chip.lack else 0
            room = int(width - frame - 2 * margin)
            text = metrics.elidedText(chip.text, Qt.TextElideMode.ElideMiddle, room)
            size = metrics.horizontalAdvance(text) + frame
            if text and left and left + size + 2 * margin > width:
                left, top = 0, top + height + 3
            parts.append((chip._replace(text=text), QRectF(left + margin, top, size, height)))
            left += size + 2 * margin + self._spacing
        return parts

    def heightForWidth(self, width: int) -> int:
        return int(self._laid_out(width - 2)[-1][1].bottom()) + 2

    def sizeHint(self) -> QSize:
        return QSize(600, self.heightForWidth(10_000))

    def paintEvent(self, event: QPaintEvent) -> None:
        database, colours = self._database, theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for chip, box in self._laid_out(self.width() - 2):
                box = box.translated(1, 1)
                colour = QColor(colours.line)
                if chip.symbol is not None:
                    colour = theme.symbol_colour(database, database.codes_of(chip.symbol)[0])
                if chip.is_note:
                    write(painter, box.adjusted(PADDING - 2, 0, 0, 0), chip.text, colours.faint)
                elif chip.lack:
                    chips.draw_absent(painter, box, chip.text, colour, chip.lack)
                else:
                    chips.draw_chip(painter, box, chip.text, colour)


def _chips_of(database: SequenceDatabase, pattern: Pattern) -> list[Chip]:
    if isinstance(pattern, Scheduled):
        occasions, lacking = pattern.labels
        return [
            Chip(occasions),
            Chip(lacking, lacking if lacking in pattern.mentions else None, "no"),
        ]
    terms = [(pattern.before, pattern.lack), (pattern.symbols[0], "")]
    for absent, symbol in zip(pattern.absent, pattern.symbols[1:], strict=True):
        terms += [(absent, pattern.lack), (symbol, "")]
    terms.append((pattern.after, pattern.lack))
    return [
        *(Chip(database.label(term), term, lack) for term, lack in terms if term is not None),
        Chip(where_words(database, pattern), is_note=True),
    ]


class WholePattern(ChipLines):
    def __init__(self, database: SequenceDatabase, pattern: Pattern) -> None:
        super().__init__(database, _chips_of(database, pattern))
        named(self, str(pattern), str(pattern))


class Evidence(QWidget):
    """Held against failed, with a mark for chance; or an outcome's two rates with intervals."""

    def __init__(self, finding: Finding, rate_scale: float) -> None:
        """`rate_scale` is the rate that fills a bar."""
        super().__init__()
        self._finding = finding
        self._rate_scale = rate_scale
        self.setFixedSize(
            self.fontMetrics().horizontalAdvance("0" * (26 if finding.rates else 22)),
            2 * self.fontMetrics().height() + 2,
        )
        named(self, self.words, self.words)

    @property
    def words(self) -> str:
        finding = self._finding
        if finding.rates is not None:
            return f"{finding.rates} In brackets, and as a line, is the 95% interval."
        text = f"It stayed away {share_words(finding.checked)} ({percent(finding.checked.share)})."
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
            scale, names = self._rate_scale, self._names_of_the_rates()
            _draw_rate(painter, upper, rates.with_pattern, names[0], colours.accent, scale)
            _draw_rate(painter, lower, rates.otherwise, names[1], colours.faint, scale)

    def _names_of_the_rates(self) -> tuple[str, str]:
        """Only of whole cases is it true that the first lack the symbol and the others have it."""
        pattern = self._finding.pattern
        absent = self._finding.checked.database.label(pattern.negated[0])
        fits = self.fontMetrics().horizontalAdvance(f"with {absent}  ") < self.width() / 2
        return (
            (f"no {absent}", f"with {absent}") if pattern.by and fits else ("absent", "otherwise")
        )

    def _draw_shares(self, painter: QPainter, upper: QRectF, lower: QRectF) -> None:
        finding = self._finding
        colours = theme.current()
        share = finding.checked.share
        figures = f"{finding.support:,} of {counted(finding.out_of, finding.checked.occasion)}"
        write(painter, upper, figures, colours.ink, RIGHT)
        bar = QRectF(lower.left(), lower.top() + 4, lower.width(), _BAR)
        painter.fillRect(bar, QColor(colours.line))
        absent = QRectF(bar.left(), bar.top(), max(share * bar.width(), 3), _BAR)
        is_a_miss = not (finding.is_common or finding.is_against_chance)
        painter.fillRect(absent, QColor(colours.absent if is_a_miss else colours.faint))
        if finding.is_against_chance and finding.chance is not None:
            x = bar.left() + finding.chance * bar.width()
            painter.setPen(QPen(QColor(colours.ink), 2))
            painter.drawLine(QLineF(x, bar.top() - 3, x, bar.bottom() + 3))


def _draw_rate(
    painter: QPainter, area: QRectF, rate: Rate, name: str, colour: str, scale: float
) -> None:
    colours = theme.current()
    metrics = painter.fontMetrics()
    left = area.left() + area.width() / 2
    width = (area.right() - metrics.horizontalAdvance(">99%") - 4 - left) / scale
    write(painter, area.adjusted(0, 0, left - area.right() - 4, 0), name, colours.faint)
    if not rate.total:
        return
    write(painter, area, percent(rate.share), colours.ink, RIGHT)
    middle = area.center().y()
    painter.fillRect(QRectF(left, middle - _BAR / 2, rate.share * width, _BAR), QColor(colour))
    low, high = (left + edge * width for edge in rate.interval)
    draw_interval(painter, low, high, middle, 1.2)
