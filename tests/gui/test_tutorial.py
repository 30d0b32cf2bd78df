import re

from onp_core import open_project
from tests.gui.driver import Key, Modifier
from tests.support import ROOT, read_csv


def test_the_tutorial_to_the_letter(user):
    steps = (ROOT / "docs" / "tutorial.md").read_text("utf-8").partition("![")[0]
    quoted = iter(re.findall(r"`(.*?)`", steps))
    user.click("Traffic sample")
    assert next(quoted) in user.text()
    user.click("Most surprising first")
    assert next(quoted) in user.text()
    assert next(quoted) in user.text()
    user.press(Key.Key_F3)
    assert "Match 2 of" in user.text()
    user.click("Exceptions")
    assert next(quoted) in user.text()
    user.click("Star")
    user.bot.keyClicks(user.window.focusWidget(), "Quiet mornings")
    before = user.column()
    user.find("Support slider").setFocus()
    user.press(Key.Key_PageUp)
    assert user.column() != before
    user.press(Key.Key_Z, Modifier.ControlModifier)
    assert user.column() == before
    table = user.will_pick(user.folder / "patterns.csv")
    user.press(Key.Key_E, Modifier.ControlModifier)
    project = user.will_pick(user.folder / "traffic.onp")
    user.press(Key.Key_S, Modifier.ControlModifier)
    assert len(read_csv(table)) == 87
    assert open_project(project).stars[0].note == "Quiet mornings"
