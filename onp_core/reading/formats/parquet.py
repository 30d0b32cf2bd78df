"""Parquet, through polars."""

import base64
import binascii
import io
import re

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.tables.frames import from_frame
from onp_core.reading.tables.table import Table

# Arrow adds a description of the types to the footer. polars gives up on the whole file if it
# does not know one of them, even in a column that is not used.
_ARROW_KEY = b"ARROW:schema"
_ARROW_TYPES = re.compile(_ARROW_KEY + rb".{2,5}?(/////[A-Za-z0-9+/=]+)", re.DOTALL)
_ODD_OFFSET = re.compile(rb"(?<=\x06\0\0\0)[-+]\d\d:(?!00)\d\d")


def _is_parquet(given: Input) -> bool:
    return given.source.head.startswith(b"PAR1\x15")


@file_format("parquet", "Parquet", ".parquet", Clue.BYTES, _is_parquet)
def open_parquet(given: Input) -> Table:
    footer = max(len(given.data) - 8 - int.from_bytes(given.data[-8:-4], "little"), 0)
    types = _ARROW_TYPES.search(given.data, footer)
    data = _without_odd_offsets(types, given.notes) if types else given.data
    try:
        return from_frame(pl.scan_parquet(io.BytesIO(data)))
    except InputError:
        if types is None:
            raise
    given.notes.append(
        "A column has a type that is not known, so durations are read as plain numbers and zoned "
        "times in UTC"
    )
    data = data[:footer] + data[footer:].replace(_ARROW_KEY, _ARROW_KEY.swapcase())
    return from_frame(pl.scan_parquet(io.BytesIO(data)))


def _without_odd_offsets(types: re.Match[bytes], notes: list[str]) -> bytes:
    """polars knows no zone like +05:30."""
    data = types.string
    try:
        described = base64.b64decode(types[1])
    except binascii.Error:
        return data
    offset = _ODD_OFFSET.search(described)
    if offset is None:
        return data
    notes.append(Note(f"Times at the offset {offset[0].decode()} are read in UTC", "timezone"))
    mended = base64.b64encode(_ODD_OFFSET.sub(b"+00:00", described))
    return data[: types.start(1)] + mended + data[types.end(1) :]
