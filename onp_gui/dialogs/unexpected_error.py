"""What happens when the program itself is at fault."""

import logging
import platform
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from onp_core.base.version import __version__
from onp_gui.base import preferences
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label, named
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.prompts import open_dialog


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget, details: str, log: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        text = named(QPlainTextEdit(readOnly=True), "Details")
        text.setPlainText(details)
        about = (
            "Something went wrong in ONP Studio. Your work is still open; "
            f"saving it now is wise. The details are also in {log}."
        )
        copy = button("Copy details", lambda: QApplication.clipboard().setText(details))
        self.setLayout(
            column(
                label(about, wrap=True),
                text,
                row(copy, None, button("Close", self.reject)),
                margin=12,
            )
        )
        self.resize(640, 380)


def catch_errors(window: QWidget) -> None:
    """Log each uncaught error, show it, and carry on."""
    log = preferences.state_folder() / "errors.log"
    logger = logging.Logger("onp-studio")
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log, maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logger.addHandler(handler)
    last = [""]

    def show(details: str) -> None:
        if not any(dialog.isVisible() for dialog in window.findChildren(ErrorDialog)):
            open_dialog(ErrorDialog(window, details, str(log)))

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = (
            f"ONP Studio {__version__}, Python {platform.python_version()}, {platform.platform()}\n"
        )
        details += "".join(traceback.format_exception(kind, error, trace))
        logger.error(details)
        # A fault in painting would come back with every repaint, the dialog's own included.
        if details != last[0] or "paint" not in details:
            QTimer.singleShot(0, window, lambda: show(details))
        last[0] = details

    sys.excepthook = report
