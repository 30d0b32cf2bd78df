import csv
import html
import io
import os
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QApplication, QLabel

from onp_core import exceptions, match
from onp_gui.base import theme
from onp_gui.widgets import stepper
from tests.gui.driver import Key, Modifier
from tests.support import AWKWARD_SYMBOLS, EXAMPLE, paper, raw, read_csv

TABLE_5 = {
    "a": [
        "a 75",
        "¬b 15 ¬c 5 ¬d 15 ¬e 15 ¬f 5 ¬g 8 none 12",
        "c 34 f 41",
        "¬a 16 ¬b 16 ¬c 15 ¬d 11 ¬g 4 none 13",
        "e 56 f 19",
    ],
    "e": ["e 14", "¬a 3 ¬b 3 ¬c 3 ¬g 3 none 2", "f 14", "¬a 5 ¬b 5 none 4", "c 14"],
}


@pytest.fixture
def example(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 3)


def ask(user, pattern):
    user.type("Ask about a pattern", pattern, Key.Key_Return)


def test_the_papers_case_study(user):
    user.open(paper("SDB10"))
    user.mine(4, 4, 50)
    user.by_family()
    user.type("Greatest length", 2)
    assert "85 shown" in user.text()
    user.type("Greatest length", 3)
    user.type("Least length", 3)
    assert "93 shown in 4 families" in user.text()

    user.tab("Word cloud")
    words = user.targets("Word frequencies")
    assert [sum(bool(each.value.negations) == kind for each in words) for kind in (0, 1)] == [4, 89]
    assert not any(a.area.intersects(b.area) for a, b in combinations(words, 2))
    user.menu("View", "Sort by", "Held")
    assert user.targets("Word frequencies") == words
    user.click_target("Word frequencies", words[30])
    assert user.column()[user.table.currentIndex().row()] == str(words[30].value)

    user.tab("Positions")
    shown = {}
    bars = user.targets("Position picture")
    for bar in bars:
        holds, place, count = re.fullmatch(r"(.+) at (.+): (\d+) patterns", bar.tip).groups()
        holds = holds if bar.value.symbol else "none"
        shown.setdefault(bar.value.first, {}).setdefault(place, []).append(f"{holds} {count}")
    assert {
        first: [" ".join(cell) for cell in row.values()] for first, row in shown.items()
    } == TABLE_5
    user.click_target("Position picture", bars[1])
    assert len(user.column()) == 15
    assert all(text.startswith("a[4,4]¬b") for text in user.column())


def test_the_permit_log_reads_as_54_families(user):
    user.open(raw("permit_events.csv"))
    user.click("Import")
    user.mine(0, 2, 400)
    user.by_family()
    assert "5,866 shown in 54 families" in user.text()
    assert len(user.column()) == 54
    user.tab("Word cloud")
    words = user.targets("Word frequencies")
    left_out = 5812 - sum(each.value.negations > 0 for each in words)
    assert f"{left_out:,} left out" in user.find("Word frequencies").picture.clouds[1].heading


def test_stepping_through_the_worked_example(user, example, monkeypatch):
    ask(user, "A[0,2]C[0,2]!GC")
    seen = [user.highlighted()]
    for _ in range(2):
        user.press(Key.Key_F3)
        seen.append(user.highlighted())
    assert seen == [(1, 3, 5), (4, 6, 8), (10, 13, 15)]
    tiles = user.window.sequence.plot.tiles
    found = match(user.document.database(), "A[0,2]C[0,2]¬GC")
    assert tiles.visible_matches().tolist() == found.places.tolist()
    user.click("Previous match")
    assert user.highlighted() == (4, 6, 8)
    user.click("First match")
    user.window.findChild(stepper.Stepper)._timer.setInterval(1)
    user.click("Play")
    user.bot.waitUntil(lambda: "Match 3 of 3" in user.text())


