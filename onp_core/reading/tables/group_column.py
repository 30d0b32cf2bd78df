"""Which column of a table tells its cases or its series apart."""

from __future__ import annotations

from contextlib import suppress
from itertools import groupby

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.reading.tables.strays import data_rows
from onp_core.reading.tables.table import HEAD_ROWS, Table, text_frame

_ID = ".?(id|no|nr|number|key|name)?$"
_CASE = [
    "^case:concept:name$",
    f"^case{_ID}",
    f"^(order|session|user|customer|patient|client|trace|ticket|visitor|student|subject){_ID}",
]
_PLACE = [f"^(sensor|device|station|meter|site|machine){_ID}"]
_ANY_ID = ["(^|[^a-z])(id|key)$|(?-i:[a-z]I[dD])$"]
_MOST_CANDIDATES = 8


def is_case(table: Table, index: int) -> bool:
    """Whether each of its groups is more likely a log of events than a series."""
    return table.best_named([index], _CASE + _ANY_ID) is not None


def group_column(table: Table, others: list[int], times: list[int], control: Control) -> int | None:
    """One of `others`. Where the first rows cannot tell, all rows are looked at."""
    named = table.best_named(others, _CASE + _PLACE)
    if named is not None:
        is_varied = len(set(table.cells(named))) == len(table.head)
        rows = _rows(table, [named], control, needs_all=is_varied)
        if rows.n_unique() < len(rows):
            return named
    if times and (series := _series_names(table, others, times, control)) is not None:
        return series
    for index in others:
        # The rows of a case mostly stand together; those of a shop or a bike do not.
        is_id = table.best_named([index], _ANY_ID) is not None
        if is_id and 1 < _runs(table, index) == len(set(table.cells(index))) <= len(table.head) / 2:
            return index
    return None


def _runs(table: Table, index: int) -> int:
    return sum(1 for _ in groupby(table.cells(index)))


def _series_names(
    table: Table, others: list[int], times: list[int], control: Control
) -> int | None:
    """Times come several times over, but only once with each name."""
    candidates = [
        at for at in others if table.kinds[at] == "text" or all(map(str.isdecimal, table.cells(at)))
    ]
    candidates.sort(key=lambda at: table.kinds[at] != "text")
    # In a file sorted by station, the first rows may all be of one.
    in_blocks = [at for at in candidates if _runs(table, at) <= 2][:_MOST_CANDIDATES]
    for indexes, needs_all in ((candidates, False), (in_blocks, True)):
        if not indexes:
            continue
        rows, moment = _rows(table, [*times, *indexes], control, needs_all), list(map(str, times))
        repeats = len(rows) - rows.n_unique(moment)
        # Stations may overlap only in part, but a few repeats among mixed rows are just repeats.
        for index in indexes if repeats >= len(rows) / (10 if needs_all else 3) else ():
            are_few = 2 * rows[str(index)].n_unique() <= len(rows)
            if are_few and 20 * (len(rows) - rows.n_unique([*moment, str(index)])) < repeats:
                is_measure = table.kinds[index] != "text" and _runs(table, index) > len(rows) / 10
                if not is_measure or table.best_named([index], _ANY_ID) is not None:
                    return index
    return None


def _rows(table: Table, indexes: list[int], control: Control, needs_all: bool) -> pl.DataFrame:
    if needs_all and len(table.head) > HEAD_ROWS / 2:
        with suppress(InputError):  # reading the table will report it
            return data_rows(table.fetch(indexes, control), []).select(map(str, indexes))
    head = text_frame([[row[at] for at in indexes] for row in table.head], len(indexes))
    return head.rename(dict(zip(head.columns, map(str, indexes), strict=True)))
