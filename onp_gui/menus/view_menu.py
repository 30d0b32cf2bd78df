"""The View menu."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu

from onp_gui.base import preferences, theme
from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets
from onp_gui.views.patterns.model import COLUMNS


def fill_view_menu(menu: QMenu, targets: MenuTargets) -> None:
    document = targets.document
    for number, (tab, view) in enumerate(targets.tabs.views.items(), 1):
        add(
            menu,
            targets.tabs.titles[tab],
            partial(targets.tabs.focus_on, view.picture),
            f"Ctrl+{number}",
            document.database,
        )
    menu.addSeparator()
    starred = menu.addMenu("Sta&rred patterns")
    starred.aboutToShow.connect(lambda: targets.sequence.star_bar.list_stars(starred))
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
    menu.addActions(targets.sequence.stepper.actions())
    add(menu, "E&xceptions", targets.sequence.exceptions.click, "F4", document.selection)
    menu.addSeparator()
    sequence = targets.sequence
    for index, key in enumerate(("F7", "F8", "F9")):
        title = sequence.tabs.tabText(index)
        add(menu, title, partial(sequence.show_tab, index), key, document.database)
    menu.addSeparator()
    add(menu, "Zoom &in", lambda: sequence.zoom(2), "Ctrl++ Ctrl+=", document.database)
    add(menu, "Zoom &out", lambda: sequence.zoom(0.5), "Ctrl+-", document.database)
    add(menu, "Show &all the data", lambda: sequence.zoom(None), "Ctrl+0", document.database)
    menu.addSeparator()
    themes = menu.addMenu("&Theme")
    group = QActionGroup(menu)
    for choice in ("system", "light", "dark"):
        action = group.addAction(add(themes, choice.capitalize(), partial(_set_theme, choice)))
        action.setCheckable(True)
        action.setChecked(choice == preferences.recall("theme", "system"))


def _set_theme(choice: str) -> None:
    preferences.remember("theme", choice)
    theme.apply(choice)
