"""The Rules tab."""

from datetime import date, timedelta

import pytest
from PySide6.QtWidgets import QMenu

from onp_core import open_project, read_rules
from tests import series
from tests.gui.driver import Key, Modifier
from tests.support import ROOT, read_csv

RULES = """# Ours
version = 1

# Agreed with the warehouse
[[rule]]
name = "<b>Shipped"
after = "pay"
expect = ["ship"]
within = "1h"  # for now

[[rule]]
after = "order"
expect = ["check"]
"""


def orders(cases):
    rows = (
        f"k{case},{date(2025, 1, 1) + timedelta(case)} 09:{7 * at + case % 5:02},{step},"
        + ("phone" if "confirm" not in steps else "web")
        for case, steps in enumerate(cases)
        for at, step in enumerate(steps.split())
    )
    return "\n".join(["case,time,activity,channel", *rows])


WHOLE, SKIPPING = "order confirm pay ship", "order pay ship"


@pytest.fixture
def shop(user, write):
    user.open_log(write(orders([WHOLE] * 37 + [SKIPPING] * 3), "shop.csv"))
    return user


def tick(menu, *titles):
    for title in titles:
        action = next(each for each in menu.actions() if each.text() == title)
        menu = QMenu.menuInAction(action)
    action.trigger()


def check_another(user, path):
    user.will_pick(path)
    user.click("Check another file")


def test_the_form_counts_at_once_and_its_rule_is_edited_deleted_and_brought_back(shop):
    shop.new_rule()
    for name, text in (("After", "order"), ("Expect", "confirm"), ("Before", "pay")):
        shop.choose(name, text)
    shop.choose("When", "at any time")
    assert "Broken on 3 of 40 occasions." in shop.text()
    assert "Match 1 of 3" in shop.text()
    shop.click("Save rule")
    assert shop.rules() == [["After “order”, expect “confirm” before “pay”", "3 of 40", "Broken"]]
    shop.press(Key.Key_Return)
    shop.type("Rule name", "Confirmed")
    shop.type("Tolerate", "lots")
    shop.click("Save rule")
    assert 'such as "1%"' in shop.text()
    shop.type("Tolerate", "10")
    shop.click("Save rule")
    assert shop.rules() == [["Confirmed", "3 of 40", "Tolerated"]]
    shop.click("Delete")
    assert "A rule says what should happen" in shop.text()
    for _ in range(2):
        shop.menu("Edit", "Undo")
    assert shop.rules()[0][1:] == ["3 of 40", "Broken"]


def test_the_form_takes_alternatives_and_cases_and_says_what_is_lacking(shop):
    shop.set_deadline("order", "confirm", 1)
    shop.choose("When", "anywhere in the case")
    tick(shop.find("Cases").menu(), "Unless", "channel", "phone")
    shop.settle()
    assert "Kept on 37 occasions." in shop.text()
    tick(shop.find("Cases").menu(), "All cases")
    tick(shop.find("Or").menu(), "ship")
    shop.settle()
    assert "Kept on 40 occasions." in shop.text()
    shop.choose("After", "–")
    shop.click("Save rule")
    assert "Say what it comes after" in shop.text()
    shop.click("Cancel")
    assert shop.document.stars() == ()


def test_learned_rules_show_a_step_that_has_stopped_in_another_file(shop, write):
    shop.tab("Rules")
    shop.click("Learn")
    assert all(status == "Kept" for *_, status in shop.rules())
    check_another(shop, write(orders(["order ship"] * 2 + [WHOLE] * 2), "night.csv"))
    line = shop.find("Rules").currentIndex().row()
    assert shop.rules()[line][1:] == ["0 of 40", "Kept", "2 of 4", "Broken"]
    assert "In night.csv" in shop.text()
    shop.press(Key.Key_F3)
    assert "Match 2 of 2" in shop.text()
    assert "case k1," in shop.window.sequence.place.text()
    path = shop.will_pick(shop.folder / "misses.csv")
    tick(shop.find("Export the check").menu(), "The &misses…")
    shop.settle()
    assert {row["sequence"] for row in read_csv(path)} == {"k0", "k1"}
    shop.click_rule(line, 1)
    assert "In night.csv" not in shop.text()
    assert "Occurs 0 times" in shop.text()
    shop.click("Close")
    assert len(shop.rules()[0]) == 3


