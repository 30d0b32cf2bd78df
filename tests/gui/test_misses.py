"""Lapses and silences in the window: the list, the pictures, stars and projects."""

import pytest

from tests import series
from tests.gui.driver import Key

PICTURE = "The miss against the usual"
MORNING = "The weekday morning peak at 07:00 to 09:00 did not come on 10 of 261 days."


def shown(user):
    return user.find(PICTURE).accessibleDescription()


@pytest.fixture
def traffic(user):
    user.click("Traffic sample")


def test_missed_days_lead_and_the_usual_shape_is_folded(user, traffic):
    card = user.text(user.find("Finding 1"))
    assert MORNING.replace(" of 261", "") in card
    assert MORNING in user.text(user.window.sequence)
    assert "Mostly where “holiday” has an entry" in card
    assert "Latest: Fri 26 Dec 2025 (Boxing Day); Thu 25 Dec 2025 (Christmas Day)" in card
    assert "Sun 14 Sep 2025; Sat 13 Sep 2025" in user.text(user.find("Finding 2"))
    assert "chance gives" not in user.text()
    user.click("The usual shape")
    user.click("Finding 3")
    assert "chance gives" in user.text(user.window.sequence)


def test_stepping_and_the_calendar_go_from_miss_to_miss(user, traffic):
    assert shown(user).startswith("Wed 1 Jan 2025 (New Year): no peak: ")
    user.press(Key.Key_F3)
    assert shown(user).startswith("Fri 18 Apr 2025")
    days = {each.tip: each for each in user.targets(PICTURE)}
    assert len(days) == 10
    user.click_target(PICTURE, days["Mon 15 Sep 2025"])
    assert shown(user).startswith("Mon 15 Sep 2025: no peak: 0, usually ")
    assert "Miss 7 of 10" in user.text()
    user.click("Against the usual")
    assert user.highlighted() == (8, 10)
    user.click("Against the usual")
    user.click("Exceptions")
    assert shown(user).startswith("Thu 2 Jan 2025: ")


def test_when_narrows_to_the_holidays_and_leaves_out_the_hour(user, traffic):
    user.window.sequence.show_tab(2)
    names = [each.circumstance.name for each in user.document.profile().breakdowns]
    assert (names[0], "Hour" in names) == ("holiday", False)
    canvas = user.window.sequence.picture.accessibleName()
    user.click_target(
        canvas, next(each for each in user.targets(canvas) if "has an entry" in each.tip)
    )
    assert "Miss 1 of 9" in user.text()
    user.click("Last match")
    assert shown(user).startswith("Fri 26 Dec 2025")


def test_a_typed_routine_is_starred_and_outlasts_new_bins_and_saving(user, traffic):
    user.type("Ask about a pattern", "{Mon 7:00-9:00} !peak", Key.Key_Return)
    sentence = "The Monday morning peak at 07:00 to 09:00 did not come on 5 of 52 days."
    assert sentence in user.text(user.window.sequence)
    user.click("Star")
    user.choose("Binning", "Automatic")
    user.click_rule(0)
    user.tab("Findings")
    assert sentence in user.text(user.window.sequence)
    assert MORNING.replace(" of 261", "") in user.text(user.find("Finding 1"))
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.quit()
    user.launch()
    user.open(project)
    assert sentence in user.text(user.window.sequence)
    assert user.find("Star").text() == "★ In Rules"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (series.silenced("A bursty stream", 500, 1), "no event for "),
        (series.planted("No times", 500, 1), "Position "),
        (series.planted("Monthly peaks", 500, 1), "no peak: "),
        (series.planted("Many meters", 500, 1), "no peak: "),
    ],
    ids=["silence", "no times", "monthly", "meters"],
)
def test_each_sort_of_miss_has_its_picture(user, data, words):
    data.frame.write_csv(user.folder / "data.csv")
    user.open_log(user.folder / "data.csv")
    assert words in shown(user)
    assert len(user.targets(PICTURE)) >= 1
    user.window.sequence.show_tab(2)
    user.window.grab()
    assert user.document.findings()[0].sentence in user.text(user.window.sequence)


def test_a_series_that_missed_nothing_says_so_above_its_usual_shape(user):
    series.peaks({8: series.but(200), 17: series.but(200)}).write_csv(user.folder / "data.csv")
    user.open_log(user.folder / "data.csv")
    assert "No routine was missed. The " in user.text()
