"""How long `onp findings` takes on fifty columns of 100,000 rows, and how much memory."""

import tempfile
from pathlib import Path

import numpy as np

from onp_core.cli import main
from tests import pairs
from tests.benchmarks.measuring import in_new_process, line, seconds, table
from tests.support import read_csv

ROWS, COLUMNS = 100_000, 50


def _pairs(rng):
    kinds = list(pairs.RELATIONS)[:5] * 5
    made = (pairs.related(kind, rng, at % 4, 20, ROWS) for at, kind in enumerate(kinds))
    return [column for pair in made for column in pair[:2]]


def _all_related(rng):
    """The worst case: each column follows every other, has a daily peak, blanks and stops."""
    source = 100 + 60 * pairs.daily(ROWS) + 15 * pairs.smooth(rng, ROWS)
    columns = source + rng.normal(0, 4, (COLUMNS, ROWS))
    for column in columns:
        for first in rng.integers(ROWS, size=10):
            column[first : first + 12] = 0
    return np.where(rng.random(columns.shape) < 0.01, np.nan, columns)


SHAPES = {
    "Unrelated": lambda rng: [pairs.smooth(rng, ROWS) for _ in range(COLUMNS)],
    "25 pairs with stops": _pairs,
    "All related, with a daily rhythm, blanks and stops": _all_related,
}


def measure(path, output):
    words = ["findings", path, "--values", f"2:{COLUMNS + 1}", "-o", output]
    return seconds(lambda: main(words))


def run(options):
    table("Fifty columns of 100,000 rows", "Seconds", "Peak MB", "Unanswered among the ten listed")
    with tempfile.TemporaryDirectory() as folder:
        path, output = (str(Path(folder, name)) for name in ("table.csv", "findings.csv"))
        for shape, make in SHAPES.items():
            columns = {f"s{at}": each for at, each in enumerate(make(np.random.default_rng(0)))}
            pairs.table(**columns).write_csv(path, float_precision=3)
            time, peak = in_new_process(measure, path, output)
            kinds = [row["kind"] for row in read_csv(output)]
            line(shape, f"{time:.1f}", f"{peak:,.0f}", kinds.count("unanswered"))
