"""Tables whose columns have types already. A column that is not used is never a problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from onp_core.base import limits
from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.late import pl
from onp_core.reading.cells.objects import UnreadableError, duration_text, ticks_a_second
from onp_core.reading.tables.table import HEAD_ROWS, ROW, Table

ReadColumns = Callable[[list[int], int], "list[pl.Series]"]
"""Gives so many rows of the columns with these indexes, or raises `UnreadableError`."""

_SHOWN_ITEMS = 20
_UUID_BYTES = 16
_MOST_YEARS = 10_000


def typed_table(names: Sequence[str], rows: int, read: ReadColumns) -> Table:
    limits.refuse_above(limits.COLUMNS, len(names), "columns")
    limits.refuse_above(limits.SYMBOLS, rows, "rows")
    if not rows or not names:
        raise InputError("The table is empty.")
    top_rows = min(rows, HEAD_ROWS)

    def each_column(indexes: list[int], count: int) -> list[pl.Series | UnreadableError]:
        try:
            return list(map(_plain, read(indexes, count)))
        except UnreadableError as error:
            if len(indexes) == 1:
                return [error]
        return [each_column([index], count)[0] for index in indexes]

    def fetch(indexes: list[int], control: Control) -> pl.DataFrame:
        limits.refuse_above(limits.SYMBOLS, rows * (len(indexes) // 3), "cells")
        control.report("Reading columns")
        wanted, columns = sorted(set(indexes)), {}
        for index, cells in zip(wanted, each_column(wanted, rows), strict=True):
            if isinstance(cells, UnreadableError):
                raise UnreadableError(cells.what, f"Column {quote_for_message(names[index])}")
            columns[str(index)] = cells
        return pl.DataFrame(columns).with_row_index(ROW, 1)

    found = each_column(list(range(len(names))), top_rows)
    top = {at: cells for at, cells in enumerate(found) if isinstance(cells, pl.Series)}
    if not top:
        fetch([0], Control())  # says why
    shown = (_shown(top[at]) if at in top else [""] * top_rows for at in range(len(names)))
    return Table(
        [list(names)],
        len(names),
        list(zip(*shown, strict=True)),
        fetch,
        separator=",",
    )


def _plain(cells: pl.Series) -> pl.Series:
    """Numbers, clock times, durations and lists as they are; the rest as text in a file."""
    kind = cells.dtype
    if isinstance(kind, pl.BaseExtension):
        return _plain(cells.ext.storage())
    if kind in (pl.List, pl.Array):
        return cells if kind == pl.List else cells.arr.to_list()
    if kind in (pl.Float16, pl.Float32):
        return cells.cast(pl.String).cast(pl.Float64)  # so that 0.1 is not above a cut at 0.1
    if kind in (pl.Date, pl.Datetime, pl.Duration):
        cells = _without_endless_times(cells)
    is_clock = isinstance(kind, pl.Datetime) and not kind.time_zone
    if kind.is_integer() or kind.is_float() or is_clock or kind == pl.Duration:
        return cells
    if kind.is_nested() or kind == pl.Object:
        raise UnreadableError("nested values")
    try:
        return cells.cast(pl.String)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        if kind == pl.Binary and (cells.bin.size() == _UUID_BYTES).all():
            return cells.bin.encode("hex")
        raise UnreadableError(f"values of type {kind.base_type()}") from None


def _without_endless_times(cells: pl.Series) -> pl.Series:
    """Databases write "never" as the largest number, which is no date."""
    a_year = 365 if cells.dtype == pl.Date else 365 * 86_400 * ticks_a_second(cells)
    furthest, ticks = min(_MOST_YEARS * a_year, 2**63 - 1), cells.to_physical()
    is_usable = ticks.is_between(-furthest, furthest)
    return cells if is_usable.all() else pl.select(pl.when(is_usable).then(cells)).to_series()


def plain_items(cells: pl.Series, name: str) -> pl.Series:
    """For what a column of lists holds."""
    try:
        return _plain(cells)
    except UnreadableError as error:
        raise UnreadableError(error.what, f"Column {quote_for_message(name)}") from None


def _shown(cells: pl.Series) -> list[str]:
    if cells.dtype == pl.Duration:
        return ["" if each is None else duration_text(each) for each in cells.to_list()]
    if cells.dtype != pl.List:
        return cells.cast(pl.String).fill_null("").to_list()
    inner = cells.head(0).explode().dtype
    if not (inner.is_numeric() or inner in (pl.String, pl.Categorical, pl.Enum)):
        return ["[…]"] * len(cells)
    items = cells.list.head(_SHOWN_ITEMS).cast(pl.List(pl.String)).list.join(", ")
    return ("[" + items + "]").fill_null("").to_list()
