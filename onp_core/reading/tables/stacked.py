"""Several tables one under another, as reports are exported. One of them is read."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import listed
from onp_core.reading.cells.kinds import folded, kind_of
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.header import Rows
from onp_core.reading.tables.separator import COMMENT
from onp_core.reading.tables.table import ROW, Table

TOP_ROWS = 40
_MOST_BLOCKS = 2_000
_LEAST_ROWS, _JUDGED_ROWS = 4, 8


class Block(NamedTuple):
    """Rows with no empty one among them."""

    row: int
    """The first, from 0."""
    length: int
    top: Rows


class Part(NamedTuple):
    row: int
    length: int
    header: tuple[str, ...]


def parts_of(blocks: Iterable[Block], options: ReadOptions) -> list[Part]:
    """The tables, if there are several. A block with no new header goes on with the one before."""
    if options.header is not None or options.every_row:
        return []
    parts: list[Part] = []
    for block in islice(blocks, _MOST_BLOCKS):
        last = parts[-1].header if parts else ()
        if (header := _header_of(block, len(last))) not in ((), last):
            parts.append(Part(block.row, block.length, header))
        elif parts:
            parts[-1] = parts[-1]._replace(length=block.row + block.length - parts[-1].row)
    return parts if len(parts) > 1 else []


def _header_of(block: Block, width_before: int) -> tuple[str, ...]:
    rows = [[cell.strip() for cell in row] for row in block.top]
    rows = [row for row in rows if sum(map(bool, row)) > 1 and not COMMENT.match(row[0])][
        :_JUDGED_ROWS
    ]
    if len(rows) < _LEAST_ROWS or any(kind_of(cell) != "text" for cell in rows[0] if cell):
        return ()
    header, *body = (
        tuple(row[: max(at for at, cell in enumerate(row) if cell) + 1]) for row in rows
    )
    if any(len(row) > len(header) for row in body):
        return ()
    has_figures = any(
        all(at < len(row) and kind_of(row[at]) in ("number", "date") for row in body[-2:])
        for at, name in enumerate(header)
        if name
    )
    is_wider = len(header) != width_before and {*map(len, body)} == {len(header)}
    are_names = {*header}.isdisjoint(cell for row in body for cell in row)
    return header if has_figures or (is_wider and are_names) else ()


def _labels(parts: list[Part]) -> list[str]:
    return [f"{at}: {', '.join(filter(None, part.header))}" for at, part in enumerate(parts, 1)]


def chosen_part(parts: list[Part], options: ReadOptions, wanted: str | None) -> Part:
    """The one that is asked for, or the largest of those that have the named columns."""
    if wanted is None:
        named = set(map(folded, options.named_columns))
        return max(parts, key=lambda part: (len(named & {*map(folded, part.header)}), part.length))
    for part, label in zip(parts, _labels(parts), strict=True):
        if wanted.strip() in (label, label.partition(":")[0]):
            return part
    raise InputError(
        f"There is no table {quote_for_message(wanted)}; ",
        Mention("sheet"),
        f" may be the number of {listed(_labels(parts))}.",
    )


def as_part(table: Table, part: Part, parts: list[Part]) -> Table:
    """`table` was read from the part alone. Its rows get their numbers in the whole."""

    def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
        return table.fetch(indexes, control).with_columns(pl.col(ROW) + part.row)

    def typed_numbers(index: int, rows: pl.Series) -> pl.Series:
        assert table.typed_numbers is not None
        return table.typed_numbers(index, rows - part.row)

    said = (
        f"{len(parts)} tables stand one under another: {listed(_labels(parts))}. "
        f"Read number {parts.index(part) + 1}, from row {part.row + 1:,}"
    )
    # In a workbook the option is taken by the sheets, and the names of columns choose.
    note = said if table.sheets else Note(said, "sheet")
    others = (each for each in table.notes if "header" not in getattr(each, "settings", ()))
    return replace(
        table,
        fetch=fetch,
        typed_numbers=table.typed_numbers and typed_numbers,
        notes=(*others, note),
        sheets=table.sheets or tuple(_labels(parts)),
    )
