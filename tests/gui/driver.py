"""Uses the window as a person does: by clicks and keys on what is shown."""

import threading

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QLabel,
    QMenu,
    QMessageBox,
    QWidget,
)

from onp_gui.main_window import MainWindow

Key, Modifier = Qt.Key, Qt.KeyboardModifier


class Driver:
    def __init__(self, qtbot, monkeypatch, folder):
        self.bot, self.monkeypatch, self.folder = qtbot, monkeypatch, folder
        self.answer(QMessageBox.StandardButton.Discard)
        self.launch()

    def launch(self):
        self.window = MainWindow()
        self.document = self.window.document
        self.window.show()
        self.focus()

    def focus(self):
        self.window.activateWindow()
        self.bot.waitUntil(self.window.isActiveWindow)

    def quit(self):
        self.answer(QMessageBox.StandardButton.Discard)
        assert self.window.close()
        assert self.window.tasks.idle
        leaked = [t for t in threading.enumerate() if not t.name.startswith(("Main", "onp-kernel"))]
        assert not [thread for thread in leaked if not thread.daemon]
        self.window.deleteLater()

    def answer(self, button):
        self.monkeypatch.setattr(QMessageBox, "exec", lambda box: button)

    def settle(self):
        for _ in range(2):
            self.bot.waitUntil(self._is_quiet, timeout=120_000)
            QApplication.processEvents()

    def _is_quiet(self):
        timers = self.window.findChildren(QTimer)
        is_pausing = any(timer.isSingleShot() and timer.isActive() for timer in timers)
        return self.window.tasks.idle and not is_pausing

    @property
    def dialog(self):
        return next((each for each in self.window.findChildren(QDialog) if each.isVisible()), None)

    def find(self, name, within=None):
        """The one visible control with this accessible name."""
        widgets = (within or self.dialog or self.window).findChildren(QWidget)
        found = [each for each in widgets if each.accessibleName() == name and each.isVisible()]
        assert len(found) == 1, f"{len(found)} controls are called {name!r}"
        return found[0]

    def text(self, within=None):
        """Everything that visible labels say."""
        labels = (within or self.window).findChildren(QLabel)
        return "\n".join(each.text() for each in labels if each.isVisible())

    def click(self, name, settle=True):
        widget = self.find(name)
        assert widget.isEnabled()
        self.bot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=QPoint(9, widget.height() // 2))
        if settle:
            self.settle()

    def type(self, name, text, finish=Key.Key_Tab):
        widget = self.find(name)
        widget.activateWindow()
        self.bot.waitUntil(widget.isActiveWindow)
        widget.setFocus()
        widget.selectAll()
        self.bot.keyClick(widget, Key.Key_Delete)
        self.bot.keyClicks(widget, str(text))
        self.bot.keyClick(widget, finish)
        self.settle()

    def choose(self, name, text):
        box = self.find(name)
        target = box.findText(text)
        assert target >= 0, [box.itemText(index) for index in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(target, 0))
        self.bot.keyClick(box.view(), Key.Key_Return)
        box.window().activateWindow()
        self.settle()

    def press(self, key, modifier=Modifier.NoModifier):
        self.bot.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        self.settle()

    def will_pick(self, path):
        """What the next file dialog answers."""
        for name in ("getOpenFileName", "getSaveFileName"):
            self.monkeypatch.setattr(QFileDialog, name, lambda *_, **__: (str(path), ""))
        return path

    def open(self, path):
        self.will_pick(path)
        self.focus()
        self.press(Key.Key_O, Modifier.ControlModifier)

    def open_log(self, path):
        """Takes what the import dialog proposes, if it appears."""
        self.open(path)
        if self.dialog:
            self.bot.keyClick(self.dialog, Key.Key_Return)
            self.settle()
            self.focus()

    def menu(self, *titles):
        """Follow these entries from the menu bar."""
        menu = self.window.menuBar()
        for title in titles:
            action = next(
                each for each in menu.actions() if each.text().replace("&", "").startswith(title)
            )
            assert action.isEnabled(), title
            # With `action.menu()`, PySide 6.8 loses the menu when it lets go of the action.
            if menu := QMenu.menuInAction(action):
                menu.aboutToShow.emit()
        action.trigger()
        self.settle()

    def tab(self, title):
        """One of the four, or else from under More."""
        tabs = self.window.tabs
        if under_more := [each for each in tabs.more.menu().actions() if each.text() == title]:
            assert tabs.more.isVisible() and under_more[0].isVisible(), title
            self.bot.mouseClick(tabs.more, Qt.MouseButton.LeftButton)
            menu = tabs.more.menu()
            menu.setActiveAction(under_more[0])
            self.bot.keyClick(menu, Key.Key_Return)
            self.focus()
        bar = tabs.bar
        titles = [bar.tabText(index) for index in range(bar.count())]
        middle = bar.tabRect(titles.index(title)).center()
        self.bot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=middle)
        self.settle()

    def targets(self, name):
        canvas = self.find(name)
        canvas.repaint()
        return canvas.targets

    def click_target(self, name, target):
        self.bot.mouseClick(
            self.find(name), Qt.MouseButton.LeftButton, pos=target.area.center().toPoint()
        )
        self.settle()

    def cells(self, name):
        model = self.find(name).model()
        parts = range(model.columnCount())
        return [
            [model.index(line, part).data() for part in parts] for line in range(model.rowCount())
        ]

    def set_gap_and_minsup(self, low, high, minsup):
        self.type("Maximum gap", high)
        self.type("Minimum gap", low)
        self.type("Minimum support", minsup)

    def rules(self):
        self.tab("Rules")
        return self.cells("Rules")

    def click_rule(self, line, part=0):
        self.tab("Rules")
        table = self.find("Rules")
        index = table.model().index(line, part)
        table.scrollTo(index)
        self.bot.mouseClick(
            table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center()
        )
        self.settle()

    def new_rule(self):
        self.tab("Rules")
        self.click("New rule")

    def set_deadline(self, first, second, limit):
        self.new_rule()
        self.choose("After", first)
        self.choose("Expect", second)
        self.type("Deadline", limit)

    def mine(self, low, high, minsup):
        self.set_gap_and_minsup(low, high, minsup)
        self.click("Mine")

    def by_family(self):
        """The most frequent positive form first, with its first negative pattern selected."""
        self.click("By frequency")
        self.click("Group")
        if self.table.patterns.member_count(0):
            self.click_line(0, x=8)
            self.click_line(1, x=120)

    @property
    def table(self):
        return self.window.patterns.table

    def column(self, section=0):
        model = self.table.model()
        return [model.index(line, section).data() for line in range(model.rowCount())]

    def click_header(self, section):
        header = self.table.horizontalHeader()
        centre = header.sectionViewportPosition(section) + header.sectionSize(section) // 2
        self.bot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(centre, 8))
        self.settle()

    def click_line(self, line, x=60, modifier=Modifier.NoModifier):
        index = self.table.model().index(line, 0)
        self.table.scrollTo(index)
        point = QPoint(x, self.table.visualRect(index).center().y())
        self.bot.mouseClick(self.table.viewport(), Qt.MouseButton.LeftButton, modifier, point)
        self.settle()

    def highlighted(self):
        """The current match's positions, as the sequence view draws them."""
        places, database = self.window.sequence.plot.tiles.current_match(), self.document.database()
        return tuple((places - database.offsets[database.sequence_at(places[0])] + 1).tolist())
