"""Starring the selected pattern, its note, and the list of stars."""

from functools import partial

from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from onp_core.base.words import counted
from onp_core.rules.named import NamedRule
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import line_edit
from onp_gui.widgets.labels import named, plain_tip
from onp_gui.widgets.layouts import row

_LONGEST_ENTRY = 120


def _entry(text: str) -> str:
    return " ".join(text.split())[:_LONGEST_ENTRY].replace("&", "&&")


def _with_note(text: str, star: NamedRule) -> str:
    return f"{text} — {star.note}" if star.note else text


class StarBar(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.star = named(
            QToolButton(autoRaise=True),
            "Star",
            "Keep this pattern, with a note, in the project (Ctrl+D)",
        )
        self.note = line_edit(
            "Note", "Saved with the project and shown in the report.", "Why it matters…"
        )
        self.note.setFixedWidth(220)
        self.lapsed = named(
            QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup),
            "Stars that no longer apply",
            "They were given under other symbols. They are kept, and come back with those.",
        )
        menu = QMenu(self)
        menu.aboutToShow.connect(lambda: self.list_stars(menu))
        self.lapsed.setMenu(menu)
        self.setLayout(row(self.lapsed, self.note, self.star))
        self.star.clicked.connect(self._toggle)
        self.note.textEdited.connect(document.set_note)
        watch(self._show, document.selection, document.stars, document.database)

    def _toggle(self) -> None:
        if star := self.document.star:
            self._remove(star)
        else:
            self.document.set_note("")
            self.note.setFocus()

    def _remove(self, star: NamedRule) -> None:
        if self.note.hasFocus():
            self.star.setFocus()  # or the next text box would take the Ctrl+Z
        self.document.replace_star(star, None)
        self.document.message.set("The star was removed. Undo brings it back, with its note.")

    def _lapsed_stars(self) -> list[NamedRule]:
        database = self.document.database()
        stars = self.document.stars()
        return [each for each in stars if database and each.rule.applied_to(database) is None]

    def list_stars(self, menu: QMenu) -> None:
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        menu.setToolTipsVisible(True)
        lapsed = self._lapsed_stars()
        database = self.document.database()
        for star in self.document.stars():
            if database is not None and (rule := star.rule.applied_to(database)):
                action = menu.addAction(_entry(_with_note(str(rule), star)))
                action.setToolTip(plain_tip(_with_note(star.in_full, star)))
                action.triggered.connect(partial(self._select, star))
        for star in lapsed:
            text = "No longer applies: " + _with_note(star.in_full, star)
            submenu = menu.addMenu(_entry(text))
            submenu.menuAction().setToolTip(plain_tip(text))
            submenu.addAction("Remove the star", partial(self._remove, star))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _select(self, star: NamedRule, *_: object) -> None:
        self.document.choose(star.rule)

    def _show(self) -> None:
        note = self.document.note
        self.star.setText("☆ Star" if note is None else "★ Starred")
        self.star.setEnabled(self.document.selection() is not None)
        self.note.setVisible(note is not None)
        if self.note.text() != (note or ""):
            self.note.setText(note or "")
        count = len(self._lapsed_stars())
        verb = "applies" if count == 1 else "apply"
        self.lapsed.setText(f"{counted(count, 'star')} no longer {verb} ")
        self.lapsed.setVisible(count > 0)
