"""One lapse or silence against the usual, with the calendar; an effect against its cause."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from onp_core.export import miss_pictures
from onp_core.export.scatter_picture import scatter_shapes
from onp_core.export.shapes import Area, Box, Dots, Frame, Ink, Lettering, Shape, Text, fitted
from onp_core.rules.series.measured import Measured
from onp_core.rules.series.unanswered import Scatter
from onp_gui.base import theme
from onp_gui.drawing.canvas import Picture, Target

_CURVE_SHARE = 0.56
_BETWEEN = 22


def _colour(ink: Ink) -> QColor:
    colours = theme.current()
    if ink == "band":
        return theme.faded(colours.accent, 0.3)
    return theme.faded(colours.absent, 0.14) if ink == "window" else QColor(getattr(colours, ink))


def _draw(painter: QPainter, shape: Shape) -> None:
    colour = _colour(shape.ink)
    if isinstance(shape, Box):
        painter.fillRect(QRectF(*shape.frame), colour)
        return
    painter.save()
    if isinstance(shape, Text):
        if shape.is_bold:
            font = painter.font()
            font.setWeight(QFont.Weight.DemiBold)
            painter.setFont(font)
        (x, y), metrics = shape.start, painter.fontMetrics()
        painter.setPen(colour)
        painter.drawText(QPointF(x, y + (metrics.ascent() - metrics.descent()) / 2), shape.text)
    elif isinstance(shape, Area):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([QPointF(*point) for point in shape.points])
    else:
        cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
        painter.setPen(QPen(colour, shape.thickness, c=cap, j=join))
        points = [QPointF(*point) for point in shape.points]
        is_a_line = points[1:] and not isinstance(shape, Dots)
        painter.drawPolyline(points) if is_a_line else painter.drawPoints(points)
    painter.restore()


class ScatterPicture(Picture):
    def __init__(self, scatter: Scatter) -> None:
        self.scatter = scatter

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        metrics = painter.fontMetrics()
        frame = Frame(area.left() + 8, area.top() + 2, area.width() - 12, area.height() - 3)
        lettering = Lettering(metrics.horizontalAdvance, metrics.height())
        for shape in scatter_shapes(self.scatter, frame, lettering):
            _draw(painter, shape)
        return []


class MissPicture(Picture):
    def __init__(self, checked: Measured, index: int, of_kept: bool) -> None:
        self.checked = checked
        self.comparison = checked.comparison(index, of_kept)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        metrics, comparison = painter.fontMetrics(), self.comparison
        lettering = Lettering(metrics.horizontalAdvance, metrics.height())
        line, middle = lettering.height, area.top() + lettering.height / 2 + 2
        curve = Frame(
            area.left() + 2,
            area.top() + line + 2,
            area.width() * _CURVE_SHARE,
            area.height() - line - 4,
        )
        left = curve.right + _BETWEEN
        days = Frame(left, curve.top + 4, area.right() - left - 4, curve.height - 4)
        key = curve.right - miss_pictures.key_width(comparison, lettering)
        title = miss_pictures.title_shape(
            comparison.title, (curve.left, middle), key - curve.left, lettering
        )
        after = curve.left + miss_pictures.BOLD * lettering.width_of(title.text) + 8
        heading = "Misses by date" if self.checked.calendar.has_dates else "Misses by cycle"
        shapes = [
            title,
            Text((after, middle), fitted(comparison.quantity, key - after - 10, lettering)),
            *miss_pictures.key_shapes(comparison, key, middle, lettering),
            *miss_pictures.comparison_shapes(
                comparison, curve, miss_pictures.value_range([comparison]), lettering
            ),
            Text((left, middle), f"{heading}; click one to see it"),
            *miss_pictures.calendar_shapes(self.checked.calendar, days, lettering),
        ]
        for shape in shapes:
            _draw(painter, shape)
        return [
            Target(
                QRectF(*shape.frame).adjusted(-2, -1, 2, 1),
                shape.miss,
                self.checked.name(shape.miss),
            )
            for shape in shapes
            if isinstance(shape, Box) and shape.miss is not None
        ]
