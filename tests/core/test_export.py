import csv
import errno
import io

import pytest

from onp_core import CancelledError, InputError, Pattern, SequenceDatabase, mine
from onp_core.analysis.table import tabulate
from onp_core.control import Control
from onp_core.export.table_file import write_table
from onp_core.export.tables import pattern_sheet
from tests import oracle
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
