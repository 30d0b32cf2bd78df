"""The command imports and compiles only what its job needs."""

import io
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import onp_core
from onp_core.cli.terminal import COMPILING
from onp_core.export import csv_file
from onp_core.export.tables import pattern_sheet
from onp_core.kernels.compiling import quick_start
from onp_core.results.table import tabulate
from tests.support import AWKWARD_SYMBOLS, EXAMPLE, ROOT

LIST_MODULES = """
import sys
from onp_core.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""


def run(*arguments, **environment):
    """(the modules that were imported, standard error)."""
    command = [sys.executable, "-c", LIST_MODULES, *map(str, arguments)]
    ran = subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, check=True
    )
    return set(ran.stdout.decode().splitlines()[-1].split()), ran.stderr.decode()


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_needs_no_numpy(flag):
    assert "numpy" not in run(flag)[0]


def test_mining_text_compiles_once_and_needs_no_polars(write, tmp_path):
    command = ["mine", write(EXAMPLE), "--gap", 0, 2, "--minsup", 3]
    cache = tmp_path / "cache"
    (_, first), (modules, second) = (run(*command, NUMBA_CACHE_DIR=str(cache)) for _ in range(2))
    assert (first.count(COMPILING), second.count(COMPILING)) == (1, 0)
    assert "onp_core.kernels.count" in modules
    unused = {"polars", "onp_core.baselines.running", "onp_core.api.mining"}
    assert not modules & unused
    assert not quick_start or "numba.np.arraymath" not in modules
    compiled = {path.name.split(".")[0] for path in cache.rglob("*.nbc")}
    assert not compiled & {"shuffle", "list_walk", "abreast", "equal", "nettree"}


ON_PASSING_THREADS = """
import sys, threading
import onp_core

def read():
    print(onp_core.load(sys.argv[1], value="step").size)

for _ in range(20):
    thread = threading.Thread(target=read)
    thread.start()
    thread.join()
print(*(each.name for each in threading.enumerate()[1:] if "polars" in each.name))
"""


def test_polars_outlasts_the_thread_that_first_needed_it(write):
    command = [sys.executable, "-c", ON_PASSING_THREADS, write("step,n\nup,1\ndown,2\n", "a.csv")]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert printed.split() == ["2"] * 20 + ["onp-polars"]


def test_every_public_name_can_be_imported():
    assert all(getattr(onp_core, name).__name__ == name for name in onp_core.__all__)
    assert set(onp_core.__all__) <= set(dir(onp_core))
    assert not hasattr(onp_core, "no_such_name")


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("symbols", ["abc", [*AWKWARD_SYMBOLS, "-1", "a\tb", "two\nlines"]])
def test_few_rows_are_written_as_many_are(monkeypatch, symbols, separator):
    database = onp_core.SequenceDatabase.from_sequences([list(symbols) * 3] * 2)
    table = tabulate(onp_core.mine(database, (0, 1), 4, max_length=3))
    rng = np.random.default_rng(0)
    numbers = rng.normal(size=len(table)) * 10.0 ** rng.integers(-8, 20, len(table))
    numbers[:5] = np.nan, 0, 1e-6, 2e-5, 1e305
    table = replace(table, utility=numbers, sequences=numbers > 0)
    written = []
    for few_rows in (len(table), 0):
        monkeypatch.setattr(csv_file, "FEW_ROWS", few_rows)
        stream = io.BytesIO()
        csv_file.write_rows(pattern_sheet(table), stream, separator=separator)
        written.append(stream.getvalue().decode().split("\n"))
    assert written[0] == written[1]
