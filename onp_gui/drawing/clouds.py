"""Patterns as words, sized by weight."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from onp_core.model.database import Array
from onp_core.results.frequencies import heaviest
from onp_core.results.listing import Listing
from onp_gui.base import theme
from onp_gui.drawing.canvas import Picture, Target, write
from onp_gui.drawing.chips import pattern_tip
from onp_gui.drawing.names import short_name

_MOST_WORDS = 120
_SMALLEST = 10
_LARGEST = 34
_GRID_STEP = 4
_HEADING = 22
_LONGEST_NAME = 30
_THIN_SPACE = "\u200a"
_LEGEND = "(¬ marks the absent symbol)"


class _Word(NamedTuple):
    parts: list[tuple[str, int]]
    """Text with the code of its symbol, or -1 for a plain gap, or -2 for a negation."""
    weight: float
    pattern: object
    tip: str


class _Placed(NamedTuple):
    word: _Word
    font: QFont
    area: QRectF


def pack(sizes: list[tuple[float, float]], width: float, height: float) -> list[QPointF | None]:
    """Each box in turn goes to the free place nearest the middle, if there is one."""
    taken = np.zeros((int(height // _GRID_STEP) + 1, int(width // _GRID_STEP) + 1), np.int32)
    rows, columns = taken.shape
    corners: list[QPointF | None] = []
    sums = taken.copy()
    for box_width, box_height in sizes:
        across, down = math.ceil(box_width / _GRID_STEP), math.ceil(box_height / _GRID_STEP)
        if across >= columns or down >= rows:
            corners.append(None)
            continue
        overlap = (
            sums[down:, across:]
            - sums[:-down, across:]
            - sums[down:, :-across]
            + sums[:-down, :-across]
        )
        ys, xs = np.nonzero(overlap == 0)
        if not len(ys):
            corners.append(None)
            continue
        best = (
            ((xs + across / 2) / columns - 0.5) ** 2 + ((ys + down / 2) / rows - 0.5) ** 2
        ).argmin()
        y, x = int(ys[best]), int(xs[best])
        taken[y + 1 : y + 1 + down, x + 1 : x + 1 + across] = 1
        sums = taken.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
        corners.append(QPointF(x * _GRID_STEP, y * _GRID_STEP))
    return corners


class _Cloud:
    def __init__(self, title: str, listing: Listing, rows: Array, weights: Array) -> None:
        result = listing.table.result
        self.title = title
        self.total = len(rows)
        self.database = result.database
        self._metrics = QFontMetrics(QFont())
        self.words = [
            _Word(
                self._parts(result.terms(row)),
                float(weights[row]),
                result[row].pattern,
                pattern_tip(listing.table, row),
            )
            for row in heaviest(rows, weights, _MOST_WORDS)
        ]
        self.placed: list[_Placed] = []

    def _parts(self, terms: Array) -> list[tuple[str, int]]:
        parts = []
        room = _LONGEST_NAME * self._metrics.averageCharWidth()
        space = "" if self.database.compact else " "
        for at, code in enumerate(terms.tolist()):
            name = short_name(self.database, self.database.alphabet[code], self._metrics, room)
            if not at % 2:
                parts.append((name, code))
            else:
                parts.append(
                    (f"{space}·{space}", -1)
                    if code < 0
                    else (f"{space}¬{name}{space or _THIN_SPACE}", -2)
                )
        return parts

    def lay_out(self, font: QFont, area: QRectF) -> None:
        if not self.words:
            return
        heavy = self.words[0].weight
        light = self.words[-1].weight
        shares = [
            (word.weight - light) / (heavy - light) if heavy > light else 0.4 for word in self.words
        ]
        font.setPixelSize(_SMALLEST)
        metrics = QFontMetrics(font)
        widths = [
            metrics.horizontalAdvance("".join(text for text, _ in word.parts)) / _SMALLEST
            for word in self.words
        ]
        # As large as lets all the words fit, but never too small to read.
        for largest in range(_LARGEST, _SMALLEST + 4, -1):
            smallest = max(_SMALLEST, largest * 0.42)
            sizes = [smallest + (largest - smallest) * share for share in shares]
            needed = sum(
                (width * size + 8) * size * 1.35 for width, size in zip(widths, sizes, strict=True)
            )
            if (
                needed < 0.72 * area.width() * area.height()
                and widths[0] * sizes[0] < 0.9 * area.width()
            ):
                break
        fonts = []
        boxes = []
        for word, size, width in zip(self.words, sizes, widths, strict=True):
            fonts.append(QFont(font))
            fonts[-1].setPixelSize(max(int(min(size, 0.88 * area.width() / width)), _SMALLEST))
            fonts[-1].setBold(True)
            metrics = QFontMetrics(fonts[-1])
            boxes.append(
                (
                    sum(metrics.horizontalAdvance(text) for text, _ in word.parts) + 8.0,
                    metrics.height() + 0.0,
                )
            )
        corners = pack(boxes, area.width(), area.height())
        self.placed = [
            _Placed(word, each, QRectF(area.topLeft() + corner, QSizeF(*box)))
            for word, each, box, corner in zip(self.words, fonts, boxes, corners, strict=True)
            if corner is not None
        ]

    @property
    def heading(self) -> str:
        left_out = self.total - len(self.placed)
        heading = f"{self.total:,} {self.title}"
        return f"{heading}, {left_out:,} left out" if left_out else heading

    def draw(self, painter: QPainter) -> list[Target]:
        colours = theme.current()
        inks = {-1: QColor(colours.faint), -2: QColor(colours.absent)}
        painter.save()
        for word, font, area in self.placed:
            painter.setFont(font)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.window))
            painter.drawRoundedRect(area.adjusted(1, 1, -1, 0), 4, 4)
            metrics = painter.fontMetrics()
            left = area.left() + 4
            for text, code in word.parts:
                if code not in inks:
                    inks[code] = theme.readable(theme.symbol_colour(self.database, code))
                painter.setPen(inks[code])
                painter.drawText(QPointF(left, area.top() + metrics.ascent()), text)
                left += metrics.horizontalAdvance(text)
        painter.restore()
        return [Target(area, word.pattern, word.tip) for word, _, area in self.placed]


class Clouds(Picture):
    """Side by side, each on its own scale and with its share of the width."""

    def __init__(self, *clouds: tuple[_Cloud, float]) -> None:
        self.clouds = [cloud for cloud, _ in clouds]
        self._shares = [share for _, share in clouds]
        self._laid_out_for = QRectF()

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        targets = []
        left = area.left()
        for cloud, share in zip(self.clouds, self._shares, strict=True):
            if left > area.left():
                painter.setPen(QColor(theme.current().line))
                painter.drawLine(QPointF(left, 4), QPointF(left, area.bottom() - 4))
            part = QRectF(left + 6, area.top(), share * area.width() - 12, area.height() - 2)
            if area != self._laid_out_for:
                cloud.lay_out(QFont(painter.font()), part.adjusted(0, _HEADING, 0, 0))
            heading = QRectF(part.left(), part.top(), part.width(), _HEADING)
            write(painter, heading, cloud.heading, theme.current().faint)
            targets += cloud.draw(painter)
            left += share * area.width()
        self._laid_out_for = area
        return targets


def clouds_by_kind(listing: Listing, weights: Array) -> Clouds:
    positive = _Cloud("positive", listing, listing.of_kind(negative=False), weights)
    negative = _Cloud(f"negative {_LEGEND}", listing, listing.of_kind(negative=True), weights)
    return Clouds((positive, 0.36), (negative, 0.64))


def cloud_of_absences(listing: Listing) -> Clouds:
    """Their sizes follow their order in the table."""
    weights = np.zeros(len(listing.table))
    weights[listing.absences] = -np.log(np.arange(len(listing.absences)) + 2)
    noun = (
        "absence" if len(listing.absences) == 1 else "absences, sized by their order in the table"
    )
    title = f"{noun} {_LEGEND}"
    return Clouds((_Cloud(title, listing, listing.absences, weights), 1))
