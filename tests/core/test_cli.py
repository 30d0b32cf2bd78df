import os
import signal
import subprocess
import sys

import pytest

import onp_core
from tests.support import EXAMPLE, ROOT, read_csv

SETTINGS = ("--gap", 0, 2, "--minsup", 3)


def test_mine(onp, write, tmp_path):
    ran = onp("mine", write(EXAMPLE), *SETTINGS)
    assert ran.out.startswith("pattern,support,length,negations,")
    assert len(ran.rows) == 18
    assert "16 patterns of length two and more (5 positive, 11 negative) and 2 single" in ran.err
    onp("mine", write(EXAMPLE), *SETTINGS, "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text("utf-8") == "\ufeff" + ran.out


def test_nothing_frequent_still_gives_a_header(onp, write):
    ran = onp("mine", write(EXAMPLE), "--gap", 0, 2, "--minsup", 10**30)
    assert ran.rows == []
    assert ran.out.startswith("pattern,")


def test_match(onp, write):
    path = write(f"T\n{EXAMPLE}")
    assert onp("match", path, "A[0,2]C[0,2]!GC").out.splitlines() == [
        "sequence,positions",
        "2,1 3 5",
        "2,4 6 8",
        "2,10 13 15",
    ]
    assert onp("match", path, "G[0,0]G").out == "sequence,positions\n"


@pytest.mark.parametrize("text", ['in "log out" -1 \r\n\n=A1', "in, log out,-1\n=A1\n"])
def test_convert_words(onp, write, text):
    assert [list(row.values()) for row in onp("convert", write(text)).rows] == [
        ["1", "1", "in"],
        ["1", "2", "log out"],
        ["1", "3", "-1"],
        ["2", "1", "'=A1"],
    ]


def test_a_limit_writes_the_finished_levels(onp, write, tmp_path):
    ran = onp("mine", write(EXAMPLE), *SETTINGS, "--max-patterns", 10, "-o", tmp_path / "out.csv")
    assert ran.status == 3
    assert "Raise minsup" in ran.err
    assert len(read_csv(tmp_path / "out.csv")) == 9


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b" \n,,\n", "empty"), (bytes(range(256)), "binary")]
)
def test_bad_files(onp, write, content, cause):
    onp("mine", write(content), *SETTINGS).refused(cause)


def test_bad_options(onp, write, tmp_path):
    path = write(EXAMPLE)
    onp("mine", tmp_path / "absent.txt", *SETTINGS).refused("absent.txt", "no such file")
    onp("mine", tmp_path, *SETTINGS).refused("directory")
    onp("mine", path, "--gap", 0, 2, "--minsup", 0).refused("minsup must be at least 1")
    onp("mine", path, "--gap", 3, 2, "--minsup", 1).refused("above the maximum")
    onp("mine", path, "--gap", "x", 2, "--minsup", 1).refused("--gap", "'x'")
    onp("mine", path, "--minsup", 2).refused("--gap")
    onp("match", path, "A[0,2").refused("character 2")
    onp("match", path, "A[0,2]Z").refused("no symbol 'Z'")
    onp("mine", path, *SETTINGS, "-o", tmp_path / "no" / "out.csv").refused("Cannot write")
    onp("mine", path, *SETTINGS, "-o", path).refused("is the input file")
    assert path.read_text() == EXAMPLE


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=ROOT)


def test_version_and_help_import_nothing_heavy():
    assert onp_core.__version__ in python("-m", "onp_core.cli", "--version").stdout
    ran = python("-X", "importtime", "-m", "onp_core.cli", "mine", "--help")
    assert "examples:\n  onp mine" in ran.stdout
    assert "argparse" in ran.stderr
    assert not [name for name in ("numba", "polars", "PySide6") if f" {name}\n" in ran.stderr]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no FIFO, and sends no SIGINT")
def test_ctrl_c_leaves_the_old_output(write, tmp_path):
    output, pipe = write("old", "out.csv"), tmp_path / "input.txt"
    os.mkfifo(pipe)
    command = ["-m", "onp_core.cli", "mine", pipe, "--gap", "0", "9", "--minsup", "9", "-o", output]
    process = subprocess.Popen([sys.executable, *command], stderr=subprocess.PIPE, cwd=ROOT)
    pipe.write_text(EXAMPLE * 20_000)  # returns once the command is reading
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(1)
    process.send_signal(signal.SIGINT)
    _, message = process.communicate(timeout=60)
    assert process.returncode == 130
    assert message.endswith(b"onp: Interrupted.\n")
    assert b"Traceback" not in message
    assert output.read_text() == "old"


def test_every_public_name_loads():
    assert all(getattr(onp_core, name) for name in onp_core.__all__)
