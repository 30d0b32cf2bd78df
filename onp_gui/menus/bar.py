"""The menus, in order."""

from PySide6.QtWidgets import QMenuBar

from onp_gui.menus.edit_menu import fill_edit_menu
from onp_gui.menus.file_menu import fill_file_menu
from onp_gui.menus.help_menu import fill_help_menu
from onp_gui.menus.mine_menu import fill_mine_menu
from onp_gui.menus.targets import MenuTargets
from onp_gui.menus.view_menu import fill_view_menu


def fill_menu_bar(bar: QMenuBar, targets: MenuTargets) -> None:
    fill_file_menu(bar.addMenu("&File"), targets)
    fill_edit_menu(bar.addMenu("&Edit"), targets)
    fill_view_menu(bar.addMenu("&View"), targets)
    fill_mine_menu(bar.addMenu("&Mine"), targets)
    fill_help_menu(bar.addMenu("&Help"), targets)
