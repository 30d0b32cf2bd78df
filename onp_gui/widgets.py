"""Small building blocks. Text passed to them is always shown as typed."""

import html
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from onp_gui.values import Value

W = TypeVar("W", bound=QWidget)
Part = QWidget | QLayout | str | tuple[QWidget | QLayout, int] | None
"""A widget or layout, a label's text, one of those with its stretch, or None for a spring."""

Answer = QMessageBox.StandardButton
LARGEST = 2**31 - 1


def plain_tip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like it, so make it markup that says `text`."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def named(widget: W, name: str, tip: str = "") -> W:
    widget.setAccessibleName(name)
    widget.setToolTip(plain_tip(tip))
    return widget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    if wrap:
        widget.setMinimumWidth(60)  # or one long word would widen the window
    return widget


class ShortLabel(QLabel):
    """Takes the room it is given, cuts the text to fit, and has all of it as a tooltip."""

    def __init__(self, role: str = "", lines: int = 1) -> None:
        """It takes more than one of its `lines` only when the text needs them."""
        super().__init__()
        self._most_lines, self._lines = lines, 1
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(plain_tip(text))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        is_long = self.fontMetrics().horizontalAdvance(self.text()) > self.width()
        self._lines = self._most_lines if is_long else 1
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(40, self._lines * self.fontMetrics().lineSpacing() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, flags = self.fontMetrics(), int(self.alignment())
        room = self.width() if self._lines == 1 else int(self.width() * (self._lines - 0.15))
        flags |= Qt.TextFlag.TextWordWrap if self._lines > 1 else Qt.TextFlag.TextSingleLine
        text = metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            painter.drawText(self.rect(), flags, text)


def button(text: str, clicked: Callable[[], object], tip: str = "", role: str = "") -> QPushButton:
    widget = named(QPushButton(text), text.replace("&", "").rstrip("…"), tip)
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: clicked())
    return widget


def spin(name: str, tip: str, least: int = 0, most: int = LARGEST, at_least: str = "") -> QSpinBox:
    """`at_least` is shown in place of the least value."""
    widget = named(QSpinBox(), name, tip)
    widget.setRange(least, most)
    widget.setSpecialValueText(at_least)
    widget.setKeyboardTracking(False)
    widget.setMinimumWidth(58)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return widget


def combo(
    name: str, tip: str, choices: Iterable[tuple[str, Any]] = (), width: int = 8
) -> QComboBox:
    widget = named(QComboBox(), name, tip)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(width)
    widget.setMaxVisibleItems(20)
    fill(widget, choices)
    return widget


def fill(widget: QComboBox, choices: Iterable[tuple[str, Any]], chosen: Any = None) -> None:
    with QSignalBlocker(widget):
        widget.clear()
        for text, value in choices:
            widget.addItem(text, value)
        choose(widget, chosen)


def choose(widget: QComboBox, value: Any) -> None:
    with QSignalBlocker(widget):
        widget.setCurrentIndex(max(widget.findData(value), 0))


def show_value(widget: QSpinBox, value: int) -> None:
    """Leaves the box alone if it has the value, since the user may be typing in it."""
    if widget.value() != value:
        with QSignalBlocker(widget):
            widget.setValue(max(min(value, LARGEST), 0))


@contextmanager
def silenced(*objects: QObject) -> Iterator[None]:
    """For showing the state in controls without their reporting it back as an edit."""
    with ExitStack() as stack:
        for each in objects:
            stack.enter_context(QSignalBlocker(each))
        yield


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(label(item) if isinstance(item, str) else item, stretch)
    return layout


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def as_widget(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def list_table(view: QTableView, name: str, row_height: int = 22) -> QTableView:
    """Set a table up as a list of whole rows that stays quick with millions of them."""
    view.setAccessibleName(name)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(1)
    view.verticalHeader().setDefaultSectionSize(max(row_height, view.fontMetrics().height() + 4))
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setMinimumSectionSize(20)
    return view


def form(*lines: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in lines:
        layout.addRow(text, field)
    return layout


def line_edit(name: str, tip: str, placeholder: str = "") -> QLineEdit:
    widget = named(QLineEdit(), name, tip)
    widget.setPlaceholderText(placeholder)
    return widget


def check_box(text: str, tip: str) -> QCheckBox:
    return named(QCheckBox(text), text, tip)


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(as_widget(layout))
    return area


def commit_typing() -> None:
    """A shortcut, or a click on macOS, leaves the focus in a box that is being typed in."""
    if isinstance(box := QApplication.focusWidget(), QAbstractSpinBox):
        box.interpretText()


def open_dialog(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def ask(parent: QWidget, question: str, answers: Answer) -> int:
    box = QMessageBox(QMessageBox.Icon.Question, "ONP Studio", question, answers, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = box.exec()
    box.deleteLater()
    return answer


class Fold(QWidget):
    """Rarely used controls behind one line."""

    def __init__(self, title: str, content: QLayout) -> None:
        super().__init__()
        self._title, self._content = title, as_widget(content)
        self.toggle = named(QToolButton(autoRaise=True), title)
        self.toggle.clicked.connect(lambda: self.set_open(self._content.isHidden()))
        self._line = row(self.toggle, None)
        self.setLayout(column(self._line, self._content, spacing=2))
        self.set_open(False)

    def add_beside(self, widget: QWidget) -> None:
        self._line.addWidget(widget)

    def set_open(self, is_open: bool) -> None:
        self.toggle.setText(f"{'▾' if is_open else '▸'} {self._title}")
        self._content.setVisible(is_open)


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")


class Notice(QFrame):
    """A coloured message beside its cause, with at most one button. Hidden while empty."""

    def __init__(
        self, role: str = "error", shows: Value[str] | None = None, can_close: bool = False
    ) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.label = label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._action: Callable[[], object] | None = None
        self.button = button("", self._act)
        self._line = row((self.label, 1), self.button, margin=5)
        self.setLayout(self._line)
        self.say("")
        self._shows, self._can_close = shows, can_close
        if shows is not None:
            shows.changed.connect(self._follow)

    def add_button(self, other: QPushButton) -> None:
        self._line.addWidget(other)

    def say(self, text: str, offer: str = "", action: Callable[[], object] | None = None) -> None:
        self.label.setText(text)
        self.button.setText(offer)
        self.button.setAccessibleName(offer)
        self.button.setVisible(bool(offer))
        self._action = action
        self.setVisible(bool(text))

    def _follow(self) -> None:
        shows = self._shows
        assert shows is not None
        self.say(shows(), "Dismiss" * self._can_close, lambda: shows.set(""))

    def _act(self) -> None:
        if self._action is not None:
            self._action()
