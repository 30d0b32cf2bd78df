import zipfile

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

import onp_core
from tests.gui.driver import Key, Modifier
from tests.support import pasted, raw

LOG = 'case,step,channel,"tier, agreed",note\n' + "".join(
    f"c{case},{step},{['web', 'phone'][case % 2]},{tier},said {case} {step}\n"
    for case, tier in enumerate(["gold", "tin", "tin"] * 4)
    for step in ("order", "pay", "ship")
)


def tick(user, list_name, name):
    names = user.find(list_name)
    line = names.item(names.names().index(name))
    names.scrollToItem(line)
    point = QPoint(11, names.visualItemRect(line).center().y())
    user.bot.mouseClick(names.viewport(), Qt.MouseButton.LeftButton, pos=point)
    user.settle()


def kept(database):
    return [each.name for each in database.attributes]


def saved(user):
    path = user.will_pick(user.folder / "work.onp")
    user.focus()
    user.press(Key.Key_S, Modifier.ControlModifier)
    return path


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return b"".join(map(archive.read, archive.namelist()))


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("credit.xlsx", {"default payment next month"}),
        ("bike_hours.csv", {"workingday", "holiday", "weathersit"}),
        ("permit_events.csv", {"case:channel"}),
        ("sepsis.xes.gz", {"Age", "Diagnose"}),
    ],
)
def test_the_columns_that_suit_are_ticked(user, file, names):
    user.open(raw(file))
    ticked = user.find("Attributes").ticked()
    assert names <= set(ticked)
    user.click("Import")
    assert kept(user.document.database()) == ticked
    assert f"Keeps {len(ticked)}: {ticked[0]}" in user.text()


def test_the_list_follows_the_shape_until_it_is_changed_by_hand(user, write):
    user.open(write(LOG, "log.csv"))
    assert user.find("Attributes").ticked() == ["channel", "tier, agreed"]
    user.choose("Value", "channel")
    assert user.find("Attributes").ticked() == ["step", "tier, agreed"]
    tick(user, "Attributes", "note")
    user.choose("Value", "step")
    assert "2 kept" in user.text(user.dialog)
    user.click("Import")
    assert kept(user.document.database()) == ["tier, agreed", "note"]
    user.click("Import options")
    assert user.find("Attributes").ticked() == ["tier, agreed", "note"]
    user.click("Suitable")
    assert user.find("Attributes").ticked() == ["channel", "tier, agreed"]
    user.click("None")
    user.click("Import")
    assert kept(user.document.database()) == []
    assert "Keeps" not in user.text()


def test_an_unticked_attribute_is_not_saved(user, write, onp):
    user.open_log(write(LOG, "log.csv"))
    user.mine(0, 1, 5)
    user.document.outcome.set("channel=phone")
    assert b"phone" in contents(saved(user))
    user.click("Attributes")
    assert "One value for each sequence.\n\nStored as:\nphone\nweb" in user.text(user.dialog)
    tick(user, "Saved attributes", "channel")
    user.click("Apply")
    assert "Keeps 1 of 2: tier, agreed" in user.text()
    assert user.document.is_modified()
    path = saved(user)
    assert not user.document.is_modified()
    assert b"phone" not in contents(path) and b"channel" not in contents(path)
    project = onp_core.open_project(path)
    assert project.result.database is project.database
    assert project.database.attribute("tier, agreed").codes.tolist() == [0, 1, 1] * 4

    user.menu("Edit", "Copy as an onp command")
    ran = onp(*pasted(QApplication.clipboard().text())[1:-2])
    assert ran.rows and "Attributes: 'tier, agreed'." in ran.err
    user.menu("Edit", "Undo")
    assert "Keeps 2: channel, tier, agreed" in user.text()
    user.open(path)
    assert "Keeps 1: tier, agreed" in user.text()


def test_an_outdated_result_does_not_smuggle_a_dropped_attribute(user, write):
    user.open_log(write(LOG, "log.csv"))
    user.document.is_live.set(False)
    user.mine(0, 1, 5)
    user.click("Import options")
    tick(user, "Attributes", "channel")
    user.click("Import")
    assert "channel" in kept(user.document.table.result.database)
    assert b"phone" not in contents(saved(user))


def test_the_dialog_says_which_way_time_runs(user):
    user.open(raw("credit.xlsx"))
    assert "Earliest PAY_0 … latest PAY_6" in user.text(user.dialog)
    user.click("Reverse order")
    assert "Earliest PAY_6 … latest PAY_0" in user.text(user.dialog)
    user.choose("Each row is", "Yes/no answers")
    assert "Earliest" not in user.text(user.dialog)
