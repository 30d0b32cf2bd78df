"""The tags of a large XML text, a batch at a time, with no Python call for each tag.

Without comments, every "<" starts a tag, so polars can cut the text up there. Tags recur: in

    <event><string key="k" value="pay"/></event><event><string key="k" value="pay"/></event>

there are six, but only three different ones. Each different tag is checked by expat and taken
apart once, and the nesting is checked in arrays. Only after a fault does expat get the whole
text, to say what is wrong and where.
"""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.formats.xml_text import as_utf8, whole_tags

_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
_SPACE = r"[ \t\r\n]"
_TAG = (
    r"^(?P<closes>/)?(?P<name>[^ \t\r\n/>]+)"
    rf"(?:{_SPACE}+(?:key\s*=\s*(?P<key>{_QUOTED})|value\s*=\s*(?P<value>{_QUOTED})"
    rf"|[^\s=]+\s*=\s*{_QUOTED}))*\s*(?P<is_empty>/)?>"
)
_REFERENCE = re.compile(r"&(?:#x([0-9a-fA-F]+)|#0*([0-9]+)|[a-z]+);")
_DEEPEST = 1_000


class Tags(NamedTuple):
    """Those that open an element."""

    different: pl.DataFrame
    """`text`, `name` without a prefix, and the fields `key` and `value`."""
    codes: Array
    """For each tag in turn, its row in `different`."""
    depths: Array
    """1 for the root."""


class _FaultError(Exception):
    """The text is not well-formed."""


def tags_in(
    pieces: Callable[[], Iterator[bytes]], encoding: str | None, what: str
) -> Iterator[Tags]:
    """`pieces` gives the file from its start. `what` begins a message, as in "The XES log"."""
    nesting = _Nesting(what)
    try:
        for found in _taken_apart(whole_tags(as_utf8(pieces(), encoding, what), what)):
            different = _checked(found.filter(found["text"].is_not_null()).unnest("parts"))
            codes, depths = nesting.opening_tags(different, found["code"].to_numpy())
            names = different["name"].str.replace("^.*:", "")
            fields = map(_plain, (different["key"], different["value"]))
            yield Tags(pl.DataFrame([different["text"], names, *fields]), codes, depths)
        nesting.check_end()
    except (_FaultError, expat.ExpatError, pl.exceptions.PolarsError):
        raise _explained(as_utf8(pieces(), encoding, what), what) from None


def fields_of(text: str) -> dict[str, str]:
    """All the fields of one tag, from its `text`."""
    found = re.findall(rf"([^\s=]+)\s*=\s*({_QUOTED})", text)
    return {name: _REFERENCE.sub(_character, value[1:-1]) for name, value in found}


def _taken_apart(batches: Iterable[bytes]) -> Iterator[pl.DataFrame]:
    """polars works on one batch while the next is unpacked and the one before is used."""
    with ThreadPoolExecutor(1) as worker:
        jobs: list[Future[pl.DataFrame]] = []
        for batch in filter(None, map(bytes.lstrip, batches)):
            jobs.append(worker.submit(_taking_apart(batch).collect))
            if len(jobs) > 1:
                yield jobs.pop(0).result()
        yield from (job.result() for job in jobs)


def _taking_apart(text: bytes) -> pl.LazyFrame:
    """A row a tag, with its `code`. Only the first of its like has `text` and `parts`."""
    # polars would pass over a last "<", and take a control character for the end of a cell.
    if not text.startswith(b"<") or text.endswith(b"<") or b"\x01" in text:
        raise _FaultError
    tags = pl.scan_csv(
        text,
        has_header=False,
        schema={"text": pl.String},
        eol_char="<",
        separator="\x01",
        quote_char=None,
    )
    row, first = pl.col("row"), pl.col("first")
    return (
        tags.slice(1)
        .fill_null("")
        .with_row_index("row")
        .with_columns(first=row.min().over("text"))
        .select(
            code=((first == row).cum_sum() - 1).gather(first),
            text=pl.when(first == row).then("text"),
        )
        .with_columns(parts=pl.col("text").str.extract_groups(_TAG))
    )


def _checked(different: pl.DataFrame) -> pl.DataFrame:
    """expat gets each tag and the text after it, made into an element of its own."""
    if different["name"].has_nulls():
        raise _FaultError
    different = different.with_columns(pl.col("closes", "is_empty").is_not_null())
    element = (
        pl.when("closes")
        .then(pl.format("<{}><{}", "name", "text"))
        .when("is_empty")
        .then(pl.format("<{}", "text"))
        .otherwise(pl.format("<{}</{}>", "text", "name"))
    )
    expat.ParserCreate().Parse(f"<all>{different.select(element.str.join()).item()}</all>", True)
    return different


class _Nesting:
    def __init__(self, what: str) -> None:
        self._what, self._roots = what, 0
        self._open: list[str] = []

    def opening_tags(self, different: pl.DataFrame, codes: Array) -> tuple[Array, Array]:
        """Their codes and depths. Each closing tag must be that of the element which is open."""
        closes, is_empty = different["closes"].to_numpy(), different["is_empty"].to_numpy()
        steps = np.where(closes, -1, ~is_empty).astype(np.int8)[codes]
        depths = len(self._open) + steps.cumsum(dtype=np.int32) + (steps <= 0)
        if depths.max() > _DEEPEST:
            raise InputError(f"{self._what} nests its tags more than {_DEEPEST:,} deep.")
        self._roots += int(np.count_nonzero((depths == 1) & (steps >= 0)))
        if depths.min() < 1 or self._roots > 1:
            raise _FaultError
        names = pl.concat([pl.Series(self._open, dtype=pl.String), different["name"]])
        paired = np.flatnonzero(steps)
        rows = np.append(np.arange(len(self._open)), len(self._open) + codes[paired])
        levels = np.append(np.arange(len(self._open)) + 1, depths[paired]).astype(np.int16)
        # At one depth, opening and closing tags take turns.
        in_turn = levels.argsort(kind="stable")
        rows, counts = rows[in_turn], np.bincount(levels)
        unclosed = (counts.cumsum() - 1)[counts % 2 == 1]
        pairs = names.rank("dense").to_numpy()[np.delete(rows, unclosed)]
        if (pairs[::2] != pairs[1::2]).any():
            raise _FaultError
        self._open = names.gather(rows[unclosed]).to_list()
        if not self._open and not different["text"][int(codes[-1])].rstrip().endswith(">"):
            raise _FaultError  # text after the root
        return codes[steps >= 0], depths[steps >= 0]

    def check_end(self) -> None:
        if self._open or not self._roots:
            raise _FaultError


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


def _explained(pieces: Iterable[bytes], what: str) -> InputError:
    parser = expat.ParserCreate("utf-8")
    try:
        for piece in chain(pieces, [b""]):
            parser.Parse(piece, not piece)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        return InputError(f"{what} is damaged or cut off in line {error.lineno:,}: {cause}.")
    return InputError(f"{what} is damaged.")
