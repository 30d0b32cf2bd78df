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
        keys = QKeySequence(f"Alt+{number}")
        shown = keys.toString(QKeySequence.SequenceFormat.NativeText)
        add(sorting, f"{column.title}\t{shown}", sort, "", document.listing)
        # Only in the table: some keyboards type [ and ] with these keys.
        shortcut = QShortcut(keys, targets.patterns.table, sort)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
    menu.addSeparator()
    menu.addActions(targets.sequence.stepper.actions())
    add(menu, "E&xceptions", targets.sequence.exceptions.click, "F4", document.selection)
    menu.addSeparator()
    in_place = targets.sequence.in_place
    add(menu, "Zoom &in", lambda: in_place.picture.zoom(2), "Ctrl++ Ctrl+=", document.database)
    add(menu, "Zoom &out", lambda: in_place.picture.zoom(0.5), "Ctrl+-", document.database)
    add(
        menu, "Show &all the data", lambda: in_place.picture.show_all(), "Ctrl+0", document.database
    )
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
