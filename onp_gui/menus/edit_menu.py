"""The Edit menu."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from onp_core.cli import recipe
from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets


def fill_edit_menu(menu: QMenu, targets: MenuTargets) -> None:
    document = targets.document
    table = targets.patterns.table
    undo, redo = targets.history.createUndoAction(menu), targets.history.createRedoAction(menu)
    undo.setShortcuts([QKeySequence("Ctrl+Z")])
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    menu.addActions([undo, redo])
    menu.addSeparator()
    copy = targets.exporting.copy
    add(menu, "&Copy patterns", lambda: copy(table.selected_rows()), "Ctrl+C", document.listing)
    for text, write in (
        ("Copy as an &onp command", recipe.command_line),
        ("Copy as P&ython", recipe.python_code),
    ):
        add(menu, text, partial(targets.projects.copy_recipe, write), "", document.database)
    add(menu, "&Paste a table", targets.paste, "Ctrl+V")
    menu.addSeparator()
    focus_on, star = targets.tabs.focus_on, targets.lower_pane.own.star_bar.star
    add(
        menu,
        "&Find",
        partial(focus_on, targets.patterns.filters.search),
        "Ctrl+F",
        document.listing,
    )
    add(
        menu,
        "&Ask about a pattern",
        lambda: focus_on(targets.sequence.ask),
        "Ctrl+L",
        document.database,
    )
    add(menu, "&Keep the pattern as a rule", star.click, "Ctrl+D", document.selection)