def test_the_current_match_is_drawn_where_it_is(user, example):
    ask(user, "A[0,2]!GC")
    plot = user.window.sequence.plot

    def shade_above(position):
        point = plot.tiles.mapToScene(QPointF(plot.tiles.x_of(position - 0.5), 2))
        return plot.grab().toImage().pixelColor(plot.mapFromScene(point)).name()

    assert user.highlighted() == (1, 3)
    assert [shade_above(position) != theme.current().paper for position in (1, 2, 3, 4)] == [
        0,
        1,
        0,
        0,
    ]


def test_families_open_and_show_their_gaps(user, example):
    user.by_family()
    user.click_line(0)
    closed = len(user.column()) - 2
    user.press(Key.Key_Left)
    assert len(user.column()) == closed
    user.click_line(0, x=8)
    assert user.column()[:3] == ["A[0,2]C", "A[0,2]¬TC", "A[0,2]¬GC"]
    cell = next(each for each in user.targets("Absence by gap") if str(each.value) == "A[0,2]¬GC")
    assert "held on 4 of 5 occasions (80%)" in cell.tip
    user.click_target("Absence by gap", cell)
    user.click("Exceptions")
    assert "Exception 1 of 1" in user.text()
    assert user.highlighted() == exceptions(user.document.database(), "A[0,2]¬GC")[0].positions


def test_filters_and_ranked_bars(user, example):
    user.click("By frequency")
    user.choose("Kind", "Positive")
    assert len(user.column()) == 5
    user.type("Find", "!T")
    assert "None of the 18 patterns passes" in user.text()
    user.click("Clear the filters")
    user.click("More filters")
    user.choose("Symbol negated", "T")
    user.type("Least support", 4)
    assert user.column() == ["A[0,2]¬TC"]
    user.type("Least support", 0)
    user.tab("Word cloud")
    user.choose("Show as", "Ranked patterns")
    assert [str(each.value) for each in user.targets("Word frequencies")] == user.column()
    user.choose("Show as", "Clouds")
    assert user.find("Word frequencies").size() == user.find("Word frequencies").parent().size()
    user.choose("Show as", "Ranked symbols")
    user.click_target(
        "Word frequencies",
        next(each for each in user.targets("Word frequencies") if each.value == {"negated": "G"}),
    )
    assert all("¬G" in text for text in user.column())


def test_asking_building_and_explaining(user, example):
    ask(user, "A[0,2]X")
    assert "no symbol 'X' at character 7" in user.text()
    user.click("Build")
    for symbol, role in (("G", "occurs"), ("A", "is absent"), ("T", "occurs")):
        user.choose("Symbol", symbol)
        user.click(f"Then it {role}")
    user.click("Show matches")
    assert "Occurs 1 time. It is not among the mined patterns." in user.text()
    assert user.highlighted() == (12, 14)
    user.click("Explain")
    assert "Try “G” at 12" in user.text(user.dialog)
    user.click("Last move")
    assert "Accept ⟨12, 14⟩" in user.text(user.dialog)
    user.click("Close")


def test_the_sequence_list_and_hover(user):
    user.click("Bike rentals sample")
    name, count = user.cells("Sequences")[3]
    user.find("Sequences").setFocus()
    user.find("Sequences").selectRow(3)
    assert f"{name} " in user.window.sequence.place.text()
    matches = user.document.matches()
    assert int(count) == sum(matches.database.name(each) == name for each in matches.sequences)
    plot, place = user.window.sequence.plot, user.window.sequence.plot.tiles.current_match()[0]
    user.bot.mouseMove(
        plot.viewport(), plot.mapFromScene(plot.box.mapViewToScene(QPointF(place + 0.5, 0.5)))
    )
    assert user.window.sequence.place.text().startswith(f"{matches.database.values[place]:g} (")
    user.menu("View", "Show all")
    assert len(plot.tiles.visible_matches()) == len(matches)


def test_no_patterns_says_why_and_offers_a_setting(user, write):
    user.open(write(EXAMPLE))
    user.mine(0, 2, 99)
    assert "The commonest occurs 7 times" in user.text()
    user.click("Choose for me")
    assert user.column()


