"""Clock gaps and open ends in the window."""

import pytest
from PySide6.QtGui import QFont

import onp_core
from onp_core import Pattern
from onp_gui.drawing.names import fitted_names
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, shared

ASK = "Ask about a pattern"
WARD = """case,time,step
1,2025-01-01 09:00,Triage
1,2025-01-01 09:20,Blood test
1,2025-01-01 09:20,Blood culture
1,2025-01-01 09:47,Antibiotics
2,2025-01-02 10:00,Triage
2,2025-01-02 10:11,Blood test
2,2025-01-02 12:30,Antibiotics
3,2025-01-03 08:00,Triage
3,2025-01-03 08:03,Blood test
4,2025-01-05 08:05,Triage
4,2025-01-05 08:12,X-1 chest
"""


@pytest.fixture
def ward(user, write):
    user.open_log(write(WARD, "ward.csv"))
    return user


def ask(user, text):
    user.type(ASK, text, Key.Key_Return)


def mine_by_the_hour(user):
    user.choose("Gap unit", "h")
    user.mine(0, 1, 2)


def test_the_gap_has_a_unit_where_there_are_times(ward, write):
    mine_by_the_hour(ward)
    assert "up to an hour between" in ward.text()
    expected = onp_core.mine(ward.document.database(), ("0", "1h"), 2)
    assert list(ward.document.table.result) == list(expected)
    assert 'Triage [0,1h] "Blood test"' in [str(each.pattern) for each in expected]
    ward.type("Minimum gap", 3)
    ward.click("Mine")
    assert "The minimum gap (3h) is above the maximum gap (1h)" in ward.text()
    ward.open(write(EXAMPLE))
    assert not ward.window.mine_panel.gap.unit.isVisible()
    assert "up to 2 steps between" in ward.text()
    ask(ward, "A[0,2d]C")
    assert "the data has no times" in ward.text()


def test_gap_help_offers_clock_gaps(ward):
    ward.click("Gap help")
    assert "Suggested: [0,30min]" in ward.text(ward.dialog)
    ward.click("In time")
    assert "[0,30min]" not in ward.text(ward.dialog)
    ward.click("In time")
    cell = next(
        each for each in ward.targets("Pattern counts") if "[0,15min] and support 2" in each.tip
    )
    ward.click_target("Pattern counts", cell)
    assert (ward.find("Maximum gap").value(), ward.find("Gap unit").currentText()) == (15, "min")
    assert cell.tip.startswith(f"{ward.document.table.result.longer_patterns} patterns")


@pytest.mark.parametrize(("tab", "control"), [("What next", "Back-test"), ("Methods", "Run")])
def test_views_that_count_steps_say_so(ward, tab, control):
    ward.tab(tab)
    ward.choose("Gap unit", "d")
    assert "cannot take a clock gap such as [0,2d]." in ward.text()
    assert not ward.find(control).isEnabled()
    ward.click("Use 0 to 2 steps")
    assert "cannot take" not in ward.text()
    assert ward.find(control).isEnabled()
    assert ward.find("Gap unit").currentText() == "steps"


def test_an_open_end_with_its_undecided_and_its_exceptions(ward):
    ask(ward, "Tri [0,1h] !anti")
    assert "Occurs in 2 cases. 1 more may still come." in ward.text()
    timeline = ward.find("Sequence by time").picture.timeline
    assert [(each.start, each.deadline, each.is_broken) for each in timeline.windows] == [
        (0, 3600, False)
    ]
    assert timeline.second(timeline.latecomer) == 9000
    ward.click("Exceptions")
    assert "The absent symbol showed up in 1 case." in ward.text()
    timeline = ward.find("Sequence by time").picture.timeline
    assert list(map(timeline.second, timeline.intruders)) == [47 * 60]
    ward.click("By time")
    assert [(each.start, each.stop) for each in ward.find("Sequence").tiles.stretches()] == [(0, 4)]
    ward.click("Exceptions")
    ask(ward, "!Anti [0,1h] Triage")
    assert "Occurs in 3 cases. 1 more undecided" in ward.text()


def test_events_are_spaced_by_time_and_ties_share_a_place(ward):
    ask(ward, "Triage [0,2] Antibiotics")
    ward.click("By time")

    def dots():
        return {
            each.tip.split("\n")[0]: each.area.center().x()
            for each in ward.targets("Sequence by time")[1:]
        }

    start, test, culture, end = dots().values()
    assert test == culture
    assert (test - start) / (end - start) == pytest.approx(20 / 47)
    assert "Blood culture at +20min, one of 2 at the same time" in dots()
    ward.menu("View", "Zoom in")
    assert len(dots()) == 2
    ward.focus()
    ward.find("Sequence by time").setFocus()
    ward.press(Key.Key_0)
    assert len(dots()) == 4


