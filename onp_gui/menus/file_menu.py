"""The File menu."""

from collections.abc import Callable
from functools import partial
from typing import Any

from onp_resources import samples
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from onp_core.base.errors import readable
from onp_gui.base import preferences
from onp_gui.base.values import Value, watch
from onp_gui.menus.entries import add
from onp_gui.menus.targets import MenuTargets


def fill_file_menu(menu: QMenu, targets: MenuTargets) -> None:
    add(menu, "&Open…", targets.choose_file, "Ctrl+O")
    recent = menu.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: _list_recent(recent, targets))
    sample_menu = menu.addMenu("Open a synthetic sa&mple")
    for sample in samples():
        add(sample_menu, sample.title, partial(targets.open_sample, sample))
    add(menu, "&Import options…", targets.loading.change_options, "Ctrl+I", targets.document.origin)
    rules, database = targets.document.rules, targets.document.database
    add(menu, "Import ru&les…", rules.import_wanted.emit, "", database)
    add(menu, "&Check another file…", rules.other_file_wanted.emit, "", database)
    menu.addSeparator()
    add(menu, "&Save project", targets.projects.save, "Ctrl+S", targets.document.database)
    add(
        menu,
        "Save project &as…",
        lambda: targets.projects.save(choose_name=True),
        "Ctrl+Shift+S",
        targets.document.database,
    )
    _fill_export(menu.addMenu("&Export"), targets)
    menu.addSeparator()
    add(menu, "&Quit", targets.window().close, "Ctrl+Q")


def _list_recent(menu: QMenu, targets: MenuTargets) -> None:
    menu.clear()
    for path in preferences.recent_files():
        add(menu, readable(str(path)).replace("&", "&&"), partial(targets.open_path, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _fill_export(menu: QMenu, targets: MenuTargets) -> None:
    document, export = targets.document, targets.exporting
    listing, database = document.listing, document.database
    table, kind = targets.patterns.table, targets.positions.kind
    add(menu, "&Report…", export.report, "", database)
    add(menu, "R&ules…", document.rules.export_wanted.emit, "", database)
    menu.addSeparator()
    menu.addActions(targets.findings.exports)
    menu.addSeparator()
    add(menu, "&All patterns…", export.patterns, "Ctrl+E", listing)
    add(menu, "&Filtered patterns…", export.filtered_patterns, "Ctrl+Shift+E", listing)
    add(menu, "&Selected patterns…", lambda: export.patterns(table.selected_rows()), "", listing)
    words = menu.addAction("Patterns with sentences an&d notes")
    words.setCheckable(True)
    words.toggled.connect(partial(setattr, export, "with_words"))
    menu.addSeparator()
    add(
        menu,
        "&Occurrences of the selected pattern…",
        lambda: targets.sequence.document.export_matches(),
        "",
        document.matches,
    )
    add(menu, "&Position table…", lambda: export.positions(kind.currentData()), "", listing)
    add(menu, "Supports per se&quence, as features…", export.features, "", listing)
    add(menu, "&Comparison table…", export.comparison, "", document.comparison)
    add(menu, "Each met&hod's patterns…", export.compared_patterns, "", document.comparison)
    menu.addSeparator()

    def add_picture(of: str, widget: Callable[[], QWidget], needs: Value[Any] | None) -> QAction:
        return add(menu, f"Picture of {of}…", lambda: export.picture(widget()), "", needs)

    add_picture("this &tab", lambda: targets.tabs.picture, database)
    add_picture("the s&equence", lambda: targets.sequence.picture, database)
    add_picture("the fa&mily's gaps", lambda: targets.patterns.family.picture, document.matches)
    histogram = add_picture("the &values' histogram", lambda: targets.symbols_panel.histogram, None)
    watch(lambda: histogram.setEnabled(getattr(database(), "cuts", None) is not None), database)
