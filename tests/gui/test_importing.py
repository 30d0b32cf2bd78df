import pytest
from onp_resources import samples
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication

from tests.gui.driver import Key, Modifier
from tests.support import ROOT, raw


def set_cuts(user, cuts):
    user.choose("Binning", "Own cuts")
    user.type("Cuts", cuts)


def test_traffic_needs_no_typing(user):
    user.open(raw("traffic.csv"))
    assert "7,629 repeated hours averaged" in user.text(user.dialog)
    assert "4,243 sequences, 40,575 values" in user.text(user.dialog)
    user.click("Import")
    user.click("Mine")
    assert 50 < user.document.table.result.longer_patterns < 5000
    assert user.column()


def test_bike_hours(user):
    user.open(raw("bike_hours.csv"))
    assert user.find("Time of day").currentText() == "hr"
    user.click("Import")
    set_cuts(user, "50, 150, 300, 500")
    user.mine(0, 2, 700)
    assert "122 patterns of length two and more" in user.text()


def test_credit_workbook(user):
    user.open(raw("credit.xlsx"))
    user.click("Reverse order")
    assert user.dialog.sequences.model().index(0, 2).data() == "-2  -2  -1  -1  2  2"
    user.click("Import")
    set_cuts(user, "0,1,2")
    user.mine(0, 2, 1500)
    assert "245 patterns of length two and more" in user.text()


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.title)
def test_a_sample_opens_with_its_planted_absence(user, sample):
    user.click(f"{sample.title} sample")
    assert str(user.document.selection()) == sample.planted
    assert user.document.findings()[0].brief in user.text(user.find("Finding 1"))
    assert len(user.document.table) > 10
    assert "synthetic" in user.text()


def test_an_ambiguous_date_is_settled_in_the_dialog(user, write):
    user.open(write("day,step\n01/02/2024,in\n01/03/2024,out\n02/02/2024,in\n", "log.csv"))
    assert "Settle it with “Date order”" in user.text(user.dialog)
    assert not user.find("Import").isEnabled()
    user.choose("Date order", "Month first")
    user.click("Import")
    assert user.document.database().sequence(0) == ["in", "out", "in"]
    user.click("Import options")
    user.choose("Date order", "Day first")
    user.click("Import")
    assert user.document.database().sequence(0) == ["in", "in", "out"]


def test_itemsets_can_be_flattened(user, write):
    user.open(write("1 -1 2 3 -1 -2\n"))
    assert "Line 1 has an itemset" in user.text(user.dialog)
    user.click("Flatten itemsets")
    user.click("Import")
    assert user.document.database().sequence(0) == ["1", "2", "3"]


def test_pasting_and_changing_every_guess(user):
    QApplication.clipboard().setText("who\tlevel\tkind\nx\t1\ta\ny\t9\ta\nx\t-5\tb\nx\t7\ta\n")
    user.press(Key.Key_V, Modifier.ControlModifier)
    user.choose("Value", "level")
    user.choose("Group by", "who")
    user.type("Unknown values", "-5")
    assert "3 sequences, 3 values" in user.text(user.dialog)
    user.choose("Holes", "Skip them")
    user.choose("Only rows where", "who")
    user.type("Wanted value", "x")
    user.choose("Values are", "Categories")
    user.click("Import")
    assert user.document.database().sequence(0) == ["1", "7"]


def test_several_conditions(user, write):
    rows = ["x,a,1,in", "y,a,,pay", "z,a,,lost", "x,b,,lost", "x,a,,out"]
    user.open(write("\n".join(["who,shop,fault,step", *rows]), "log.csv"))
    user.choose("Value", "step")
    conditions = [("who", "x"), ("who", "y"), ("shop", "a"), ("fault", '""')]
    for suffix, (name, wanted) in zip(["", " 2", " 3", " 4"], conditions, strict=True):
        user.choose("Only rows where" + suffix, name)
        user.type("Wanted value" + suffix, wanted)
    user.click("Import")
    assert user.document.database().sequence(0) == ["pay", "out"]
    user.click("Import options")
    assert user.find("Wanted value 3").text() == "a"
    user.choose("Only rows where 3", "Another condition…")
    user.click("Import")
    assert user.document.database().sequence(0) == ["pay", "lost", "out"]


def test_six_time_columns_by_hand(user, write):
    rows = ["2024,1,2,3,4,30,last", "2024,1,2,3,4,10,second", "2024,1,2,3,3,50,first"]
    user.open(write("\n".join(["a,b,c,d,e,f,step", *rows]), "log.csv"))
    user.choose("Value", "step")
    parts = ["Time", "Month", "Day", "Hour", "Minute", "Second"]
    for part, name in zip(parts, "abcdef", strict=True):
        user.choose(part, name)
    user.choose("Sampling", "Events")
    user.click("Import")
    assert user.document.database().sequence(0) == ["first", "second", "last"]
    user.click("Import options")
    assert [user.find(part).currentText() for part in parts] == list("abcdef")


def test_guesses_are_shown_whole(user):
    user.open(ROOT / "tests" / "fixtures" / "cases" / "half_hours.csv")
    assert user.find("Minute").currentText() == "Minute"
    assert "1 sequence, 8 values" in user.text(user.dialog)


def test_another_separator_and_a_total_that_is_data(user, write):
    user.open(write("firm~n\nShell~4\nBP~5\nTotal~3\n", "firms.csv"))
    user.click("File format")
    user.choose("Separator", "Other")
    user.type("Other separator", "~")
    user.choose("Value", "firm")
    assert "1 summary row left out: row 4, 'Total'" in user.text(user.dialog)
    user.click("Keep every row")
    user.click("Import")
    assert user.document.database().sequence(0) == ["Shell", "BP", "Total"]


def test_cancelling_the_dialog_leaves_the_window_as_it_was(user, write):
    user.open(write("abab"))
    before = user.document.database()
    user.open(write("t,v\n1,2\n2,3\n", "other.csv"))
    user.click("Cancel")
    assert user.document.database() is before


def test_binning_dragging_and_renaming(user, write):
    user.open(write("\n".join(map(str, range(1, 101))), "numbers.csv"))
    user.choose("Binning", "Equal shares")
    user.type("Number of bins", 2)
    assert user.cells("Symbols") == [["a", "1–50", "50%"], ["b", "51–100", "50%"]]

    plot = user.find("Histogram")
    start, end = (
        plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(x, 0.5))) for x in (50.5, 20)
    )
    user.bot.mouseMove(plot.viewport(), start + QPoint(1, 0))
    user.bot.wait(30)  # pyqtgraph drops moves that follow each other too closely
    user.bot.mouseMove(plot.viewport(), start)
    user.bot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=start)
    for point in (start - QPoint(20, 0), end):
        user.bot.wait(30)
        user.bot.mouseMove(plot.viewport(), point)
    user.bot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=end)
    user.settle()
    assert user.find("Binning").currentText() == "Own cuts"
    assert user.document.database().cuts == pytest.approx((20,), abs=1)

    for name, shown in (("quiet", "quiet"), ("b", "quiet")):
        table = user.find("Symbols")
        table.setFocus()
        table.setCurrentIndex(table.model().index(0, 0))
        user.press(Key.Key_F2)
        user.bot.keyClicks(QApplication.focusWidget(), name)
        user.press(Key.Key_Return)
        assert user.cells("Symbols")[0][0] == shown
    assert "Another symbol is called 'b'" in user.text()
    user.type("Cuts", "3, two")
    assert "“Cuts” must be numbers" in user.text()
    assert user.find("Cuts").property("at_fault")
