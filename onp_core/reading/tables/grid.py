"""A spreadsheet's cells as a table. They come as text, beside the type that each is stored as."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.base.late import pl
from onp_core.base.words import counted
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.header import Header
from onp_core.reading.tables.stacked import TOP_ROWS, Block, as_part, chosen_part, parts_of
from onp_core.reading.tables.strays import STRAY, TAIL_ROWS, Strays
from onp_core.reading.tables.table import HEAD_ROWS, ROW, Table, is_blank, padded, split_top

Place = tuple[int, int]
"""A row and a column, from 0."""
Merge = tuple[Place, Place]
"""The first and the last cell."""

_DURATION = r"^(?<sign>-?)(?<hours>\d{1,9}):(?<minutes>\d\d):(?<seconds>\d\d(?:\.\d+)?)$"


class Stored(IntEnum):
    OTHER = 0
    NUMBER = 1
    DURATION = 2


class Grid(NamedTuple):
    """All the cells, header included."""

    text: pl.DataFrame
    stored: Array
    """A `Stored` for each row and column."""
    merges: Sequence[Merge]


def from_grid(grid: Grid, options: ReadOptions, notes: list[str], sheets: tuple[str, ...]) -> Table:
    if not (parts := parts_of(_blocks(grid.text), options)):
        return _one_table(grid, options, notes, sheets)
    part = chosen_part(parts, options, None)
    start, end = part.row, part.row + part.length
    merges = [
        ((top - start, left), (bottom - start, right))
        for (top, left), (bottom, right) in grid.merges
        if start <= top < end
    ]
    own = Grid(grid.text[start:end], grid.stored[start:end], merges)
    return as_part(_one_table(own, options, notes, sheets), part, parts)


def _blocks(text: pl.DataFrame) -> Iterator[Block]:
    is_filled = ~text.select(is_blank()).to_series().to_numpy()
    edges = np.flatnonzero(np.diff(is_filled, prepend=False, append=False)).reshape(-1, 2)
    for start, end in edges.tolist():
        yield Block(start, end - start, _rows(text[start : min(end, start + TOP_ROWS)]))


def _one_table(
    grid: Grid, options: ReadOptions, notes: list[str], sheets: tuple[str, ...]
) -> Table:
    # The header is found first, since a title that filled its range would look like one.
    header = split_top(_rows(grid.text.head(HEAD_ROWS)), options)[0]
    text, stored, _ = _filled(grid, header, notes)
    top = _rows(text.head(HEAD_ROWS))
    head: Sequence[Sequence[str]] = [row for row in top[header.data_start :] if any(row)]
    body = text.with_row_index(ROW, 1).slice(header.data_start).filter(~is_blank())
    if head and not options.every_row:
        end = body[ROW][-1]
        tail = text[max(end - TAIL_ROWS, header.data_start) : end]
        strays = Strays(top[: header.data_start], head, _rows(tail))
        head = strays.without_strays(head, is_whole=end <= HEAD_ROWS)
        body = strays.with_ending(body.with_columns(strays.among(body.drop(ROW)).alias(STRAY)))

    def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
        frame = body.select(ROW, *map(str, set(indexes)), *{STRAY}.intersection(body.columns))
        timed = (at for at in set(indexes) if (stored[:, at] == Stored.DURATION).any())
        return frame.with_columns(_durations(frame, str(at)) for at in timed)

    def typed_numbers(index: int, rows: pl.Series) -> pl.Series:
        places = rows.to_numpy() - 1
        numbers = text[str(index)].gather(places).cast(pl.Float64, strict=False)
        return numbers.set(pl.Series(stored[places, index] != Stored.NUMBER), None)

    return Table(
        [top[index] for index in header.rows],
        text.width,
        head,
        fetch,
        (*notes, header.note()),
        sheets=sheets,
        typed_numbers=typed_numbers,
    )


def _rows(text: pl.DataFrame) -> list[list[str]]:
    return padded(text.fill_null("").rows())


def _filled(grid: Grid, header: Header, notes: list[str]) -> Grid:
    """With the value of each merged cell in all of its range."""
    if not grid.merges:
        return grid
    text, (height, width) = grid.text, grid.text.shape
    used = [at for at, cells in enumerate(text) if (cells != "").any()]
    # A row that is nothing but the lower half of merged cells is not another record.
    is_record = ~text.select(is_blank()).to_series().to_numpy() | (len(used) == 1)
    sources = np.arange(height * width, dtype=np.uint32).reshape(width, height)
    changed, count = set[int](), 0
    for (top, left), (bottom, right) in grid.merges:
        is_caption = len(used) > 1 and left <= used[0] and right >= used[-1]
        if top >= height or left >= width or is_caption:
            continue
        if top < header.data_start:
            bottom, right = min(bottom, header.data_start - 1), left
        rows = top + np.flatnonzero(is_record[top : bottom + 1])
        sources[left : right + 1, rows] = left * height + top
        changed.update(range(left, min(right + 1, width)))
        count += top >= header.data_start
    if count:
        notes.append(f"The value of {counted(count, 'merged cell')} was put in all of its range")
    cells = pl.concat(text.get_columns())
    text = text.with_columns(cells.gather(sources[at]).alias(str(at)) for at in changed)
    return Grid(text, grid.stored.T.ravel()[sources].T, ())


def _durations(frame: pl.DataFrame, name: str) -> pl.Series:
    """The column stays text if it holds something else too."""
    known = Column(name, frame[name], frame[ROW]).known_text(())
    parts = known.str.extract_groups(_DURATION).struct.unnest()
    is_odd = known.is_not_null() & parts["hours"].is_null()
    if (is_odd & frame[STRAY].is_null() if STRAY in frame.columns else is_odd).any():
        return frame[name]
    minutes = parts["hours"].cast(pl.Int64) * 60 + parts["minutes"].cast(pl.Int64)
    micros = minutes * 60_000_000 + (parts["seconds"].cast(pl.Float64) * 1e6).round().cast(pl.Int64)
    return (-micros).zip_with(parts["sign"] == "-", micros).cast(pl.Duration("us")).alias(name)
