"""Which columns of a table tell its cases or its series apart."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import combinations, groupby

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.strays import data_rows
from onp_core.reading.tables.table import HEAD_ROWS, Table, text_frame

_ID = "[^a-z]?(id|no|nr|number|key|name)?$"
_CASE = [
    "^case:concept:name$",
    f"^case{_ID}",
    f"^(order|session|user|customer|patient|client|trace|ticket|visitor|student|subject){_ID}",
]
_PLACE = [f"^(sensor|device|station|meter|site|machine){_ID}"]
_ANY_ID = ["(^|[^a-z])(id|key)$|(?-i:[a-z]I[dD])$"]
_ROW_NAME = [*_CASE, "(^|[^a-z])(id|key|no|nr|number|ref|reference)$|(?-i:[a-z](I[dD]|No|Number))$"]
_CODE = re.compile(r"[0-9]+(?:(?:[-.:*][0-9]+){2,})?")
"""A whole number, or a register's code such as 1.8.0."""
_MOST_CANDIDATES, _MOST_KEYS = 12, 3
_MOST_ROWS = 100_000


def is_case(table: Table, index: int) -> bool:
    """Whether each of its groups is more likely a log of events than a series."""
    return table.is_named(index, _CASE + _ANY_ID)


def row_name_column(table: Table) -> int | None:
    """One that names each row, such as the number of an order."""
    unique = [
        at
        for at, kind in enumerate(table.kinds)
        if kind in ("text", "number")
        and all(cells := table.cells(at))
        and len(set(cells)) == len(cells)
    ]
    named = table.best_named(unique, _ROW_NAME)
    return 0 if named is None and unique[:1] == [0] and table.kinds[0] == "text" else named


def has_recurring_group(table: Table, options: ReadOptions) -> bool:
    """Whether cases or devices have several rows each, so that a row is not a whole case."""
    groups = table.group_indexes(options)
    if not groups:
        named = (at for at in range(table.width) if table.is_named(at, _CASE + _PLACE))
        groups = list(named)[:1]
        # An order's customer recurs too, but stands after the order's own name.
        if (name := row_name_column(table)) is not None and [name] < groups:
            return False
    keys = {tuple(row[at] for at in groups) for row in table.head}
    return bool(groups) and 2 * len(keys) <= len(table.head)


def group_columns(table: Table, others: list[int], times: list[int], control: Control) -> list[int]:
    """Some of `others`. Where the first rows cannot tell, all rows are looked at."""
    named = table.best_named(others, _CASE + _PLACE)
    if named is not None:
        is_varied = len(set(table.cells(named))) == len(table.head)
        rows = _rows(table, [named], control, needs_all=is_varied)
        if rows.n_unique() < len(rows):
            if not table.is_named(named, _PLACE):
                return [named]
            rest = [at for at in others if at != named]
            return [named, *_keys_beside_a_value(table, rest, times, [named], control)]
    if keys := _keys_beside_a_value(table, others, times, [], control):
        return keys
    for index in others:
        # The rows of a case mostly stand together; those of a shop or a bike do not.
        is_id = table.is_named(index, _ANY_ID)
        if is_id and 1 < _runs(table, index) == len(set(table.cells(index))) <= len(table.head) / 2:
            return [index]
    return []


def _keys_beside_a_value(
    table: Table, others: list[int], times: list[int], groups: list[int], control: Control
) -> list[int]:
    """Several keys are taken only beside a number. Among names, the last of them is the event."""
    keys = series_keys(table, others, times, groups, control)
    has_number = any(table.kinds[at] == "number" and at not in keys for at in others)
    return keys if has_number or len(groups) + len(keys) == 1 else []


def _runs(table: Table, index: int) -> int:
    return sum(1 for _ in groupby(table.cells(index)))


def series_keys(
    table: Table, others: list[int], times: list[int], groups: list[int], control: Control
) -> list[int]:
    """The columns that tell apart the rows of one time and group, such as a shop and an item."""
    candidates = [at for at in others if _may_be_a_key(table, at)]
    candidates = sorted(candidates, key=lambda at: table.kinds[at] != "text")[:_MOST_CANDIDATES]
    if not times or not candidates:
        return []
    moment = list(map(str, [*times, *groups]))
    rows = _rows(table, [*times, *groups, *candidates], control, needs_all=False)
    # In a file sorted by station, the first rows may all be of one.
    in_blocks = [at for at in candidates if _runs(table, at) <= 2]
    if in_blocks or rows.n_unique(moment) < len(rows):
        rows = _rows(table, [*times, *groups, *candidates], control, needs_all=True)
    if len(rows) > _MOST_ROWS:  # some of the times, each with all its rows
        rows = rows.filter(pl.struct(moment).hash() % (len(rows) // _MOST_ROWS + 1) == 0)
    repeats = len(rows) - rows.n_unique(moment)
    # Stations may overlap only in part, but a few repeats among mixed rows are just repeats.
    if repeats < len(rows) / 3:
        candidates = in_blocks if repeats >= len(rows) / 10 else []
    for size in range(1, _MOST_KEYS + 1):
        for keys in combinations(candidates, size):
            names = list(map(str, keys))
            series = rows.n_unique(names)
            # Enough columns tell any rows apart. Series have many of their times in common.
            is_dense = size == 1 or series * rows.n_unique(moment) <= 4 * len(rows)
            left = len(rows) - rows.n_unique([*moment, *names])
            if 2 * series <= len(rows) and is_dense and 20 * left < repeats:
                return sorted(keys)
    return []


def _may_be_a_key(table: Table, index: int) -> bool:
    """Whole numbers that change from row to row are counts, unless they are named or go round."""
    cells = table.cells(index)
    if table.kinds[index] in ("text", "flag"):
        return True
    if not all(map(_CODE.fullmatch, cells)):
        return False
    turn = len(set(cells))
    goes_round = 3 * turn <= len(cells) and cells[turn:] == cells[:-turn]
    is_named = table.is_named(index, _ANY_ID + _PLACE + _CASE)
    return is_named or goes_round or _runs(table, index) <= max(len(cells) / 10, 2)


def _rows(table: Table, indexes: list[int], control: Control, needs_all: bool) -> pl.DataFrame:
    if needs_all and len(table.head) > HEAD_ROWS / 2:
        with suppress(InputError):  # reading the table will report it
            return data_rows(table.fetch(indexes, control), []).select(map(str, indexes))
    head = text_frame([[row[at] for at in indexes] for row in table.head], len(indexes))
    return head.rename(dict(zip(head.columns, map(str, indexes), strict=True)))
