import os
import shutil
import subprocess
import sys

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
        assert len(list(cache.rglob("*.nbi"))) == edits
    assert not list(install.rglob("*.nbi"))
