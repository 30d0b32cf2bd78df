"""The misses of findings or rules, as a table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from onp_core.base.late import pl
from onp_core.export.tables import Sheet, sequence_names
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.results.circumstances import of_whole_days
from onp_core.results.texts import spans
from onp_core.rules.check import Checked
from onp_core.rules.series.lapses import Lapses
from onp_core.rules.series.measured import Measured

_COLUMNS = ("kind", "sequence", "start", "end", "first", "last", "usual", "seen")
_OF_LANES = ("column", "steps", "missing")


def _of_lanes(checked: Checked | None, span: slice, count: int) -> list[pl.Series]:
    measured = checked if isinstance(checked, Measured) else None
    amounts = measured.amounts if measured else None
    steps, missing = (each[span] for each in amounts) if amounts else ([None] * count,) * 2
    column = [measured.column if measured else None] * count
    kinds = (pl.String, pl.Int64, pl.Float64)
    return [
        pl.Series(each, dtype=kind)
        for each, kind in zip((column, steps, missing), kinds, strict=True)
    ]


def sheet_of_misses(
    database: SequenceDatabase,
    title: str,
    listed: Sequence[tuple[int | str, str, Checked]],
    with_symbols: bool = False,
    statuses: Mapping[int | str, str] | None = None,
) -> Sheet:
    """A row a miss. Its attributes and its symbol are those at its first position.

    Each of `listed` is what to write in the column `title`, a kind, and what was checked.
    """
    attributes = [of_whole_days(database, each) for each in database.attributes]
    names = [title, *_COLUMNS, *(each.name for each in attributes), *["symbol"] * with_symbols]
    of_the_place = slice(1 + len(_COLUMNS), len(names))
    names += [*(_OF_LANES if database.lanes else ()), *["status"] * bool(statuses)]
    names = unique_names(pl.Series(names)).to_list()
    has_levels = bool(database.lanes) or any(isinstance(each[2], Lapses) for each in listed)
    symbols = pl.Series(database.alphabet, dtype=pl.String)

    def piece(
        label: int | str,
        kind: str,
        own: list[str] | None,
        more: list[pl.Series],
        times: Array,
        *figures: Array,
    ) -> pl.DataFrame:
        firsts, lasts, *counts = figures
        sequences = database.sequence_at(firsts)
        called = sequence_names(database, sequences)
        columns = [
            pl.Series([label]).new_from_index(0, len(firsts)),
            pl.repeat(kind, len(firsts), dtype=pl.String, eager=True),
            called if own is None else pl.Series(own, dtype=pl.String).cast(called.dtype),
            *times.T,
            *(places - database.offsets[sequences] + 1 for places in (firsts, lasts)),
            *(each.astype(float if has_levels else np.int64) for each in counts),
            *(
                pl.Series([None, *each.levels]).gather(database.attribute_at(each, firsts) + 1)
                for each in attributes
            ),
            *[symbols.gather(database.codes[firsts])] * with_symbols,
            *(more if database.lanes else ()),
        ]
        if statuses:
            columns.append(pl.repeat(statuses[label], len(firsts), dtype=pl.String, eager=True))
        frame = pl.DataFrame(dict(zip(names, columns, strict=True)))
        if own is None:
            return frame
        # A group that has not come yet has no place of its own.
        is_own = pl.Series(own) == called.cast(pl.String)
        return frame.with_columns(
            pl.when(is_own).then(pl.col(name)) for name in ("first", "last", *names[of_the_place])
        )

    def pieces() -> Iterator[pl.DataFrame]:
        if not listed:
            yield piece(
                0,
                "",
                None,
                _of_lanes(None, slice(0), 0),
                np.empty((0, 2), "datetime64[us]"),
                *np.empty((4, 0), int),
            )
        for label, kind, checked in listed:
            misses, own = checked.misses, checked.sequence_names
            columns = (misses.starts, misses.ends, *checked.usual_and_seen)
            for span in spans(len(misses)):
                figures = (each[span] for each in columns)
                more = _of_lanes(checked, span, len(misses.starts[span])) if database.lanes else []
                yield piece(label, kind, own and own[span], more, misses.times(span), *figures)

    return Sheet(sum(checked.broken for *_, checked in listed), pieces())
