"""A picture with a time axis, and the widget that pans and zooms it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent

from onp_gui.drawing.canvas import Canvas, Picture
from onp_gui.views.sequence.view_keys import move_by_key

_LEAST_SECONDS = 0.01
_MOST_SECONDS = 1e12


class TimePicture(Picture):
    """It shows the seconds from `start` to `stop`."""

    def __init__(self) -> None:
        self.plot = QRectF()
        """Where time was last drawn."""
        self.start, self.stop = 0.0, 1.0

    def extent(self) -> tuple[float, float]:
        raise NotImplementedError

    def show_with_margins(self, start: float, stop: float) -> None:
        span = (stop - start) or 60
        self.start = start - 0.1 * span
        self.stop = start + 1.18 * span

    def x_of(self, second: float) -> float:
        share = (second - self.start) / (self.stop - self.start)
        return self.plot.left() + max(min(share, 9), -9) * self.plot.width()


class TimeView(Canvas):
    """It pans and zooms as the plot does."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setAccessibleDescription("Arrow keys pan, plus and minus zoom, and 0 shows all.")
        self._grabbed_at = 0.0

    def _change_span(self, shift: float = 0, factor: float = 1, fixed: float = 0.5) -> None:
        """`shift` and `fixed` are shares of the width."""
        picture = self.picture
        if isinstance(picture, TimePicture):
            span = picture.stop - picture.start
            wanted = max(min(span / factor, _MOST_SECONDS), _LEAST_SECONDS)
            picture.start += span * shift + fixed * (span - wanted)
            picture.stop = picture.start + wanted
            self.update()

    def _share_at(self, x: float) -> float:
        if not isinstance(self.picture, TimePicture):
            return 0
        return (x - self.picture.plot.left()) / max(self.picture.plot.width(), 1)

    def pan(self, share: float) -> None:
        self._change_span(shift=share)

    def zoom(self, factor: float) -> None:
        self._change_span(factor=factor)

    def show_all(self) -> None:
        if isinstance(self.picture, TimePicture):
            self.picture.show_with_margins(*self.picture.extent())
            self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = 1.002 ** event.angleDelta().y()
        self._change_span(factor=factor, fixed=self._share_at(event.position().x()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed_at = self._share_at(event.position().x())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            share = self._share_at(event.position().x())
            self.pan(self._grabbed_at - share)
            self._grabbed_at = share

    def keyPressEvent(self, event: QKeyEvent) -> None:
        move_by_key(self, event)
