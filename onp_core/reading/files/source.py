"""A file's bytes, unpacked and within the limits."""

import gzip
import hashlib
import io
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from onp_core import limits
from onp_core.control import UNWATCHED, Control
from onp_core.errors import InputError, quote_for_message
from onp_core.files import PathLike, cause_of

_STRIDE = 1 << 24


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    data: bytes
    path: Path | None = None

    @property
    def suffix(self) -> str:
        return Path(self.name.lower().removesuffix(".gz")).suffix

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def read_source(path: PathLike, control: Control = UNWATCHED) -> Source:
    file = Path(path)
    try:
        size = file.stat().st_size
        limits.refuse_above(limits.FILE_BYTES, size, "bytes in the file")
        with file.open("rb") as stream:
            # A pipe or a device does not tell its size beforehand.
            data = stream.read() if file.is_file() else _bounded(stream, control)
    except OSError as error:
        raise InputError(
            f"Cannot read {quote_for_message(path, 200)}: {cause_of(error)}."
        ) from None
    if data.startswith(b"\x1f\x8b"):
        limits.refuse_above(
            limits.UNPACKED_BYTES,
            int.from_bytes(data[-4:], "little"),
            "unpacked bytes",
            "The file is too large, or it is cut off.",
        )
        try:
            data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), control)
        except (OSError, EOFError, zlib.error):
            raise InputError(
                f"{quote_for_message(file.name)} is a damaged or cut-off gzip file."
            ) from None
    return Source(file.name, data, file.resolve())


def _bounded(stream: io.BufferedIOBase, control: Control) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(_STRIDE):
        control.check()
        limits.refuse_above(limits.UNPACKED_BYTES, whole.tell() + len(piece), "unpacked bytes")
        whole.write(piece)
    return whole.getvalue()
