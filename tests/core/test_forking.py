"""A forked child works, or says at once what to do."""

import subprocess
import sys

import pytest

SCRIPT = """
import multiprocessing, sys
import polars

def load():
    import onp_core
    return onp_core.load([1, 5, 1, 5], cuts=[2])

def count(db=None):
    import onp_core
    return len(onp_core.match(load() if db is None else db, "a [0,0] b"))

def in_child(method, *arguments):
    with multiprocessing.get_context(method).Pool(1) as pool:
        try:
            print(pool.apply_async(count, arguments).get(200))
        except RuntimeError as error:
            print("spawn" in str(error) and "refused")

if __name__ == "__main__":
    in_child("fork")
    polars.LazyFrame({"k": [1, 2]}).group_by("k").len().collect()
    in_child("fork")
    db = load()
    count(db)
    in_child("fork")
    in_child("fork", db)
    in_child("spawn")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_forked_children(write):
    ran = subprocess.run([sys.executable, write(SCRIPT, "fork.py")], capture_output=True, text=True)
    assert ran.stdout.split() == ["2", "refused", "refused", "2", "2"], ran.stderr
