"""Bytes to UTF-8 text with ordinary line ends."""

import codecs
import re

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import charset_normalizer
from onp_core.base.notes import Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1f]")
_LONE_RETURN = re.compile(rb"\r(?!\n)")
_FOREIGN_WORDS = re.compile(rb"[A-Za-z ]{0,30}(?:[\x80-\xff][@-~ ]{0,30})+")
_SAMPLE = 1 << 16
_STRIDE = 1 << 22


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    is_utf8 = _is_utf8(data)
    encoding = encoding or _detect(data, is_utf8, notes)
    try:
        if codecs.lookup(encoding).name not in ("utf-8", "utf-8-sig") or not is_utf8:
            data = data.decode(encoding).encode()
    except LookupError:
        raise InputError(
            f"There is no text encoding called {quote_for_message(encoding)}.", setting="encoding"
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line:,} is not {encoding} text. Name the right encoding with ",
            Mention("encoding"),
            ".",
        ) from None
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\x00" in data or _looks_binary(data[:_SAMPLE]):
        raise _binary()
    if b"\r" in data and _LONE_RETURN.search(data):
        data = re.sub(rb"\r+\n|\r", b"\n", data)
    return data


def _looks_binary(head: bytes) -> bool:
    return b"\x00" in head or 30 * len(_CONTROL.findall(head.removesuffix(b"\x1a"))) > len(head)


def _binary() -> InputError:
    return InputError("This is a binary file, not text or a table in a known format.")


def _is_utf8(data: bytes) -> bool:
    if np.frombuffer(data, np.uint8).max(initial=0) < 0x80:  # ASCII, at the speed of memory
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    view = memoryview(data)
    try:
        # In strides, so that other threads get their turn and no full copy is made.
        for start in range(0, len(data), _STRIDE):
            decoder.decode(view[start : start + _STRIDE], start + _STRIDE >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _detect(data: bytes, is_utf8: bool, notes: list[str]) -> str:
    if marked := marked_encoding(data):
        return marked
    if _looks_binary(data[:_SAMPLE]):
        raise _binary()
    if is_utf8:
        return "utf-8"
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 30, 0) if first else 0
    foreign = _FOREIGN_WORDS.findall(data, start, start + 16 * _SAMPLE)
    sample = b"\n".join(dict.fromkeys(foreign))
    leniently = b"\n".join(foreign).decode(errors="replace")
    if 3 * leniently.count("\ufffd") < sum(not each.isascii() for each in leniently):
        return "utf-8"  # with a damaged byte, whose line the caller reports
    encoding = _code_page(sample)
    notes.append(Note(f"The text is not UTF-8 and was taken for {encoding}", "encoding"))
    return encoding


def _code_page(sample: bytes) -> str:
    fits = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=0.5)
    best = fits.best()
    # A few accents say little, and such files are nearly always Western.
    has_foreign_words = re.search(rb"[\x80-\xff]{3}", sample)
    has_signs_in_words = re.search(rb"[a-z][\x8c\x8d\x8f\x9c\x9d\x9f\xb3\xb9\xbe\xbf][a-z]", sample)
    if best is None or not (has_foreign_words or has_signs_in_words):
        return "cp1252"
    return best.encoding
