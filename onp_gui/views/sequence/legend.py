"""What the pictures of the lower pane share: their key, their axis of steps, and their nouns."""

from collections.abc import Iterable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from onp_core.base.words import number, time_unit
from onp_core.mining.matching import Occurrences
from onp_core.model.database import SequenceDatabase
from onp_core.model.scheduled import Scheduled
from onp_gui.base import theme
from onp_gui.drawing.canvas import write

_SWATCH = 10


def noun_for(found: Occurrences, count: int) -> str:
    if isinstance(found.pattern, Scheduled):
        one, many = ("usual one", "usual ones") if found.are_exceptions else ("miss", "misses")
    else:
        one, many = ("exception", "exceptions") if found.are_exceptions else ("match", "matches")
    return one if count == 1 else many


def draw_entry(painter: QPainter, area: QRectF, text: str, colour: QColor) -> None:
    painter.fillRect(QRectF(area.left(), area.center().y() - _SWATCH / 2, _SWATCH, _SWATCH), colour)
    write(painter, area.adjusted(_SWATCH + 5, 0, 0, 0), text, theme.current().ink)


def draw_key(painter: QPainter, area: QRectF, entries: Iterable[tuple[str, QColor]]) -> QRectF:
    """On one line. Returns the room that is left."""
    for text, colour in entries:
        draw_entry(painter, area, text, colour)
        area = area.adjusted(painter.fontMetrics().horizontalAdvance(text) + _SWATCH + 21, 0, 0, 0)
    return area


def step_unit(database: SequenceDatabase) -> str:
    return f"{time_unit(database.step)[1]}s" if database.step else "steps"


def step_text(database: SequenceDatabase, step: int) -> str:
    """In the `step_unit`."""
    size = time_unit(database.step)[0] if database.step else 1
    return ("+" if step > 0 else "−" if step else "") + number(abs(step) * size)
