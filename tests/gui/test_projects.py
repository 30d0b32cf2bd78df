import json
import os
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from onp_resources import samples
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QApplication

from onp_core import open_project
from onp_gui.base import preferences
from onp_gui.dialogs.unexpected_error import catch_errors
from onp_gui.widgets.prompts import Answer
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, ROOT, raw


def save(user, name="work.onp"):
    path = user.will_pick(user.folder / name)
    user.focus()
    user.press(Key.Key_S, Modifier.ControlModifier)
    return path


def everything(user):
    document = user.document
    data, table = document.data(), document.table
    arrays = [
        data.offsets,
        data.values,
        data.times,
        document.database().codes,
        table.sequences,
        table.column("held"),
        *table.scores,
    ]
    return {
        "arrays": [None if array is None else np.asarray(array).tobytes() for array in arrays],
        "names": [data.name(index) for index in range(len(data))],
        "settings": (
            document.origin(),
            document.binning(),
            document.request(),
            document.weights(),
            document.stars(),
        ),
        "result": (list(table.result), table.result.settings, document.is_stale),
        "view": document.project().view,
        "shown": (
            user.column(),
            user.cells("Symbols"),
            user.highlighted(),
            user.find("Note").text(),
        ),
    }


@pytest.mark.parametrize(
    "source", [*(sample.path for sample in samples()), "traffic.csv"], ids=os.path.basename
)
def test_save_quit_and_reopen_without_the_source(user, source):
    copy = shutil.copyfile(
        raw(source) if isinstance(source, str) else source, user.folder / "source.csv"
    )
    user.open(copy)
    user.click("Import")
    user.click("Live")
    user.click("Mine")
    user.document.weights.set(((user.document.database().alphabet[0], 3.0),))
    user.click("By frequency")
    user.menu("View", "Sort by", "Surprise")
    user.choose("Kind", "Negative")
    user.click_line(1)
    user.click("Star")
    user.type("Note", "Look <b>here")
    user.click("Last match")
    user.click("Previous match")
    user.menu("View", "Zoom out")
    user.tab("Positions")
    user.type("Maximum gap", 3)
    assert user.window.isWindowModified()
    path, before = save(user), everything(user)
    assert not user.window.isWindowModified()
    user.quit()
    copy.unlink()
    user.launch()
    user.click("work.onp")
    assert everything(user) == before
    assert "Out of date" in user.text()
    assert not user.window.isWindowModified()
    assert user.document.project_path() == path


def test_a_changed_source_and_a_bad_project_are_reported(user, write):
    user.open(source := write(EXAMPLE))
    user.mine(0, 2, 3)
    path = save(user)
    source.write_text("GGGG")
    user.open(path)
    assert "data.txt has changed since" in user.text()
    user.open(write(path.read_bytes()[:-99], "cut.onp"))
    assert "cut off" in user.text()
    assert "16 shown" in user.text()


