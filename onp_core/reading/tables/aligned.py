"""Tables that are aligned with spaces. Only a cell's place shows which column a blank is in."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.reading.cells.kinds import kind_of
from onp_core.reading.tables.separator import COMMENT, split_rows

_SAMPLE_LINES, _WIDEST = 400, 5_000
_RULE = r"^[-=+ ]*[-=]{3}[-=+ ]*$"


class _Span(NamedTuple):
    start: int
    end: int
    is_named: bool
    is_filled: bool


def gutters_of(top: str) -> list[int]:
    """A place between each two columns that is blank in every row. Empty if nothing lines up."""
    lines = [line.rstrip().expandtabs() for line in top.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    lines = [line for line in lines if line and not (COMMENT.match(line) or re.match(_RULE, line))]
    if len(lines) < 3 or max(map(len, lines)) > _WIDEST or '"' in "".join(lines):
        return []
    # The header is the last line of words above the first with figures.
    has_figures = [
        any(kind_of(word) in ("number", "date", "clock") for word in line.split()) for line in lines
    ]
    is_data = [
        figures and "  " in line.strip() for figures, line in zip(has_figures, lines, strict=True)
    ]
    first = next((at for at in range(1, len(lines)) if is_data[at] and not has_figures[at - 1]), 0)
    if not first or 2 * sum(is_data[first:]) < len(lines) - first:
        return []
    body = [line for line, data in zip(lines[first:], is_data[first:], strict=True) if data]
    if 2 * len({*lines[first - 1].split()} & {*" ".join(body).split()}) > len(
        lines[first - 1].split()
    ):
        return []  # the first line is one more sequence of the same words
    spans = _spans(lines[first - 1], body)
    if len(spans) < 2 or not all(span.is_named for span in spans[1:]):
        return []
    return [(left.end + right.start - 1) // 2 for left, right in pairwise(spans)]


def _spans(header: str, body: Sequence[str]) -> list[_Span]:
    width = max(map(len, (header, *body))) + 1
    marks = np.array([line.ljust(width) for line in (header, *body)]).view(np.uint32)
    is_used = marks.reshape(-1, width) != ord(" ")
    named, filled = is_used[0], is_used[1:].any(axis=0)
    edges = np.flatnonzero(np.diff(named | filled, prepend=False)).reshape(-1, 2)
    spans: list[_Span] = []
    for start, end in edges.tolist():
        span = _Span(start, end, bool(named[start:end].any()), bool(filled[start:end].any()))
        # One space may be within a name, or between a date and its time.
        if spans and start == spans[-1].end + 1 and not all((*span[2:], *spans[-1][2:])):
            last = spans.pop()
            span = _Span(
                last.start, end, last.is_named or span.is_named, last.is_filled or span.is_filled
            )
        spans.append(span)
    return spans


def _lines(text: bytes) -> pl.Series:
    return pl.Series("line", text.decode().expandtabs().split("\n")).str.strip_chars_end()


def with_tabs(text: bytes, gutters: list[int], notes: list[str]) -> bytes:
    """A line that does not keep to the gutters, such as a title, is split at its spaces."""
    lines, line = _lines(text), pl.col("line")
    lengths = [*np.diff(gutters, prepend=0).tolist(), None]
    cells = (
        line.str.slice(*part).str.strip_chars() for part in zip([0, *gutters], lengths, strict=True)
    )
    fits = pl.all_horizontal(line.str.slice(at, 1).is_in(["", " "]) for at in gutters)
    tabbed = (
        pl.when(line.str.contains(_RULE))
        .then(pl.lit(""))
        .when(fits)
        .then(pl.concat_str(cells, separator="\t"))
    )
    rows = lines.to_frame().select(tabbed).to_series()
    odd = rows.is_null().arg_true()
    words = [next(split_rows(each, " ", join_stamps=True), []) for each in lines.gather(odd)]
    width = len(gutters) + 1
    is_short = [1 < len(row) < width and kind_of(row[-1]) != "text" for row in words]
    short = odd.filter(pl.Series(is_short, dtype=pl.Boolean))
    notes.append(_short_rows_note(short.filter(short > (rows.fill_null("") != "").arg_max())))
    return "\n".join(
        rows.scatter(odd, pl.Series(["\t".join(row) for row in words], dtype=pl.String))
    ).encode()


def short_rows_in(text: bytes, data_start: int) -> str:
    """A note for a table with spaces that does not line up, so that a blank cannot be placed."""
    lines = _lines(text).str.replace_all('"[^"]*"', "cell")
    counts = lines.str.count_matches(r"\S+").scatter(
        lines.str.contains(r"^\s*(#|//)").arg_true(), 0
    )
    usual = counts.slice(data_start).replace(0, None).drop_nulls().mode().max()
    if usual is None:
        return ""
    short = ((counts > 0) & (counts < usual)).arg_true()
    return _short_rows_note(
        short.filter((short >= data_start) & (short < (counts == usual).arg_true()[-1]))
    )


def _short_rows_note(rows: pl.Series) -> str:
    if not len(rows):
        return ""
    return Note(
        f"Too few cells in {counted(len(rows), 'row')}, first in row {rows[0] + 1:,}. Spaces do "
        "not show which is blank, so values may have moved to the left",
        "separator",
    )


def has_uneven_lines(text: bytes) -> bool:
    """Whether splitting at spaces would give the lines different numbers of cells."""
    counts = _lines(text).str.count_matches(r"\S+")
    return counts.filter(counts > 0).n_unique() > 1
