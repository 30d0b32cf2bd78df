"""The one way to compile a kernel: by `quick_start` if it fits this numba, else by public means."""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.extending import register_jitable
from platformdirs import user_cache_path

from onp_core.kernels import waiting

Kernel = Callable[..., Any]

TRIED_VERSIONS = ("0.68.",)
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_functions: set[Kernel] = set()


def _checked_quick_start() -> Any:
    if numba.__version__.startswith(TRIED_VERSIONS) and not os.environ.get("ONP_PUBLIC_NUMBA"):
        with suppress(Exception):
            return import_module("onp_core.kernels.quick_start")
    return None


class _Notice(event.Listener):
    """numba compiles one function at a time, and reports those of other libraries too."""

    _wait = ExitStack()

    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].py_func in _functions:
            self._wait.enter_context(waiting.compiling())

    def on_end(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].py_func in _functions:
            self._wait.close()


event.register("numba:compile", _Notice())
quick_start = _checked_quick_start()


def _checksum(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(files)))).hexdigest()[:12]


@cache
def _edition() -> str:
    """Names the source of all the kernels. numba overlooks an edit to a helper in another file."""
    return _checksum(Path(__file__).parent.glob("*.py"))


def cache_folder(part: str = "") -> str:
    """A writable folder, or "" for numba's own choice."""
    try:
        root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("onp-studio", appauthor=False)
        folder = Path(root, f"kernels-{_edition()}", part)
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # the latter where there is no home folder
        return ""
    return str(folder)


def _public_kernel(function: Kernel, folder: str) -> Kernel:
    """numba would run a damaged cache, so an empty file named after its checksum vouches for it."""
    compiled = uncached = numba.njit(function, **_OPTIONS)
    if not folder:
        return uncached
    entries = partial(Path(folder).rglob, "*.nb[ci]")
    with suppress(OSError, RuntimeError):
        if not Path(folder, _checksum(entries())).exists():
            for entry in entries():
                entry.unlink()
        compiled = numba.njit(function, cache=True, **_OPTIONS)

    def run(*arguments: Any) -> Any:
        nonlocal compiled
        known = len(compiled.signatures)
        try:
            result = compiled(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError):  # the cache's, so nothing has run yet
            if len(compiled.signatures) == known:  # otherwise only saving failed
                compiled = uncached
            return compiled(*arguments)
        if len(compiled.signatures) > known:
            with suppress(OSError):
                Path(folder, _checksum(entries())).touch()
        return result

    return run


def kernel(function: Kernel) -> Kernel:
    """Compile on first use, without the GIL, and keep the result on disk."""
    _functions.add(function)
    # numba's own cache holds one version's code, and in a bundle one program's.
    program = Path(sys.executable).stem if getattr(sys, "frozen", False) else "python"
    part = "" if quick_start else f"{function.__name__}-{program}-{numba.__version__}"
    config: Any = numba.config
    # The setting is read only here, so other numba code in the process keeps its own.
    usual, config.CACHE_DIR = config.CACHE_DIR, cache_folder(part)
    try:
        if quick_start:
            return quick_start.kernel(function, _edition(), **_OPTIONS)
        return _public_kernel(function, config.CACHE_DIR)
    finally:
        config.CACHE_DIR = usual


def helper(function: Kernel) -> Kernel:
    """A function that only kernels call. It is compiled as part of them, and makes no array."""
    register = quick_start.register_helper if quick_start else register_jitable(error_model="numpy")
    register(function)
    return function
