"""A file's bytes, unpacked as they are needed and within the limits."""

import hashlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from onp_core.base import limits
from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import PathLike, cannot_read, open_to_read
from onp_core.reading.files.packing import DAMAGE, Unpacked, damaged, unpack

_PIECE_BYTES = 1 << 21
_HEAD_BYTES = 1 << 16


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    stored: bytes
    """As on the disk, so perhaps packed."""
    path: Path | None = None

    @cached_property
    def _top(self) -> tuple[Unpacked, bytes]:
        content = unpack(io.BytesIO(self.stored), self.name)
        return content, self._read(content, _HEAD_BYTES)

    @property
    def head(self) -> bytes:
        """The start of the content."""
        return self._top[1]

    @property
    def name_in_zip(self) -> str | None:
        content = self._top[0]
        return content.name if "zip" in content.layers else None

    @property
    def suffix(self) -> str:
        """Of the content: ".csv" for data.csv.gz."""
        return Path(self._top[0].name.lower()).suffix

    @cached_property
    def digest(self) -> str:
        """Of the content, however it is packed."""
        digest = hashlib.sha256()
        for piece in self.pieces(UNWATCHED, ""):
            digest.update(piece)
        return digest.hexdigest()

    def pieces(self, control: Control, doing: str) -> Iterator[bytes]:
        """The content, of which only one piece is unpacked at a time."""
        stored, size = io.BytesIO(self.stored), 0
        content = unpack(stored, self.name)
        while piece := self._read(content, _PIECE_BYTES):
            size += len(piece)
            limits.refuse_above(limits.UNPACKED_BYTES, size, "unpacked bytes")
            control.report(doing, stored.tell(), len(self.stored))
            yield piece

    def whole(self, control: Control) -> bytes:
        if not self._top[0].layers:
            return self.stored
        whole = io.BytesIO()
        whole.writelines(self.pieces(control, "Unpacking"))
        return whole.getvalue()

    def _read(self, content: Unpacked, size: int) -> bytes:
        try:
            return content.stream.read(size)
        except DAMAGE:
            raise damaged(self.name, content.layers[0]) from None


def read_source(path: PathLike, control: Control = UNWATCHED) -> Source:
    file = Path(path)
    try:
        size = file.stat().st_size
        limits.refuse_above(limits.FILE_BYTES, size, "bytes in the file")
        with open_to_read(file) as stream:
            # A pipe or a device does not tell its size beforehand.
            data = stream.read() if file.is_file() else _bounded(stream, control)
    except OSError as error:
        raise cannot_read(path, error) from None
    return _checked(Source(file.name, data, file.resolve()))


def read_stream(stream: IO[Any], control: Control = UNWATCHED) -> Source:
    """What is left of an open file. Text comes out as UTF-8."""
    name = getattr(stream, "name", None)
    name = Path(name).name if isinstance(name, str) and name else "the open file"
    try:
        data = _bounded(stream, control)
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"Cannot read {quote_for_message(name)}: {quote_for_message(error, 90)}."
        ) from None
    return _checked(Source(name, data))


def _checked(source: Source) -> Source:
    if source.stored.startswith(b"\x1f\x8b"):
        limits.refuse_above(
            limits.UNPACKED_BYTES,
            int.from_bytes(source.stored[-4:], "little"),
            "unpacked bytes",
            "The file is too large, or it is cut off.",
        )
    _ = source.head  # so that packing that cannot be opened is reported here
    return source


def _bounded(stream: IO[Any], control: Control) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(_PIECE_BYTES):
        control.check()
        whole.write(piece.encode() if isinstance(piece, str) else piece)
        limits.refuse_above(limits.FILE_BYTES, whole.tell(), "bytes in the file")
    return whole.getvalue()
