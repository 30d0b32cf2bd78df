"""Draw the manual's pictures from the synthetic samples."""

import os
import tempfile
import time
from pathlib import Path

from onp_resources import samples
from PySide6.QtWidgets import QApplication

from onp_gui import app
from onp_gui.base import theme
from onp_gui.document import Tab
from onp_gui.main_window import MainWindow

DOCS = Path(__file__).resolve().parent.parent / "docs"
PICTURES = (
    ("window.png", "Traffic", Tab.FINDINGS),
    ("skipped-steps.png", "Order log", Tab.FINDINGS),
    ("patterns.png", "Bike rentals", Tab.PATTERNS),
)


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.3:
        QApplication.processEvents()
        time.sleep(0.005)
        if not window.tasks.idle:
            quiet_since = time.monotonic()


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app.prepare(QApplication([]))
    theme.apply("light")
    window = MainWindow()
    window.show()
    for name, title, tab in PICTURES:
        window.open_sample(next(each for each in samples() if each.title == title))
        settle(window)
        if tab is Tab.PATTERNS:
            window.mining.start()
            settle(window)
        window.document.message.set("")
        settle(window)
        window.grab().save(str(DOCS / name))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["ONP_STUDIO_STATE"] = folder
        main()
