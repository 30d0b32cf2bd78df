"""The Symbols panel: first bins, and renaming, merging and leaving out."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.gui.driver import Key, Modifier
from tests.support import quoted, raw, spelled

STEPS = "open check pay close\nopen review pay close\nopen check note pay\n"


def names(user):
    return [row[0] for row in user.cells("Symbols")]


def select(user, *symbols):
    table = user.find("Symbols")
    for turn, symbol in enumerate(symbols):
        index = table.model().index(names(user).index(symbol), 0)
        table.scrollTo(index)
        modifier = Modifier.ControlModifier if turn else Modifier.NoModifier
        point = table.visualRect(index).center()
        user.bot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, modifier, point)


def enter(user, text):
    user.bot.keyClicks(QApplication.focusWidget(), text)
    user.press(Key.Key_Return)
    user.focus()


def rename(user, old, new):
    select(user, old)
    user.click("Rename")
    enter(user, new)


def merge(user, symbols, new):
    select(user, *symbols)
    user.click("Merge")
    user.dialog.activateWindow()
    user.bot.waitUntil(user.dialog.isActiveWindow)
    enter(user, new)


@pytest.fixture
def log(user, write):
    user.open_log(write(STEPS))
    user.mine(0, 1, 1)
    user.document.request.update(strong=("check",))
    user.document.weights.set((("check", 3.0), ("review", 2.0)))
    user.type("Ask about a pattern", "open[0,1]check", Key.Key_Return)
    user.click("Star")
    user.type("Note", "kept")
    return user


def followers(user):
    document = user.document
    selection = document.selected_pattern
    return document.request().strong, document.weights(), selection.symbols, document.note


def test_all_follows_a_rename_and_its_undo(log):
    before = followers(log)
    rename(log, "check", "<b>verify")
    assert spelled(log.document.database())[0] == "open <b>verify pay close"
    weights = (("<b>verify", 3), ("review", 2))
    assert followers(log) == (("<b>verify",), weights, ("open", "<b>verify"), "kept")
    log.menu("Edit", "Undo")
    assert followers(log) == before


def test_all_follows_a_merge_and_a_star_finds_its_way_back(log):
    merge(log, ["check", "review"], "look")
    assert log.cells("Symbols")[0] == ["look", "", "25%"]
    assert followers(log) == (("look",), (("look", 3),), ("open", "look"), "kept")
    assert "Occurs in 3 cases" in log.text()
    select(log, "look")
    log.click("Restore")
    log.click_rule(0)
    assert log.find("Note").text() == "kept"
    log.menu("Edit", "Undo")
    log.menu("Edit", "Undo")
    assert followers(log)[:2] == (("check",), (("check", 3), ("review", 2)))


def test_a_weak_and_a_strong_symbol_merge_into_a_plain_one(log):
    log.document.request.update(weak=("review",))
    merge(log, ["check", "review"], "look")
    assert (log.document.request().weak, log.document.request().strong) == ((), ())


def test_leaving_out_is_saved_copied_and_taken_back(log):
    select(log, "check", "note")
    log.press(Key.Key_Delete)
    assert spelled(log.document.database())[2] == "open pay"
    assert log.cells("Symbols")[-2:] == [["check", "", "left out"], ["note", "", "left out"]]
    log.click_rule(0)
    assert "The symbol 'check' is left out." in log.text()
    log.menu("Edit", "Copy as an onp")
    assert quoted("--leave-out check,note") in QApplication.clipboard().text()
    path = log.will_pick(log.folder / "work.onp")
    log.menu("File", "Save")
    log.open(path)
    select(log, "check")
    log.click("Restore")
    assert spelled(log.document.database())[2] == "open check pay"
    log.click_rule(0)
    assert log.find("Note").text() == "kept"


def test_a_star_on_a_merged_symbol_is_saved_and_lapses_with_it(log):
    merge(log, ["pay", "close"], "end")
    log.type("Ask about a pattern", "open[0,1]end", Key.Key_Return)
    log.click("Star")
    path = log.will_pick(log.folder / "work.onp")
    log.menu("File", "Save")
    log.open(path)
    assert log.document.note == ""
    select(log, "end")
    log.click("Restore")
    assert log.rules()[1] == ["Never open [0,1] end", "", "Does not apply"]


def test_nothing_is_merged_by_accident_and_something_must_stay(log):
    before = log.document.database()
    rename(log, "check", "pay")
    assert "Another symbol is called 'pay'" in log.text()
    select(log, *names(log))
    log.click("Leave out")
    assert "“Leave out” would leave no symbol" in log.text()
    assert log.document.database() is before


def test_first_bins_read_as_words_and_keep_their_changes_when_a_cut_moves(user, write):
    user.open_log(write("\n".join(map(str, range(1, 1001))), "numbers.csv"))
    assert user.cells("Symbols")[0] == ["very low", "1–200", "20%"]
    user.type("Ask about a pattern", '"very low"[0,0]low', Key.Key_Return)
    assert "“very low”, then “low”." in user.text()
    merge(user, ["high", "very high"], "busy")
    select(user, "medium")
    user.click("Leave out")
    user.choose("Binning", "Own cuts")
    user.type("Cuts", "100, 400, 600, 800")
    assert user.cells("Symbols") == [
        ["very low", "1–100", "12%"],
        ["low", "101–400", "38%"],
        ["medium", "401–600", "left out"],
        ["busy", "601–800, 801–1000", "50%"],
    ]
    assert len(user.document.database()) == 2


def test_long_names_are_shown_whole(user):
    user.open_log(raw("permit_events.csv"))
    table = user.find("Symbols")
    metrics = table.fontMetrics()
    needs = [metrics.horizontalAdvance(name) / table.columnWidth(0) for name in names(user)]
    assert max(needs) > 1
    for line, lines in enumerate(needs):
        assert table.rowHeight(line) // metrics.height() >= lines


@pytest.mark.parametrize(
    ("values", "texts"),
    [(range(100), ["VL", "L", "M", "H", "VH"]), ([-2, -1, 0, 2] * 25, ["-2", "-1", "0", "2"])],
)
def test_a_series_opens_with_a_day_of_readable_tiles(user, write, values, texts):
    user.open_log(write("\n".join(map(str, values)), "numbers.csv"))
    database, tiles = user.document.database(), user.window.sequence.plot.tiles
    first, last = tiles.span(database)
    assert last - first >= 24
    assert [tiles.texts(database, 1)[name] for name in database.alphabet] == texts
