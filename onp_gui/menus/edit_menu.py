"""The Edit menu."""

from functools import partial

from PySide6.QtWidgets import QMenu

from onp_core.cli import recipe
from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets


def fill_edit_menu(menu: QMenu, targets: MenuTargets) -> None:
    document = targets.document
    table = targets.patterns.table
    history = targets.history
    add(menu, "&Undo", history.undo, "Ctrl+Z", history.can_undo)
    add(menu, "&Redo", history.redo, "Ctrl+Shift+Z Ctrl+Y", history.can_redo)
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
    for text, box, keys, needs in (
        ("&Find", targets.patterns.filters.search, "Ctrl+F", document.listing),
        ("&Ask about a pattern", targets.sequence.ask, "Ctrl+L", document.database),
    ):
        add(menu, text, partial(targets.tabs.focus_on, box), keys, needs)

    add(
        menu,
        "&Star the pattern",
        targets.sequence.star_bar.star.click,
        "Ctrl+D",
        document.selection,
    )
