import os
import shutil
import subprocess
import sys
import threading

import numba
import numpy as np
import pytest

from onp_core.kernels import compiling, waiting
from onp_core.kernels.machine import address_of, fetch_and_add
from tests.support import ROOT

QUICK_START = "onp_core.kernels.quick_start"


@pytest.fixture(params=["quick", "public"])
def way(request, monkeypatch):
    if request.param == "public":
        monkeypatch.setattr(compiling, "quick_start", None)
        monkeypatch.setenv("ONP_PUBLIC_NUMBA", "1")
    elif not compiling.quick_start:
        pytest.skip("the quick start is not in use")
    return request.param


@pytest.fixture
def folder(way, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(autouse=True)
def notices(monkeypatch):
    told = []
    monkeypatch.setattr(waiting, "listeners", [lambda: told.append(1)])
    return told


@pytest.fixture
def is_cached(folder, notices):
    def run():
        """Runs the kernel as a new process would, and says whether it was spared compiling."""
        notices.clear()
        assert compiling.kernel(doubled)(21) == 42
        return not notices

    return run


def doubled(value):
    return 2 * value


@pytest.mark.parametrize(
    ("version", "forced", "module", "is_used"),
    [
        ("0.68.0", "", os, True),
        ("0.68.7", "", os, True),
        ("0.68.1", "1", os, False),
        ("0.68.1", "", None, False),
        *((version, "", os, False) for version in ("0.61.2", "0.69.0", "0.680.0", "1.0.68")),
    ],
)
def test_the_check_for_the_quick_start(monkeypatch, version, forced, module, is_used):
    monkeypatch.setattr(numba, "__version__", version)
    monkeypatch.setenv("ONP_PUBLIC_NUMBA", forced)
    monkeypatch.setitem(sys.modules, QUICK_START, module)  # None makes the import fail
    assert compiling._checked_quick_start() is (module if is_used else None)


def test_the_quick_start_is_not_lost_unnoticed():
    is_tried = numba.__version__.startswith(compiling.TRIED_VERSIONS)
    assert bool(compiling.quick_start) == (is_tried and not os.environ.get("ONP_PUBLIC_NUMBA"))


def test_kernels_are_cached_outside_the_install_and_follow_edits(way, tmp_path):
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
def test_a_damaged_cache_is_compiled_again_and_mended(folder, is_cached, damage):
    assert [is_cached(), is_cached()] == [False, True]
    for path in folder.rglob("*.nbc"):
        path.write_bytes(damage(path.read_bytes()))
    assert [is_cached(), is_cached()] == [False, True]


def test_a_cache_that_cannot_be_read_or_written_is_done_without(folder, is_cached):
    is_cached()
    (entry,) = folder.rglob("*.nbc")
    entry.unlink()
    entry.mkdir()
    assert [is_cached(), is_cached()] == [False, False]


def test_the_cache_may_vanish_while_the_program_runs(folder, notices):
    kernel = compiling.kernel(doubled)
    shutil.rmtree(folder)
    folder.write_text("now a file")
    assert [kernel(21), kernel(4), len(notices)] == [42, 8, 1]


def test_the_cache_may_be_emptied_while_the_program_runs(folder, is_cached):
    is_cached()
    kernel = compiling.kernel(doubled)
    for path in folder.rglob("*.nb?"):
        path.write_bytes(b"")
    assert kernel(21) == 42


def test_a_full_disk_costs_one_compilation(folder, notices, monkeypatch):
    def refuse(*_paths):
        raise OSError("No space left on device")

    kernel = compiling.kernel(doubled)
    monkeypatch.setattr(os, "replace", refuse)
    assert [kernel(21), kernel(4), len(notices)] == [42, 8, 1]
    assert not list(folder.rglob("*.nbc"))


@pytest.mark.parametrize("way", ["public"], indirect=True)
def test_numbas_own_cache_is_kept_only_where_it_is_checked(folder, is_cached):
    folder.write_text("a file")
    assert [is_cached(), is_cached()] == [False, False]


@pytest.mark.parametrize("way", ["public"], indirect=True)
def test_a_damaged_index_is_mended(folder, is_cached):
    is_cached()
    (index,) = folder.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert [is_cached(), is_cached()] == [False, True]


def test_each_signature_has_its_own_entry(folder, notices):
    locked = np.ones(2)
    locked.flags.writeable = False
    values = [21, 0.25, np.ones(2), locked, np.ones(2, np.int32), np.ones(4)[::2]]
    for _ in range(2):
        kernel = compiling.kernel(doubled)
        assert all(np.array_equal(kernel(value), 2 * value) for value in values)
        assert len(notices) == len(values)


def test_the_two_programs_of_a_bundle_keep_their_cache(way, is_cached, write, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    found = []
    for program in ("onp.exe", "onp-studio.exe") * 2:
        monkeypatch.setattr(sys, "executable", str(write(program, program)))
        found.append(is_cached())
    assert found == [False, way == "quick", True, True]


def test_the_compiling_of_other_code_is_not_announced(notices):
    assert numba.njit(lambda value: value + 1)(1) == 2
    assert not notices


def await_answer(flags):
    fetch_and_add(address_of(flags), 1)
    turns = 10**9
    while turns and not fetch_and_add(address_of(flags) + 8, 0):
        turns -= 1
    return turns


def test_python_runs_while_a_kernel_does(folder):
    def answer():
        while not (flags[0] or ended.wait(0.01)):
            pass
        flags[1] = 1

    flags, ended = np.zeros(2, np.int64), threading.Event()
    threading.Thread(target=answer).start()
    try:
        assert compiling.kernel(await_answer)(flags)
    finally:
        ended.set()
