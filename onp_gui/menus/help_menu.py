"""The Help menu."""

from functools import cache

from PySide6.QtWidgets import QMenu, QMessageBox

from onp_core.base.version import __version__
from onp_gui.dialogs.manual import ManualDialog
from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets


def fill_help_menu(menu: QMenu, targets: MenuTargets) -> None:
    manual = cache(lambda: ManualDialog(targets.window()))
    add(menu, "&Manual", lambda: manual().show_page("index"), "F1")
    add(menu, "Five-minute &tutorial", lambda: manual().show_page("tutorial"))
    about = (
        f"ONP Studio {__version__}, under the MIT licence.\nIt mines the patterns "
        "of Wu et al., “One-off Negative Sequential Pattern Mining”."
    )
    add(menu, "&About", lambda: QMessageBox.about(targets.window(), "About ONP Studio", about))
