"""Setting a deadline in the form for a rule."""

from PySide6.QtCore import QPoint, Qt

from tests.gui.driver import Key
from tests.support import csv_rows, shared

ORDERS = """case,time,step
quick,2025-01-01 09:00,pay
quick,2025-01-01 09:40,ship
slow,2025-01-01 10:00,pay
slow,2025-01-04 10:07,ship
lost,2025-01-02 11:00,pay
new,2025-01-09 08:00,pay
other,2025-01-09 09:13,browse
"""


def drag_deadline(user, limit):
    """From where the line is to the edge with this label."""
    histogram = user.find("Delays")
    histogram.repaint()
    bars = histogram.picture
    wanted = [deadline.texts[1] for deadline in bars.deadlines].index(limit)
    start, end = (QPoint(round(bars.edges[at]), 80) for at in (bars.chosen, wanted))
    user.bot.mousePress(histogram, Qt.MouseButton.LeftButton, pos=start)
    user.bot.mouseMove(histogram, end)
    user.bot.mouseRelease(histogram, Qt.MouseButton.LeftButton, pos=end)
    user.settle()


def exported(user):
    path = user.will_pick(user.folder / "missed.csv")
    user.click("Export them")
    return csv_rows(path.read_text(encoding="utf-8-sig"))


def test_an_hour_from_sepsis_triage_to_antibiotics(user):
    user.open_log(shared("data/raw/sepsis.xes.gz"))
    user.new_rule()
    user.choose("After", "ER Sepsis Triage")
    user.choose("Expect", "IV Antibiotics")
    drag_deadline(user, "1h")
    assert "707 of 1,049 (67%) missed the deadline: 481 late, 226 never." in user.text()
    assert "“ER Sepsis Triage”, then no “IV Antibiotics” within an hour." in user.text()
    visited = []
    for number in (1, 2, 3):
        assert f"Match {number} of 707" in user.text()
        visited.append(user.cells("Sequences")[number - 1][0])
        assert f"case {visited[-1]}," in user.window.sequence.place.text()
        user.click("Next match")
    rows = exported(user)
    assert len(rows) == 707
    assert [row["sequence"] for row in rows[:3]] == visited
    late = [float(row["delay_seconds"]) for row in rows if row["outcome"] == "late"]
    assert len(late) == 481
    assert min(late) > 3600


def test_keys_and_typing_move_the_deadline(user, write):
    user.open_log(write(ORDERS, "orders.csv"))
    user.new_rule()
    assert [user.find(name).currentText() for name in ("After", "Expect")] == ["pay", "ship"]
    user.find("Delays").setFocus()
    user.press(Key.Key_Home)
    assert str(user.document.selection()) == "pay [0,1h] ¬ship"
    assert "3 of 4 (75%) missed the deadline: 1 late, 2 never." in user.text()
    user.press(Key.Key_Right)
    assert "2 of 3 (67%) missed the deadline: 1 late, 1 never. 1 more may still" in user.text()
    assert [list(row.values()) for row in exported(user)] == [
        ["slow", "1", "2025-01-01 10:00:00", "late", "259620.0"],
        ["lost", "1", "2025-01-02 11:00:00", "never", ""],
    ]
    user.choose("Deadline unit", "min")
    user.type("Deadline", 39)
    assert "Match 1 of 4" in user.text()
    user.type("Deadline", 40)
    assert "Match 1 of 3" in user.text()
    assert "1 came within 40 minutes" in [target.tip for target in user.targets("Delays")]


def test_a_new_rule_starts_from_the_deadline_that_was_asked(user, write):
    user.open_log(write(ORDERS, "orders.csv"))
    user.type("Ask about a pattern", "pay [0,4d] !browse", Key.Key_Return)
    user.new_rule()
    assert (user.find("Expect").currentText(), user.find("Deadline").value()) == ("browse", 4)
    user.click("Mine")
    assert str(user.document.selection()) == "pay [0,4d] ¬browse"


def test_data_without_times_has_deadlines_in_steps(user, write):
    user.open(write("abxxx\naxxbx\naxxxx\nxxxxa\n"))
    user.set_deadline("a", "b", 2)
    assert "“a”, then no “b” within 2 steps." in user.text()
    assert "2 of 3 (67%) missed the deadline: 1 late, 1 never. 1 more may still" in user.text()
    assert [row["delay_steps"] for row in exported(user)] == ["3", ""]
