"""Many patterns written out at once, a bounded piece at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from onp_core.base.late import pl
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array
from onp_core.model.pattern import written

PIECE_ROWS = 50_000


def spans(rows: int, size: int = PIECE_ROWS) -> Iterator[slice]:
    return (slice(start, min(start + size, rows)) for start in range(0, max(rows, 1), size))


def pattern_texts(result: FrequentPatterns, rows: Array) -> pl.Series:
    """What `str(pattern)` gives for these rows, without a Python object a row."""
    space = "" if result.database.compact else " "
    gap = f"{space}{result.settings.rules.gap}{space}"
    names = [written(name) for name in result.database.alphabet]
    # Even terms index the symbols. Odd terms index the gaps, shifted by one for NO_NEGATION.
    parts = pl.Series(names), pl.Series([gap, *(f"{gap}¬{name}{space}" for name in names)])
    texts = [pl.Series("pattern", [], pl.String)]
    order = [np.empty(0, np.int64)]
    lengths = result.lengths[rows]
    for length in np.flatnonzero(np.bincount(lengths)):
        order.append(np.flatnonzero(lengths == length))
        within = rows[order[-1]] - result.level_starts[length - 1]
        terms = result.levels[length - 1].terms.take(within, axis=0)
        columns = [
            pl.lit(parts[term % 2]).gather(pl.Series(codes + term % 2))
            for term, codes in enumerate(terms.T)
        ]
        texts.append(pl.select(pattern=pl.concat_str(columns)).to_series())
    if (lengths[:-1] <= lengths[1:]).all():
        return pl.concat(texts)
    return pl.concat(texts).gather(np.argsort(np.concatenate(order)))
