"""The delays as bars, with the deadline as a line that can be moved."""

from PySide6.QtCore import QLineF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import AnyGap, ClockGap
from onp_core.results.sentence import distance_words
from onp_core.rules.deadlines import Bar, Tally
from onp_gui.base import theme
from onp_gui.drawing import chips
from onp_gui.drawing.canvas import CENTRE, LEFT, RIGHT, Canvas, Picture, Target, write

_MARGIN = 14
_APART = 22  # between the delays and the two bars that have none


def _edge_text(deadline: AnyGap) -> str:
    return deadline.texts[1] if isinstance(deadline, ClockGap) else f"{(deadline.high or 0) + 1:,}"


class DelayBars(Picture):
    least_size = QSize(0, 110)

    def __init__(
        self, database: SequenceDatabase, bars: list[Bar], deadline: AnyGap, tally: Tally
    ) -> None:
        self.database = database
        self.bars = bars
        self.deadlines = [bar.deadline for bar in bars]
        self.chosen = self.deadlines.index(deadline)
        self.tally = tally
        self.edges: list[float] = []
        """Where each of the deadlines was last drawn."""
        self._tallest = max(tally.never, tally.may_still_come, *(bar.delays for bar in bars), 1)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        metrics = painter.fontMetrics()
        line = metrics.height()
        side = metrics.horizontalAdvance("may still come") + 10
        plot = area.adjusted(_MARGIN, 2 * line + 16, -2 * side - _APART - 4, -line - 6)
        width = plot.width() / len(self.bars)
        self.edges = [plot.left() + (at + 1) * width for at in range(len(self.bars))]
        targets = self._draw_delays(painter, plot, width)
        rest = QRectF(plot.right() + _APART, plot.top(), side, plot.height())
        targets += self._draw_the_rest(painter, rest)
        self._draw_axis(painter, plot)
        return [self._draw_deadline(painter, plot, area.top() + 3), *targets]

    def _draw_bar(self, painter: QPainter, slot: QRectF, count: int, colour: str) -> None:
        height = max(slot.height() * count / self._tallest, 1.5 if count else 0)
        bar = QRectF(slot.left() + 1, slot.bottom() - height, slot.width() - 2, height)
        painter.fillRect(bar, theme.faded(colour, 0.8))
        text = f"{count:,}"
        line = painter.fontMetrics().height()
        if painter.fontMetrics().horizontalAdvance(text) < slot.width():
            above = QRectF(slot.left(), bar.top() - line, slot.width(), line)
            write(painter, above, text, theme.current().faint, CENTRE)

    def _draw_delays(self, painter: QPainter, plot: QRectF, width: float) -> list[Target]:
        colours = theme.current()
        targets = []
        earlier = ""
        for at, (deadline, count) in enumerate(self.bars):
            slot = QRectF(self.edges[at] - width, plot.top(), width, plot.height())
            colour = colours.accent if at <= self.chosen else colours.absent
            if count:
                self._draw_bar(painter, slot, count, colour)
            within = distance_words(self.database, deadline)
            targets.append(Target(slot, deadline, f"{count:,} came {within}{earlier}"))
            earlier = f", but not {within}"
        return targets

    def _draw_the_rest(self, painter: QPainter, slot: QRectF) -> list[Target]:
        colours = theme.current()
        targets = []
        for name, count, colour, why in (
            ("never", self.tally.never, colours.absent, "It never came."),
            (
                "may still come",
                self.tally.may_still_come,
                colours.faint,
                "It has not come, but the data ends before the deadline.",
            ),
        ):
            narrow = slot.adjusted(slot.width() / 5, 0, -slot.width() / 5, 0)
            self._draw_bar(painter, narrow, count, colour)
            painter.setPen(QColor(colours.line))
            painter.drawLine(narrow.bottomLeft(), narrow.bottomRight())
            below = QRectF(
                slot.left(), slot.bottom() + 3, slot.width(), painter.fontMetrics().height()
            )
            write(painter, below, name, colours.ink, CENTRE)
            targets.append(Target(slot, name, f"{count:,}: {why}"))
            slot = slot.translated(slot.width(), 0)
        return targets

    def _draw_axis(self, painter: QPainter, plot: QRectF) -> None:
        colours = theme.current()
        metrics = painter.fontMetrics()
        painter.setPen(QColor(colours.line))
        painter.drawLine(plot.bottomLeft(), plot.bottomRight())
        marks = [(plot.left(), "0"), *zip(self.edges, map(_edge_text, self.deadlines), strict=True)]
        taken: list[QRectF] = []
        # The deadline's own label has first claim to the room.
        for x, text in (marks[self.chosen + 1], *marks):
            width = metrics.horizontalAdvance(text) + 8
            box = QRectF(x - width / 2, plot.bottom() + 3, width, metrics.height())
            if not any(box.intersects(other) for other in taken):
                write(painter, box, text, colours.faint if taken else colours.ink, CENTRE)
                painter.drawLine(QLineF(x, plot.bottom(), x, plot.bottom() + 3))
                taken.append(box)

    def _draw_deadline(self, painter: QPainter, plot: QRectF, top: float) -> Target:
        colours = theme.current()
        metrics = painter.fontMetrics()
        x = self.edges[self.chosen]
        painter.setPen(QPen(QColor(colours.ink), 2))
        painter.drawLine(QLineF(x, top + 4, x, plot.bottom() + 2))
        text = f"◂ {distance_words(self.database, self.deadlines[self.chosen])} ▸"
        width = metrics.horizontalAdvance(text) + 16
        handle = QRectF(max(x - width / 2, 3), top, width, metrics.height() + 6)
        chips.draw_chip(painter, handle, text, QColor(colours.ink))
        on_time = f"{self.tally.on_time:,} in time"
        late = f"{self.tally.late:,} late"
        before = QRectF(0, top, handle.left() - 8, handle.height())
        after = QRectF(handle.right() + 8, top, plot.width(), handle.height())
        if metrics.horizontalAdvance(on_time) < before.width():
            write(painter, before, on_time, colours.accent, RIGHT)
        write(painter, after, late, colours.absent, LEFT)
        tip = "Drag the deadline, or move it with the arrow keys."
        return Target(handle.adjusted(-2, -2, 2, 2), "deadline", tip)


