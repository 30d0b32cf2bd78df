"""XML as UTF-8 text, in pieces that each hold whole tags and no comment."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.reading.files.decoding import marked_encoding

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']*)""")
_NO_TAG = re.compile(
    rb"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!DOCTYPE\s+[^\s>[]+\s*>"
    rb"|(?P<doctype><!DOCTYPE\s+[^\s>[]+(?:\s*\[|\s+[^\s>]))",
    re.DOTALL,
)
_BATCH_BYTES = 1 << 23


def as_utf8(pieces: Iterator[bytes], given: str | None, what: str) -> Iterator[bytes]:
    first = next(pieces, b"")
    encoding = given or marked_encoding(first) or _declared_encoding(first)
    try:
        b" ".decode(encoding, "ignore")  # some codecs are not for text
        decoder = codecs.getincrementaldecoder(encoding)()
        is_utf8 = codecs.lookup(encoding).name == "utf-8"
        for number, piece in enumerate(chain([first], pieces)):
            if not (is_utf8 and piece.isascii()):
                piece = decoder.decode(piece).encode()
            # A blank line before the XML declaration is common, and no harm.
            if piece := piece if number else piece.removeprefix(codecs.BOM_UTF8).lstrip():
                yield piece
    except (LookupError, UnicodeError):
        raise InputError(
            f"{what} cannot be read as {quote_for_message(encoding)} text. Name its encoding with ",
            Mention("encoding"),
            ".",
        ) from None


def _declared_encoding(head: bytes) -> str:
    """A declaration that can be read as ASCII is not in UTF-16, whatever it says."""
    found = _DECLARED.match(head)
    name = found[1].decode(errors="replace") if found else ""
    return "utf-8" if not name or name.lower().startswith("utf-16") else name


def whole_tags(pieces: Iterable[bytes], what: str) -> Iterator[bytes]:
    """The last holds whatever was left, however it ends."""
    waiting, size = list[bytes](), 0
    for piece in pieces:
        waiting.append(piece)
        if (size := size + len(piece)) >= _BATCH_BYTES:
            text, unclosed = _without_comments(b"".join(waiting), what)
            # The last tag waits, since the text after it may go on.
            end = max(text.rfind(b"<"), 0)
            waiting, size = [text[end:], unclosed], 0
            longest = len(text) - end + len(unclosed)
            limits.refuse_above(limits.TAG_BYTES, longest, "bytes in one tag", "It may be damaged.")
            yield text[:end]
    yield b"".join(_without_comments(b"".join(waiting), what))


def _without_comments(text: bytes, what: str) -> tuple[bytes, bytes]:
    """Nor declarations and their like. One that is not closed yet is given apart."""
    kept, done = [], 0
    for start in _starts_of_no_tags(text):
        if start >= done:
            found = _NO_TAG.match(text, start)
            kept.append(text[done:start])
            if found is None:
                return b"".join(kept), text[start:]
            if found["doctype"]:
                raise InputError(
                    f"{what} has a DOCTYPE, whose entities are never expanded or fetched. "
                    "Remove it."
                )
            done = found.end()
    return b"".join([*kept, text[done:]]), b""


def _starts_of_no_tags(text: bytes) -> list[int]:
    """Searching for the pattern itself would stop at every "<", and take far longer."""
    marks = np.frombuffer(text, np.uint8)
    seconds = [np.flatnonzero(marks[1:] == mark) for mark in b"!?" if mark in text]
    return sorted(start for each in seconds for start in each[marks[each] == ord("<")].tolist())
