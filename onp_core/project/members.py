"""The members of a project's zip file, each checked as it is read."""

import math
import zipfile
from typing import Any

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.model.database import Array


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


class Members:
    def __init__(self, archive: zipfile.ZipFile, control: Control) -> None:
        self.archive = archive
        self.control = control
        self._arrays: dict[tuple[str, Any], Array] = {}

    def content(self, name: str) -> bytes:
        # With a size, a member that lies about its own is not unpacked beyond it.
        with self.archive.open(name) as member:
            return member.read(self.archive.getinfo(name).file_size + 1)

    def array(
        self,
        name: str,
        dtype: Any,
        shape: tuple[int | None, ...],
        bounds: tuple[int, int] | None = None,
    ) -> Array:
        self.control.report("Opening the project", len(self._arrays), len(self.archive.namelist()))
        if (name, dtype) not in self._arrays:
            with self.archive.open(name) as member:
                require(np.lib.format.read_magic(member) == (1, 0), f"{name} is no plain array.")
                stored_shape, is_fortran, stored = np.lib.format.read_array_header_1_0(member)
                require(
                    stored.kind == np.dtype(dtype).kind and not is_fortran,
                    f"{name} has the wrong type.",
                )
                size = math.prod(stored_shape) * stored.itemsize
                require(
                    size == self.archive.getinfo(name).file_size - member.tell(),
                    f"{name} has the wrong size.",
                )
                raw = np.frombuffer(member.read(size), stored).reshape(stored_shape)
            self._arrays[name, dtype] = raw.astype(
                dtype, casting="safe" if stored.itemsize <= np.dtype(dtype).itemsize else "unsafe"
            )
            require(
                stored.kind != "i" or (self._arrays[name, dtype] == raw).all(),
                f"{name} is out of range.",
            )
        array = self._arrays[name, dtype]
        fits = array.ndim == len(shape) and all(
            want in (None, has) for want, has in zip(shape, array.shape, strict=True)
        )
        require(fits, f"{name} does not fit the other arrays.")
        if bounds is not None and array.size:
            require(
                bounds[0] <= array.min() and array.max() <= bounds[1], f"{name} is out of range."
            )
        return array
