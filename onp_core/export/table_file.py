"""Writing a table in the format that the file's name asks for."""

from __future__ import annotations

import codecs
import gzip
import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, cast

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.files import PathLike, cannot_write, check_target, is_stream, replacing
from onp_core.base.late import pl
from onp_core.export.csv_file import write_rows
from onp_core.export.tables import Sheet
from onp_core.export.xlsx_file import write_workbook

Writer = Callable[[Sheet, BinaryIO, Control], None]

TABLE_SUFFIXES = ("csv", "xlsx", "tsv", "json", "jsonl", "parquet", "csv.gz")
"""What is offered to the user."""

# Names that promise something else. Any name that is in neither list gets CSV.
_NOT_WRITTEN = {
    "a project": ".onp",
    "a web page": ".html .htm",
    "another kind of spreadsheet": ".xls .xlsm .xlsb .ods .numbers",
    "a picture": ".png .svg .jpg .jpeg .gif",
    "a document": ".pdf .doc .docx .odt .pptx",
    "another kind of archive": ".zip .bz2 .xz .zst .7z .tar .tgz",
    "another data format": ".xml .xes .arff .arrow .feather .npy .npz .pkl .h5 .db .sqlite",
}


def _json_lines(piece: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    piece.with_columns(pl.col(pl.Datetime).dt.to_string("%Y-%m-%dT%H:%M:%S%.f")).write_ndjson(
        buffer
    )
    return buffer.getvalue()


def _write_json_lines(sheet: Sheet, stream: BinaryIO, control: Control) -> None:
    for piece in sheet.watched(control):
        stream.write(_json_lines(piece))


def _write_json(sheet: Sheet, stream: BinaryIO, control: Control) -> None:
    stream.write(b"[")
    lead = b"\n"
    for piece in sheet.watched(control):
        if len(piece):
            stream.write(lead + _json_lines(piece).rstrip().replace(b"\n", b",\n"))
            lead = b",\n"
    stream.write(b"\n]\n")


def _write_parquet(sheet: Sheet, stream: BinaryIO, control: Control) -> None:
    # polars cannot append to a file, so the pieces wait in memory, compressed.
    parts = []
    for piece in sheet.watched(control):
        part = io.BytesIO()
        piece.write_parquet(part)
        parts.append(part.getvalue())
    whole = io.BytesIO()
    pl.scan_parquet(parts).sink_parquet(whole)
    control.check()
    stream.write(whole.getbuffer())


_write_tsv = partial(write_rows, separator="\t")
_WRITERS: dict[str, Writer] = {
    ".csv": write_rows,
    ".tsv": _write_tsv,
    ".tab": _write_tsv,
    ".json": _write_json,
    ".jsonl": _write_json_lines,
    ".ndjson": _write_json_lines,
    ".parquet": _write_parquet,
    ".pq": _write_parquet,
    ".xlsx": write_workbook,
}


def _may_hold_rules(path: PathLike) -> bool:
    if is_stream(path) or not Path(path).is_file():
        return False
    with suppress(OSError), open(path, "rb") as stream:
        return Path(path).suffix.lower() == ".toml" or b"[[rule]]" in stream.read(1_000_000)
    return False


def _format_of(path: PathLike) -> tuple[Writer, bool]:
    """The writer, and whether what it writes is then gzipped."""
    name = Path(path).name.lower()
    _, dot, ending = name.removesuffix(".gz").rpartition(".")
    suffix = dot + ending
    cure = "End the name in " + ", ".join(f".{each}" for each in TABLE_SUFFIXES[:-1])
    cure += f" or .{TABLE_SUFFIXES[-1]}"
    for kind, suffixes in _NOT_WRITTEN.items():
        if suffix in suffixes.split():
            raise cannot_write(path, f"{suffix} is for {kind}. {cure}")
    if suffix not in _WRITERS and _may_hold_rules(path):
        raise cannot_write(path, f"it may hold rules. {cure}")
    if suffix not in _WRITERS and not is_stream(path) and zipfile.is_zipfile(path):
        raise cannot_write(path, f"it holds a project, a workbook or an archive. {cure}")
    return _WRITERS.get(suffix, write_rows), name.endswith(".gz")


def is_named_for_a_table(path: PathLike) -> bool:
    """Or for anything else that this module knows by its name."""
    return Path(path).suffix.lower() in {*_WRITERS, ".gz", *" ".join(_NOT_WRITTEN.values()).split()}


def check_table_target(path: PathLike, *sources: PathLike | None) -> None:
    """To be called before the work whose result `write_table` is to write."""
    check_target(path, *sources)
    _format_of(path)


def write_table(sheet: Sheet, path: PathLike, control: Control = UNWATCHED) -> None:
    """A failure or a cancellation leaves the old file as it was."""
    writer, is_gzipped = _format_of(path)
    with replacing(path) as stream:
        if is_gzipped:
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0) as packed:
                writer(sheet, cast(BinaryIO, packed), control)
            return
        if writer in (write_rows, _write_tsv) and not is_stream(path):
            stream.write(codecs.BOM_UTF8)  # without which Excel garbles ¬
        writer(sheet, stream, control)
