"""One band a first symbol, one column a place, and in each a small bar chart."""

from itertools import groupby

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter

from onp_core.model.database import SequenceDatabase
from onp_core.results.positions import PositionCount, place_name
from onp_gui.base import theme
from onp_gui.drawing.canvas import RIGHT, Picture, Target, draw_bar, write
from onp_gui.drawing.names import short_name

_LINE = 16
_PADDING = 5
_LEAST_COLUMN = 125
_MOST_LINES = 9
_MOST_BANDS = 30
_MOST_TERMS = 41


class PositionsPicture(Picture):
    def __init__(self, database: SequenceDatabase, counts: list[PositionCount]) -> None:
        self.database = database
        bands = [
            [list(term) for _, term in groupby(band, lambda each: each.spot.term)][:_MOST_TERMS]
            for _, band in groupby(counts, lambda each: each.spot.first)
        ]
        self.left_out = max(len(bands) - _MOST_BANDS, 0)
        self.bands = sorted(bands, key=lambda band: -band[0][0].patterns)[:_MOST_BANDS]
        for term in (term for band in self.bands for term in band if len(term) > _MOST_LINES):
            term.sort(key=lambda each: -each.patterns)
        self.heights = [
            min(max(map(len, band)), _MOST_LINES) * _LINE + 2 * _PADDING for band in self.bands
        ]
        has_long_names = any(
            len(each.holds) > 12
            for band in self.bands
            for term in band
            for each in term
            if each.spot.symbol
        )
        self.columns = len(self.bands[0])
        self.least_size = QSize(
            self.columns * (_LEAST_COLUMN + (75 if has_long_names else 0)),
            sum(self.heights) + 2 * _LINE + _PADDING,
        )

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        width = area.width() / self.columns
        targets = []
        for term in range(self.columns):
            write(
                painter,
                QRectF(term * width + 6, 0, width, _LINE),
                place_name(term).capitalize(),
                colours.faint,
            )
        top = _LINE + 2.0
        for band, height in zip(self.bands, self.heights, strict=True):
            painter.setPen(QColor(colours.line))
            painter.drawLine(QPointF(0, top), QPointF(area.width(), top))
            for term, counts in enumerate(band):
                box = QRectF(term * width, top, width, height)
                targets += self._draw_term(painter, box, counts, band[0][0].patterns)
            top += height
        if self.left_out:
            write(
                painter,
                QRectF(6, top, 400, _LINE),
                f"{self.left_out:,} more first symbols are in the export",
                colours.faint,
            )
        return targets

    def _name(self, painter: QPainter, count: PositionCount, width: float) -> str:
        symbol = count.spot.symbol
        if symbol is None:
            return "none"
        mark = count.holds.removesuffix(symbol)
        metrics = painter.fontMetrics()
        room = width - metrics.horizontalAdvance(mark)
        return mark + short_name(self.database, symbol, metrics, room)

    def _draw_term(
        self, painter: QPainter, box: QRectF, counts: list[PositionCount], total: int
    ) -> list[Target]:
        colours = theme.current()
        targets = []
        is_seen = not painter.hasClipping() or painter.clipBoundingRect().intersects(box)
        if is_gap := counts[0].spot.term % 2:
            painter.fillRect(box, theme.faded(colours.absent, 0.05))
        drawn = counts if len(counts) <= _MOST_LINES else counts[: _MOST_LINES - 1]
        texts = [self._name(painter, each, box.width() * 0.6) for each in drawn] if is_seen else []
        names = max([42, *map(painter.fontMetrics().horizontalAdvance, texts)]) + 4
        for line, each in enumerate(drawn):
            area = QRectF(
                box.left() + 2, box.top() + _PADDING + line * _LINE, box.width() - 4, _LINE
            )
            targets.append(
                Target(area, each.spot, f"{each.holds} at {each.place}: {each.patterns:,} patterns")
            )
            if is_seen:
                symbol = each.spot.symbol
                ink = colours.faint if symbol is None else colours.absent if is_gap else colours.ink
                write(
                    painter,
                    QRectF(area.left(), area.top(), names, _LINE),
                    texts[line],
                    ink,
                    RIGHT,
                )
                colour = (
                    theme.symbol_colour(self.database, self.database.code_of[symbol])
                    if symbol
                    else colours.line
                )
                room = 12 + 8 * len(f"{total:,}")
                draw_bar(
                    painter,
                    area.adjusted(names + 5, 0, 0, 0),
                    each.patterns / total,
                    f"{each.patterns:,}",
                    colour,
                    room,
                )
        if len(drawn) < len(counts):
            rest = QRectF(box.left() + 8, box.bottom() - _PADDING - _LINE, box.width(), _LINE)
            write(painter, rest, f"and {len(counts) - len(drawn):,} more", colours.faint)
        return targets
