"""First, previous, next, last and play."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QIcon, QKeySequence, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QToolButton, QWidget

from onp_gui.base import theme
from onp_gui.base.values import Value, watch
from onp_gui.widgets.labels import label, named
from onp_gui.widgets.layouts import row

_PLAY_MILLISECONDS = 800
# Polylines on a 16 by 16 grid.
_SHAPES = {
    "First": [[(12, 3), (7, 8), (12, 13)], [(4, 3), (4, 13)]],
    "Previous": [[(10, 3), (5, 8), (10, 13)]],
    "Next": [[(6, 3), (11, 8), (6, 13)]],
    "Last": [[(4, 3), (9, 8), (4, 13)], [(12, 3), (12, 13)]],
    "Play": [[(5, 3), (13, 8), (5, 13), (5, 3)]],
    "Pause": [[(5, 3), (5, 13)], [(11, 3), (11, 13)]],
}


def _picture(shape: str) -> QPixmap:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(3, 3)
        painter.setPen(QPen(QColor(theme.current().ink), 1.8, c=Qt.PenCapStyle.RoundCap))
        for line in _SHAPES[shape]:
            painter.drawPolyline([QPointF(x, y) for x, y in line])
    return picture


class Stepper(QWidget):
    """Moves `index` through as many things as `set_count` says there are."""

    def __init__(self, index: Value[int], noun: str) -> None:
        super().__init__()
        self._index = index
        self._noun = noun
        self._count = 0
        self.label = label()
        self.label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.label.setMinimumWidth(130)
        self._timer = QTimer(self, interval=_PLAY_MILLISECONDS)
        self._timer.timeout.connect(self._advance)
        self.buttons: dict[str, QToolButton] = {}
        self._add("First", "Alt+Home", lambda: self.go_to(0))
        self._add("Previous", "Shift+F3", lambda: self.go_to(index() - 1), "Alt+Left")
        self._add("Next", "F3", lambda: self.go_to(index() + 1), "Alt+Right")
        self._add("Last", "Alt+End", lambda: self.go_to(self._count - 1))
        self._play = self._add("Play", "F6", self._toggle_play)
        self._play.setCheckable(True)
        first, previous, *rest = self.buttons.values()
        self.setLayout(row(first, previous, self.label, *rest, spacing=2))
        self._show_icons()
        watch(self._show, index)

    def _add(self, name: str, key: str, act: Callable[[], object], *keys: str) -> QAction:
        action = QAction(name if name == "Play" else f"{name} {self._noun.lower()}", self)
        action.setShortcuts([QKeySequence(each) for each in (key, *keys)])
        action.setToolTip(f"{action.text()} ({key})")
        action.triggered.connect(lambda: act())
        self.addAction(action)
        self.buttons[name] = named(QToolButton(autoRaise=True), action.text())
        self.buttons[name].setDefaultAction(action)
        return action

    def set_count(self, count: int, noun: str) -> None:
        self._count = count
        self._noun = noun
        self._play.setChecked(False)
        self._timer.stop()
        self._show()

    def go_to(self, index: int) -> None:
        self._index.set(max(min(index, self._count - 1), 0))

    def _toggle_play(self) -> None:
        if not self._play.isChecked():
            self._timer.stop()
            return
        if self._index() == self._count - 1:
            self.go_to(0)
        self._timer.start()

    def _advance(self) -> None:
        self.go_to(self._index() + 1)
        if self._index() >= self._count - 1:
            self._play.setChecked(False)
            self._timer.stop()

    def _show(self) -> None:
        counted = f"{self._noun} {self._index() + 1:,} of {self._count:,}"
        self.label.setText(counted if self._count else f"No {self._noun.lower()}")
        for action in self.actions():
            action.setEnabled(self._count > 0)

    def _show_icons(self) -> None:
        for name, button in self.buttons.items():
            icon = QIcon(_picture(name))
            if name == "Play":
                icon.addPixmap(_picture("Pause"), state=QIcon.State.On)
            button.defaultAction().setIcon(icon)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._show_icons()
