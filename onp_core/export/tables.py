"""Patterns, occurrences and symbols as data frames, a bounded piece at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.base.late import pl
from onp_core.mining.matching import Occurrences
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import values_by_place
from onp_core.results.sentence import sentence
from onp_core.results.table import PatternTable
from onp_core.results.texts import PIECE_ROWS, pattern_texts, spans
from onp_core.rules.named import NamedRule, starred

_SENTENCES_A_PIECE = 2_000  # they are slow to make, and Cancel waits for a piece


class Sheet(NamedTuple):
    """A table to export. There is always one piece, so that the header is written."""

    rows: int
    pieces: Iterator[pl.DataFrame]
    columns: Callable[[], dict[str, Array]] | None = None
    """The same table without polars, for a writer that can do without it."""

    def whole(self) -> pl.DataFrame:
        return pl.concat(list(self.pieces))

    def watched(self, control: Control, most_rows: int | None = None) -> Iterator[pl.DataFrame]:
        """The pieces, with progress and cancellation. A slow writer asks for smaller ones."""
        done = 0
        for piece in self.pieces:
            for part in piece.iter_slices(most_rows) if most_rows and len(piece) else [piece]:
                control.report(f"Writing row {done:,} of {self.rows:,}", done, self.rows)
                yield part
                done += len(part)
        control.check()


def _sentences(result: FrequentPatterns, rows: Array) -> pl.Series:
    database, rules = result.database, result.settings.rules
    texts = [sentence(database, result[row].pattern, rules) for row in rows.tolist()]
    return pl.Series("sentence", texts, pl.String)


def _notes_by_row(table: PatternTable, stars: Iterable[NamedRule]) -> dict[int | None, str]:
    rules = starred(stars, table.result.database)
    return {table.row_of(rule.pattern): star.note for rule, star in rules.items() if star.note}


def pattern_sheet(
    table: PatternTable,
    rows: Array | None = None,
    sentences: bool = False,
    stars: Iterable[NamedRule] | None = None,
) -> Sheet:
    """With `stars`, even none, there is a column for their notes."""
    chosen = np.arange(len(table)) if rows is None else rows
    notes = None if stars is None else _notes_by_row(table, stars)

    def piece(part: Array) -> pl.DataFrame:
        columns = [
            pl.Series(name, table.column(name)[part], nan_to_null=True)
            for name in table.exported_names
        ]
        if sentences:
            columns.append(_sentences(table.result, part))
        if notes is not None:
            columns.append(pl.Series("note", list(map(notes.get, part.tolist())), pl.String))
        frame = pl.DataFrame([pattern_texts(table.result, part), *columns])
        return frame.with_columns(pl.col(pl.Float64).round(6))

    def columns() -> dict[str, Array]:
        texts = np.array([str(table.result[row].pattern) for row in chosen.tolist()], object)
        return {"pattern": texts} | {
            name: table.column(name)[chosen] for name in table.exported_names
        }

    size = _SENTENCES_A_PIECE if sentences else PIECE_ROWS
    pieces = (piece(chosen[span]) for span in spans(len(chosen), size))
    return Sheet(len(chosen), pieces, None if sentences or notes is not None else columns)


def small_sheet(rows: Sequence[Sequence[object]], **columns: type) -> Sheet:
    frame = pl.DataFrame([tuple(row) for row in rows], columns, orient="row")
    return Sheet(len(frame), iter([frame.with_columns(pl.col(pl.Float64).fill_nan(None).round(6))]))


def sequence_names(database: SequenceDatabase, sequences: Array) -> pl.Series:
    if database.names is None:
        return pl.Series("sequence", sequences + 1)
    return database.names.gather(sequences).alias("sequence")


def occurrence_sheet(occurrences: Occurrences) -> Sheet:
    database = occurrences.database

    def piece(span: slice) -> pl.DataFrame:
        sequences = occurrences.sequences[span]
        positions = occurrences.places[span] - database.offsets[sequences, None] + 1
        frame = pl.select(
            sequence_names(database, sequences),
            positions=pl.concat_str([pl.Series(column) for column in positions.T], separator=" "),
        )
        if database.times is None:
            return frame
        start, end = occurrences.times(span).T
        return frame.with_columns(start=pl.Series(start), end=pl.Series(end))

    return Sheet(len(occurrences), map(piece, spans(len(occurrences))))


def symbol_sheet(database: SequenceDatabase) -> Sheet:
    names = pl.Series("symbol", database.alphabet, pl.String)
    values = values_by_place(database) if database.lanes else database.values

    def piece(span: slice) -> pl.DataFrame:
        places = np.arange(span.start, span.stop)
        sequences = database.sequence_at(places)
        columns = [
            sequence_names(database, sequences),
            pl.Series("position", places - database.offsets[sequences] + 1),
            names.gather(database.codes[span]),
        ]
        for name, known in (("time", database.times), ("value", values)):
            if known is not None:
                columns.append(pl.Series(name, known[span], nan_to_null=True))
        return pl.DataFrame(columns)

    return Sheet(database.size, map(piece, spans(database.size)))
