from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDropEvent

from onp_core import load, match
from onp_core.mining import forecast
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, paper, read_csv


def test_open_mine_sort_step_and_export(user):
    user.open(paper("SDB10"))
    user.mine(4, 4, 50)
    assert "178 patterns of length two and more" in user.text()
    assert "178 shown" in user.text()
    user.click("By frequency")
    falling = [int(text) for text in user.column(1)]
    user.click_header(1)
    assert [int(text) for text in user.column(1)] == sorted(falling) == falling[::-1]

    user.click_line(2)
    expected = match(load(paper("SDB10")), user.column()[2])
    assert user.highlighted() == expected[0].positions
    user.click("Next match")
    assert f"Match 2 of {len(expected)}" in user.text()
    assert user.highlighted() == expected[1].positions
    user.click("Last match")
    assert user.highlighted() == expected[-1].positions

    output = user.will_pick(user.folder / "patterns.csv")
    user.press(Key.Key_E, Modifier.ControlModifier)
    assert len(read_csv(output)) == 178 + 7


def start_long_run(user, write):
    user.open(write(EXAMPLE * 20_000))
    user.set_gap_and_minsup(0, 9, 9)
    user.click("Mine", settle=False)
    user.bot.waitUntil(lambda: "candidates" in user.text(), timeout=120_000)


def test_cancel_keeps_the_finished_levels(user, write):
    start_long_run(user, write)
    user.click("Cancel")
    assert user.document.table.result.stopped == "cancelled"
    assert user.column()


def test_a_long_run_says_how_long_it_will_take(user, write, monkeypatch):
    monkeypatch.setattr(forecast, "FIRST_LOOK_SECONDS", 0)
    monkeypatch.setattr(forecast, "BEARABLE_SECONDS", 1e-3)
    start_long_run(user, write)
    user.bot.waitUntil(lambda: "Mining will take about" in user.text(), timeout=120_000)
    assert "“Time limit” stops it" in user.text()
    user.click("Cancel")
    assert "Mining will take" not in user.text()


def test_closing_during_a_run(user, write):
    start_long_run(user, write)
    assert user.window.close()
    assert user.window.tasks.idle


def test_bad_input_leaves_the_window_as_it_was(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    before = user.column()
    for path, cause in (
        (user.folder / "absent.txt", "no such file"),
        (write(b"", "empty.txt"), "is empty"),
        (write(bytes(range(256)), "picture.txt"), "binary"),
    ):
        user.open(path)
        assert cause in user.text()
        assert user.column() == before
    user.mine(5, 2, 3)
    assert "minimum gap (5) is above the maximum gap (2)" in user.text()
    assert user.column() == before


def test_dropping_a_file(user, write):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(str(write(EXAMPLE, "dropped.txt")))])
    buttons = Qt.MouseButton.LeftButton, Modifier.NoModifier
    user.window.dropEvent(QDropEvent(QPoint(9, 9), Qt.DropAction.CopyAction, dragged, *buttons))
    user.settle()
    assert "dropped.txt" in user.window.windowTitle()
