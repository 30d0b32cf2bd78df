"""Ranked bar charts of patterns and of symbols."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPainter

from onp_core.results.frequencies import heaviest, symbol_frequencies
from onp_core.results.listing import Listing
from onp_gui.base import theme
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import Picture, Target, draw_bar, write

_MOST_BARS = 40
_ROW = 24


def _heading(drawn: int, total: int, what: str) -> str:
    heading = f"{drawn:,} {what}"
    return f"{heading}, {total - drawn:,} left out" if total > drawn else heading


class PatternBars(Picture):
    def __init__(self, listing: Listing, measure: str) -> None:
        self.table = listing.table
        self.measure = measure
        self.weights = listing.table.column(measure)
        rows, what = listing.absences, "absences"
        if not len(rows):
            rows, what = listing.rows, "patterns"
        self.rows = heaviest(rows, self.weights, _MOST_BARS)
        self.heading = _heading(len(self.rows), len(rows), f"{what} by {measure}")
        self.tips = [chips.pattern_tip(self.table, row) for row in self.rows]
        self.least_size = QSize(0, _ROW * (len(self.rows) + 1))

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        result = self.table.result
        targets = []
        write(painter, QRectF(4, 0, area.width(), _ROW), self.heading, colours.faint)
        is_short = result.database.compact and not result.database.labels and len(result.levels) < 5
        middle = min(area.width() * 0.75, 330 if is_short else 900)
        for line, row in enumerate(self.rows, 1):
            whole = QRectF(2, line * _ROW, area.width() - 4, _ROW)
            chips.draw_pattern(
                painter,
                QRectF(4, whole.top(), middle - 12, _ROW),
                result.database,
                result.terms(row),
            )
            share = self.weights[row] / max(self.weights[self.rows[0]], 1e-9)
            colour = colours.absent if result.negations[row] else colours.accent
            draw_bar(
                painter,
                whole.adjusted(middle, 0, 0, 0),
                share,
                self.table.text(self.measure, row),
                colour,
            )
            targets.append(Target(whole, result[row].pattern, self.tips[line - 1]))
        return targets


class SymbolBars(Picture):
    """A click's value is the filter that shows those patterns."""

    def __init__(self, listing: Listing) -> None:
        self.database = listing.table.result.database
        self.counts = symbol_frequencies(listing.table.result, listing.rows)
        totals = self.counts[0] + self.counts[1]
        self.codes = heaviest(np.flatnonzero(totals), totals, _MOST_BARS)
        self.heading = _heading(len(self.codes), int(np.count_nonzero(totals)), "symbols")
        self.least_size = QSize(0, _ROW * (len(self.codes) + 1))

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        targets = []
        start = area.width() * 0.28
        width = area.width() * 0.36 - 2
        most = max(counts.max(initial=1) for counts in self.counts)
        write(painter, QRectF(4, 0, start, _ROW), self.heading, colours.faint)
        for line, code in enumerate(self.codes, 1):
            chips.draw_pattern(
                painter, QRectF(4, line * _ROW, start - 12, _ROW), self.database, np.array([code])
            )
        for side, (role, colour) in enumerate(
            (("present", colours.accent), ("negated", colours.absent))
        ):
            left = start + side * width
            write(
                painter,
                QRectF(left, 0, width, _ROW),
                f"Patterns in which it is {role}",
                colours.faint,
            )
            for line, code in enumerate(self.codes, 1):
                bar = QRectF(left, line * _ROW, width, _ROW)
                count = self.counts[side][code]
                draw_bar(painter, bar, count / most, f"{count:,}", colour)
                name = self.database.alphabet[code]
                targets.append(Target(bar, {role: name}, f"Show the patterns with “{name}” {role}"))
        return targets

    def tip_at(self, point: QPointF) -> str:
        line = int(point.y() // _ROW) - 1
        is_on_one = 0 <= line < len(self.codes)
        return chips.chip_text(self.database, self.codes[line]) if is_on_one else ""
