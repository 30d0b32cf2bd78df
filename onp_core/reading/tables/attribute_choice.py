"""Which columns become attributes: those that are named, and those that suit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from onp_core.base.errors import InputError
from onp_core.base.words import name_list
from onp_core.model.attributes import CASE_PREFIX, MOST_LEVELS, OTHER
from onp_core.model.database import Array
from onp_core.model.sequences import are_whole
from onp_core.reading.cells.kinds import column_kind
from onp_core.reading.cells.levels import FEW_WHOLE_NUMBERS, Levels
from onp_core.reading.options import AUTO
from onp_core.reading.tables.table import Table

MOST_SUITABLE = 60
_ID = re.compile(r"(?i)(^|[^a-z])(id|key|uuid|guid|index|instance)$|(?-i:[a-z]I[dD])$")
_MOMENT = re.compile(r"(?i)time|date|stamp|_at$")
_EARLIEST_STAMP = 19_000_000
"""Both 20240131 and the seconds since 1970 are larger."""
_LONGEST_LABEL = 60
_SAMPLE_ROWS = 200_000
_ALMOST = 0.95


def named_indexes(table: Table, names: Sequence[str]) -> list[int]:
    """As `Table.indexes`, but "case:" and the quotes round a name with a comma may be left out."""
    names = list(names)
    for whole in (name for name in table.names if "," in name):
        pieces = list(name_list(whole))
        for at in range(len(names)):
            if (
                pieces
                and names[at : at + len(pieces)] == pieces
                and not {*pieces} <= {*table.names}
            ):
                names[at : at + len(pieces)] = [whole]
    return list(dict.fromkeys(index for name in names for index in _indexes(table, name)))


def as_option(table: Table, names: Sequence[str]) -> tuple[str, ...]:
    """A column that is itself called "auto" goes by its number."""
    return tuple(str(table.index(name) + 1) if name == AUTO else name for name in names)


def _indexes(table: Table, name: str) -> list[int]:
    try:
        return table.indexes([name])
    except InputError as error:
        try:
            return [table.index(CASE_PREFIX + name)]
        except InputError:
            raise InputError(*error.parts, setting="attributes") from None


def candidates(table: Table, taken: set[int]) -> list[int]:
    """What the first rows do not rule out. They cannot show that a column never changes."""
    variety = {}
    for index in sorted(set(range(table.width)) - taken):
        cells = set(table.cells(index)) - {""}
        are_lists = bool(cells) and all(cell[0] + cell[-1] == "[]" for cell in cells)
        is_id = len(cells) > FEW_WHOLE_NUMBERS and _ID.search(table.names[index])
        if not (are_lists or is_id or table.kinds[index] in ("date", "clock")):
            variety[index] = len(cells)
    # Of very many columns, those with few values are the likeliest to be an outcome.
    likeliest = sorted(variety, key=lambda index: (variety[index] < 2, variety[index]))
    return sorted(likeliest[:MOST_SUITABLE])


def tells_groups_apart(name: str, levels: Levels, numbers: Array | None) -> bool:
    """Not a constant, an id, a date or free text. The codes are one a case, or else one a row."""
    known = levels.codes[levels.codes >= 0]
    if levels.distinct < 2 or (levels.distinct > FEW_WHOLE_NUMBERS and _ID.search(name)):
        return False
    if numbers is not None:
        low, high = np.nanmin(numbers), np.nanmax(numbers)
        is_running = 3 < len(known) == levels.distinct > (high - low) / 2
        is_moment = low > _EARLIEST_STAMP and _MOMENT.search(name)
        return not (is_moment or (is_running and are_whole(numbers[~np.isnan(numbers)])))
    is_pooled = levels.distinct > MOST_LEVELS
    pooled = int((known == levels.names.index(OTHER)).sum()) if is_pooled else 0
    return (
        2 * max(levels.distinct, pooled) <= max(len(known), 4)
        and column_kind(levels.names) not in ("date", "clock")
        and median(map(len, levels.names)) <= _LONGEST_LABEL
    )


def restates(codes: Array, numbers: Array | None, mined: Array) -> bool:
    """Whether a column can be told from the mined one, which is floats or symbol codes."""
    rows = np.random.default_rng(0).integers(len(codes), size=_SAMPLE_ROWS)
    rows = rows if len(codes) > _SAMPLE_ROWS else np.arange(len(codes))
    are_numbers = mined.dtype.kind == "f"
    rows = rows[(codes[rows] >= 0) & (~np.isnan(mined[rows]) if are_numbers else mined[rows] >= 0)]
    codes, mined = codes[rows], mined[rows]
    if len(rows) < 2 or np.ptp(codes) == 0 or np.ptp(mined) == 0:
        return False
    if are_numbers:
        if numbers is not None and abs(np.corrcoef(numbers[rows], mined)[0, 1]) >= _ALMOST:
            return True
        # With a bin for each value, anything could be told from them.
        bins = min(len(rows) // 10, 100) + 1
        mined = np.quantile(mined, np.arange(1, bins) / bins).searchsorted(mined)
    symbols = np.unique(mined, return_inverse=True)[1]
    counts = np.zeros((symbols.max() + 1, codes.max() + 1), np.int32)
    np.add.at(counts, (symbols, codes), 1)
    wrong_without = len(rows) - counts.sum(axis=0).max()
    wrong_with = len(rows) - counts.max(axis=1).sum()
    return bool(wrong_with <= (1 - _ALMOST) * wrong_without)
