"""Held, folds, the order of families, and names that stay apart."""

import pytest
from PySide6.QtGui import QFont, QFontMetrics

from onp_core import SequenceDatabase
from onp_gui.drawing.chips import fitted_texts
from onp_gui.views.patterns.model import COLUMNS
from tests.gui.driver import Key
from tests.support import ROOT, raw

SECTIONS = {column.name: section for section, column in enumerate(COLUMNS)}


def shown_columns(user):
    return [name for name, section in SECTIONS.items() if not user.table.isColumnHidden(section)]


def test_the_table_the_panel_and_the_evidence_agree(user):
    user.click("Traffic sample")
    user.tab("Patterns")
    user.type("Minimum support", 40)
    user.click("Mine")
    user.click("By frequency")
    user.click_header(SECTIONS["surprise"])
    table = user.document.table
    negations = table.result.negations[user.table.patterns.lines].tolist()
    for line in (negations.index(1), negations.index(2)):
        user.click_line(line)
        held = user.column(SECTIONS["held"])[line]
        said = user.text().partition("eld on ")[2].partition(")")[0] + ")"
        assert said.endswith(f"({held})")
        cells = [
            each
            for each in user.targets("Absence by gap")
            if each.value == user.document.selected_pattern
        ]
        assert len(cells) == negations[line]
        assert any(each.tip.endswith(said) for each in cells)


def test_idle_negations_share_a_line(user, write):
    user.open(write("acb\n" * 4 + "adb\nefg\n"))
    user.mine(1, 1, 4)
    user.by_family()
    lines = ["a[1,1]b", "a[1,1]¬db", "never in this gap: a, b, e, f, g"]
    assert user.column() == lines
    assert user.column(SECTIONS["held"]) == ["", "80%", "100%"]
    user.click_line(2, x=200)
    assert len(user.table.selected_rows()) == 5
    user.press(Key.Key_Right)
    assert user.column()[3:] == [f"a[1,1]¬{symbol}b" for symbol in "abefg"]
    user.press(Key.Key_Left)
    assert user.column() == lines
    user.type("Ask about a pattern", "a[1,1]!fb", Key.Key_Return)
    assert user.column()[user.table.currentIndex().row()] == "a[1,1]¬fb"


def test_families_show_the_figure_that_orders_them(user):
    user.click("Traffic sample")
    user.tab("Patterns")
    for descending in (True, False):
        user.click_header(SECTIONS["surprise"])
        model = user.table.patterns
        texts = [
            text
            for line, text in enumerate(user.column(SECTIONS["surprise"]))
            if text and not model.parents(line)
        ]
        figures = [float(text.removesuffix(" slight").split()[-1]) for text in texts]
        assert figures == sorted(figures, reverse=descending)
        assert any(text.startswith("up to" if descending else "from") for text in texts)


def test_old_scores_come_with_an_offer(user):
    user.open(ROOT / "tests" / "fixtures" / "version1.onp")
    user.tab("Patterns")
    assert "These scores are of the old kind" in user.text()
    user.click("Score again")
    assert "old kind" not in user.text()
    assert not user.document.table.scores.are_old


def test_long_names_take_the_room_of_lesser_columns(user):
    user.open_log(raw("permit_events.csv"))
    user.mine(0, 2, 1200)
    assert shown_columns(user) == ["pattern", "support", "held", "surprise"]
    user.menu("View", "Sort by", "Length")
    assert "length" in shown_columns(user)


@pytest.mark.parametrize(
    "names",
    [
        [f"T0{number} Determine confirmation of receipt" for number in range(9)],
        [f"https://shop.example/items/{number}/view" for number in range(300)],
        ["very low", "very long", "very", "very lo…", "…", "very much higher"],
    ],
)
def test_no_two_symbols_are_cut_to_the_same_text(prepared, names):
    database = SequenceDatabase.from_sequences([names])
    metrics = QFontMetrics(QFont())
    meanings = {}
    for width in range(10, 300, 23):
        for code in range(len(names)):
            (text,) = fitted_texts(database, [code], metrics, width)
            assert meanings.setdefault(text, code) == code
    assert any("…" in text and text not in names for text in meanings)


def test_going_back_to_what_next_keeps_the_selection_and_names_the_point(user):
    user.click("Traffic sample")
    user.tab("What next")
    user.tab("Patterns")
    user.click_line(2)
    chosen = user.document.selection()
    user.menu("View", "What next")
    assert user.find("Predictions").hasFocus()
    assert user.document.selection() == chosen
    day = user.document.database().times[user.document.place_of_point].astype("datetime64[D]")
    assert str(day) in user.text(user.window.sequence)
    user.press(Key.Key_Down)
    assert str(user.document.selection()) == user.cells("Predictions")[1][4].strip()
