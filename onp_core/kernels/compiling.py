"""The one way to compile a kernel, and where the machine code is cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

Kernel = Callable[..., Any]


@cache
def cache_folder() -> str:
    """A writable folder named after the kernels' source, or "" for numba's own choice.

    numba does not notice an edit to a helper in another file; a new name does.
    """
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("onp-studio", appauthor=False)
    folder = Path(root, "kernels-" + digest.hexdigest()[:12])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)


def kernel(function: Kernel) -> Kernel:
    """Compile on first use, without the GIL, and keep the result on disk."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    config: Any = numba.config
    # The setting is read only here, so other numba code in the process keeps its own.
    usual = config.CACHE_DIR
    config.CACHE_DIR = cache_folder()
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # Nowhere is writable: compile in each process.
    finally:
        config.CACHE_DIR = usual
    return compiled


def helper(function: Kernel) -> Kernel:
    """A function that only kernels call. It is compiled and cached as part of them."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return numba.njit(error_model="numpy", **options)(function)
