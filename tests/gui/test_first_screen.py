"""What a new user sees: the first card, the four tabs, and the first rows after Mine."""

import numpy as np
import polars as pl
import pytest
from onp_resources import samples

from onp_gui.base import theme
from tests import pairs
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE, raw

FIRST_CARDS = {
    "traffic.csv": "The weekday morning peak at 06:00 to 09:00 did not come on 32 days.",
    "bike_hours.csv": "The weekday morning peak at 08:00 did not come on 45 days.",
    "credit.csv": "“default payment next month” is rarer in cases with “PAY = 0” but no “PAY = 2”.",
    "sepsis.xes.gz": "In 38 cases, “IV Antibiotics” came with no “IV Liquid” at all.",
    "turbine.csv": "With “Wind Speed (m/s)” at 5.62 or more, there was little or no “ActivePower” "
    "70 times.",
}


def tabs(user):
    bar = user.window.tabs.bar
    return [bar.tabText(at) for at in range(bar.count()) if bar.isTabVisible(at)]


def under_more(user):
    more = user.window.tabs.more
    return [each.text() for each in more.menu().actions() if each.isVisible() and more.isVisible()]


def outcomes(user):
    box = user.find("Outcome")
    return [box.itemText(at) for at in range(1, box.count())]


@pytest.mark.parametrize("name", FIRST_CARDS)
def test_a_public_file_with_nothing_typed(user, name):
    user.open_log(raw(name))
    assert user.text(user.find("Finding 1")).splitlines()[1] == FIRST_CARDS[name]
    if name == "sepsis.xes.gz":
        assert "Not counting Infusion = false." in user.text(user.find("Finding 1"))
    user.click("Mine")
    first = user.document.selected_pattern
    assert first.negations
    assert user.column()[0] == str(first)
    user.tab("Word cloud")
    words = user.targets("Word frequencies")
    assert all(each.value.negations for each in words)
    assert max(words, key=lambda each: each.area.height()).value == first
    for title in (*tabs(user), *under_more(user)):
        user.tab(title)
        assert (user.window.width(), user.window.height()) == (1280, 720), title


def test_more_offers_only_what_applies(user, write):
    user.open_log(write("case,time,step\n" + "k,2024-01-01 09:00,a\nk,2024-01-01 10:00,b\n" * 3))
    assert tabs(user) == ["Findings", "Patterns", "Word cloud", "Rules"]
    assert under_more(user) == ["What next", "Methods"]
    user.choose("Gap unit", "d")
    assert under_more(user) == []
    user.click("Mine")
    assert under_more(user) == ["Positions"]
    user.tab("Positions")
    assert tabs(user)[4:] == ["Positions"]
    user.tab("Rules")
    assert len(tabs(user)) == 4


def test_the_order_by_frequency_is_one_click_away_and_is_saved(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)
    absences_first = user.column()
    assert absences_first[0] == "A[0,2]¬GC"
    user.click("By frequency")
    supports = [int(each) for each in user.column(1)]
    assert supports == sorted(supports, reverse=True)
    assert len(supports) == 16
    user.tab("Word cloud")
    assert len(user.targets("Word frequencies")) == 16
    user.click("Absences first")
    assert [str(each.value) for each in user.targets("Word frequencies")] == ["A[0,2]¬GC"]
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.open(project)
    assert user.find("Absences first").isChecked()
    assert user.column() == absences_first


def test_the_likely_outcome_is_offered_first_and_an_impossible_one_not_at_all(user):
    random = np.random.default_rng(0)
    cases = pl.DataFrame(
        {
            "case": np.arange(200),
            "amount": random.integers(10, 60, 200),
            "region": random.choice(["east", "west", "north"], 200),
            "member": random.choice(["yes", "no"], 200),
            "rare": ["yes"] * 3 + ["no"] * 197,
            "month": random.integers(1, 4, 200),
            "hasChurned": random.choice(["yes", "no"], 200),
        }
    )
    log = cases.join(pl.DataFrame({"activity": ["order", "pay"]}), how="cross")
    log = log.sort("case", "activity").with_columns(clerk=random.choice(["ann", "bob"], 400))
    log.write_csv(user.folder / "log.csv")
    user.open_log(user.folder / "log.csv")
    assert {"rare", "month", "clerk"} < {each.name for each in user.document.database().attributes}
    regions = [f"region = {each}" for each in ("east", "north", "west")]
    *offered, highest = outcomes(user)
    assert offered == ["hasChurned", "member", *regions]
    assert highest.startswith("amount ≥ ")
    for title in outcomes(user):
        user.choose("Outcome", title)
        assert not user.document.findings_problem()


@pytest.mark.parametrize("stops", [0, 3])
def test_all_the_series_are_proposed_only_if_that_finds_something(user, onp, stops):
    pair = pairs.related("turbine", 1, 2, stops=stops, size=2_000)
    path = user.folder / "plant.csv"
    pairs.table(wind=pair.cause, power=pair.effect).write_csv(path)
    assert ("--values" in onp("findings", path).err.splitlines()[0]) == bool(stops)
    assert ("--values" in onp("findings", path, "--to", "2100-01-01").err[:30]) == bool(stops)
    user.open(path)
    if not stops:
        assert user.dialog.attempt.database.values is not None
        user.click("Read them together")
    user.click("Import")
    assert [lane.name for lane in user.document.database().lanes] == ["wind", "power"]


def test_with_only_filler_the_table_and_the_cloud_say_so(user, write):
    user.open(write("acb\n" * 9 + "xyz\n"))
    user.mine(1, 1, 5)
    assert "None of these absences says anything" in user.text()
    user.tab("Word cloud")
    assert not user.targets("Word frequencies")
    user.click("By frequency")
    assert len(user.targets("Word frequencies")) == 6
    user.tab("Patterns")
    assert "None of these" not in user.text()


def test_ctrl_and_tab_goes_round_the_tabs(user, write):
    user.open(write(EXAMPLE))
    seen = []
    for _ in range(4):
        user.press(Key.Key_Tab, Modifier.ControlModifier)
        seen.append(user.document.tab())
    assert seen == ["Patterns", "Word cloud", "Rules", "Findings"]


def test_red_is_for_misses_alone(user):
    def has_red(name):
        picture = user.find(name).grab().toImage()
        places = ((x, y) for x in range(picture.width()) for y in range(picture.height()))
        return any(picture.pixelColor(*each).name() == theme.current().absent for each in places)

    user.click("Order log sample")
    assert has_red("Finding 1")
    user.window.open_sample(next(each for each in samples() if each.title == "Credit"))
    user.settle()
    user.choose("Outcome", "default")
    assert not has_red("Finding 1")
