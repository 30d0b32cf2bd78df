"""The menu bar, and when each entry can be used."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from onp_resources import samples
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from onp_core.analysis.listing import Listing
from onp_core import recipe
from onp_core.version import __version__
from onp_gui import preferences, theme
from onp_gui.dialogs.manual import ManualDialog
from onp_gui.values import Value, watch
from onp_gui.views.patterns.model import COLUMNS

if TYPE_CHECKING:
    from onp_gui.main_window import MainWindow


def add(
    menu: QMenu,
    text: str,
    act: Callable[[], object],
    keys: str = "",
    needs: Value[Any] | None = None,
) -> QAction:
    """`needs` is a part of the document without which the entry is greyed out."""
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(each) for each in keys.split()])
    action.triggered.connect(lambda: act())
    if needs is not None:
        watch(lambda: action.setEnabled(needs() is not None and needs() is not False), needs)
    return action


class Menus:
    def __init__(self, window: MainWindow) -> None:
        self.window, self.document = window, window.document
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&View", self._view),
            ("&Mine", self._mine),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))

    @property
    def _listing(self) -> Listing:
        listing = self.document.listing()
        assert listing is not None
        return listing

    def _file(self, menu: QMenu) -> None:
        window = self.window
        add(menu, "&Open…", window.choose_file, "Ctrl+O")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        sample_menu = menu.addMenu("Open a synthetic sa&mple")
        for sample in samples():
            add(sample_menu, sample.title, partial(window.open_sample, sample))
        add(menu, "&Import options…", window.loading.change_options, "Ctrl+I", self.document.origin)
        menu.addSeparator()
        add(menu, "&Save project", window.projects.save, "Ctrl+S", self.document.database)
        add(
            menu,
            "Save project &as…",
            lambda: window.projects.save(choose_name=True),
            "Ctrl+Shift+S",
            self.document.database,
        )
        self._export(menu.addMenu("&Export"))
        menu.addSeparator()
        add(menu, "&Quit", window.close, "Ctrl+Q")

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_files():
            add(menu, str(path).replace("&", "&&"), partial(self.window.open_path, path))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _export(self, menu: QMenu) -> None:
        window, export, listing = self.window, self.window.exporting, self.document.listing
        table = window.patterns.table
        add(menu, "&All patterns…", lambda: export.patterns(self._listing, None), "Ctrl+E", listing)
        add(
            menu,
            "&Filtered patterns…",
            lambda: export.patterns(self._listing, self._listing.rows),
            "Ctrl+Shift+E",
            listing,
        )
        add(
            menu,
            "&Selected patterns…",
            lambda: export.patterns(self._listing, table.selected_rows()),
            "",
            listing,
        )
        add(
            menu,
            "&Occurrences of the selected pattern…",
            export.occurrences,
            "",
            self.document.matches,
        )
        add(
            menu,
            "&Position table…",
            lambda: export.positions(self._listing, window.positions.kind.currentData()),
            "",
            listing,
        )
        add(
            menu,
            "Supports per se&quence, as features…",
            lambda: export.features(self._listing),
            "",
            listing,
        )
        comparison = self.document.comparison
        add(menu, "&Comparison table…", lambda: export.comparison(False), "", comparison)
        add(menu, "Each met&hod's patterns…", lambda: export.comparison(True), "", comparison)
        menu.addSeparator()
        add(
            menu,
            "Picture of this &tab…",
            lambda: export.picture(window.tab_picture),
            "",
            self.document.database,
        )
        add(
            menu,
            "Picture of the s&equence…",
            lambda: export.picture(window.sequence.plot),
            "",
            self.document.database,
        )
        add(
            menu,
            "Picture of the fa&mily's gaps…",
            lambda: export.picture(window.patterns.family.picture),
            "",
            self.document.matches,
        )
        menu.addSeparator()
        add(
            menu,
            "&Report…",
            lambda: export.report(self._listing, window.sequence.plot),
            "",
            listing,
        )

    def _edit(self, menu: QMenu) -> None:
        window, document = self.window, self.document
        table, history = window.patterns.table, window.history
        add(menu, "&Undo setting", history.undo, "Ctrl+Z", history.can_undo)
        add(menu, "&Redo setting", history.redo, "Ctrl+Shift+Z Ctrl+Y", history.can_redo)
        menu.addSeparator()
        add(
            menu,
            "&Copy patterns",
            lambda: window.exporting.copy(self._listing, table.selected_rows()),
            "Ctrl+C",
            document.listing,
        )
        add(
            menu,
            "Copy as an &onp command",
            lambda: window.projects.copy_recipe(recipe.command_line),
            "",
            document.database,
        )
        add(
            menu,
            "Copy as P&ython",
            lambda: window.projects.copy_recipe(recipe.python_code),
            "",
            document.database,
        )
        add(menu, "&Paste a table", window.paste, "Ctrl+V")
        menu.addSeparator()
        add(
            menu,
            "&Find",
            lambda: window.focus_on(window.patterns.filters.search),
            "Ctrl+F",
            document.listing,
        )
        add(
            menu,
            "&Ask about a pattern",
            lambda: window.focus_on(window.sequence.ask),
            "Ctrl+L",
            document.database,
        )

        add(
            menu,
            "&Star the pattern",
            window.sequence.star_bar.star.click,
            "Ctrl+D",
            document.selection,
        )

    def _list_stars(self, menu: QMenu) -> None:
        menu.clear()
        for star in self.document.stars():
            text = " ".join(f"{star.pattern} — {star.note}".removesuffix(" — ").split())[:120]
            add(menu, text.replace("&", "&&"), partial(self.document.selection.set, star.pattern))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _help(self, menu: QMenu) -> None:
        manual = cache(lambda: ManualDialog(self.window))
        add(menu, "&Manual", lambda: manual().show_page("index"), "F1")
        add(menu, "Five-minute &tutorial", lambda: manual().show_page("tutorial"))
        about = (
            f"ONP Studio {__version__}, under the MIT licence.\nIt mines the patterns "
            "of Wu et al., “One-off Negative Sequential Pattern Mining”."
        )
        add(menu, "&About", lambda: QMessageBox.about(self.window, "About ONP Studio", about))

    def _view(self, menu: QMenu) -> None:
        window, document = self.window, self.document
        for number, (title, view) in enumerate(window.views.items(), 1):
            add(
                menu,
                title,
                partial(window.focus_on, view.picture),
                f"Ctrl+{number}",
                document.database,
            )
        menu.addSeparator()
        starred = menu.addMenu("Sta&rred patterns")
        starred.aboutToShow.connect(lambda: self._list_stars(starred))
        sorting = menu.addMenu("&Sort by")
        for number, column in enumerate(COLUMNS, 1):
            add(
                sorting,
                column.title,
                partial(document.sort_by, column.name),
                f"Alt+{number}",
                document.listing,
            )
        menu.addSeparator()
        menu.addActions(window.sequence.stepper.actions())
        add(menu, "E&xceptions", window.sequence.exceptions.click, "F4", document.selection)
        menu.addSeparator()
        plot = window.sequence.plot
        add(menu, "Zoom &in", lambda: plot.zoom(2), "Ctrl++ Ctrl+=", document.database)
        add(menu, "Zoom &out", lambda: plot.zoom(0.5), "Ctrl+-", document.database)
        add(menu, "Show &all the data", plot.show_all, "Ctrl+0", document.database)
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(menu)
        for choice in ("system", "light", "dark"):
            action = group.addAction(add(themes, choice.capitalize(), partial(_set_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == preferences.recall("theme", "system"))

    def _mine(self, menu: QMenu) -> None:
        add(
            menu,
            "&Mine",
            self.window.mining.start,
            "Ctrl+Return Ctrl+Enter F5",
            self.document.database,
        )
        panel, database = self.window.mine_panel, self.document.database
        add(menu, "&Gap help…", panel.help_with_gap, "Ctrl+G", database)
        add(menu, "&Roles and weights…", panel.more_settings.edit_roles, "", database)
        add(menu, "&Cancel", self.window.tasks.cancel_shown, "Esc")


def _set_theme(choice: str) -> None:
    preferences.remember("theme", choice)
    theme.apply(choice)
