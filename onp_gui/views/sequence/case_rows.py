"""The events around each match, a row each. The current one is drawn large, with its names."""

from collections import Counter

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from onp_core.export.shapes import round_step
from onp_core.model import overview
from onp_core.results.sentence import quoted
from onp_core.rules.lined_up import NOWHERE, Cases, Row
from onp_core.rules.timeline import offset_text
from onp_gui.base import theme
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, RIGHT, Picture, Target, write
from onp_gui.drawing.names import fitted_names, symbol_texts
from onp_gui.views.sequence.legend import draw_entry, noun_for, step_text, step_unit

_THINNEST = 3
_MOST_ROWS = 150
_KEY_WIDTH = 200
_NAME_WIDTH = 76
_WIDEST_TILE = 130
_MOST_IN_TIP = 12


class CaseRows(Picture):
    def __init__(self, cases: Cases) -> None:
        self.cases = cases
        self.current = 0
        self.caption = ""
        """How many rows were last drawn, of how many."""
        self._database = cases.found.database
        self._steps: list[int] = cases.steps.tolist()
        self._left = self._tile = 0.0

    def _x_of(self, step: float) -> float:
        """The left edge of that step's tiles, kept within the plot."""
        return self._left + max(min(step - self._steps[0], len(self._steps)), 0) * self._tile

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        line = painter.fontMetrics().height()
        plot = area.adjusted(_NAME_WIDTH + 6, line + 5, -_KEY_WIDTH - 10, -line - 2)
        self._left = plot.left()
        self._tile = max(min(plot.width() / len(self._steps), _WIDEST_TILE), 1)
        large = line + 5
        room = max(plot.height() - large, 0)
        rows = self.cases.rows(min(int(room // _THINNEST) + 1, _MOST_ROWS), self.current)
        small = min(room // max(len(rows) - 1, 1), large)
        codes = [
            int(self._database.codes[place])
            for row in rows
            for place in row.places
            if place != NOWHERE
        ]
        texts = symbol_texts(self._database, codes, painter.font(), int(self._tile - 12))
        targets = []
        top = plot.top()
        for row in rows:
            height = large if row.match == self.current else small
            strip = QRectF(area.left() + 1, top, self._x_of(self._steps[-1] + 1), height)
            self._draw_row(painter, strip, row, texts if height >= line else None)
            targets.append(Target(strip, row.match, self._tip(row)))
            top += height
        self._draw_steps(painter, top + 1)
        self._draw_caption(
            painter, QRectF(area.left() + 2, area.top() + 2, plot.right(), line), len(rows)
        )
        key = QRectF(area.right() - _KEY_WIDTH, area.top() + 2, _KEY_WIDTH, area.height() - 2)
        self._draw_key(painter, key, codes)
        return targets

    def _draw_row(
        self, painter: QPainter, strip: QRectF, row: Row, texts: dict[str, str] | None
    ) -> None:
        """With no `texts` it is too thin for any."""
        database, colours = self._database, theme.current()
        top, height = strip.top(), strip.height() - (strip.height() > _THINNEST)
        space = min(self._tile / 5, 8)
        if texts is not None:
            name = database.name(self.cases.found.sequences[row.match])
            name = painter.fontMetrics().elidedText(
                name, Qt.TextElideMode.ElideLeft, _NAME_WIDTH - 2
            )
            ink = colours.ink if row.match == self.current else colours.faint
            write(painter, QRectF(strip.left(), top, _NAME_WIDTH, height), name, ink, RIGHT)
        for _, start, stop in row.windows:
            # With nothing in it, a window is still the space between two tiles.
            left, right = self._x_of(start) - space / 2, self._x_of(stop) + space / 2
            painter.fillRect(QRectF(left, top, right - left, strip.height()), _window_colour())
        for step, place in zip(self._steps, row.places, strict=True):
            if place == NOWHERE:
                continue
            code = database.codes[place]
            colour = theme.symbol_colour(database, code)
            tile = QRectF(self._x_of(step) + space / 2, top, self._tile - space, height)
            if texts is None:
                painter.fillRect(tile, colour)
                continue
            tile.adjust(0, 1, 0, -1)
            chips.draw_chip(painter, tile, texts.get(database.alphabet[code], ""), colour)
            if step in row.matched or row.is_intruder(step, database.alphabet[code]):
                painter.setPen(
                    QPen(QColor(colours.ink if step in row.matched else colours.absent), 2)
                )
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(tile, 4, 4)

    def _tip(self, row: Row) -> str:
        database, found = self._database, self.cases.found
        start = int(found.starts[row.match])
        where = overview.place_text(database, start)
        lines = [f"{noun_for(found, 1).capitalize()} {row.match + 1:,}: {where}"]
        for step, place in zip(self._steps, row.places, strict=True):
            if place != NOWHERE and -3 <= step < _MOST_IN_TIP:
                name = database.label(database.alphabet[database.codes[place]])
                if database.has_timed_events and step:
                    name += (
                        f" ({offset_text((database.micros[place] - database.micros[start]) / 1e6)})"
                    )
                lines.append(f"{step_text(database, step)}: {name}")
        return "\n".join(lines)

    def _draw_steps(self, painter: QPainter, top: float) -> None:
        colours = theme.current()
        stride = int(round_step(max(30 / self._tile, 1)))
        for step in self._steps:
            if step % stride == 0:
                box = QRectF(self._x_of(step + 0.5) - 30, top, 60, painter.fontMetrics().height())
                colour = colours.faint if step else colours.ink
                write(painter, box, step_text(self._database, step), colour, CENTRE)
        corner = QRectF(1, top, _NAME_WIDTH, painter.fontMetrics().height())
        write(painter, corner, step_unit(self._database), colours.faint, RIGHT)

    def _draw_caption(self, painter: QPainter, area: QRectF, shown: int) -> None:
        found = self.cases.found
        total = f"{len(found):,} {noun_for(found, len(found))}"
        which = f"A sample of {shown} of the {total}" if shown < len(found) else total
        first = quoted(self._database, found.pattern.symbols[0])
        self.caption = f"{which}, a row each, lined up on {first}."
        write(painter, area, self.caption, theme.current().faint)

    def _draw_key(self, painter: QPainter, area: QRectF, codes: list[int]) -> None:
        """The pattern's symbols, and then the commonest in the picture, as far as they fit."""
        database, found = self._database, self.cases.found
        line = painter.fontMetrics().height() + 1
        intruders = found.pattern.negated if found.are_exceptions else []
        own = database.codes_of(*found.pattern.symbols, *intruders)
        ranked = dict.fromkeys([*own, *(code for code, _ in Counter(codes).most_common())])
        entries = [
            (database.label(database.alphabet[code]), theme.symbol_colour(database, code))
            for code in ranked
        ]
        if negated := found.pattern.negated:
            names = " or ".join(map(database.label, dict.fromkeys(negated)))
            window = f"window for {names}" if found.are_exceptions else f"no {names}"
            entries.insert(len(set(own)), (window, _window_colour()))
        fitting = max(int(area.height() // line), 2)
        shown = entries if len(entries) <= fitting else entries[: fitting - 1]
        texts = fitted_names(tuple(name for name, _ in shown), painter.font(), _KEY_WIDTH - 16)
        slot = QRectF(area.left(), area.top(), area.width(), line)
        for name, colour in shown:
            draw_entry(painter, slot, texts[name], colour)
            slot.translate(0, line)
        if len(shown) < len(entries):
            write(painter, slot, f"and {len(entries) - len(shown):,} more", theme.current().faint)


def _window_colour() -> QColor:
    return theme.blended(QColor(theme.current().absent), 0.45)
