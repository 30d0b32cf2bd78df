"""Running a function against the released code, to compare with."""

import inspect
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from tests.benchmarks.measuring import ROOT

RELEASE = "a515dbc"


@contextmanager
def released_code(release=RELEASE):
    """Gives `call(function, *arguments)`, which runs in a new process at the released commit.

    Only the function's own source goes there, so it must import what it uses. Its arguments and
    its result are JSON values.
    """
    archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield partial(_call, Path(folder).resolve())


def _call(folder, function, *arguments):
    code = (
        f"{inspect.getsource(function)}\n"
        "import json, sys, onp_core\n"
        f"print(json.dumps([{function.__name__}(*json.load(sys.stdin)), onp_core.__file__]))"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", code],
        input=json.dumps(arguments).encode(),
        cwd=folder,
        # An installed program has its bytecode at hand.
        env=os.environ | {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""},
    )
    value, source = json.loads(output.splitlines()[-1])
    if not Path(source).resolve().is_relative_to(folder):
        raise RuntimeError(f"{source} was imported in place of the released code.")
    return value


def call_here(function, *arguments):
    """The same kind of call, on the present code."""
    return _call(ROOT, function, *arguments)
