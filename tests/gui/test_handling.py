"""Drags, keys, screens, and results that are out of date."""

import json
import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QStyle

from onp_gui.workflow import history, mining
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, ROOT

LEFT = Qt.MouseButton.LeftButton


def drag_slider(user, moves):
    slider = user.find("Support slider")
    handle = slider.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
    x = QStyle.sliderPositionFromValue(0, slider.maximum(), slider.value(), slider.width() - handle)
    point = QPoint(x + handle // 2, slider.height() // 2)
    QTest.mousePress(slider, LEFT, pos=point)
    seen = []
    for _ in range(moves):
        point -= QPoint(12, 0)
        QTest.mouseMove(slider, point)
        seen.append(user.document.request().minsup)
    QTest.mouseRelease(slider, LEFT, pos=point)
    assert len(set(seen)) == moves
    return seen[-1]


def test_each_drag_is_one_undo_however_slow(user, write, monkeypatch):
    monkeypatch.setattr(history, "_SLIDING_SECONDS", 0)  # every pause is a long one
    user.open(write(EXAMPLE * 200))
    user.type("Minimum support", 1000)
    after_first = drag_slider(user, 6)
    drag_slider(user, 3)
    for earlier in (after_first, 1000):
        user.menu("Edit", "Undo")
        assert user.find("Minimum support").value() == earlier


@pytest.mark.parametrize(("quick_seconds", "follows"), [(1000, True), (0, False)])
def test_live_goes_by_the_result_of_an_opened_project(
    user, write, monkeypatch, quick_seconds, follows
):
    monkeypatch.setattr(mining, "_QUICK_SECONDS", quick_seconds)
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    path = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.open(path)
    user.type("Minimum support", 2)
    assert user.document.table.result.settings.minsup == (2 if follows else 3)


def test_a_note_leaves_the_figures_their_room(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    user.click("Star")
    user.type("Note", "A long note. " * 20)
    figures = user.window.sequence.evidence
    assert "Held on 4 of 5 occasions" in figures.text()
    assert figures.width() >= figures.fontMetrics().horizontalAdvance(figures.text())


def test_alt_with_a_digit_types_in_a_box_and_sorts_in_the_table(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    box = user.find("Ask about a pattern")
    box.setFocus()
    box.clear()
    for key, text in ((Key.Key_5, "["), (Key.Key_6, "]")):
        QTest.sendKeyEvent(QTest.KeyAction.Click, box, key, text, Modifier.AltModifier)
    assert (box.text(), user.document.arrangement().sort_by) == ("[]", "absence")
    user.table.setFocus()
    user.press(Key.Key_1, Modifier.AltModifier)
    assert user.document.arrangement().sort_by == "pattern"


def test_a_row_that_is_out_of_date_selects_what_it_stood_for(user, write):
    values = [1, 700, 1500, 2200, 3500] * 6
    user.open_log(write("volume\n" + "".join(f"{value}\n" for value in values), "series.csv"))
    user.document.bins.set_cuts([1000, 2000, 3000])
    user.click("Live")
    user.mine(0, 0, 6)
    user.document.bins.set_cuts([500, 1000, 2000, 3000])
    user.settle()
    line = user.column().index("c[0,0]d")
    user.click_line(line)
    assert user.find("Ask about a pattern").text() == "d[0,0]e"
    assert "“2001–3000”, then “3001–3500”." in user.text()
    user.click_line(user.column().index("a[0,0]b"))
    assert user.document.selection() is None
    assert "symbols that have changed since" in user.text()
    user.type("Ask about a pattern", "d[0,0]e", Key.Key_Return)
    assert user.table.currentIndex().row() == line


START_AND_MEASURE = """
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QMainWindow
from onp_gui import app

QSettings.setDefaultFormat(QSettings.Format.IniFormat)  # not Windows' registry
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, ".")

def measure():
    (window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, QMainWindow))
    QApplication.processEvents()
    print(*window.size().toTuple())
    return 0

QApplication.exec = staticmethod(measure)
app.main([])
"""


@pytest.mark.parametrize(("scale", "size"), [(1, "1280 720"), (2, "952 500")])
def test_the_window_opens_within_the_screen(tmp_path, scale, size):
    screen = {"name": "full HD", "x": 0, "y": 0, "width": 1920, "height": 1080}
    (tmp_path / "screen.json").write_text(json.dumps({"screens": [screen]}))
    environment = os.environ | {
        "QT_QPA_PLATFORM": "offscreen:configfile=screen.json",
        "QT_SCALE_FACTOR": str(scale),
        "ONP_STUDIO_STATE": str(tmp_path),
        "PYTHONPATH": os.pathsep.join([str(ROOT), *sys.path]),
    }
    command = [sys.executable, "-c", START_AND_MEASURE]
    assert (
        subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip() == size
    )
