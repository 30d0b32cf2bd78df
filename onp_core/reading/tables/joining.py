"""One symbol, or one group, from several columns."""

from __future__ import annotations

import numpy as np

from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.model.sequence_names import unique_names
from onp_core.reading.cells.columns import Column, coded


def joined_symbols(columns: list[Column], missing: tuple[str, ...]) -> Column:
    """Like "Open+waiting". The first part must be known; a later one that is not is left off."""
    first, *rest = (column.text(missing).alias(str(at)) for at, column in enumerate(columns))
    joined = pl.concat_str([first, *rest], separator="+", ignore_nulls=True)
    cells = pl.select(pl.when(first.is_not_null()).then(joined)).to_series()
    return Column("+".join(column.name for column in columns), cells, columns[0].rows)


def joined_groups(columns: list[Column]) -> tuple[Array, pl.Series]:
    """Codes, and names like "north, tea". Only a row that is blank in all is in no group."""
    codes, names = columns[0].coded()
    for column in columns[1:]:
        others, other_names = column.coded()
        size = len(other_names) + 1
        pairs = pl.Series((codes.astype(np.int64) + 1) * size + others + 1).replace(0, None)
        codes, used = coded(pairs)
        blank = pl.Series(["(blank)"])
        first = pl.concat([blank, names]).gather(used // size)
        names = unique_names(first + ", " + pl.concat([blank, other_names]).gather(used % size))
    return codes, names