def test_building_open_ends(ward):
    ward.click("Build")
    ward.choose("Symbol", "Blood culture")
    ward.click("Then it is absent")
    assert not ward.find("Show matches").isEnabled()
    ward.choose("Symbol", "Blood test")
    ward.click("Then it occurs")
    ward.choose("Symbol", "Antibiotics")
    ward.click("Then it is absent")
    ward.choose("Gap unit", "h")
    assert "then no “Antibiotics” within 2 hours." in ward.text(ward.dialog)
    ward.click("Show matches")
    assert (
        str(ward.document.selection()) == '¬"Blood culture" [0,2h] "Blood test" [0,2h] ¬Antibiotics'
    )
    assert "Match 1 of 2" in ward.text()


def test_explain_with_a_clock_gap_and_an_open_end(ward):
    for text, reason in (
        ('"Blood test" [0,1h] "Blood culture"', "it has the same time"),
        ("Triage [0,40min] Antibiotics", "it comes more than 40 minutes later"),
        ("Triage [0s,*] !Triage", "Accept ⟨1⟩"),
        ("Triage [0,5d] !Antibiotics", "“Antibiotics” at 4 must be absent"),
    ):
        ask(ward, text)
        ward.click("Explain")
        said = [ward.dialog.move_text.text()]
        ward.click("Next move")
        assert reason in " ".join([*said, ward.dialog.move_text.text()])
        ward.click("Close")


def test_ask_completes_names(ward, write):
    box = ward.find(ASK)
    box.setFocus()

    def offered():
        model = box.offers.model()
        return [model.index(line, 0).data() for line in range(model.rowCount())]

    ward.bot.keyClicks(box, "blood")
    assert box.offers.isVisible()
    assert offered() == ["Blood culture", "Blood test"]
    for key in (Key.Key_Down, Key.Key_Down, Key.Key_Return):
        ward.bot.keyClick(box.offers, key)
    assert (box.text(), ward.document.selection()) == ('"Blood test" ', None)
    ward.bot.keyClicks(box, "[0,1h] !an")
    ward.bot.keyClick(box.offers, Key.Key_Tab)
    assert box.text() == '"Blood test" [0,1h] !Antibiotics '
    assert not box.offers.isVisible()
    ask(ward, "Blood [0,1h] Anti")
    assert "Several symbols begin so" in ward.text()
    ask(ward, "Triage [0,1h] X-1")
    assert "Match 1 of 1" in ward.text()
    ward.open(write(EXAMPLE))
    assert box.text() == ""


def test_a_directly_skipped_step_does_not_hide(user):
    user.open_log(shared("data/raw/permit_events.csv"))
    user.click("Mine")
    ask(user, "T02 [0,1] !T04 T05")
    assert "Occurs 0 times." in user.text()
    assert "1 more if a gap may be empty" in user.text()
    user.click("Allow empty gaps")
    assert "Match 1 of 1" in user.text()
    assert "more if a gap" not in user.text()
    assert user.document.selected_pattern.gap == (0, 1)
    # The view starts with the case, and the names on its tiles can be told apart.
    plot = user.find("Sequence")
    assert plot.first_place in user.document.database().offsets
    texts = plot.tiles.texts(user.document.database(), 3)
    assert len(set(texts.values())) == 27
    assert texts["T02 Check confirmation of receipt"].split() == [
        "T02",
        "Check",
        "confirmation",
        "of",
        "receipt",
    ]


@pytest.mark.parametrize("lines", [1, 3])
def test_no_two_names_are_cut_to_the_same_text(prepared, lines):
    names = ("Release A", "Release B", "Release", "Send the fine now", "Send the form now", "<b>")
    for width in range(1, 200, 3):
        texts = [text for text in fitted_names(names, QFont(), width, lines).values() if text]
        assert len(set(texts)) == len(texts)
        assert width < 50 or len(texts) == len(names)
    assert sorted(texts) == sorted(names)


def test_a_project_keeps_clock_gaps_and_open_ends(ward, write):
    mine_by_the_hour(ward)
    texts = ['¬"Blood culture" [30min,14d] Antibiotics', "Triage [0,90min] ¬Antibiotics"]
    for text in texts:
        ask(ward, text)
        ward.click("Star")
    ward.new_rule()
    ward.click("Next match")
    mined = list(ward.document.table.result)
    path = ward.will_pick(ward.folder / "ward.onp")
    ward.press(Key.Key_S, Modifier.ControlModifier)
    ward.open(write(EXAMPLE))
    ward.open(path)
    assert list(ward.document.table.result) == mined
    assert not ward.document.is_stale
    assert (ward.find("Maximum gap").value(), ward.find("Gap unit").currentText()) == (1, "h")
    assert [str(star.pattern) for star in ward.document.stars()] == texts
    assert ward.document.selected_pattern == Pattern.parse(texts[1])
    assert "Match 2 of 2" in ward.text()
    ward.click("Edit")
    assert "2 of 3 (67%) missed the deadline: 1 late, 1 never. 1 more may still" in ward.text()
