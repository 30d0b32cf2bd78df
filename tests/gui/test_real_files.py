"""The main job from end to end on public data, in the window and by the command."""

import pytest

from tests.gui.driver import Key
from tests.support import raw, read_csv


@pytest.mark.parametrize("name", ["sepsis.xes.gz", "traffic.csv"])
def test_mine_read_step_star_save_reopen_and_export(user, onp, name):
    user.open_log(raw(name))
    finding = user.document.findings()[1]
    user.click("Mine")
    patterns = len(user.document.table.result)
    user.tab("Findings")
    user.click("Finding 2")
    assert finding.sentence in user.text(user.find("Finding 2"))
    for _ in range(2):
        user.press(Key.Key_F3)
    assert f"Match 3 of {finding.support:,}" in user.text()
    assert user.highlighted() == finding.occurrences[2].positions
    user.click("Star")
    user.type("Note", "ask the owner")
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.quit()

    user.launch()
    user.open(project)
    assert f"Match 3 of {finding.support:,}" in user.text()
    assert (user.find("Star").text(), user.find("Note").text()) == ("★ Starred", "ask the owner")
    exported = user.will_pick(user.folder / "misses.csv")
    user.menu("File", "Export", "The misses of all findings")
    misses = onp("findings", project, "--table", "misses").rows
    assert read_csv(exported) == misses
    matches = onp("match", project, str(finding.pattern), "--empty-gaps").rows
    assert [(each["sequence"], each["start"]) for each in misses if each["finding"] == "2"] == [
        (each["sequence"], each["start"]) for each in matches
    ]
    assert len(onp("mine", project).rows) == patterns
