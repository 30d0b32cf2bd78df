"""Start-up."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

import onp_resources
from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from onp_core.base.version import __version__
from onp_core.warm_up import warm_up as load_kernels
from onp_gui.base import preferences, theme
from onp_gui.dialogs.unexpected_error import catch_errors
from onp_gui.main_window import FileOpener, MainWindow
from onp_gui.widgets.screen import fit_to_screen

_NO_DISPLAY = "onp-studio: There is no display to open a window on. `onp --help` works without."


def has_display() -> bool:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in screens)


def prepare(application: QApplication) -> None:
    """Settings of the whole process, apart so that tests and benchmarks run with them too."""
    application.setOrganizationName("onp-studio")
    application.setApplicationName("onp-studio")
    application.setDesktopFileName("onp-studio")
    application.setWindowIcon(QIcon(str(onp_resources.FOLDER / "icon.svg")))
    application.setStyle("Fusion")
    # Painting takes the GIL hundreds of times, and would wait 5 ms for a worker each time.
    sys.setswitchinterval(0.0002)
    # Qt objects must die on the UI thread, so only it collects cycles. The timer also gives
    # Python its chance to see Ctrl-C.
    gc.disable()
    timer = QTimer(application, interval=200)
    timer.timeout.connect(_collect_garbage)
    timer.start()


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 20_000:
        gc.freeze()  # An import or a compilation: long-lived, and slow to search.
    elif young > 700:
        gc.collect(2 if old > 10 else 1 if middle > 10 else 0)


def warm_up(window: MainWindow) -> None:
    window.tasks.start(
        "warm-up", lambda job: load_kernels(), lambda _: None, window.document.file_problem.set
    )


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="onp-studio", description="Open the ONP Studio window.")
    parser.add_argument("file", nargs="?", metavar="FILE", help="a data file or a project")
    parser.add_argument("--version", action="version", version=f"ONP Studio {__version__}")
    arguments = parser.parse_args(argv)
    if not has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return 2

    application = QApplication(sys.argv[:1])
    prepare(application)
    theme.apply(preferences.recall("theme", "system"))
    application.styleHints().colorSchemeChanged.connect(
        lambda: theme.apply(preferences.recall("theme", "system"))
    )
    window = MainWindow()
    catch_errors(window)
    if sys.platform == "darwin":
        application.installEventFilter(FileOpener(window))
    fit_to_screen(window)
    window.show()
    if arguments.file:
        window.open_path(Path(arguments.file))
    QTimer.singleShot(100, window, lambda: warm_up(window))
    signal.signal(signal.SIGINT, lambda *_: application.exit(130))
    status = application.exec()
    window.tasks.close()
    return status
