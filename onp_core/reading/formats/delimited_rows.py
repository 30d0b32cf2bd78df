"""The rows of delimited text. polars reads tidy text; the csv module reads the rest."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.reading.tables.separator import (
    split_rows,
)
from onp_core.reading.tables.strays import STRAY, TAIL_ROWS, Strays, data_rows
from onp_core.reading.tables.table import (
    ROW,
    is_blank,
    text_frame,
)

_PIECE_BYTES = 1 << 23
_PIECE_ROWS = 20_000
_TAIL_BYTES = 1 << 16


def _may_be_blank(cells: pl.Series) -> bool:
    """Or the start of a comment. Both sort before any digit or letter."""
    low = cells.filter(cells < "0")
    return bool(len(low)) and ((low < "!") | low.str.starts_with("//")).any()


def too_wide_error(row: int, width: int) -> InputError:
    return InputError(
        f"Row {row:,} has more cells than the table's {width}. ",
        "Check ",
        Mention("separator"),
        " and ",
        Mention("header"),
        ", and put quotes round cells that hold the separator.",
    )


class _Piece(NamedTuple):
    wanted: pl.DataFrame
    all_cells: Callable[[], pl.DataFrame]
    """Slow, so it is called only where a row may be empty or no data."""
    has_comment_marks: bool


class RowReader:
    def __init__(self, text: bytes, separator: str, top: str) -> None:
        self._text, self._separator, self._has_quotes = text, separator, b'"' in text
        self._has_slash_comments = top.startswith("//") or "\n//" in top
        # A date and its time are one cell unless the header has a name for each.
        widths = [len(row) for row in islice(split_rows(top, separator), 20) if row]
        self._join_stamps = len(set(widths)) > 1

    def split(self, text: str) -> Iterator[list[str]]:
        return split_rows(text, self._separator, self._join_stamps)

    def last_rows(self) -> list[list[str]]:
        text = self._text
        start = text.find(b"\n", max(len(text) - _TAIL_BYTES, 0)) + 1
        lines = text[start:].splitlines(keepends=True) if start else []
        # An odd number of quotes ahead means that a line starts inside a cell.
        quotes = text.count(b'"', start)
        for at, line in enumerate(lines):
            if quotes % 2 == 0 and len(lines) - at <= 3 * TAIL_ROWS:
                with suppress(csv.Error):
                    return list(self.split(b"".join(lines[at:]).decode()))
                break
            quotes -= line.count(b'"')
        return []

    def columns(
        self, indexes: list[int], width: int, skip: int, strays: Strays | None, control: Control
    ) -> pl.DataFrame:
        # Two spare columns catch rows with too many cells.
        wanted, spare = sorted(set(indexes)), [width, width + 1]
        spare_names = list(map(str, spare))
        is_tidy = self._separator != " " and self._has_tidy_quotes(control)
        frames, rows, too_wide, above = [], 0, None, set[str]()
        for piece in (self._fast if is_tidy else self._slow)(wanted + spare, width + 2, control):
            start = max(skip - rows, 0)
            frame = piece.wanted.with_row_index(ROW, rows + 1).slice(start)
            rows += len(piece.wanted)
            limits.refuse_above(limits.SYMBOLS, rows, "rows")
            first = frame.to_series(1)
            above.update(filter(None, piece.wanted.to_series().head(start)))
            may_stray = strays and strays.may_be_among(first, above, piece.has_comment_marks)
            if may_stray or first.null_count() or _may_be_blank(first):
                cells = piece.all_cells().slice(start)
                if strays is not None:
                    frame = frame.with_columns(strays.among(cells).alias(STRAY))
                frame = frame.filter(~cells.select(is_blank()).to_series())
            if too_wide is None and any(frame[at].null_count() < len(frame) for at in spare_names):
                overflowing = data_rows(frame, []).filter(~is_blank(*spare_names))
                too_wide = overflowing[ROW][0] if len(overflowing) else None
            frames.append(frame.drop(spare_names))
        whole = pl.concat(frames, how="diagonal", rechunk=False)
        footer = whole[ROW].tail(len(strays.ending) if strays else 0)
        if too_wide is not None and too_wide not in footer:
            raise too_wide_error(too_wide, width)
        return strays.with_ending(whole) if strays else whole

    def _pieces(self, control: Control) -> Iterator[bytes]:
        text, start = self._text, 0
        while start < len(text):
            control.report("Reading rows", start, len(text))
            end = text.find(b"\n", start + _PIECE_BYTES) + 1 or len(text)
            inside_quotes = self._has_quotes and text.count(b'"', start, end) % 2
            for _ in range(1000 * inside_quotes):
                after = text.find(b"\n", end) + 1 or len(text)
                is_closed, end = text.count(b'"', end, after) % 2, after
                if is_closed:
                    break
            yield text[start:end]
            start = end

    def _has_tidy_quotes(self, control: Control) -> bool:
        """Whether every quote opens or closes a whole cell, which polars takes for granted."""
        borders = np.zeros(256, bool)
        borders[list(b'"\r\n' + self._separator.encode())] = True
        for piece in self._pieces(control) if self._has_quotes else ():
            marks = np.frombuffer(b"\n" + piece + b"\n", np.uint8)
            quotes = np.flatnonzero(marks == ord('"'))
            beside = np.concatenate((marks[quotes[::2] - 1], marks[quotes[1::2] + 1]))
            if len(quotes) % 2 or not borders[beside].all():
                return False
        return True

    def _fast(self, wanted: list[int], width: int, control: Control) -> Iterator[_Piece]:
        for piece in self._pieces(control):
            # polars would take text that starts like x^ for compressed data.
            needs_lead = piece.startswith(b"x")
            scan = pl.scan_csv(
                b"\n" + piece if needs_lead else piece,
                skip_lines=int(needs_lead),
                has_header=False,
                separator=self._separator,
                schema={str(index): pl.String for index in range(width)},
                missing_columns="insert",
                extra_columns="ignore",
                truncate_ragged_lines=True,
            )
            # One byte is much quicker to look for than two.
            has_marks = (b"#" in piece and b"\n#" in b"\n" + piece) or self._has_slash_comments
            yield _Piece(scan.select(map(str, wanted)).collect(), scan.collect, has_marks)

    def _slow(self, wanted: list[int], width: int, control: Control) -> Iterator[_Piece]:
        # The last line shows whether a quote was left open and swallowed the rest.
        rows, done, last = self.split(self._text.decode() + "\n\n"), 0, [""]
        try:
            while piece := list(islice(rows, _PIECE_ROWS)):
                control.report(f"Reading row {done:,}")
                done, last = done + len(piece), piece[-1]
                frame = text_frame(piece, width)
                yield _Piece(frame.select(map(str, wanted)), frame.clone, True)
        except csv.Error:
            raise InputError(f"A quote after row {done:,} is never closed.") from None
        if last:
            raise InputError(f"A quote in row {done:,} is never closed.")
