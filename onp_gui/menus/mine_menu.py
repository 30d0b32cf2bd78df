"""The Mine menu."""

from PySide6.QtWidgets import QMenu

from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets


def fill_mine_menu(menu: QMenu, targets: MenuTargets) -> None:
    add(
        menu,
        "&Mine",
        targets.mining.start,
        "Ctrl+Return Ctrl+Enter F5",
        targets.document.database,
    )
    panel = targets.mine_panel
    database = targets.document.database
    add(menu, "&Gap help…", panel.help_with_gap, "Ctrl+G", database)
    add(menu, "&Roles and weights…", panel.more_settings.edit_roles, "", database)
    add(menu, "&Cancel", targets.tasks.cancel_labelled, "Esc")
