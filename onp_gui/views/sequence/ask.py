"""The box in which a pattern is typed."""

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QCompleter, QLineEdit

from onp_core.base.errors import InputError
from onp_core.model.completion import completion
from onp_core.model.pattern import Pattern, written
from onp_gui.base.problems import Problem
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.labels import named


class AskBox(QLineEdit):
    asked = Signal(object)
    """With the Pattern."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        named(
            self,
            "Ask about a pattern",
            "Type ! for an absent symbol, then press Enter. Tab completes a name.",
        )
        self._names = QStringListModel(self)
        self._name_starts = 0
        self._completer = QCompleter(self._names, self)
        self._completer.setWidget(self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.activated[str].connect(self._complete)  # type: ignore[index]
        self.textEdited.connect(self._offer_names)
        self.returnPressed.connect(self._ask)
        watch(self._start_over, document.database)
        watch(self._show_selection, document.selection)

    @property
    def offers(self) -> QAbstractItemView:
        popup = self._completer.popup()
        assert popup is not None
        return popup

    def _start_over(self) -> None:
        database = self.document.database()
        has_times = database is not None and database.has_timed_events
        self.setPlaceholderText("Ask: a [0,2d] !b" if has_times else "Ask: a[0,2]!b c")
        self.clear()

    def _show_selection(self) -> None:
        pattern = self.document.selected_pattern
        if pattern is not None and not (self.hasFocus() and self.text()):
            self.setText(str(pattern))
            self.setCursorPosition(0)

    def _before_cursor(self) -> str:
        # Qt counts in UTF-16, where some characters take two places.
        return (
            self.text()
            .encode("utf-16-le")[: 2 * self.cursorPosition()]
            .decode("utf-16-le", "ignore")
        )

    def _offer_names(self) -> None:
        database = self.document.database()
        if database is None or database.compact:
            return
        self._name_starts, names = completion(self._before_cursor(), database.alphabet)
        self._names.setStringList(names)
        if not names:
            self.offers.hide()
            return
        area = self.rect()
        area.setWidth(min(max(self.offers.sizeHintForColumn(0) + 30, area.width()), 600))
        self._completer.complete(area)
        self.offers.setCurrentIndex(self._names.index(-1))

    def _complete(self, name: str) -> None:
        typed = self._before_cursor()
        following = self.text()[len(typed) :]
        self.setText(f"{typed[: self._name_starts]}{written(name)} ")
        cursor = self.cursorPosition()
        self.setText(self.text() + following.lstrip())
        self.setCursorPosition(cursor)
        self.offers.hide()

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and self.offers.isVisible()
        ):
            key = Qt.Key(event.key())
            is_enter = key in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            chosen = self.offers.currentIndex()
            if key == Qt.Key.Key_Tab or (is_enter and chosen.isValid()):
                self._complete(self._names.stringList()[max(chosen.row(), 0)])
                event.accept()
                return True
            if is_enter:
                self.offers.hide()
        return super().event(event)

    def _ask(self) -> None:
        database = self.document.database()
        try:
            pattern = Pattern.parse(
                self.text(), database.code_of if database else None, by_beginning=True
            )
        except InputError as error:
            self.document.pattern_problem.set(Problem.of(error))
            self.setCursorPosition(getattr(error, "column", 1) - 1)
        else:
            self.asked.emit(pattern)
