import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication

from onp_core import MiningResult, likeliest, mine, predict
from onp_gui.dialogs import roles
from tests.gui.driver import Key
from tests.support import EXAMPLE

PLANTED = "peak [3,3] ¬idle peak"


@pytest.fixture
def traffic(user):
    user.click("Traffic sample")


def test_sorting_by_surprise_and_significant_only(user):
    user.click("Bike rentals sample")
    user.tab("Patterns")
    assert user.column()[0] == PLANTED
    user.click("By frequency")
    user.menu("View", "Sort by", "Surprise")
    assert user.column()[0] == PLANTED
    assert user.column(6)[0].startswith("✓")
    assert "%); chance gives" in user.text()
    user.click("Significant only")
    assert len(user.column()) == user.document.table.scores.significant.sum()
    user.tab("Word cloud")
    user.choose("Size by", "Surprise")
    negatives = [word for word in user.targets("Word frequencies") if word.value.negations]
    assert str(max(negatives, key=lambda word: word.area.height()).value) == PLANTED
    before = user.document.table.scores.surprise
    user.click("More settings")
    user.choose("Shuffle", "Plain")
    assert (user.document.table.scores.surprise[5:] != before[5:]).any()


def test_short_sequences_say_why_there_is_no_score(user, write):
    user.open(write("abc\n" * 9))
    user.mine(0, 1, 2)
    assert "too short to shuffle" in user.text()
    assert not user.find("Significant only").isEnabled()


def test_reductions_top_k_share_and_unlimited_gap(user, write):
    user.open(write(EXAMPLE))
    user.type("Number of patterns", 10)
    user.click("Mine")
    assert user.find("Minimum support").value() == 3
    user.click("Group")
    user.click("More filters")
    for name in ("Minimal", "Closed", "Maximal"):
        user.choose("Keep", name)
        expected = MiningResult.of(user.document.table.result).to_frame(only=name.lower())
        assert set(user.column()) == set(expected.filter(expected["length"] > 1)["pattern"])
    user.choose("Support unit", "%")
    user.type("Minimum support", 26)
    user.click("any")
    user.click("Mine")
    settings = user.document.table.result.settings
    assert (settings.minsup, settings.rules.gap) == (4, (0, None))


def test_gap_help(user, traffic):
    user.click("Gap help")
    assert "Suggested: [0,2]. A symbol says most about" in user.text(user.dialog)
    cell = next(
        each
        for each in user.targets("Pattern counts")
        if each.value[0] == (2, 2) and not each.tip.startswith("0 ")
    )
    user.click_target("Pattern counts", cell)
    result = user.document.table.result
    assert (result.settings.rules.gap, result.settings.minsup) == cell.value
    assert cell.tip.startswith(f"{result.longer_patterns:,} patterns")
    user.click("Gap help")
    user.click("Use this gap")
    assert [user.find(f"{end} gap").value() for end in ("Minimum", "Maximum")] == [0, 2]


def test_roles_and_weights(user, traffic):
    user.click("More settings")
    user.click("Roles and weights")
    table = user.find("Roles")

    def click(line, part):
        box = table.visualRect(table.model().index(line, part))
        user.bot.mouseClick(
            table.viewport(),
            Qt.MouseButton.LeftButton,
            pos=QPoint(box.left() + 9, box.center().y()),
        )

    def weigh(text):
        user.dialog.activateWindow()
        user.bot.waitUntil(user.dialog.isActiveWindow)
        click(0, roles.WEIGHT)
        user.press(Key.Key_F2)
        user.bot.keyClicks(QApplication.focusWidget(), text)
        user.press(Key.Key_Tab)
        user.click("Apply")

    for line, part in ((2, roles.STRONG), (2, roles.WEAK), (3, roles.STRONG), (1, roles.NEGATABLE)):
        click(line, part)
    weigh("heavy")
    assert "must be a number, not 'heavy'" in user.text(user.dialog)
    weigh("9")
    user.click("Mine")
    expected = mine(
        user.document.database(),
        (4, 4),
        100,
        weak=["high"],
        strong=["rush"],
        negatable=["low", "high", "rush"],
    )
    assert list(user.document.table.result) == list(expected)
    user.click("Group")
    user.click_header(7)
    user.click("More filters")
    user.type("Least utility", 1500)
    utilities = (
        expected.to_frame(weights={"low": 9}).filter(length=2).sort("utility", descending=True)
    )
    assert user.column()[0] == utilities["pattern"][0]
    assert min(float(text.replace(",", "")) for text in user.column(7)) >= 1500


def test_what_next_reads_its_patterns_by_the_rules_in_force(user, traffic):
    user.document.request.update(gap=(0, 2), empty_gaps=True, max_length=2)
    user.tab("What next")
    model = user.find("Predictions").model()
    tips = [
        model.index(line, 4).data(Qt.ItemDataRole.ToolTipRole) for line in range(model.rowCount())
    ]
    negative = [tip for tip in tips if "with no" in tip]
    assert negative
    assert all("up to 2 hours with no" in tip for tip in negative)


def test_what_next_and_the_backtest(user, traffic):
    user.tab("What next")
    user.type("Sequence of the point", 300)
    user.type("Position of the point", 9)
    expected = predict(user.document.database(), (4, 4), 100, at=(300, 9))
    figures = [tuple(each[1:]) for each in expected]
    assert len(set(figures)) < len(figures)
    assert [row[4].strip() for row in user.cells("Predictions")] == [
        str(each.pattern) for at, each in enumerate(expected) if figures.index(figures[at]) == at
    ]
    assert likeliest(user.document.database(), (4, 4), 100, at=(300, 9)).sentence in user.text()
    plot, place = user.window.sequence.plot, user.document.point() + 2
    user.bot.mouseClick(
        plot.viewport(),
        Qt.MouseButton.LeftButton,
        pos=plot.mapFromScene(plot.box.mapViewToScene(QPointF(place + 0.5, 0.5))),
    )
    user.settle()
    assert user.find("Position of the point").value() == 11
    user.click("Back-test")
    assert [row[0] for row in user.cells("Back-test results")][2:] == [
        "Markov table",
        "Last value",
        "Commonest symbol",
        "Patterns and calendar",
        "Time of week",
    ]
    assert "5 hours ahead" in user.text()
