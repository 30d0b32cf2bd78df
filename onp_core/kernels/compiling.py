"""The one way to compile a kernel, and how the machine code is cached."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from onp_core.base.files import replacing
from onp_core.kernels.pipeline import KernelCompiler, register_helper

Kernel = Callable[..., Any]

_DIGEST_BYTES = hashlib.sha256().digest_size


@cache
def _edition() -> str:
    """Names the source of all the kernels. numba overlooks an edit to a helper in another file."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


@cache
def cache_folder() -> str:
    """A writable folder, or "" for numba's own choice."""
    try:
        root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("onp-studio", appauthor=False)
        folder = Path(root, f"kernels-{_edition()}")
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # the latter where there is no home folder
        return ""
    return str(folder)


class _Entries:
    """A file for each compiled form of a kernel, named after its key and led by its checksum.

    numba's own files share an index that is stamped, in a bundle, with the running program, so
    `onp` and `onp-studio` would throw each other's away. They also have no checksum.
    """

    def __init__(self, folder: str, name: str) -> None:
        self._folder = Path(folder)
        self._name = name

    def _path(self, key: object) -> Path:
        digest = hashlib.sha256(repr((_edition(), numba.__version__, key)).encode())
        return self._folder / f"{self._name}.{digest.hexdigest()[:16]}.nbc"

    def load(self, key: object) -> object:
        stored = self._path(key).read_bytes()
        checksum, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        return pickle.loads(content) if hashlib.sha256(content).digest() == checksum else None

    def save(self, key: object, data: object) -> None:
        content = serialize.dumps(data)
        with replacing(self._path(key)) as stream:
            stream.write(hashlib.sha256(content).digest() + content)


class _Cache(caching.FunctionCache):
    """Whatever goes wrong with the cache costs a compilation, and no more."""

    def __init__(self, function: Kernel) -> None:
        super().__init__(function)
        self._cache_file = _Entries(self.cache_path, self._impl.filename_base)

    def load_overload(self, signature: object, context: object) -> object:
        with suppress(Exception):
            # numba's own method first imports all that it could compile with, which is slow.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(function: Kernel) -> Kernel:
    """Compile on first use, without the GIL, and keep the result on disk."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(pipeline_class=KernelCompiler, **options)(function)
    config: Any = numba.config
    # The setting is read only here, so other numba code in the process keeps its own.
    usual = config.CACHE_DIR
    config.CACHE_DIR = cache_folder()
    try:
        compiled._cache = _Cache(function)  # as numba's `enable_caching` does with its own class
    except (OSError, RuntimeError):
        pass  # Nowhere is writable: compile in each process.
    finally:
        config.CACHE_DIR = usual
    return compiled


def helper(function: Kernel) -> Kernel:
    """A function that only kernels call. It is compiled as part of them, and makes no array."""
    register_helper(function)
    return function
