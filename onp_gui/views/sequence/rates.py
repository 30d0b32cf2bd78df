"""The outcome's rate with the selected pattern and otherwise."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from onp_core.base.words import capitalised, percent
from onp_core.results.outcome import Rate
from onp_gui.base import theme
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.canvas import RIGHT, draw_interval, write
from onp_gui.drawing.names import fitted_names
from onp_gui.widgets.labels import plain_tip

_BAR = 6


class RatesBox(QWidget):
    def __init__(self, document: Document, width: int) -> None:
        super().__init__()
        self.document = document
        self.setAccessibleName("Outcome rates")
        self.setFixedWidth(width)
        self._title = [""]
        watch(self._show, document.rates)

    def _show(self) -> None:
        words = ""
        if known := self.document.rates():
            outcome, rates = known
            title = capitalised(outcome.words)
            self._title = fitted_names((title,), self.font(), self.width() - 6, 2)[title].split(
                "\n"
            )
            words = (
                f"Sequences that {outcome.words}.\n{rates}\nIn brackets, and as a line, is the "
                "95% interval. For a pattern with an absence, “otherwise” is the other sequences "
                "that have its positive form."
            )
        self.setFixedHeight((4 + len(self._title)) * self.fontMetrics().height() + 2 * _BAR + 14)
        self.setToolTip(plain_tip(words))
        self.setAccessibleDescription(words)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        known = self.document.rates()
        if known is None:
            return
        _, rates = known
        colours = theme.current()
        line = self.fontMetrics().height()
        area = QRectF(4, 2, self.width() - 6, line)
        scale = min(1.1 * max((rate.interval[1] for rate in rates if rate.total), default=1), 1)
        with QPainter(self) as painter:
            for text in self._title:
                write(painter, area, text, colours.faint)
                area.translate(0, line)
            area.translate(0, 2)
            _draw_rate(painter, area, "With the pattern", rates.with_pattern, colours.accent, scale)
            area.translate(0, 2 * line + _BAR + 5)
            _draw_rate(painter, area, "Otherwise", rates.otherwise, colours.faint, scale)


def _draw_rate(
    painter: QPainter, area: QRectF, name: str, rate: Rate, colour: str, scale: float
) -> None:
    colours = theme.current()
    write(painter, area, name, colours.ink)
    below = area.translated(0, area.height() + _BAR + 3)
    if not rate.total:
        write(painter, below, "no cases", colours.faint)
        return
    write(painter, area, percent(rate.share), colours.ink, RIGHT)
    width, middle = area.width() / scale, area.bottom() + 1 + _BAR / 2
    painter.fillRect(
        QRectF(area.left(), middle - _BAR / 2, rate.share * width, _BAR), QColor(colour)
    )
    low, high = (area.left() + edge * width for edge in rate.interval)
    draw_interval(painter, low, high, middle, 1)
    write(painter, below, f"{rate.cases:,} of {rate.total:,}", colours.faint)
    interval = "–".join(f"{100 * edge:.0f}" for edge in rate.interval)
    write(painter, below, f"{interval}%", colours.faint, RIGHT)
