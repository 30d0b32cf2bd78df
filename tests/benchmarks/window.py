"""How long the UI thread is ever kept from its events, on the largest result and data."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog

from onp_core.base.words import elapsed
from onp_core.model.gaps import checked_gap
from onp_gui import app
from onp_gui.base import theme
from onp_gui.dialogs.importing.dialog import ImportDialog
from onp_gui.document import Tab
from onp_gui.main_window import MainWindow
from tests.benchmarks.measuring import in_new_process, line, table


def write_series(data, path):
    """SDB11 a hundred times over, as numbers, so that the series is drawn too."""
    text = np.frombuffer((Path(data) / "paper" / "SDB11.txt").read_bytes(), np.uint8)
    codes = np.unique(text, return_inverse=True)[1]
    pl.DataFrame({"value": np.tile(codes, 100)}).write_csv(path)
    return int(codes.max())


def drive(case, data, folder):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["XDG_CONFIG_HOME"] = os.environ["ONP_STUDIO_STATE"] = folder
    application = QApplication([])
    app.prepare(application)
    theme.apply()
    window = MainWindow()
    window.show()
    document, figures = window.document, {}
    QFileDialog.getSaveFileName = lambda *_: (str(Path(folder, "out.csv")), "")

    def measure(name, *steps):
        """Runs each step and waits for its tasks. A 1 ms timer sees every stall."""
        loop, waiting, ticks = QEventLoop(), list(steps), [time.perf_counter()]

        def tick():
            ticks.append(time.perf_counter())
            if window.tasks.names <= {"score", "autosave"}:
                waiting.pop(0)() if waiting else loop.quit()

        waiting.append(lambda: None)  # one more turn, for the last repaint
        timer = QTimer(interval=1)
        timer.timeout.connect(tick)
        timer.start()
        loop.exec()
        timer.stop()
        figures[name] = ((ticks[-1] - ticks[0]) / len(steps), float(np.diff(ticks).max()))

    measure("Loading kernels", lambda: app.warm_up(window))
    if case == "events":
        measure(
            "Opening",
            lambda: window.open_path(Path(data, "raw", "road_fines.xes.gz")),
            lambda: window.findChild(ImportDialog).accept(),
        )
        measure("Binning", lambda: document.binning.update(alphabet=("Never",)))
        document.request.update(gap=checked_gap(("0", "90d")), minsup=20_000)
    elif case == "patterns":
        measure("Opening", lambda: window.open_path(Path(data, "paper", "SDB5.txt")))
        measure("Binning", lambda: document.binning.update(alphabet=tuple("ABCDEFGHIJ")))
        document.request.update(gap=(0, 19), minsup=7)
    else:
        highest = write_series(data, path := Path(folder, "series.csv"))
        measure(
            "Opening",
            lambda: window.open_path(path),
            lambda: window.findChild(ImportDialog).accept(),
        )
        measure("Binning", lambda: document.bins.set_cuts(range(highest)))
        document.request.update(gap=(0, 4), minsup=300_000)
    cards = window.tabs.views[Tab.FINDINGS].cards
    measure("Choosing findings", *(card.chosen.emit for card in cards), lambda: None)
    measure("Mining", window.mining.start)
    rows, plot = window.patterns.table, window.sequence.plot
    measure("Ungrouping", lambda: document.arrangement.update(grouped=False))
    for column in ("pattern", "held", "sequences"):
        measure(f"Sorting by {column}", lambda column=column: document.sort_by(column))
    symbol = document.selected_pattern.symbols[0]
    measure("Filtering by symbol", lambda: document.filter_by(negated=symbol))
    measure("Filtering by text", lambda: document.filter_by(negated=None, text=f"{symbol}[0,"))
    measure("Clearing the filter", lambda: document.filter_by(text=""))
    bar = rows.verticalScrollBar()
    measure(
        "Scrolling", *(lambda at=at: bar.setValue(bar.maximum() * at // 40) for at in range(41))
    )
    measure("Selecting", *(lambda at=at: rows.selectRow(at) for at in range(5)), rows.selectAll)
    measure("Zooming", *[lambda: plot.zoom(0.5)] * 19, *[lambda: plot.zoom(2)] * 19)
    measure("Stepping", *[window.sequence.stepper.buttons["Next"].click] * 30)

    measure("Lined up and When", *(lambda at=at: window.sequence.show_tab(at) for at in (1, 2, 0)))
    tabs = (Tab.FINDINGS, Tab.RULES, Tab.WORD_CLOUD, Tab.POSITIONS, Tab.COMPARE, Tab.PATTERNS)
    measure("Changing tabs", *(lambda tab=tab: document.tab.set(tab) for tab in tabs))
    measure("Exporting patterns", window.exporting.patterns)
    measure("Exporting occurrences", document.export_matches)
    project = Path(folder, "out.csv.onp")
    project.unlink(missing_ok=True)
    measure("Saving the project", window.projects.save)
    measure("Opening the project", lambda: window.projects.open(project))
    assert document.table.result.complete
    assert not document.file_problem(), document.file_problem()
    window.tasks.close()
    return document.table.result.longer_patterns, document.database().size, figures


def run(options):
    with tempfile.TemporaryDirectory() as folder:
        cases = [
            in_new_process(drive, case, str(options.data), folder)[0]
            for case in ("patterns", "symbols", "events")
        ]
    table(
        "Action",
        f"{cases[0][0]:,} patterns: time",
        "longest stall",
        f"{cases[1][1]:,} symbols: time",
        "longest stall",
        f"{cases[2][1]:,} events: time",
        "longest stall",
    )
    for action in cases[0][2]:
        line(action, *(elapsed(figure) for case in cases for figure in case[2][action]))
