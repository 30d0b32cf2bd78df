import subprocess
import sys

from onp_gui.workflow import mining
from tests.gui.driver import Key
from tests.support import EXAMPLE, ROOT


def test_a_quick_run_follows_the_settings_and_keeps_the_selection(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    user.mine(0, 2, 3)  # the first run may have had to compile
    user.type("Ask about a pattern", "A[0,2]!TC", Key.Key_Return)
    user.type("Maximum gap", 1)
    assert user.document.table.result.settings.rules.gap == (0, 1)
    assert user.column()[user.table.currentIndex().row()] == "A[0,1]¬TC"
    slider = user.find("Support slider")
    for _ in range(12):
        user.bot.keyClick(slider, Key.Key_PageUp)
        user.bot.wait(5)
    user.settle()
    assert user.document.table.result.settings.minsup == user.find("Minimum support").value() > 3
    assert "Out of date" not in user.text()

    user.click("Live")
    user.type("Minimum support", 2)
    assert "Out of date" in user.text()
    user.click("Mine")
    assert "Out of date" not in user.text()


def test_finished_levels_appear_and_a_limit_keeps_them(user, write, monkeypatch):
    monkeypatch.setattr(mining, "_SECONDS_BEFORE_A_PREVIEW", 0)
    user.open(write(EXAMPLE))
    seen = []
    user.document.mined.changed.connect(lambda: seen.append(user.text()))
    user.click("More settings")
    user.type("Pattern limit", 12)
    user.mine(0, 2, 3)
    assert "Still mining: up to length 2" in seen[0]
    assert "Incomplete: stopped at the limit of 12 patterns" in user.text()
    assert "7 shown" in user.text()


def test_the_window_shows_before_kernels_and_readers_are_loaded(tmp_path):
    code = (
        "import sys; from PySide6.QtWidgets import QApplication; application = QApplication([]);"
        "from onp_gui.main_window import MainWindow; window = MainWindow(); window.show();"
        "application.processEvents(); print({'numba', 'polars'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip()
        == "set()"
    )
