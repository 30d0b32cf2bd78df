"""All use of numba's private classes. They make kernels quicker to compile and to load.

Left alone, numba optimises each helper and makes machine code of it, then does both again for every
function that calls it. Here a helper stays as LLVM source until it is part of a kernel.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core import caching, codegen, compiler, serialize
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from onp_core.base.files import replacing

_DIGEST_BYTES = hashlib.sha256().digest_size


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _SourceLibrary(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        # The loops that gain from vectors are written with them.
        passes, builder = self._codegen._module_pass_manager(
            opt=2, loop_vectorize=False, slp_vectorize=False
        )
        passes.run(self._final_module, builder)


class _KernelCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _Entries:
    """A file for each compiled form of a kernel, named after its key and led by its checksum.

    numba's own files share an index that is stamped, in a bundle, with the running program, so
    `onp` and `onp-studio` would throw each other's away. They also have no checksum.
    """

    def __init__(self, folder: str, name: str, edition: str) -> None:
        self._folder, self._name, self._edition = Path(folder), name, edition

    def _path(self, key: object) -> Path:
        digest = hashlib.sha256(repr((self._edition, numba.__version__, key)).encode())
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

    def __init__(self, function: Callable[..., Any], edition: str) -> None:
        super().__init__(function)
        self._cache_file = _Entries(self.cache_path, self._impl.filename_base, edition)

    def load_overload(self, signature: object, context: object) -> object:
        with suppress(Exception):
            # numba's own method first imports all that it could compile with, which is slow.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(function: Callable[..., Any], edition: str, **options: Any) -> Any:
    compiled = numba.njit(
        function, pipeline_class=_KernelCompiler, no_cfunc_wrapper=True, **options
    )
    with suppress(OSError, RuntimeError):  # Nowhere is writable: compile in each process.
        compiled._cache = _Cache(function, edition)  # as `enable_caching` does with numba's class
    return compiled


def register_helper(function: Callable[..., Any]) -> None:
    """Let kernels call this function."""

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.forceinline = flags.no_rewrites = True
        flags.error_model = "numpy"
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _SourceLibrary(target.codegen(), function.__name__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    class Template(AbstractTemplate):
        key = function

        def generic(self, arguments: Any, _keywords: Any) -> Any:
            return compiled(tuple(map(types.unliteral, arguments))).signature

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(call)
