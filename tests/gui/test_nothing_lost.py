"""Exports finish and describe one state; stars, notes and names outlast other changes."""

import os
import sys
import threading

import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from onp_core import open_project
from onp_gui.base import preferences
from onp_gui.widgets.prompts import Answer
from onp_gui.workflow import exporting, projects
from tests.core.test_table_file import read_back
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, ROOT, read_csv

ONE_MORE = "500, 1000, 2000, 3000"


@pytest.fixture
def mined(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    return user


@pytest.fixture
def series(user, write):
    """Bins a to d, with a note on c (2001–3000) followed by d."""
    values = [1, 700, 1500, 2200, 2800, 3500, 6000] * 6
    user.open(write("volume\n" + "".join(f"{value}\n" for value in values), "series.csv"))
    user.click("Import")
    user.document.bins.set_cuts([1000, 2000, 3000])
    user.settle()
    user.click("Live")
    user.mine(0, 0, 3)
    user.type("Ask about a pattern", "c[0,0]d", Key.Key_Return)
    user.click("Star")
    user.type("Note", "R&D <b>peak")
    return user


@pytest.fixture
def gate(monkeypatch):
    """Holds tables and projects back until it is set."""
    event = threading.Event()

    def held(write):
        def write_later(content, path, job):
            while not event.wait(0.01):
                job.check()
            write(content, path, job)

        return write_later

    monkeypatch.setattr(exporting, "write_table", held(exporting.write_table))
    monkeypatch.setattr(projects, "save_project", held(projects.save_project))
    yield event
    event.set()


def quit_just_after(user, key, name):
    path = user.will_pick(user.folder / name)
    user.focus()
    user.bot.keyClick(user.window, key, Modifier.ControlModifier)
    assert not user.window.close()
    assert f"will close once it has written {name}" in user.text()
    return path


def names(user):
    return [row[0] for row in user.cells("Symbols")]


@pytest.mark.parametrize("name", ["out.xlsx", "out.csv.gz", "out.json"])
def test_the_window_exports_by_name(mined, name):
    path = mined.will_pick(mined.folder / name)
    mined.menu("File", "Export", "All patterns")
    assert [row["pattern"] for row in read_back(path)] == [
        str(row.pattern) for row in mined.document.table.result
    ]


def test_a_read_only_file_is_left_alone(mined, write):
    for name, entry in (("old.csv", ("Export", "All")), ("old.onp", ("Save project",))):
        path = mined.will_pick(write("old", name))
        path.chmod(0o444)
        mined.menu("File", *entry)
        assert f"{name}': the file is read-only" in mined.text()
        assert path.read_text() == "old"


def test_quitting_waits_for_an_export(mined, gate):
    path = quit_just_after(mined, Key.Key_E, "out.csv")
    gate.set()
    mined.bot.waitUntil(mined.window.isHidden)
    assert len(read_csv(path)) == 18


def test_quitting_waits_for_a_save_and_then_has_nothing_to_ask(mined, gate):
    mined.answer(Answer.Cancel)
    path = quit_just_after(mined, Key.Key_S, "work.onp")
    gate.set()
    mined.bot.waitUntil(mined.window.isHidden)
    assert len(open_project(path).result) == 18


@pytest.mark.parametrize("mishap", ["fails", "is cancelled"])
def test_the_window_stays_if_the_export_does_not_finish(mined, gate, mishap):
    path = quit_just_after(mined, Key.Key_E, "out.csv")
    if mishap == "fails":
        path.mkdir()
        gate.set()
        mined.settle()
        assert "Cannot write" in mined.text()
    else:
        mined.press(Key.Key_Escape)
    assert mined.window.isVisible()
    assert "will close" not in mined.text()


def test_quitting_twice_offers_to_discard_the_export(mined, gate):
    path = quit_just_after(mined, Key.Key_E, "out.csv")
    mined.answer(Answer.Cancel)
    assert not mined.window.close()
    mined.answer(Answer.Discard)
    assert not mined.window.close()
    assert mined.window.close()
    assert not path.exists()


def test_a_star_follows_its_ranges_to_their_new_letters(series):
    series.type("Cuts", ONE_MORE)
    assert list(map(str, series.table.starred)) == ["c[0,0]d"]  # the result is out of date
    series.click("Mine")
    assert list(map(str, series.table.starred)) == ["d[0,0]e"]
    assert [title for title, *_ in series.rules()] == ["Never d[0,0]e"]
    series.type("Ask about a pattern", "c[0,0]d", Key.Key_Return)
    assert series.find("Star").text() == "☆ Keep as a rule"
    series.click_rule(0)
    assert series.find("Note").text() == "R&D <b>peak"


def test_a_star_says_when_it_no_longer_applies_and_comes_back(series):
    series.type("Cuts", "1000, 2500, 4000")
    assert series.find("Star").text() == "☆ Keep as a rule"
    path = series.will_pick(series.folder / "work.onp")
    series.menu("File", "Save project")
    series.open(path)
    assert series.rules() == [["Never c[0,0]d", "", "Does not apply"]]
    series.click_rule(0)
    assert "It meant: c is 2001–3000, d is 3001–6000. R&D <b>peak" in series.text()
    series.click("Delete")
    assert series.document.stars() == ()
    series.menu("Edit", "Undo")
    series.type("Cuts", "2000, 3000")
    ((title, _, status),) = series.rules()
    assert (title, status, series.document.stars()[0].note) == (
        "Never b[0,0]c",
        "Broken",
        "R&D <b>peak",
    )


def test_unstarring_is_undone_note_and_all(series):
    series.find("Note").setFocus()
    series.press(Key.Key_D, Modifier.ControlModifier)
    notes = [series.document.note]
    for _ in range(3):
        series.press(Key.Key_Z, Modifier.ControlModifier)
        notes.append(series.document.note)
    assert notes == [None, "R&D <b>peak", "", None]
    for _ in range(2):
        series.menu("Edit", "Redo")
    assert series.find("Note").text() == "R&D <b>peak"


def test_adding_a_cut_keeps_the_other_names(series):
    series.document.binning.update(labels=("low", "some", "busy", "jam"))
    series.settle()
    series.type("Cuts", ONE_MORE)
    assert names(series) == ["a", "b", "some", "busy", "jam"]
    series.type("Cuts", "1000, 2000, 3000, 5000")
    assert names(series) == ["a", "some", "busy", "d", "e"]
    series.type("Cuts", "1000, 2100, 3000, 5000")
    assert names(series) == ["a", "some", "busy", "d", "e"]


def test_typing_a_cut_does_not_nudge_those_that_are_shown_rounded(series):
    series.document.binning.update(cuts=(1000 / 3, 2000 / 3), labels=("low", "some", "busy"))
    series.settle()
    series.type("Cuts", series.find("Cuts").text() + ", 5000")
    assert names(series) == ["low", "some", "c", "d"]


@pytest.mark.parametrize("is_hasty", [False, True])
def test_roles_stay_on_their_bins_through_undo_and_redo(series, is_hasty):
    document, history = series.document, series.window.history
    document.request.update(strong=("c",))
    document.bins.set_cuts([500, 1000, 2000, 3000])
    if not is_hasty:
        series.settle()
    seen = []
    for step in (history.undo, history.redo, history.undo):
        step()
        series.settle()
        seen.append(document.request().strong)
    assert seen == [("c",), ("d",), ("c",)]


def report(user):
    path = user.will_pick(user.folder / "report.html")
    user.menu("File", "Export", "Report")
    return path.read_text("utf-8")


def test_a_report_leaves_out_a_table_that_was_mined_with_other_bins(series):
    series.document.weights.set((("c", 7.0),))
    series.settle()
    before = report(series)
    assert "<table>" in before
    assert "“a” is 1–1000; “b” is 1001–2000" in before
    series.type("Cuts", ONE_MORE)
    after = report(series)
    assert "<table>" not in after
    for text in (after, series.document.message()):
        assert "the symbols were changed after it was mined" in text
    assert "“a” is 1–500; “b” is 501–1000" in after
    assert "is 1–1000" not in after
    assert 'title="d[0,0]e"' in after
    assert "R&amp;D &lt;b&gt;peak" in after


def test_a_report_keeps_to_the_rules_that_its_table_was_mined_by(series):
    before = report(series)
    series.document.request.update(strong=("a",))
    series.settle()
    assert report(series) == before


def test_a_change_behind_the_file_dialog_does_not_reach_the_report(series, monkeypatch):
    before, path = report(series), series.folder / "later.html"

    def slow_choice(*_):
        series.document.bins.set_cuts([4000])
        series.settle()
        return str(path), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", slow_choice)
    series.menu("File", "Export", "Report")
    assert path.read_text("utf-8") == before


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a name is always Unicode")
def test_a_source_whose_name_is_not_utf8(user, write):
    source = write(EXAMPLE, os.fsdecode(b"caf\xe9.txt"))
    user.window.open_path(source)
    user.settle()
    user.mine(0, 2, 3)
    assert "happen in caf\ufffd.txt" in report(user)
    user.menu("Edit", "Copy as an onp")
    assert "caf\\351.txt' --" in QApplication.clipboard().text()
    path = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save project")
    assert open_project(path).origin.path == str(source)
    user.quit()
    user.launch()
    assert preferences.recent_files() == [path, source]
    user.click("caf\ufffd.txt")
    assert user.document.origin().path == str(source)


@pytest.mark.parametrize("name", ["version1.onp", "version2_stars.onp", "version8.onp"])
def test_a_project_opens_with_nothing_to_undo(user, name):
    user.open(ROOT / "tests" / "fixtures" / name)
    stars = user.document.stars()
    user.press(Key.Key_Z, Modifier.ControlModifier)
    assert user.document.stars() == stars != ()
    assert not user.window.isWindowModified()


def test_a_refused_change_of_the_symbols_is_no_step_to_undo(user):
    user.click("Traffic sample")
    before = user.find("Maximum gap").value()
    user.type("Maximum gap", before + 4)
    user.find("Symbols").selectAll()
    user.click("Leave out")
    assert user.document.binning_problem()
    user.focus()
    user.menu("Edit", "Undo")
    assert user.find("Maximum gap").value() == before
