import re

from onp_core import open_project
from tests.gui.driver import Key, Modifier
from tests.support import ROOT, read_csv


def test_the_tutorial_to_the_letter(user):
    steps = (ROOT / "docs" / "tutorial.md").read_text("utf-8").partition("![")[0]
    quoted = iter(re.findall(r"`(.*?)`", steps))
    user.click("Order log sample")
    for _ in range(2):
        assert next(quoted) in user.text(user.find("Finding 1"))
    user.press(Key.Key_F3)
    assert next(quoted) in user.text()
    user.click("Finding 2")
    assert next(quoted) in user.text(user.window.sequence)
    cases = user.will_pick(user.folder / "cases.csv")
    exports = user.find("Export findings").menu().actions()
    next(
        each for each in exports if "cases of the chosen finding" in each.text().replace("&", "")
    ).trigger()
    user.settle()
    assert len(read_csv(cases)) == user.document.findings()[1].support
    user.click("Star")
    user.bot.keyClicks(user.window.focusWidget(), "Ask the warehouse")
    user.click("Mine")
    before = user.column()
    user.find("Support slider").setFocus()
    user.press(Key.Key_PageUp)
    assert user.column() != before
    user.press(Key.Key_Z, Modifier.ControlModifier)
    assert user.column() == before
    table = user.will_pick(user.folder / "patterns.csv")
    user.press(Key.Key_E, Modifier.ControlModifier)
    project = user.will_pick(user.folder / "orders.onp")
    user.press(Key.Key_S, Modifier.ControlModifier)
    assert len(read_csv(table)) == len(user.document.table)
    assert open_project(project).stars[0].note == "Ask the warehouse"
