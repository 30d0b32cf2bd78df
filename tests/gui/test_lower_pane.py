"""The tabs Lined up and When, the outcome's rates, and pictures as files."""

import random
from datetime import datetime, timedelta
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from onp_core.cli.recipe import command_line
from onp_core.project.reader import read_project
from onp_core.results.circumstances import circumstances
from onp_gui.views.patterns.model import COLUMNS
from onp_gui.workflow import profiling
from tests.gui.driver import Key, Modifier
from tests.support import read_csv

SKIP = "order [0,*] !confirm pay"


def orders():
    """Of 200 cases, 20 skip the confirmation: 16 by phone and 4 on the web. Ten are late."""
    lines = ["case,step,channel,late"]
    for case in range(200):
        skips = case % 10 == 0
        by_phone = case % 50 != 0 if skips else case % 10 == 1
        is_late = case % 20 in (0, 3, 4)
        steps = ["order", "pack", "pay"] if skips else ["order", "confirm", "pack", "pay"]
        channel = "<b>phone" if by_phone else "web"
        lines += [f"c{case},{step},{channel},{'yes' if is_late else 'no'}" for step in steps]
    return "\n".join(lines)


def hours():
    rng = random.Random(0)
    start = datetime(2024, 1, 1)
    rows = (f"{start + timedelta(hours=at)},{rng.uniform(0, 100):.1f}" for at in range(24 * 30))
    return "time,load\n" + "\n".join(rows)


def ask(user, pattern):
    user.type("Ask about a pattern", pattern, Key.Key_Return)


def lower_tab(user, title):
    bar = user.find("Views of the matches")
    index = [bar.tabText(at) for at in range(bar.count())].index(title)
    user.bot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(index).center())
    user.settle()


def bar(user, words):
    return next(each for each in user.targets("When") if words in each.tip.split("\n")[0])


