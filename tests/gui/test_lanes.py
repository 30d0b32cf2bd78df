"""Several series in the window: choosing them, their bins, their lanes and their findings."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from onp_core.findings import thresholds
from onp_gui.document import Tab
from onp_gui.panels.data_panel import DataPanel
from tests import pairs
from tests.gui.driver import Key, Modifier

CHART = "The columns by time"


@pytest.fixture
def plant(user):
    pair = pairs.related("turbine", 1, 2, stops=3, size=2_000)
    state = np.where(pairs.smooth(np.random.default_rng(0), 2_000) > 0, "<b>day", "night")
    pairs.table(wind=pair.cause, power=pair.effect, shift=state).write_csv(
        user.folder / "plant.csv"
    )
    return user.folder / "plant.csv"


@pytest.fixture
def together(user, plant):
    user.open(plant)
    user.click("Import")
    user.focus()
    return user


def drawn(user):
    chart = user.find(CHART)
    chart.repaint()
    return chart.picture


def lane_names(user):
    return [user.document.database().lanes[at].name for at in drawn(user).boxes]


def test_the_first_screen_of_a_large_file_offers_to_read_the_series_together(user, plant):
    user.monkeypatch.setattr(thresholds, "BYTES_FOR_COLUMNS", 1_000)
    user.open_log(plant)
    assert not user.document.database().lanes
    user.bot.mouseClick(
        user.find("Read the series together", user.window.findChild(DataPanel)),
        Qt.MouseButton.LeftButton,
    )
    user.settle()
    assert user.find("Each row is").currentText() == "A time step of several series"
    assert "2 columns of 2,000 steps" in user.text(user.dialog)
    user.click("Import")
    assert "there was little or no “power” 2 hours later, 3 times" in user.text()
    assert "Read the series together" not in user.text()


def test_columns_of_text_can_be_ticked_and_periods_taken(user, plant):
    user.open(plant)
    user.choose("Each row is", "A time step of several series")
    ticks = user.find("Columns")
    assert ticks.ticked() == ["wind", "power"]
    ticks.setCurrentRow(ticks.names().index("shift"))
    user.bot.keyClick(ticks, Key.Key_Space)
    user.choose("One value every", "Day")
    assert "3 columns of 84 steps" in user.text(user.dialog)
    user.click("Import")
    assert lane_names(user) == ["wind", "power", "shift"]
    picture = drawn(user)
    assert picture.tip_at(picture.boxes[2].center()).startswith(("shift: <b>day", "shift: night"))


def test_a_finding_shows_its_lanes_and_effect_against_cause(together):
    user, finding = together, together.document.findings()[0]
    assert lane_names(user) == ["wind", "power"]
    for index in range(3):
        user.click("Next match" if index else "First match")
        picture, (first, last) = drawn(user), pairs.hours_of(finding)[index]
        miss, cause = picture.chart.shades
        assert (miss.lanes, miss.start, miss.stop) == ((1,), 3_600 * first, 3_600 * last)
        assert (cause.lanes, cause.start) == ((0,), 3_600 * (first - 2))
        assert picture.start < cause.start < miss.stop < picture.stop
        assert miss.words.startswith(f"{last - first + 1} hours at ")
        scatter = user.find("Effect against cause").picture.scatter
        assert len(scatter.own) == finding.checked.missed_steps[index]
        assert scatter.own[:, 1].max() < 100 < np.interp(scatter.own[:, 0], *scatter.usual.T).min()
    point = QPointF(picture.x_of(3_600 * first), picture.boxes[1].center().y())
    assert picture.tip_at(point).startswith(f"power: {scatter.own[0, 1]:.7g} (")
    user.find(CHART).setFocus()
    user.press(Key.Key_0)
    assert drawn(user).stop - drawn(user).start > 1_999 * 3_600


def test_each_column_has_its_own_bins_and_undo_takes_them_back(together):
    user = together
    before = user.document.database().alphabet
    user.choose("Column", "power")
    user.choose("Binning", "Own cuts")
    user.type("Cuts", "100")
    assert [row[1] for row in user.cells("Symbols")] == ["≤ 100", "> 100"]
    alphabet = user.document.database().alphabet
    assert (alphabet[:5], len(alphabet)) == (before[:5], 7)
    user.choose("Column", "wind")
    assert (user.find("Binning").currentText(), len(user.cells("Symbols"))) == ("Automatic", 5)
    for _ in range(2):
        user.menu("Edit", "Undo")
    assert user.document.database().alphabet == before


def test_mining_starts_in_time_and_a_match_is_marked_in_its_lanes(together):
    user = together
    assert (user.find("Maximum gap").value(), user.find("Gap unit").currentText()) == (3, "h")
    user.click("Mine")
    assert len(user.column()) > 5
    user.type("Ask about a pattern", '"power:very high" [0,3h] !"wind:very high"', Key.Key_Return)
    chart = drawn(user).chart
    assert lane_names(user) == ["power", "wind"]
    assert [(each.lanes, each.stop - each.start, each.words) for each in chart.shades] == [
        ((0,), 3 * 3_600, "no wind:very high")
    ]
    for title in ("Word cloud", "Positions", "Rules"):
        user.tab(title)
        user.window.repaint()
    user.document.tab.set(Tab.WHAT_NEXT)  # it is not offered, but a project may have it in front
    assert "cannot take several columns" in user.text()
    user.choose("Gap unit", "steps")
    user.click("Mine")
    assert "several columns share each time" in user.text()


def test_many_lanes_scroll(user):
    rng = np.random.default_rng(0)
    pairs.table(**{f"s{at}": rng.normal(size=200) for at in range(20)}).write_csv(
        user.folder / "a.csv"
    )
    user.open(user.folder / "a.csv")
    user.click("Read them together")
    user.click("Import")
    user.focus()
    assert lane_names(user)[:2] == ["s0", "s1"]
    user.find(CHART).setFocus()
    for _ in range(20):
        user.press(Key.Key_Down)
    assert lane_names(user)[-1] == "s19"


def test_a_kept_finding_is_saved_with_its_project_and_asked_of_another_file(together):
    user = together
    user.click("Star")
    user.click("Next match")
    shown = drawn(user).chart.shades
    user.will_pick(user.folder / "plant.onp")
    user.press(Key.Key_S, Modifier.ControlModifier)
    user.quit()
    user.launch()
    user.open(user.folder / "plant.onp")
    assert drawn(user).chart.shades == shown
    assert "Expect “power” to answer “wind” 2 hours later" in user.rules()[0]
    pair = pairs.related("turbine", 2, 2, stops=5, size=2_000)
    pairs.table(wind=pair.cause, power=pair.effect).write_csv(
        user.will_pick(user.folder / "new.csv")
    )
    user.click("Check another file")
    user.click_rule(0)
    assert "2 hours later, 5 times" in user.text()
    assert len(drawn(user).chart.other_misses) == 5
