"""Stars, deadlines and the selection are rules, and a kind of finding needs only its finder."""

import pytest

from onp_core import Pattern, open_project
from onp_core.findings.finder import Finder
from onp_core.findings.finding import ScoredRule
from onp_core.findings.kinds import FINDERS
from onp_core.rules.rule import Rule
from tests.gui.driver import Key
from tests.support import read_csv

SKIPS = "order confirm pay ship\n" * 188 + "order pay ship\n" * 12


def save_and_reopen(user):
    path = user.will_pick(user.folder / "work.onp")
    user.menu("File", "Save")
    user.quit()
    user.launch()
    user.open(path)
    return path


class Unthanked(Finder):
    kind = "toy"
    looks_for = "orders with no thanks"

    def why_not(self, search):
        has_them = {"order", "thanks", "merci"} <= set(search.database.alphabet)
        return "" if has_them else "the data has other symbols"

    def propose(self, search):
        return [[ScoredRule(Rule(Pattern.parse("order [0,*] !(thanks|merci)")))]]

    def sentence(self, scored, checked, outcome):
        return f"Nobody was thanked for {checked.broken} of {checked.out_of} orders."


@pytest.fixture
def toy():
    FINDERS.append(Unthanked())
    yield
    FINDERS.pop()


def test_a_kind_from_outside_reaches_the_command_a_card_the_report_and_a_project(
    toy, user, onp, write
):
    source = write("order thanks\n" * 20 + "order merci\n" * 17 + "order wait\n" * 3)
    sentence = "Nobody was thanked for 3 of 40 orders."
    (row,) = onp("findings", source).rows
    assert (row["kind"], row["support"], row["sentence"]) == ("toy", "3", sentence)
    misses = onp("findings", source, "--table", "misses").rows
    assert [miss["sequence"] for miss in misses] == ["38", "39", "40"]
    assert "Not searched for: orders with no thanks" in onp("findings", write(SKIPS, "b.txt")).err

    user.open(source)
    assert sentence in user.text(user.find("Finding 1"))
    user.click("Star")
    user.type("Note", "rude")
    report = user.will_pick(user.folder / "report.html")
    user.menu("File", "Export", "Report")
    assert sentence in report.read_text("utf-8")

    (star,) = open_project(save_and_reopen(user)).stars
    assert (str(star.pattern), star.note) == (row["pattern"], "rude")
    assert user.find("Note").text() == "rude"
    assert "Match 1 of 3" in user.text()


def test_a_starred_finding_keeps_its_cases_when_it_is_no_longer_selected(user, write):
    user.open(write(SKIPS))
    user.click("Star")
    user.tab("Patterns")
    for text in ("pay", "order [0,*] !confirm pay"):
        user.type("Ask about a pattern", text, Key.Key_Return)
    assert "Occurs 0 times" in user.text()  # as mining counts it, with no empty gaps
    assert user.find("Star").text() == "☆ Keep as a rule"
    save_and_reopen(user)
    user.click_rule(0)
    assert "Match 1 of 12" in user.text()
    assert user.find("Star").text() == "★ In Rules"


def test_a_deadline_is_saved_without_being_selected(user, write):
    user.open(write("abxxx\naxxbx\naxxxx\nxxxxa\n"))
    user.set_deadline("a", "b", 2)
    user.click("Save rule")
    user.type("Ask about a pattern", "x[0,1]a", Key.Key_Return)
    save_and_reopen(user)
    assert str(user.document.selection()) == "x[0,1]a"
    user.click_rule(0)
    user.click("Edit")
    assert [user.find(name).currentText() for name in ("After", "Expect")] == ["a", "b"]
    assert "2 of 3 (67%) missed the deadline" in user.text()


def test_the_misses_are_exported(user, write):
    user.open(write(SKIPS))
    path = user.will_pick(user.folder / "misses.csv")
    user.menu("File", "Export", "The misses of all findings")
    assert [int(row["sequence"]) for row in read_csv(path)] == list(range(189, 201))


@pytest.mark.parametrize("sample", ["Traffic sample", "Order log sample"])
def test_alternatives_in_every_view_of_the_lower_pane(user, sample):
    text, words = {
        "Traffic sample": ("(low|medium) [1,2] !(high|rush) low", "“high” or “rush”"),
        "Order log sample": ("order [0,1h] !(confirm|pay)", "“confirm” or “pay”"),
    }[sample]
    user.click(sample)
    user.type("Ask about a pattern", text, Key.Key_Return)
    count = user.document.checked().broken
    assert count > 10
    for key in (Key.Key_F8, Key.Key_F9, Key.Key_F7):
        user.press(key)
        user.window.grab()
        assert f"Match 1 of {count:,}" in user.text()
        assert words in user.text()
    user.click("Explain")
    user.dialog.grab()
    assert "Move 1 of" in user.text(user.dialog)
    user.dialog.close()
