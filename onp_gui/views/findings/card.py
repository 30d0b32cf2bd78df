"""One finding as a card."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolButton, QWidget

from onp_core.base.words import capitalised, counted
from onp_core.findings.finding import Finding
from onp_gui.base import theme
from onp_gui.drawing.finding_pictures import Evidence, WholePattern
from onp_gui.widgets.labels import label, named
from onp_gui.widgets.layouts import as_widget, column, row

_RANK_WIDTH = 16


def _details_of(finding: Finding) -> QWidget:
    mostly = finding.mostly and f"{capitalised(finding.mostly)}."
    others = len(finding.similar)
    similar = f"Below: {counted(others, 'other way')} to say it." if others else ""
    parts = column(WholePattern(finding.occurrences.database, finding.pattern), spacing=2)
    parts.setContentsMargins(0, 4, 0, 0)
    for text in filter(None, (finding.sentence, mostly, similar)):
        parts.addWidget(label(text, wrap=True))
    return as_widget(parts)


class FindingCard(QWidget):
    """A statement that a finding stands for has a card too, with no rank."""

    chosen = Signal()
    moved = Signal(int)
    """With -1 or 1, for the card above or below."""
    dismissed = Signal()

    def __init__(self, finding: Finding, rank: int | None, rate_scale: float) -> None:
        super().__init__()
        self.finding = finding
        self._is_chosen = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(f"Finding {rank}" if rank else f"Statement {finding.pattern}")
        self.setAccessibleDescription(finding.sentence)
        number = label(str(rank or ""), "faint")
        number.setFixedWidth(_RANK_WIDTH if rank else 2 * _RANK_WIDTH)
        words = column(label(finding.brief, "heading", wrap=True), spacing=2)
        if finding.gist:
            words.addWidget(label(finding.gist, "faint", wrap=True))
        self._details = _details_of(finding)
        words.addWidget(self._details)
        words.addStretch(1)
        self.more = named(
            QToolButton(autoRaise=True),
            f"Details of {f'finding {rank}' if rank else finding.pattern}",
            "Its pattern and all its figures, and other ways to say it.",
        )
        self.more.setCheckable(True)
        self.more.toggled.connect(self._show_more)
        self._dismiss = named(
            QToolButton(autoRaise=True),
            f"Dismiss finding {rank}",
            "Dismiss it in this project (Delete). It can be brought back below the list.",
        )
        self._dismiss.setText("✕")
        self._dismiss.clicked.connect(self.dismissed)
        keeps_room = self._dismiss.sizePolicy()
        keeps_room.setRetainSizeWhenHidden(True)
        self._dismiss.setSizePolicy(keeps_room)
        figures = row(Evidence(finding, rate_scale), self.more, self._dismiss, spacing=5)
        layout = row(column(number, None), (words, 1), column(figures, None), spacing=8)
        layout.setContentsMargins(10, 6, 4, 6)
        self.setLayout(layout)
        self._dismiss.setVisible(rank is not None)
        self._show_more(False)

    def _show_more(self, is_open: bool) -> None:
        self.more.setText(f"{'▾' if is_open else '▸'} Details")
        self._details.setVisible(is_open)

    def set_chosen(self, is_chosen: bool) -> None:
        self._is_chosen = is_chosen
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(
                self.rect(), QColor(colours.selected if self._is_chosen else colours.paper)
            )
            painter.fillRect(0, self.height() - 1, self.width(), 1, QColor(colours.line))
            if self.hasFocus() or self._is_chosen:
                edge = colours.ink if self.hasFocus() else colours.accent
                painter.fillRect(0, 0, 3, self.height() - 1, QColor(edge))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            event.ignore()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.moved.emit(1 if key == Qt.Key.Key_Down else -1)
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.more.setChecked(key == Qt.Key.Key_Right)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.chosen.emit()
        elif key == Qt.Key.Key_Delete and self._dismiss.isVisible():
            self.dismissed.emit()
        else:
            event.ignore()
