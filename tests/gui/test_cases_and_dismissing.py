"""Dismissing findings, the worst cases, and rules with clauses in the window."""

from PySide6.QtCore import Qt

from onp_core import open_project
from tests.gui.driver import Key, Modifier
from tests.logs import spelled_out
from tests.support import lines, read_csv

TWO_SKIPS = "\n".join(["abcde"] * 400 + ["acde"] * 20 + ["abce"] * 15 + ["ace"] * 2)


def absent(user):
    return [each.pattern.negated[0] for each in user.document.findings()]


def test_a_dismissed_finding_stays_hidden_and_can_be_brought_back(user, write):
    user.open(write(TWO_SKIPS))
    first, second = user.document.findings()
    user.click("Dismiss finding 1")
    assert second.brief in user.text(user.find("Finding 1"))
    assert first.brief not in user.text()
    assert f"Match 1 of {second.support}" in user.text()
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.quit()

    user.launch()
    user.open(project)
    assert absent(user) == second.pattern.negated
    user.click("Dismissed")
    assert first.brief in user.text()
    user.click("Bring back 1")
    assert first.brief in user.text(user.find("Finding 1"))
    assert "dismissed" not in user.text()
    assert user.document.is_modified()


def test_the_delete_key_dismisses_and_undo_takes_it_back(user, write):
    user.open(write(TWO_SKIPS))
    before = absent(user)
    user.find("Finding 1").setFocus()
    for left in (before[1:], []):
        user.press(Key.Key_Delete)
        assert absent(user) == left
    assert user.find("Dismissed").text().endswith("Dismissed (2)")
    assert user.find("Bring back 2").isVisible()
    user.focus()
    for _ in range(2):
        user.press(Key.Key_Z, Modifier.ControlModifier)
    assert absent(user) == before


def test_the_eleventh_finding_moves_up(user, write):
    steps = "abcdefghijklmn"
    counts = {steps: 600} | {steps.replace(step, ""): 12 for step in steps[1:-1]}
    user.open(write("\n".join(spelled_out(counts))))
    before = absent(user)
    user.click("Dismiss finding 3")
    assert absent(user)[:9] == before[:2] + before[3:]
    assert len(before) == len({*absent(user)}) == 10


def test_one_click_shows_a_case_with_all_its_misses(user, write):
    user.open(write(TWO_SKIPS))
    user.click("Worst cases")
    table = user.find("Cases that break most rules")
    assert [row[:2] for row in user.cells("Cases that break most rules")[:3]] == [
        ["436", "2"],
        ["437", "2"],
        [user.cells("Cases that break most rules")[2][0], "1"],
    ]
    for line, case, marked in ((1, 437, "a, no b, c, no d, e"), (36, None, None)):
        index = table.model().index(line, 0)
        table.scrollTo(index)
        user.bot.mouseClick(
            table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center()
        )
        user.settle()
        shown = user.document.matches()[user.document.current_match()]
        assert shown.sequence == int(index.data())
        if case:
            assert f"Case {case} breaks 2 rules" in user.text()
            assert user.find("The case with its misses").accessibleDescription() == marked
    exported = user.will_pick(user.folder / "worst.csv")
    user.menu("File", "Export", "The cases that break most rules")
    assert len(read_csv(exported)) == 37
    user.click("Worst cases")
    assert user.find("Finding 1").isVisible()


def test_a_case_that_is_called_a_case_is_not_called_so_twice(user, write):
    cases = enumerate(["abc"] * 300 + ["ac"] * 12)
    rows = [(f"Case{at}", step) for at, steps in cases for step in steps]
    user.open_log(write(lines("case,activity", rows), "log.csv"))
    user.click("Worst cases")
    user.find("Cases that break most rules").setFocus()
    user.press(Key.Key_End, Modifier.ControlModifier)
    assert "Case311 breaks 1 rule" in user.text().splitlines()


def test_a_common_finding_names_no_case_and_offers_no_list(user, write):
    user.open(write("\n".join(["abcd"] * 400 + ["ab"] * 80)))
    assert "Too common to blame any one case." in user.text(user.find("Finding 1"))
    assert not user.window.findings.by_case.isVisible()


def test_a_starred_rule_keeps_its_clauses_in_every_view_and_in_the_project(user, write):
    counts = {"soocc web": 300, "sooocccz web": 200, "soooccz web": 14, "soo shop": 100}
    cases = map(str.split, spelled_out(counts))
    rows = [(f"k{at}", step, kind) for at, (steps, kind) in enumerate(cases) for step in steps]
    user.open_log(write(lines("case,activity,channel", rows), "log.csv"))
    user.type("Ask about a pattern", "o[0,*]!c by count unless channel = shop", Key.Key_Return)
    assert "Match 1 of 14" in user.text()
    assert "A case with “o” more often than “c”, unless channel = shop." in user.text()
    user.click("Star")
    for tab in (1, 2, 0):
        user.window.sequence.show_tab(tab)
        user.settle()
        assert not user.window.sequence.picture.grab().isNull()
    user.click("Exceptions")
    assert "Exception 1 of 500" in user.text()
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    assert open_project(project).stars[0].rule == user.document.selection()
    report = user.will_pick(user.folder / "report.html")
    user.menu("File", "Export", "Report")
    assert "too few c" in report.read_text("utf-8")