class DelayHistogram(Canvas):
    moved = Signal(object)
    """With the new deadline."""

    def __init__(self) -> None:
        super().__init__("Delays")
        self.setAccessibleDescription("The left and right arrow keys move the deadline.")

    def _move_to(self, bars: DelayBars, index: int) -> None:
        index = max(min(index, len(bars.deadlines) - 1), 0)
        if index != bars.chosen:
            bars.chosen = index  # the line follows at once, and the figures when they are in
            self.update()
            self.moved.emit(bars.deadlines[index])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        bars = self.picture
        if not isinstance(bars, DelayBars) or not bars.edges:
            return
        x = event.position().x()
        is_over = x < bars.edges[-1] + _APART
        self.setCursor(Qt.CursorShape.SplitHCursor if is_over else Qt.CursorShape.ArrowCursor)
        is_press = event.type() == QMouseEvent.Type.MouseButtonPress
        is_on_handle = bool(self.targets) and self.targets[0].area.contains(event.position())
        if event.buttons() & Qt.MouseButton.LeftButton and not (
            is_press and (is_on_handle or not is_over)
        ):
            distances = [abs(edge - x) for edge in bars.edges]
            self._move_to(bars, distances.index(min(distances)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bars = self.picture
        if not isinstance(bars, DelayBars):
            event.ignore()
            return
        index = {
            Qt.Key.Key_Left: bars.chosen - 1,
            Qt.Key.Key_Right: bars.chosen + 1,
            Qt.Key.Key_Home: 0,
            Qt.Key.Key_End: len(bars.deadlines),
        }.get(Qt.Key(event.key()))
        if index is None:
            event.ignore()
        else:
            self._move_to(bars, index)
