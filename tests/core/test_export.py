import csv
import errno
import io
from itertools import groupby

import numpy as np
import pytest
from PIL import Image, ImageColor

from onp_core import CancelledError, InputError, Pattern, SequenceDatabase, mine, open_project
from onp_core.base.control import Control
from onp_core.export.charts import write_bar_charts
from onp_core.export.table_file import write_table
from onp_core.export.tables import pattern_sheet
from onp_core.model.colours import CATEGORIES
from onp_core.results.table import tabulate
from tests import oracle
from tests.core.test_report import project_with_a_star
from tests.support import AWKWARD_SYMBOLS, EXAMPLE, as_tuple

SETTINGS = ("--gap", 0, 2, "--minsup", 3)


@pytest.mark.parametrize("table", ["patterns", "positions", "features", "convert", "match"])
def test_no_cell_is_a_formula(onp, write, table):
    text = io.StringIO()
    names = [*AWKWARD_SYMBOLS, "@x", "+1", "-1", "-x", "sequence"]
    csv.writer(text).writerows(
        [["case", "step"], *([case, name] for case in ("=A1", "-2", "@b") for name in names)]
    )
    read = (write(text.getvalue(), "log.csv"), "--group", "case", "--value", "step")
    if table in ("convert", "match"):
        ran = onp(table, *read, *['"=1+1" [0,1] "a,b"'] * (table == "match"))
    else:
        ran = onp("mine", *read, *SETTINGS, "--max-length", 2, "--table", table)
    cells = {cell for row in csv.reader(io.StringIO(ran.out)) for cell in row}
    assert len(ran.rows) >= 3
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-1", "-2"}
    if table == "convert":
        assert {cell.removeprefix("'") for cell in cells} >= set(names)


def test_features_are_supports_per_sequence(onp, write):
    sequences = [EXAMPLE, "T", "ACCA"]
    rows = onp(
        "mine", write("\n".join(sequences)), *SETTINGS, "--table", "features", "--kind", "negative"
    ).rows
    assert [row.pop("sequence") for row in rows] == ["1", "2", "3"]
    for sequence, row in zip(sequences, rows, strict=True):
        assert row == {
            name: str(len(oracle.occurrences([sequence], as_tuple(Pattern.parse(name)), (0, 2))))
            for name in rows[0]
        }
    assert all("¬" in name for name in rows[0])


def test_exceptions_and_times(onp, write):
    text = "t,v\n" + "".join(
        f"2024-01-01 0{hour}:00,{symbol}\n" for hour, symbol in enumerate("axbayb")
    )
    ran = onp("match", write(text, "log.csv"), "a[1,1]!yb", "--exceptions")
    assert ran.out.splitlines() == [
        "sequence,positions,start,end",
        "1,4 6,2024-01-01 03:00:00,2024-01-01 05:00:00",
    ]


def test_a_failed_or_cancelled_export_leaves_the_old_file(write, monkeypatch):
    path = write("old", "out.csv")
    table = tabulate(mine(SequenceDatabase.from_sequences([EXAMPLE]), (0, 2), 3))
    with pytest.raises(CancelledError):
        write_table(pattern_sheet(table), path, Control(cancel=lambda: True))

    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        write_table(pattern_sheet(table), path)
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [("out.csv", "old")]


def test_sentences_and_notes_come_last_and_only_when_asked_for(onp, write, tmp_path):
    path = project_with_a_star(tmp_path)
    plain, worded = onp("mine", path).rows, onp("mine", path, "--notes", "--sentences").rows
    assert list(worded[0]) == [*plain[0], "sentence", "note"]
    assert [dict(list(row.items())[:-2]) for row in worded] == plain
    assert [(row["sentence"], row["note"]) for row in worded if row["note"]] == [
        ("“high”, then 1 to 2 hours with no “low”, then “high”.", "Morning <b>&")
    ]
    assert list(onp("mine", path, "--notes").rows[0]) == [*plain[0], "note"]
    project = open_project(path)
    frame = project.result.to_frame(sentences=True, notes=project.stars)
    assert frame.select("sentence", "note").fill_null("").rows() == [
        (row["sentence"], row["note"]) for row in worded
    ]
    assert list(project.result.to_pandas(sentences=True))[-1] == "sentence"
    with pytest.raises(InputError, match="a project's stars"):
        project.result.to_frame(notes=True)
    onp("mine", path, "--sentences", "--table", "positions").refused("--sentences", "positions")
    onp("mine", write("abab"), "--gap", 0, 0, "--minsup", 1, "--notes").refused("needs a project")


@pytest.mark.parametrize(
    ("values", "shares"), [((25, 50, 100), (1, 2, 4)), ((1, 100, 10**4), (1, 3, 5))]
)
def test_bars_are_as_high_as_their_values_or_their_logarithms(tmp_path, values, shares):
    panel = [(str(value), "ours", value, None) for value in values]
    write_bar_charts(tmp_path / "bars.png", "Title", {"Count": [*panel, ("¬x", "ours", None, 0)]})
    with Image.open(tmp_path / "bars.png") as image:
        is_bar = (np.asarray(image) == ImageColor.getrgb(CATEGORIES[0])).all(axis=2)
    heights = [height for height, _ in groupby(is_bar[150:].sum(axis=0).tolist()) if height]
    assert [height / heights[-1] for height in heights] == pytest.approx(
        [share / shares[-1] for share in shares], abs=0.01
    )