def test_a_file_that_does_not_fit_is_refused_and_the_rules_stay(shop, write):
    shop.tab("Rules")
    shop.click("Learn")
    before = shop.rules()
    check_another(shop, write("a,b\n1,2\n", "other.csv"))
    assert "other.csv cannot be read as the open file was" in shop.text()
    shop.will_pick(write(RULES.replace("within", "witin"), "bad.toml"))
    shop.click("Import")
    assert "line 9" in shop.text()
    assert shop.rules() == before


def test_comments_and_order_outlast_editing_and_the_project(shop, write):
    shop.will_pick(write(RULES, "ours.toml"))
    shop.menu("File", "Import rules")
    assert [each[:2] for each in shop.rules()] == [
        ["<b>Shipped", "0 of 40"],
        ["After “order”, expect “check”", "40 of 40"],
    ]
    shop.click_rule(1)
    assert "'check' is nowhere in the data" in shop.text()
    assert "Match 1 of 40" in shop.text()
    shop.click_rule(0)
    shop.click("Edit")
    shop.type("Deadline", 2)
    shop.click("Save rule")
    project = shop.will_pick(shop.folder / "work.onp")
    shop.menu("File", "Save project")
    shop.open(project)
    path = shop.will_pick(shop.folder / "copy.toml")
    shop.click("Export")
    head, _, rest = path.read_text("utf-8").partition("[reading]")
    assert head + rest.partition("\n\n")[2] == RULES.replace('"1h"', '"2h"')
    assert read_rules(path).reading["value"] == "activity"


def test_a_comment_that_is_added_to_an_export_outlasts_the_next(shop):
    shop.set_deadline("pay", "ship", 1)
    shop.click("Save rule")
    path = shop.will_pick(shop.folder / "rules.toml")
    shop.click("Export")
    path.write_text(path.read_text("utf-8").replace("[[rule]]", "# why\n[[rule]]"), "utf-8")
    shop.click("Edit")
    shop.choose("After", "order")
    shop.click("Save rule")
    shop.click("Export")
    (rule,) = read_rules(path)
    assert rule.written.startswith('# why\n[[rule]]\nafter = "order"')


def test_what_was_changed_in_the_file_comes_into_the_list_and_outlasts_each_export(shop, write):
    path = shop.will_pick(write(RULES, "ours.toml"))
    shop.menu("File", "Import rules")
    added = '\n[[rule]]\nname = "Added"\nafter = "order"\nexpect = ["pay"]\n'
    write(RULES.replace('["check"]', '["check"]\nwithin = "1d"') + added, "ours.toml")
    titles = ["<b>Shipped", "After “order”, expect “check” within a day", "Added"]
    for step in ("Export", "Export", "Import"):
        shop.click(step)
        assert [title for title, *_ in shop.rules()] == titles == list(map(str, read_rules(path)))


def test_the_lower_pane_always_shows_the_chosen_rule_in_the_chosen_file(shop, write):
    def shown():
        pane = shop.window.sequence
        return shop.text(pane).split("\n")[0], pane.document.selected_pattern

    shop.tab("Rules")
    shop.click("Learn")
    patterns = [each.pattern for each in shop.document.stars()]
    for name in ("first.csv", "second.csv"):
        check_another(shop, write(orders([WHOLE] * 9), name))
        assert shown() == (f"In {name}", patterns[0])
    shop.click_rule(2)
    shop.type("Ask about a pattern", "order", Key.Key_Return)
    shop.click_rule(2)
    shop.tab("Word cloud")
    shop.tab("Rules")
    assert shown() == ("In second.csv", patterns[2])
    shop.press(Key.Key_D, Modifier.ControlModifier)
    assert [each.pattern for each in shop.document.stars()] == patterns[:2] + patterns[3:]
    assert shown() == ("In second.csv", patterns[3])
    check_another(shop, write("case,time,activity,lifecycle:transition\n", "header.csv"))
    assert "no rows" in shop.text()
    assert "second.csv" not in shop.text(shop.window.sequence)


