"""The View menu."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu

from onp_gui.base import preferences, theme
from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets
from onp_gui.views.patterns.model import COLUMNS


def fill_view_menu(menu: QMenu, targets: MenuTargets) -> None:
    document = targets.document
    menu.addActions(targets.tabs.choices)
    menu.addSeparator()
    sorting = menu.addMenu("&Sort by")
    for number, column in enumerate(COLUMNS, 1):
        sort = partial(document.sort_by, column.name)
        keys = QKeySequence(f"Alt+{number % 10}")
        shown = keys.toString(QKeySequence.SequenceFormat.NativeText)
        add(sorting, f"{column.title}\t{shown}", sort, "", document.listing)
        # Only in the table: some keyboards type [ and ] with these keys.
        shortcut = QShortcut(keys, targets.patterns.table, sort)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
    menu.addSeparator()
    _add_lower_pane(menu, targets)
    menu.addSeparator()
    themes = menu.addMenu("&Theme")
    group = QActionGroup(menu)
    for choice in ("system", "light", "dark"):
        action = group.addAction(add(themes, choice.capitalize(), partial(_set_theme, choice)))
        action.setCheckable(True)
        action.setChecked(choice == preferences.recall("theme", "system"))


def _add_lower_pane(menu: QMenu, targets: MenuTargets) -> None:
    """They act on the pane that is shown."""
    pane, database = targets.lower_pane, targets.document.database
    exceptions = add(menu, "E&xceptions", lambda: pane.shown.exceptions.click(), "F4", database)
    steps: list[QAction] = []

    def list_steps() -> None:
        while steps:
            menu.removeAction(steps.pop())
        steps.extend(pane.shown.stepper.actions())
        menu.insertActions(exceptions, steps)

    list_steps()
    pane.currentChanged.connect(list_steps)
    menu.addSeparator()
    for index, key in enumerate(("F7", "F8", "F9")):
        show = partial(lambda index: pane.shown.show_tab(index), index)
        add(menu, pane.own.tabs.tabText(index), show, key, database)
    menu.addSeparator()
    add(menu, "Zoom &in", lambda: pane.shown.zoom(2), "Ctrl++ Ctrl+=", database)
    add(menu, "Zoom &out", lambda: pane.shown.zoom(0.5), "Ctrl+-", database)
    add(menu, "Show &all the data", lambda: pane.shown.zoom(None), "Ctrl+0", database)


def _set_theme(choice: str) -> None:
    preferences.remember("theme", choice)
    theme.apply(choice)
