"""The tags of a large XML text, a piece at a time, with no Python call for each tag.

expat checks that the text is well-formed, and reports nothing else. In well-formed text without
comments, every "<" starts a tag, so polars can cut a piece up there while expat checks it. Tags
recur, and each different one is taken apart only once.
"""

from __future__ import annotations

import codecs
import html
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.files.decoding import marked_encoding

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']*)""")
_NO_TAG = re.compile(
    rb"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!DOCTYPE[^>]*>|(?P<open><[!?].*)", re.DOTALL
)
_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
_TAG = (
    r"^(?P<closes>/)?(?:[^\s:/>]+:)?(?P<name>[^\s:/>]+)"
    rf"(?:\s+(?:key\s*=\s*(?P<key>{_QUOTED})|value\s*=\s*(?P<value>{_QUOTED})"
    rf"|[^\s=]+\s*=\s*{_QUOTED}))*\s*(?P<is_empty>/)?>"
)
_REFERENCE = re.compile(r"&(?:#x0*([0-9a-fA-F]{1,6})|#0*([0-9]{1,7})|[a-z]+);")


class Tags(NamedTuple):
    different: pl.DataFrame
    """`text`, `name` without a prefix, the fields `key` and `value`, `closes` and `is_empty`."""
    codes: Array
    """For each tag in turn, its row in `different`."""


def tags_in(pieces: Iterable[bytes], encoding: str | None, what: str) -> Iterator[Tags]:
    """`what` begins a message, as in "The XES log"."""
    checker, rest = _Checker(what), b""
    for piece in chain(_as_utf8(iter(pieces), encoding, what), [b""]):
        whole, rest = _whole_tags(rest + piece, is_last=not piece)
        limits.refuse_above(limits.TAG_BYTES, len(rest), "bytes in one tag", "It may be damaged.")
        job = _taking_apart(whole).collect(background=True)
        checker.check(piece)
        found = job.fetch_blocking()
        different = found.filter(pl.col("text").is_not_null()).unnest("parts")
        is_there = pl.col("closes", "is_empty").is_not_null()
        different = different.with_columns(is_there, *map(_plain, different.select("key", "value")))
        yield Tags(different, found["code"].to_numpy())


def fields_of(text: str) -> dict[str, str]:
    """All the fields of one tag, from its `text`."""
    found = re.findall(rf"([^\s=]+)\s*=\s*({_QUOTED})", text)
    return {name: _REFERENCE.sub(_character, value[1:-1]) for name, value in found}


def _as_utf8(pieces: Iterator[bytes], given: str | None, what: str) -> Iterator[bytes]:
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


def _whole_tags(text: bytes, is_last: bool) -> tuple[bytes, bytes]:
    """Without comments and their like; and the end, which may go on in the next piece."""
    unclosed: list[bytes] = []

    def dropped(found: re.Match[bytes]) -> bytes:
        unclosed.extend(filter(None, [found["open"]]))
        return b""

    if b"!" in text or b"?" in text:
        text = _NO_TAG.sub(dropped, text)
    if unclosed or is_last:
        return text, b"".join(unclosed)
    end = max(text.rfind(b"<"), 0)
    return text[:end], text[end:] if text.startswith(b"<", end) else b""


def _taking_apart(text: bytes) -> pl.LazyFrame:
    tags = pl.scan_csv(
        b"<" + text[max(text.find(b"<"), 0) :] if b"<" in text else b"<",
        has_header=False,
        schema={"text": pl.String},
        eol_char="<",
        separator="\x01",  # which XML never holds
        quote_char=None,
    ).drop_nulls()
    row, first = pl.col("row"), pl.col("first")
    return (
        tags.with_row_index("row")
        .with_columns(first=row.min().over("text"))
        .select(
            code=((first == row).cum_sum() - 1).gather(first),
            text=pl.when(first == row).then("text"),
        )
        .with_columns(parts=pl.col("text").str.extract_groups(_TAG))
    )


def _plain(quoted: pl.Series) -> pl.Series:
    """What a field says, without its quotes."""
    text = quoted.str.slice(1).str.head(-1).str.replace_all(r"\r\n|[\t\r\n]", " ")
    rows = text.str.contains("&", literal=True).arg_true()
    if not len(rows):
        return text
    return text.scatter(rows, [_REFERENCE.sub(_character, each) for each in text.gather(rows)])


def _character(reference: re.Match[str]) -> str:
    if reference[1] or reference[2]:
        return chr(int(reference[1], 16) if reference[1] else int(reference[2]))
    return html.unescape(reference[0])


class _Checker:
    def __init__(self, what: str) -> None:
        self._what, self._parser = what, expat.ParserCreate("utf-8", " ")
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype

    def check(self, piece: bytes) -> None:
        """An empty piece is the end."""
        try:
            self._parser.Parse(piece, not piece)
        except expat.ExpatError as error:
            raise InputError(
                f"{self._what} is damaged or cut off in line {error.lineno:,}: "
                f"{expat.ErrorString(error.code)}."
            ) from None

    def _refuse_doctype(
        self, _name: str, system: str | None, _public: str | None, own: int
    ) -> None:
        if system or own:
            raise InputError(
                f"{self._what} has a DOCTYPE, whose entities are never expanded or fetched. "
                "Remove it."
            )
