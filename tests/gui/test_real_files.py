"""The main job from end to end on public data, in the window and by the command."""

import pytest

from tests.gui.driver import Key
from tests.support import raw, read_csv


@pytest.mark.parametrize(("name", "number"), [("sepsis.xes.gz", 2), ("traffic.csv", 1)])
def test_mine_read_step_star_save_reopen_and_export(user, onp, name, number):
    user.open_log(raw(name))
    finding = user.document.findings()[number - 1]
    third = f"{'Miss' if finding.kind == 'lapse' else 'Match'} 3 of {finding.support:,}"
    user.click("Mine")
    patterns = len(user.document.table.result)
    user.tab("Findings")
    user.click(f"Finding {number}")
    assert finding.brief in user.text(user.find(f"Finding {number}"))
    for _ in range(2):
        user.press(Key.Key_F3)
    assert third in user.text()
    assert user.highlighted() == finding.occurrences[2].positions
    user.click("Star")
    user.type("Note", "ask the owner")
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.quit()

    user.launch()
    user.open(project)
    assert third in user.text()
    assert (user.find("Star").text(), user.find("Note").text()) == ("★ In Rules", "ask the owner")
    exported = user.will_pick(user.folder / "misses.csv")
    user.menu("File", "Export", "The misses of all findings")
    misses = onp("findings", project, "--table", "misses").rows
    assert read_csv(exported) == misses
    matches = onp("match", project, str(finding.pattern), "--empty-gaps").rows
    assert [
        (each["sequence"], each["start"]) for each in misses if each["finding"] == str(number)
    ] == [(each["sequence"], each["start"]) for each in matches]
    assert len(onp("mine", project).rows) == patterns
