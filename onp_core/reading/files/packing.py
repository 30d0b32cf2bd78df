"""Files inside files: gzip, bzip2, xz, and a zip that holds one file of data."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from onp_core.base import limits
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import counted, listed

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)

_COMPRESSIONS: dict[str, tuple[re.Pattern[bytes], str, Any]] = {
    "gzip": (re.compile(rb"\x1f\x8b"), ".gz", gzip.open),
    "bzip2": (re.compile(rb"BZh[1-9]1AY&SY"), ".bz2", bz2.open),
    "xz": (re.compile(rb"\xfd7zXZ\x00"), ".xz", lzma.open),
}
PACKED_SUFFIXES = (".zip", *(suffix for _, suffix, _ in _COMPRESSIONS.values()))
# A zip with one of these is a document of its own, such as a workbook.
_DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "META-INF/manifest.xml"}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|~\$|thumbs\.db$|desktop\.ini$)", re.IGNORECASE)
_PAPERWORK = re.compile(
    r"(^|/)(read_?me|licen[cs]e|copying|citation)[^/]*$|\.(md|pdf|docx?|html?|png|jpe?g|names)$",
    re.IGNORECASE,
)
_MOST_LAYERS = 3


class Unpacked(NamedTuple):
    stream: io.BufferedIOBase
    name: str
    """Of the innermost file."""
    layers: tuple[str, ...]
    """Such as ("zip", "gzip"), the outermost first."""


def unpack(stored: io.BufferedIOBase, name: str) -> Unpacked:
    """Opens the content without reading it. The caller bounds what it then reads."""
    found = Unpacked(stored, name, ())
    try:
        while inner := _inside(found):
            if len(inner.layers) > _MOST_LAYERS:
                raise InputError(f"{quote_for_message(name)} is packed too many times over.")
            found = inner
    except InputError:
        raise
    except DAMAGE:
        raise damaged(name, (*found.layers, "zip")[0]) from None
    return found


def damaged(name: str, packing: str) -> InputError:
    return InputError(f"{quote_for_message(name)} is a damaged or cut-off {packing} file.")


def is_project(members: list[str]) -> bool:
    return "project.json" in members


def _inside(outer: Unpacked) -> Unpacked | None:
    stream, name, layers = outer
    start = stream.read(16)
    stream.seek(0)
    for packing, (mark, suffix, opener) in _COMPRESSIONS.items():
        if mark.match(start):
            inner_name = name[: -len(suffix)] if name.lower().endswith(suffix) else name
            return Unpacked(opener(stream), inner_name, (*layers, packing))
    # Finding a zip's list of contents inside a compressed stream would unpack it without bound.
    if not start.startswith(ZIP_MARKS) or layers:
        return None
    archive = zipfile.ZipFile(stream)
    members = archive.namelist()
    if _DOCUMENT_PARTS.intersection(members) or is_project(members):
        stream.seek(0)
        return None
    member = _only_data(archive, name)
    limits.refuse_above(limits.UNPACKED_BYTES, member.file_size, "unpacked bytes")
    if member.flag_bits & 1:
        raise InputError(f"{quote_for_message(name)} is locked with a password. Unpack it first.")
    try:
        inner: Any = archive.open(member)
    except NotImplementedError:
        raise InputError(
            f"{quote_for_message(name)} uses a rare kind of zip compression. Unpack it first."
        ) from None
    return Unpacked(inner, PurePosixPath(member.filename).name, (*layers, "zip"))


def _only_data(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    files = [
        each for each in archive.infolist() if not (each.is_dir() or _CLUTTER.search(each.filename))
    ]
    files = [each for each in files if not _PAPERWORK.search(each.filename)] or files
    if not files:
        raise InputError(f"The zip file {quote_for_message(name)} is empty.")
    names = [each.filename for each in files]
    if all(each.endswith(".npy") for each in names):
        raise InputError(
            f"{quote_for_message(name)} is a NumPy .npz file, which cannot be read. "
            "In Python, pass one of its arrays to load."
        )
    if len(files) > 1:
        raise InputError(
            f"The zip file {quote_for_message(name)} holds {counted(len(files), 'file')}: "
            f"{listed(names)}. Unpack the one to read."
        )
    return files[0]