def test_unsaved_work_is_asked_about(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    user.answer(Answer.Cancel)
    assert not user.window.close()
    user.open(write("abab", "other.txt"))
    assert user.document.title == "data.txt"
    user.answer(Answer.Save)
    user.will_pick(user.folder / "absent" / "work.onp")
    user.window.close()
    user.settle()
    assert "Cannot write" in user.text()
    path = user.will_pick(user.folder / "work.onp")
    user.window.close()
    user.bot.waitUntil(user.window.isHidden)
    assert len(open_project(path).result) == 18
    assert not list(preferences.state_folder().rglob("*.onp"))


def test_undo_and_redo(user):
    user.click("Traffic sample")
    assert not user.window.isWindowModified()
    user.type("Maximum gap", 6)
    user.type("Cuts", "1000, 3000, 4500")
    user.type("Cuts", "1000, 3000, 4500, 4500")
    user.find("Mine").setFocus()
    states = []
    for keys in [Modifier.ControlModifier] * 2 + [
        Modifier.ControlModifier | Modifier.ShiftModifier
    ] * 2:
        user.press(Key.Key_Z, keys)
        states.append((user.find("Maximum gap").value(), user.document.database().cuts[0]))
    assert states == [(6, 1500), (4, 1500), (6, 1500), (6, 1000)]


def test_roles_and_stars_follow_a_renamed_bin(user):
    user.click("Traffic sample")
    user.document.request.update(strong=("rush",))
    user.type("Ask about a pattern", "low [4,4] !rush medium", Key.Key_Return)
    user.click("Star")
    model = user.find("Symbols").model()
    model.setData(model.index(3, 0), "jam")
    for name in ("jam", "rush"):
        user.settle()
        assert (user.document.request().strong, str(user.document.stars()[0].pattern)) == (
            (name,),
            f"low [4,4] ¬{name} medium",
        )
        user.menu("Edit", "Undo")


def test_copying_the_command(user):
    user.click("Order log sample")
    user.menu("Edit", "Copy as an onp")
    command = QApplication.clipboard().text()
    assert "--value event --time time --group customer --attributes channel --gap 0 3" in command


WORK_THEN_WAIT = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from onp_gui.main_window import MainWindow
application = QApplication([])
window = MainWindow()
change = lambda: window.document.request.update(minsup=77)
window.document.data_shown.connect(lambda: QTimer.singleShot(0, change))
window.open_path(Path(sys.argv[1]))
application.exec()
"""


def test_work_is_offered_after_a_crash_but_not_while_its_window_lives(user, write):
    with subprocess.Popen(
        [sys.executable, "-c", WORK_THEN_WAIT, write(EXAMPLE)], cwd=ROOT
    ) as other:
        try:
            user.bot.waitUntil(
                lambda: any(preferences.state_folder().rglob("*.onp")), timeout=60_000
            )
            user.quit()
            user.launch()
            assert "unsaved work" not in user.text()
        finally:
            other.kill()
    user.quit()
    user.launch()
    user.click("Recover")
    assert (user.document.title, user.find("Minimum support").value()) == ("data.txt", 77)
    assert user.window.isWindowModified()
    assert "unsaved work" not in user.text()
    save(user)
    assert not list(preferences.state_folder().rglob("*.onp"))


def test_an_unexpected_error_is_shown_and_logged_and_the_work_stays(user, write, monkeypatch):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    catch_errors(user.window)
    user.window.tasks.start("faulty", lambda job: 1 / 0, print, print)
    user.settle()
    user.click("Copy details")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert "ZeroDivisionError" in (preferences.state_folder() / "errors.log").read_text()
    user.click("Close")
    assert "16 shown" in user.text()


def test_help_opens_offline_and_its_links_work(user):
    user.press(Key.Key_F1)
    browser = user.find("Manual")
    browser.setSource(QUrl("patterns.md"))
    assert "ababaa" in browser.toPlainText()
    user.menu("Help", "Five-minute")
    assert "Read the first finding" in browser.toPlainText()
    user.click("Contents")
    assert "Tutorial" in browser.toPlainText()


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("saved", "title"),
    [("Word cloud",) * 2, ("Positions",) * 2, ("What next",) * 2, ("Compare", "Methods")],
)
def test_a_released_project_comes_back_to_its_view_and_order(user, version, saved, title):
    project = user.folder / "old.onp"
    with (
        zipfile.ZipFile(ROOT / "tests" / "fixtures" / f"version{version}.onp") as old,
        zipfile.ZipFile(project, "w") as new,
    ):
        manifest = json.loads(old.read("project.json"))
        manifest["view"]["tab"] = saved
        manifest["view"]["arrangement"] |= {"sort_by": "length", "grouped": False}
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == "project.json" else old.read(name))
    user.open(project)
    bar = user.window.tabs.bar
    assert bar.tabText(bar.currentIndex()) == title
    assert bar.isTabVisible(bar.currentIndex())
    user.tab("Patterns")
    lengths = [int(each) for each in user.column(3)]
    assert lengths == sorted(lengths, reverse=True) != []
    assert not user.find("Absences first").isChecked()
