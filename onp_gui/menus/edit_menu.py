"""The Edit menu."""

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
    add(
        menu,
        "&Copy patterns",
        lambda: targets.exporting.copy(targets.listing, table.selected_rows()),
        "Ctrl+C",
        document.listing,
    )
    add(
        menu,
        "Copy as an &onp command",
        lambda: targets.projects.copy_recipe(recipe.command_line),
        "",
        document.database,
    )
    add(
        menu,
        "Copy as P&ython",
        lambda: targets.projects.copy_recipe(recipe.python_code),
        "",
        document.database,
    )
    add(menu, "&Paste a table", targets.paste, "Ctrl+V")
    menu.addSeparator()
    add(
        menu,
        "&Find",
        lambda: targets.tabs.focus_on(targets.patterns.filters.search),
        "Ctrl+F",
        document.listing,
    )
    add(
        menu,
        "&Ask about a pattern",
        lambda: targets.tabs.focus_on(targets.sequence.ask),
        "Ctrl+L",
        document.database,
    )

    add(
        menu,
        "&Star the pattern",
        targets.sequence.star_bar.star.click,
        "Ctrl+D",
        document.selection,
    )