def svg_text(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


def drawn_text(user):
    path = user.will_pick(user.folder / "drawn.svg")
    user.menu("File", "Export", "Picture of the sequence")
    return svg_text(path)


@pytest.fixture
def skipped(user, write):
    user.open_log(write(orders(), "orders.csv"))
    user.tab("Patterns")
    ask(user, SKIP)
    return user


@pytest.fixture
def series(user, write):
    user.open_log(write(hours(), "hours.csv"))
    low, middle, high = (user.document.database().bins[at] for at in (0, 2, -1))
    ask(user, f'"{low}" [2,2] !"{middle}" "{high}"')
    return user


def test_any_pattern_says_where_it_mostly_is(skipped):
    mostly = "Mostly where channel = <b>phone (80%; 11% otherwise)"
    assert mostly in skipped.text(skipped.window.sequence)
    ask(skipped, "pack [0,0] pay")
    assert "Mostly" not in skipped.text(skipped.window.sequence)


def test_a_bar_steps_through_just_its_matches(skipped):
    user = skipped
    lower_tab(user, "When")
    assert user.targets("When")[0].tip.startswith("channel: mostly where channel = <b>phone")
    assert "Click a bar" not in drawn_text(user)
    web = bar(user, "channel = web")
    assert web.tip == (
        "4 of 20 matches (20%) where channel = web.\nOf the other occasions: 160 of 180 (89%)."
    )
    user.click_target("When", web)
    assert user.find("Sequence").isVisible()
    assert "Only 4 of the 20 matches: where channel = web." in user.text()
    user.press(Key.Key_F3)
    assert "Match 2 of 4" in user.text() and "case c50," in user.text()

    by_link = user.will_pick(user.folder / "link.csv")
    user.click("Export these matches")
    by_menu = user.will_pick(user.folder / "menu.csv")
    user.menu("File", "Export", "Occurrences")
    for path in (by_link, by_menu):
        assert sorted(row["sequence"] for row in read_csv(path)) == ["c0", "c100", "c150", "c50"]
    project = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save project")
    assert read_project(project).view.current_match == 5

    user.click("Back to all")
    assert "Match 6 of 20" in user.text() and "case c50," in user.text()
    assert "Only 4" not in user.text()


def test_a_second_click_or_another_pattern_goes_back_to_all(skipped):
    user = skipped
    for expected in ("Match 1 of 4", "Match 1 of 20", "Match 1 of 4"):
        lower_tab(user, "When")
        user.click_target("When", bar(user, "channel = web"))
        assert expected in user.text()
    ask(user, "pack [0,0] pay")
    assert "Match 1 of 200" in user.text() and "Only" not in user.text()


def test_circumstances_are_worked_out_once_for_the_data(user, write, monkeypatch):
    calls = []
    monkeypatch.setattr(
        profiling, "circumstances", lambda *given: calls.append(1) or circumstances(*given)
    )
    user.open_log(write(orders(), "orders.csv"))
    for pattern in (SKIP, "pack [0,0] pay", "order"):
        ask(user, pattern)
    assert len(calls) == 1


def test_a_row_goes_to_its_match(skipped):
    user = skipped
    user.press(Key.Key_F8)
    rows = user.targets("Lined up")
    assert len(rows) == 20 and "20 matches, a row each, lined up on “order”." in drawn_text(user)
    assert rows[7].tip.split("\n")[1:] == ["0: order", "+1: pack", "+2: pay"]
    user.click_target("Lined up", rows[7])
    assert "Match 8 of 20" in user.text() and "c70" in drawn_text(user)
    user.click_target("Lined up", user.targets("Lined up")[7])
    assert user.find("Sequence").isVisible() and "case c70," in user.text()


def test_too_many_rows_are_said_to_be_a_sample(skipped):
    user = skipped
    user.click("Exceptions")
    lower_tab(user, "Lined up")
    user.press(Key.Key_End, Modifier.AltModifier)
    rows = user.targets("Lined up")
    assert f"A sample of {len(rows)} of the 180 exceptions" in drawn_text(user)
    assert 179 in [row.value for row in rows]


def test_numbers_are_lined_up_as_curves(series):
    user = series
    database = user.document.database()
    values, middle = database.values, database.bins[2]
    count = len(user.document.matches())
    lower_tab(user, "Lined up")
    tip = next(each.tip for each in user.targets("Lined up") if each.value == 3).split("\n")
    assert tip[0] == "+3 hours" and "exceptions: median" in tip[2]
    ends = sorted(values[user.document.matches().ends])
    median = (ends[count // 2] + ends[(count - 1) // 2]) / 2
    assert tip[1].startswith(f"{count} matches: median {median:.6g}, middle half")
    assert f"no {database.label(middle)}" in drawn_text(user)


def test_the_tabs_say_why_they_are_empty(user, write):
    user.open_log(write("abcabc"))
    ask(user, "c[0,0]b")
    for title, words in (("Lined up", "no match to line up"), ("When", "no match to count")):
        lower_tab(user, title)
        assert words in drawn_text(user)


def test_the_selected_pattern_shows_its_two_rates(skipped):
    user = skipped
    assert not user.window.sequence.rates.isVisible()
    user.tab("Findings")
    user.choose("Outcome", "late")
    ask(user, SKIP)
    expected = "With the pattern: 50% (30–70%), 10 of 20. Otherwise: 11% (7–17%), 20 of 180."
    assert expected in user.find("Outcome rates").accessibleDescription()
    user.click("Exceptions")
    assert expected in user.find("Outcome rates").accessibleDescription()
    user.choose("Outcome", "none")
    assert not user.window.sequence.rates.isVisible()


def test_the_table_shows_and_sorts_by_the_same_rates(skipped):
    user = skipped
    user.mine(0, 1, 10)
    sections = [index for index, column in enumerate(COLUMNS) if column.name.endswith("_rate")]
    assert all(map(user.table.isColumnHidden, sections))
    user.tab("Findings")
    user.choose("Outcome", "late")
    user.tab("Patterns")
    user.click_header(sections[0])
    shares = [int(text[:-1]) for text in user.column(sections[0])]
    assert shares == sorted(shares, reverse=True) and shares[0] == 50 > shares[-1]
    user.click_line(0)
    expected = "With the pattern: 50% (30–70%), 10 of 20. Otherwise: 11% (7–17%), 20 of 180."
    assert user.column(sections[1])[0] == "11%"
    assert expected in user.table.model().index(0, sections[1]).data(Qt.ItemDataRole.ToolTipRole)
    assert expected in user.find("Outcome rates").accessibleDescription()
    path = user.will_pick(user.folder / "patterns.csv")
    user.menu("File", "Export", "Selected patterns")
    assert [(row["with_cases"], row["otherwise_total"]) for row in read_csv(path)] == [
        ("10", "180")
    ]
    report = user.will_pick(user.folder / "report.html")
    user.menu("File", "Export", "Report")
    assert "by “With it”, highest first" in report.read_text("utf-8")
    assert "--outcome late" in command_line(user.document.project())
    user.tab("Findings")
    user.choose("Outcome", "none")
    assert all(map(user.table.isColumnHidden, sections))


def assert_exports(user, export, words):
    svg = user.will_pick(user.folder / "picture.svg")
    export()
    assert words in svg_text(svg) and b"<image" not in svg.read_bytes()
    png = user.will_pick(user.folder / "picture.png")
    export()
    image = QImage(str(png)).scaled(120, 60)
    assert len({image.pixel(x, y) for x in range(120) for y in range(60)}) > 5


def test_every_picture_of_events_exports(skipped):
    user = skipped
    for title, words in (("Lined up", "a row each"), ("When", "<b>phone")):
        lower_tab(user, title)
        assert_exports(user, lambda: user.menu("File", "Export", "Picture of the sequence"), words)
    user.new_rule()
    for title, words in (("Rules", "may still come"), ("Findings", "20 of 200")):
        user.tab(title)
        assert_exports(user, lambda: user.menu("File", "Export", "Picture of this tab"), words)
    user.press(Key.Key_G, Modifier.ControlModifier)
    assert_exports(user, lambda: user.click("Export picture"), "[0,1]")


def test_every_picture_of_numbers_exports(series):
    user = series
    lower_tab(user, "Lined up")
    assert_exports(user, lambda: user.menu("File", "Export", "Picture of the seq"), "the median")
    assert_exports(user, lambda: user.menu("File", "Export", "Picture of the values"), "80")