def test_exports_and_copy(user, example):
    user.click("Group")
    user.choose("Kind", "Negative")
    user.click_line(0)
    user.click_line(2, modifier=Modifier.ShiftModifier)
    for entry, rows in (
        ("All", 18),
        ("Filtered", 11),
        ("Selected", 3),
        ("Occurrences", 3),
        ("Supports", 1),
        ("Position", 17),
    ):
        path = user.will_pick(user.folder / f"{entry}.csv")
        user.menu("File", "Export", entry)
        assert len(read_csv(path)) == rows, entry
    user.press(Key.Key_C, Modifier.ControlModifier)
    assert [
        line.split("\t")[0] for line in QApplication.clipboard().text().splitlines()[1:]
    ] == user.column()[:3]
    user.will_pick(user.folder / "absent" / "out.csv")
    user.menu("File", "Export", "All")
    assert "Cannot write" in user.text()


def test_awkward_symbols_stay_text_in_every_view_and_file(user, write):
    text = io.StringIO()
    csv.writer(text).writerows([["step"], *([name] for name in AWKWARD_SYMBOLS * 4)])
    name = "&lt;i&gt;log.csv" if os.name == "nt" else "<i>log.csv"  # Windows allows no < in it
    user.open(write(text.getvalue(), name))
    user.click("Import")
    user.mine(0, 1, 4)
    ask(user, '"<b>x" [0,1] !"a,b" "a,b"')
    assert "“<b>x”, then 1 step with no “a,b”" in user.text()
    assert user.window.width() == 1280
    worded = [each for each in user.window.findChildren(QLabel) if "<" in each.text()]
    assert {each.textFormat() for each in worded} == {Qt.TextFormat.PlainText}
    tip = QTextDocument()
    tip.setHtml(user.table.currentIndex().data(Qt.ItemDataRole.ToolTipRole))
    assert "“<b>x”" in tip.toPlainText()
    for title in (each.text() for each in user.window.tabs.choices):
        user.tab(title)
        for entry in ("Picture of this tab", "Picture of the sequence"):
            png = user.will_pick(user.folder / f"{title} {entry}.png")
            user.menu("File", "Export", entry)
            assert QImage(str(png)).width() > 600
            svg = user.will_pick(png.with_suffix(".svg"))
            user.menu("File", "Export", entry)
            assert ElementTree.parse(svg).findall(".//{*}text"), svg
    report = user.will_pick(user.folder / "report.html")
    user.menu("File", "Export", "Report")
    page = report.read_text("utf-8")
    assert all(html.escape(name, quote=False) in page for name in AWKWARD_SYMBOLS)
    assert "<b>x" not in page
    assert "<i>" not in page


def test_the_whole_path_by_keyboard(user, write):
    def tab_to(name):
        for _ in range(80):
            if QApplication.focusWidget().accessibleName() == name:
                return
            user.press(Key.Key_Tab)
        pytest.fail(f"Tab never reaches {name}")

    user.open(write("step\n" + "\n".join(EXAMPLE), "steps.csv"))
    user.bot.keyClick(user.dialog, Key.Key_Return)
    user.settle()
    user.focus()
    tab_to("Minimum support")
    user.bot.keyClicks(QApplication.focusWidget(), "3")
    user.press(Key.Key_Return, Modifier.ControlModifier)
    assert "16 shown" in user.text()
    tab_to("Patterns")
    user.press(Key.Key_4, Modifier.AltModifier)
    for key in (
        Key.Key_Up,
        Key.Key_Home,
        Key.Key_PageUp,
        Key.Key_Right,
        Key.Key_Down,
        Key.Key_Right,  # the family's first line is a fold
        Key.Key_Down,
        Key.Key_Down,
    ):
        user.press(key)
    user.press(Key.Key_F3)
    assert (str(user.document.selection()), user.highlighted()) == ("A[0,2]C[0,2]¬GC", (4, 6, 8))
    user.press(
        Key(Key.Key_1 + list(user.window.tabs.views).index("Word cloud")), Modifier.ControlModifier
    )
    user.targets("Word frequencies")
    user.press(Key.Key_Return)
    assert str(user.document.selection()) == "A[0,2]C"
    output = user.will_pick(user.folder / "out.csv")
    user.press(Key.Key_E, Modifier.ControlModifier)
    assert len(read_csv(output)) == 18
