"""Pictures with parts to click, which can be drawn in a widget, an image or an SVG file."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QEvent, QLineF, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QScrollArea, QToolTip, QWidget

from onp_gui.base import theme
from onp_gui.widgets.labels import plain_tip

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


class Target(NamedTuple):
    area: QRectF
    value: object
    tip: str


class Picture:
    least_size = QSize(0, 0)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        raise NotImplementedError

    def tip_at(self, point: QPointF) -> str:
        """For a point that is on no target."""
        return ""


class Words(Picture):
    """For when there is nothing else to show."""

    def __init__(self, text: str) -> None:
        self.text = text

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        painter.setPen(QColor(theme.current().faint))
        painter.drawText(area.adjusted(12, 0, -12, 0), CENTRE | Qt.TextFlag.TextWordWrap, self.text)
        return []


def write(
    painter: QPainter, area: QRectF, text: str, colour: str | QColor, side: Qt.AlignmentFlag = LEFT
) -> None:
    """One line, cut to fit."""
    painter.setPen(QColor(colour))
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(area.width()))
    painter.drawText(area, side, fitted)


def draw_bar(
    painter: QPainter, area: QRectF, share: float, text: str, colour: str | QColor, room: int = 80
) -> None:
    """A bar over that share of the area, less the room that its figure needs."""
    width = max(share, 0) * max(area.width() - room, 0)
    painter.fillRect(QRectF(area.left(), area.center().y() - 6, width, 12), QColor(colour))
    write(painter, area.adjusted(width + 6, 0, 0, 0), text, theme.current().ink)


def draw_interval(painter: QPainter, low: float, high: float, y: float, thickness: float) -> None:
    """A line with a tick at each end."""
    painter.setPen(QPen(QColor(theme.current().ink), thickness))
    ticks = (QLineF(x, y - 3, x, y + 3) for x in (low, high))
    painter.drawLines([QLineF(low, y, high, y), *ticks])


def image_of(draw: Callable[[QPainter], object], size: QSize) -> QImage:
    image = QImage(size * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    _draw_on(image, draw, size)
    return image


def png_of(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_of(draw: Callable[[QPainter], object], size: QSize, dots_per_inch: int) -> bytes:
    buffer = QBuffer()
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(dots_per_inch)
    generator.setSize(size)
    generator.setViewBox(QRect(0, 0, size.width(), size.height()))
    generator.setTitle("ONP Studio")
    _draw_on(generator, draw, size)
    return bytes(buffer.data().data())


def _draw_on(
    device: QImage | QSvgGenerator | QWidget, draw: Callable[[QPainter], object], size: QSize
) -> None:
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(0, 0, size.width(), size.height(), QColor(theme.current().paper))
        draw(painter)


class Canvas(QWidget):
    """Arrow keys move among the targets, and Enter or a click picks one."""

    picked = Signal(object)
    """With a Target."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.picture: Picture = Words("")
        self.targets: list[Target] = []
        self.marked: object = None
        self._focused = 0
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)

    def show_picture(self, picture: Picture) -> None:
        self.picture = picture
        self.targets = []
        if picture.least_size != self.minimumSize():
            self.setMinimumSize(picture.least_size)
            self.resize(picture.least_size)  # a scroll area grows it again, but never shrinks it
        self.update()

    def mark(self, value: object) -> None:
        self.marked = value
        self.update()

    def in_scroll_area(self) -> QScrollArea:
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(self)
        return area

    def draw(self, painter: QPainter) -> None:
        self.targets = self.picture.draw(painter, QRectF(self.rect()))

    def paintEvent(self, event: QPaintEvent) -> None:
        _draw_on(self, self._draw_with_marks, self.size())

    def _draw_with_marks(self, painter: QPainter) -> None:
        painter.setClipRect(self.visibleRegion().boundingRect())
        self.draw(painter)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for index, target in enumerate(self.targets):
            is_marked = target.value == self.marked
            if is_marked or (self.hasFocus() and index == self._focused):
                style = Qt.PenStyle.SolidLine if is_marked else Qt.PenStyle.DotLine
                painter.setPen(QPen(QColor(theme.current().accent), 1.5, style))
                painter.drawRoundedRect(target.area, 3, 3)

    def _index_at(self, point: QPointF) -> int | None:
        return next((at for at, each in enumerate(self.targets) if each.area.contains(point)), None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_over = self._index_at(event.position()) is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if is_over else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self._index_at(event.position())) is not None:
            self._focused = index
            self.picked.emit(self.targets[index])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        step = {
            Qt.Key.Key_Left: -1,
            Qt.Key.Key_Up: -1,
            Qt.Key.Key_Right: 1,
            Qt.Key.Key_Down: 1,
        }.get(key, 0)
        if not self.targets or not (
            step or key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
        ):
            event.ignore()
            return
        self._focused = (self._focused + step) % len(self.targets)
        target = self.targets[self._focused]
        viewport = self.parentWidget()
        self.setAccessibleDescription(target.tip)
        if viewport is not None and isinstance(area := viewport.parentWidget(), QScrollArea):
            area.ensureVisible(int(target.area.center().x()), int(target.area.center().y()))
        if not step:
            self.picked.emit(target)
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            point = QPointF(event.pos())
            index = self._index_at(point)
            tip = self.picture.tip_at(point) if index is None else self.targets[index].tip
            QToolTip.showText(event.globalPos(), plain_tip(tip), self)
            return True
        return super().event(event)
