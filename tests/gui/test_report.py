"""File > Export: the report, the findings, and patterns with their words."""

from PySide6.QtWidgets import QMenu

from onp_gui.base import theme
from tests.core.test_report import of_class, read_page, words
from tests.gui.test_findings import SKIPS
from tests.support import EXAMPLE, read_csv


def export(user, entry, name):
    path = user.will_pick(user.folder / name)
    user.menu("File", "Export", entry)
    return path


def entries(user):
    file_menu = QMenu.menuInAction(user.window.menuBar().actions()[0])
    menu = QMenu.menuInAction(
        next(each for each in file_menu.actions() if each.text() == "&Export")
    )
    return [each for each in menu.actions() if each.text()]


def test_a_report_needs_no_mining_and_is_the_same_from_its_project(user, onp):
    user.click("Order log sample")
    user.click("Star")
    user.type("Note", "Ask <sales>")
    path = export(user, "Report", "report.html")
    page = read_page(path)
    assert [words(each) for each in of_class(page, "sentence")] == [
        each.headline for each in user.document.findings()
    ]
    assert "Ask <sales>" in words(of_class(page, "star")[0])
    user.mine(0, 2, 300)
    theme.apply("dark")
    try:
        export(user, "Report", "report.html")
    finally:
        theme.apply()
    assert read_page(path).findall(".//tbody/tr")
    project = user.will_pick(user.folder / "study.onp")
    user.menu("File", "Save project")
    assert onp("findings", project, "-o", user.folder / "again.html").status == 0
    assert (user.folder / "again.html").read_bytes() == path.read_bytes()


def test_a_report_looks_for_the_findings_if_the_window_has_none_yet(user, write):
    user.open(write(SKIPS))
    user.document.findings.set(None)
    page = read_page(export(user, "Report", "report.html"))
    assert "In 12 of 200 cases" in words(page)
    assert page.find(".//table") is None


def test_the_findings_are_exported_from_the_file_menu(user, write):
    assert not [
        each.text() for each in entries(user) if each.isEnabled() and not each.isCheckable()
    ]
    keys = [each.text().partition("&")[2][0].lower() for each in entries(user)]
    assert len(set(keys)) == len(keys)
    user.open(write(SKIPS))
    assert read_csv(export(user, "The findings", "a.csv"))[0]["support"] == "12"
    assert len(read_csv(export(user, "The cases of the chosen", "b.csv"))) == 12
    assert len(read_csv(export(user, "Which case", "c.csv"))) == 200


def test_patterns_carry_sentences_and_notes_once_that_is_ticked(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    user.click("Star")
    user.type("Note", "=look")
    plain = read_csv(export(user, "All", "plain.csv"))
    user.menu("File", "Export", "Patterns with sentences")
    worded = read_csv(export(user, "All", "worded.csv"))
    assert list(worded[0]) == [*plain[0], "sentence", "note"]
    (noted,) = (row for row in worded if row["note"])
    assert (noted["pattern"], noted["note"]) == (str(user.document.selected_pattern), "'=look")
    assert noted["sentence"] in user.text()
