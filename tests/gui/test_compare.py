from tests.support import EXAMPLE, read_csv


def test_running_browsing_and_exporting(user, write):
    user.open(write(EXAMPLE))
    user.set_gap_and_minsup(0, 2, 3)
    user.tab("Methods")
    user.click("SRMP-N")
    user.type("e-RNSP support", 2)
    user.click("Run")
    bars = user.targets("Comparison")
    user.choose("Show", "Table")
    rows = user.cells("Comparison table")
    assert [row[4] for row in rows[:4]] == ["32", "50", "400", "400"]
    assert rows[4][:2] == ["e-NSP", "not run"]
    user.choose("Show", "Charts")
    user.click_target("Comparison", bars[0])
    assert len(user.cells("Comparison table")) == 18
    user.choose("Show", "e-RNSP patterns")
    user.click("Only found here")
    assert {row[4] for row in user.cells("Comparison table")} == {"● only this method"}
    path = user.will_pick(user.folder / "methods.csv")
    user.menu("File", "Export", "Each method")
    assert sum(row["method"] == "ONP-DFS" for row in read_csv(path)) == 18

    user.click("Scaling")
    user.click("Run")
    user.choose("Show", "Charts")
    assert "ONP-BFS on 15 symbols: 400" in [point.tip for point in user.targets("Comparison")]
    user.type("Minimum support", 4)
    assert "Out of date" in user.text()


def test_cancelling_keeps_the_finished_methods(user, write):
    user.open(write(EXAMPLE * 4000))
    user.set_gap_and_minsup(0, 2, 12_000)
    user.tab("Methods")
    user.type("e-RNSP support", 2)  # so that it runs until stopped
    user.click("Run", settle=False)
    user.bot.waitUntil(lambda: "e-RNSP: Length" in user.text(), timeout=120_000)
    user.click("Cancel")
    user.choose("Show", "Table")
    assert [row[1] for row in user.cells("Comparison table")] == ["finished"] * 5 + ["not run"]


def test_each_method_is_explained_before_and_after_a_run(user, write):
    user.open(write(EXAMPLE))
    user.tab("Methods")
    assert user.document.project().view.tab == "Compare"
    lines = [target.tip for target in user.targets("Comparison")]
    assert len(lines) == 7
    assert lines[2] == "ONP-ALL: Joins patterns as ONP-Miner does, but skips none."
    user.set_gap_and_minsup(0, 2, 3)
    user.click("Run")
    assert [target.tip for target in user.targets("Comparison")] != lines
    user.choose("Show", "What each method is")
    assert [target.tip for target in user.targets("Comparison")] == lines