def test_a_rule_that_is_there_already_and_a_pattern_that_is_none_are_not_saved(shop, write):
    shop.will_pick(write(RULES + '[[rule]]\npattern = "order [0,0] pay"', "ours.toml"))
    shop.menu("File", "Import rules")
    before = shop.document.stars()
    shop.click("New rule")
    shop.click("Save rule")
    assert "The list has this rule already: <b>Shipped." in shop.text()
    shop.click("Cancel")
    shop.click_rule(2)
    shop.click("Edit")
    shop.type("Rule as a pattern", "order [0,0")
    shop.click("Save rule")
    assert "Expected a gap" in shop.text()
    assert shop.document.stars() == before


def test_a_rule_that_does_not_apply_is_counted_apart(shop, write):
    shop.will_pick(write(RULES + 'where = { shop = "x" }', "ours.toml"))
    shop.menu("File", "Import rules")
    check_another(shop, write(orders([WHOLE] * 9), "night.csv"))
    assert "night.csv, 2 rules: 1 kept and 1 that does not apply." in shop.text()
    tick(shop.find("Export the check").menu(), "The &counts…")
    assert "would not be whole" in shop.text()


def test_a_finding_of_a_series_is_asked_of_one_day_of_another_file(user, onp):
    frame = series.peaks({8: series.but(61, 10, 20, 60)})
    frame.head(60 * 24).write_csv(user.folder / "old.csv")
    frame.tail(24).write_csv(user.folder / "day.csv")
    user.open_log(user.folder / "old.csv")
    user.press(Key.Key_D, Modifier.ControlModifier)
    user.tab("Rules")
    check_another(user, user.folder / "day.csv")
    assert user.rules()[0][1:] == ["2 of 60", "Broken", "1 of 1", "Broken"]
    assert user.find("The miss against the usual").accessibleDescription().startswith("Fri 1 Mar")
    user.click("Learn")
    assert sum("peak at 08" in title or "peak at 07" in title for title, *_ in user.rules()) == 1
    path = user.will_pick(user.folder / "rules.toml")
    user.click("Export")
    assert onp("check", user.folder / "day.csv", "--rules", path).status == 1


def test_importing_rules_for_other_bins_takes_those_bins(user, write):
    user.open_log(write("\n".join(map(str, [1, 9, 9, 2, 9, 1, 1] * 40)), "numbers.csv"))
    text = '[reading]\ncuts = [5]\nlabels = ["off", "on"]\n[[rule]]\npattern = "off [0,0] !on"'
    user.will_pick(write(text, "rules.toml"))
    user.menu("File", "Import rules")
    assert user.document.database().alphabet == ("off", "on")
    assert user.rules()[0][1] == "79 of 159"


def test_an_old_project_opens_on_its_deadline(user):
    for name in ("version2_stars.onp", "version3.onp"):
        user.open(ROOT / "tests" / "fixtures" / name)
        assert [user.find(each).currentText() for each in ("After", "Expect")] == [
            "order",
            "confirm",
        ]
        assert "Match 2 of 15" in user.text()


def test_a_project_keeps_learned_levels_and_tolerances(user):
    series.peaks({8: series.but(60, 10, 20)}).write_csv(user.folder / "old.csv")
    user.open_log(user.folder / "old.csv")
    user.tab("Rules")
    user.click("Learn")
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save project")
    stars = open_project(project).stars
    assert stars == user.document.stars()
    assert stars[0].rule.usual.levels and stars[0].tolerate


def test_blank_rows_at_both_ends_are_silences_also_in_the_project(user, write):
    frame = series.peaks({8: series.but(10)}).with_row_index()
    rows = (f"{time},{value if 9 <= at < 230 else ''}" for at, time, value in frame.iter_rows())
    user.open_log(write("\n".join(["time,load", *rows]), "meter.csv"))
    user.will_pick(write('[[rule]]\nevery = "3h"', "rules.toml"))
    user.menu("File", "Import rules")
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save project")
    user.open(project)
    assert user.rules()[0][1:] == ["2 of 222", "Broken"]
