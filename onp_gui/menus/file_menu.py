"""The File menu."""

from functools import partial

from onp_resources import samples
from PySide6.QtWidgets import QMenu

from onp_core.base.errors import readable
from onp_gui.base import preferences
from onp_gui.base.values import watch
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
    add(menu, "&Quit", targets.window.close, "Ctrl+Q")


def _list_recent(menu: QMenu, targets: MenuTargets) -> None:
    menu.clear()
    for path in preferences.recent_files():
        add(menu, readable(str(path)).replace("&", "&&"), partial(targets.open_path, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _fill_export(menu: QMenu, targets: MenuTargets) -> None:
    export = targets.exporting
    listing = targets.document.listing
    table = targets.patterns.table
    add(menu, "&Report…", export.report, "", targets.document.database)
    menu.addSeparator()
    menu.addActions(targets.findings.exports)
    menu.addSeparator()
    add(menu, "&All patterns…", lambda: export.patterns(targets.listing, None), "Ctrl+E", listing)
    add(
        menu,
        "&Filtered patterns…",
        lambda: export.patterns(targets.listing, targets.listing.rows),
        "Ctrl+Shift+E",
        listing,
    )
    add(
        menu,
        "&Selected patterns…",
        lambda: export.patterns(targets.listing, table.selected_rows()),
        "",
        listing,
    )
    words = menu.addAction("Patterns with sentences an&d notes")
    words.setCheckable(True)
    words.toggled.connect(partial(setattr, export, "with_words"))
    menu.addSeparator()
    add(
        menu,
        "&Occurrences of the selected pattern…",
        export.occurrences,
        "",
        targets.document.matches,
    )
    add(
        menu,
        "&Position table…",
        lambda: export.positions(targets.listing, targets.positions.kind.currentData()),
        "",
        listing,
    )
    add(
        menu,
        "Supports per se&quence, as features…",
        lambda: export.features(targets.listing),
        "",
        listing,
    )
    comparison = targets.document.comparison
    add(menu, "&Comparison table…", lambda: export.comparison(with_patterns=False), "", comparison)
    add(
        menu,
        "Each met&hod's patterns…",
        lambda: export.comparison(with_patterns=True),
        "",
        comparison,
    )
    menu.addSeparator()
    add(
        menu,
        "Picture of this &tab…",
        lambda: export.picture(targets.tabs.picture),
        "",
        targets.document.database,
    )
    add(
        menu,
        "Picture of the s&equence…",
        lambda: export.picture(targets.sequence.picture),
        "",
        targets.document.database,
    )
    add(
        menu,
        "Picture of the fa&mily's gaps…",
        lambda: export.picture(targets.patterns.family.picture),
        "",
        targets.document.matches,
    )
    histogram = add(
        menu, "Picture of the &values' histogram…", lambda: export.picture(targets.histogram)
    )
    database = targets.document.database
    watch(lambda: histogram.setEnabled(getattr(database(), "cuts", None) is not None), database)
