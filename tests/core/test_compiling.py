import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from onp_core.kernels import compiling
from tests.support import ROOT


def test_kernels_are_cached_outside_the_install_and_follow_edits(tmp_path):
    install, cache = tmp_path / "install", tmp_path / "cache"
    shutil.copytree(
        ROOT / "onp_core", install / "onp_core", ignore=shutil.ignore_patterns("__pycache__")
    )
    code = "import numpy; from onp_core.mining.row_index import RowIndex; RowIndex(numpy.eye(2))"
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    for edits in (1, 2):
        with (install / "onp_core" / "kernels" / "machine.py").open("a") as source:
            source.write("# edited\n")
        subprocess.check_call([sys.executable, "-B", "-c", code], cwd=install, env=environment)
        assert len(list(cache.rglob("*.nbc"))) == edits
    assert not list(install.rglob("*.nbc"))


def doubled(value):
    return 2 * value


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "cache_folder", lambda: str(tmp_path / "cache"))
    return tmp_path / "cache"


def is_cached():
    """Runs the kernel as a new process would, and says whether the cache spared it compiling."""
    kernel = compiling.kernel(doubled)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: bytes(len(content)),
        lambda content: content[:500] + b"\xcc" * 64 + content[564:],
    ],
    ids=["emptied", "cut off", "zeroed", "damaged within"],
)
def test_a_damaged_cache_is_compiled_again_and_mended(folder, damage):
    assert [is_cached(), is_cached()] == [False, True]
    for path in folder.rglob("*.nbc"):
        path.write_bytes(damage(path.read_bytes()))
    assert [is_cached(), is_cached()] == [False, True]


def test_a_cache_that_cannot_be_read_or_written_is_done_without(folder):
    is_cached()
    (entry,) = folder.rglob("*.nbc")
    entry.unlink()
    entry.mkdir()
    assert [is_cached(), is_cached()] == [False, False]


def test_the_cache_may_vanish_while_the_program_runs(folder):
    kernel = compiling.kernel(doubled)
    shutil.rmtree(folder)
    folder.write_text("now a file")
    assert kernel(21) == 42


def test_each_signature_has_its_own_entry(folder):
    locked = np.ones(2)
    locked.flags.writeable = False
    values = [21, 0.25, np.ones(2), locked, np.ones(2, np.int32), np.ones(4)[::2]]
    for hits in (0, len(values)):
        kernel = compiling.kernel(doubled)
        assert all(np.array_equal(kernel(value), 2 * value) for value in values)
        assert len(kernel.stats.cache_hits) == hits


def test_the_two_programs_of_a_bundle_share_the_cache(folder, write, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    found = []
    for program in ("onp.exe", "onp-studio.exe") * 2:
        monkeypatch.setattr(sys, "executable", str(write(program, program)))
        found.append(is_cached())
    assert found == [False, True, True, True]
