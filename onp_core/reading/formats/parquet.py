"""Parquet, through polars."""

import io

from onp_core.late import pl
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.tables.frames import from_frame
from onp_core.reading.tables.table import Table


def _is_parquet(given: Input) -> bool:
    return given.source.head.startswith(b"PAR1\x15")


@file_format("parquet", "Parquet", ".parquet", Clue.BYTES, _is_parquet)
def open_parquet(given: Input) -> Table:
    return from_frame(pl.scan_parquet(io.BytesIO(given.data)))
