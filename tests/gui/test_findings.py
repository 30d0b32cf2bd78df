"""The Findings tab."""

import threading

from onp_resources import samples
from PySide6.QtCore import QPoint, Qt

from onp_core import match
from onp_gui.workflow import finding
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, raw, read_csv

SKIPS = "order confirm pay ship\n" * 188 + "order pay ship\n" * 12


def click_card(user, name):
    user.bot.mouseClick(user.find(name), Qt.MouseButton.LeftButton, pos=QPoint(6, 6))
    user.settle()


def export(user, entry):
    path = user.will_pick(user.folder / "out.csv")
    actions = user.find("Export findings").menu().actions()
    next(each for each in actions if entry in each.text().replace("&", "")).trigger()
    user.settle()
    return read_csv(path)


def test_an_opened_file_shows_its_findings_whatever_the_mining_settings(user, write):
    user.open(write(SKIPS))
    card = user.find("Finding 1")
    assert "In 12 cases, “order” was followed by “pay” with no “confirm” between." in user.text(
        card
    )
    assert "Match 1 of 12" in user.text()
    user.type("Maximum gap", 7)
    user.document.request.update(strong=("confirm",))
    user.settle()
    assert "Match 1 of 12" in user.text()
    user.click("Exceptions")
    assert "Exception 1 of 188" in user.text()


def test_choosing_stepping_and_exporting(user):
    user.click("Order log sample")
    unconfirmed, unshipped = user.document.findings()
    assert "Mostly where channel = phone" in user.text(user.find("Finding 1"))
    click_card(user, "Finding 2")
    assert f"Match 1 of {unshipped.support}" in user.text()
    assert f"{unshipped.undecided} more may still come" in user.text()
    user.press(Key.Key_Up)
    user.press(Key.Key_F3)
    assert f"Match 2 of {unconfirmed.support}" in user.text()
    assert user.highlighted() == unconfirmed.occurrences[1].positions

    assert len(export(user, "cases of the chosen")) == unconfirmed.support
    assert [row["sentence"] for row in export(user, "The findings")] == [
        unconfirmed.sentence,
        unshipped.sentence,
    ]
    by_case = export(user, "Which case")
    assert sum(int(row[f"2: {unshipped.pattern}"]) for row in by_case) == unshipped.support


def test_the_statements_beneath_a_finding_open_and_can_be_chosen(user):
    user.click("Order log sample")
    statement = user.document.findings()[0].similar[0]
    assert statement.brief not in user.text()
    user.click("Details of finding 1")
    click_card(user, f"Statement {statement.pattern}")
    assert f"Match 1 of {len(match(user.document.database(), statement.pattern))}" in user.text()
    user.click("Details of finding 1")
    assert statement.brief not in user.text(user.find("Findings"))


def test_mine_leads_to_the_table(user, write):
    user.open(write(SKIPS))
    user.click("Mine")
    assert user.table.isVisible()
    assert user.document.table.row_of(user.document.selected_pattern) is not None


def test_no_findings_is_said(user, write):
    user.open(write(EXAMPLE * 3))
    assert "No findings" in user.text()


def test_cancel_and_look_again(user, write, monkeypatch):
    search, may_go_on = finding.find_findings, threading.Event()

    def slow_search(database, most, outcome, job):
        while not may_go_on.wait(0.01):
            job.report("Looking for skipped steps")
        return search(database, most, outcome, job)

    monkeypatch.setattr(finding, "find_findings", slow_search)
    user.window.open_path(write(SKIPS))
    user.bot.waitUntil(lambda: "Looking for skipped steps" in user.text(), timeout=60_000)
    user.click("Cancel")
    assert "The search was stopped." in user.text()
    may_go_on.set()
    user.click("Look again")
    assert "In 12 of 200 cases" in user.text()


def test_a_project_comes_back_to_its_finding_and_outcome(user):
    user.click("Credit sample")
    user.choose("Outcome", "default")
    assert "“default” is more common with no “punctual” between" in user.text(
        user.find("Finding 1")
    )
    user.click("Next match")
    before = user.text(user.window.sequence)
    user.focus()
    project = user.will_pick(user.folder / "credit.onp")
    user.press(Key.Key_S, Modifier.ControlModifier)
    user.window.open_sample(samples()[0])
    user.settle()
    assert user.find("Outcome").currentText() == "none"
    user.open(project)
    assert user.find("Outcome").currentText() == "default"
    assert user.text(user.window.sequence) == before


def test_an_outcome_that_cannot_be_compared_is_not_offered_and_is_refused_if_saved(user, write):
    days = (f"2024-03-{4 + case % 5:02} 09:0{at}" for case in range(60) for at in (1, 5))
    rows = (f"c{at // 2},{day},{'ab'[at % 2]}\n" for at, day in enumerate(days))
    user.open_log(write("case,time,event\n" + "".join(rows), "log.csv"))
    assert "Outcome" not in user.text()
    user.document.outcome.set("weekend")
    user.settle()
    assert "has only one value" in user.text()
    user.click("No outcome")
    assert "has only one value" not in user.text()


def test_from_the_credit_workbook_to_findings_about_default_with_no_typing(user):
    user.open_log(raw("credit.xlsx"))
    assert user.find("Outcome").currentText() == "default payment next month"
    first = user.document.findings()[0]
    assert first.kind == "outcome"
    having = first.rates.with_pattern
    user.click("Details of finding 1")
    assert f"({having.cases:,} of {having.total:,})" in user.text(user.find("Finding 1"))


def test_the_figures_of_a_traffic_finding_are_reconciled(user):
    user.open_log(raw("traffic.csv"))
    user.click("The usual shape")
    user.click("Finding 4")
    assert "on 827 of 841 occasions" in user.text(user.window.sequence)
    user.click("Exceptions")
    finding = user.document.findings()[3]
    assert f"showed up in {finding.out_of - finding.support} sequences" in user.text()


def test_deadlines_open_on_the_step_that_never_came(user, write):
    user.open(write("order pack ship\n" * 12 + "order pack ship bill\n" * 188))
    assert str(user.document.selection()) == "ship [0,*] ¬bill"
    user.new_rule()
    assert [user.find(name).currentText() for name in ("After", "Expect")] == ["ship", "bill"]


def test_what_is_said_of_the_table_stays_off_the_findings(user):
    user.click("Order log sample")
    assert "shown;" not in user.text()
    user.tab("Patterns")
    assert "shown;" in user.text()
    user.click("Live")
    user.type("Maximum gap", 4)
    assert "Out of date" in user.text()
    user.tab("Findings")
    assert "Out of date" not in user.text()
