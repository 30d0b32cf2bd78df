"""Draw docs/window.png from the synthetic traffic sample."""

import os
import tempfile
import time
from pathlib import Path

from onp_resources import samples
from PySide6.QtWidgets import QApplication

from onp_gui import app
from onp_gui.base import theme
from onp_gui.main_window import MainWindow

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "window.png"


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
    window.open_sample(samples()[0])
    settle(window)
    window.document.message.set("")
    settle(window)
    window.grab().save(str(PICTURE))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["ONP_STUDIO_STATE"] = folder
        main()
