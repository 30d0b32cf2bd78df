"""Reading for someone who is not there to correct a guess, and is told of it afterwards."""

from collections.abc import Collection
from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.files import PathLike
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.reading.clues import with_further_series
from onp_core.reading.files.source import read_source
from onp_core.reading.options import AUTO, ReadOptions
from onp_core.reading.pipeline import open_source, suiting, to_sequences
from onp_core.reading.tables.default_shape import evident_shape, suggested_shape, wants_numbers
from onp_core.reading.tables.hint import asking_for_a_shape, flaw_of, question_about
from onp_core.reading.tables.lifecycle import with_telling_transitions
from onp_core.reading.tables.table import Table
from onp_core.symbols.discretize import discretize


def _column_holding(table: Table, symbols: Collection[str]) -> str | None:
    texts = (at for at, kind in enumerate(table.kinds) if kind == "text")
    holding = [at for at in texts if any(cell in symbols for cell in table.cells(at))]
    return table.names[holding[0]] if len(holding) == 1 else None


def _filled_in(
    table: Table,
    options: ReadOptions,
    binning: Binning,
    control: Control,
    may_join: bool,
    symbols: Collection[str],
) -> ReadOptions:
    """Options that are enough to read the table keep their meaning. The rest is guessed."""
    evident = evident_shape(table, options, [])
    is_enough = evident is not None and not _lacks_bins(table, evident, binning)
    if not is_enough or options == ReadOptions():
        options = replace(options, attributes=options.attributes or (AUTO,))
    if evident is not None and is_enough:
        may_join = may_join and not options.value
        joined = with_telling_transitions(table, evident, control) if may_join else evident
        return options if joined == evident else replace(options, value=joined.value)
    if evident is not None and (evident.columns or table.own_shape):
        return options
    if evident is not None:
        options = replace(options, value=evident.value)
    elif binning.method is None:
        options = replace(options, value=_column_holding(table, symbols))
    guess = suggested_shape(table, options, binning.as_numbers, control)
    if not may_join and not options.value and len(values := table.value_indexes(guess)) > 1:
        return replace(guess, value=table.names[values[0]])
    return guess


def _lacks_bins(table: Table, options: ReadOptions, binning: Binning) -> bool:
    mined = [*table.indexes(options.columns), *table.value_indexes(options)]
    is_open = wants_numbers(table, options, binning.as_numbers) is None and not options.counts_rows
    return is_open and any(table.kinds[at] == "number" for at in mined)


def read_by_guessing(
    path: PathLike,
    options: ReadOptions,
    binning: Binning,
    control: Control,
    may_join: bool = True,
    symbols: Collection[str] = (),
) -> tuple[SequenceDatabase, ReadOptions]:
    """With the options that were used. Numbers with no bins get the automatic ones.

    Without `may_join`, a log's activities keep their own names, whatever their transitions.
    `symbols` are some that are expected, which may tell the column of values.
    """
    opened = open_source(read_source(path, control), options, binning.as_numbers, control)
    table, used = opened.content, options
    if isinstance(table, Table):
        used = _filled_in(table, options, binning, control, may_join, symbols)
    data = to_sequences(opened, suiting(binning, used), binning.as_numbers, control)
    data = with_further_series(data, table if isinstance(table, Table) else None, used)
    if isinstance(table, Table) and evident_shape(table, options, []) is None:
        if flaw_of(data):
            raise asking_for_a_shape(table, options, used, binning.as_numbers, control)
        data = replace(data, notes=(*data.notes, *filter(None, [question_about(used)])))
    if binning.method is None and not isinstance(data, SequenceDatabase):
        binning = replace(binning, method="auto")
    return discretize(data, binning), used
