"""Reading for someone who is not there to correct a guess, and is told of it afterwards."""

from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.files import PathLike
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.reading.files.source import read_source
from onp_core.reading.options import AUTO, ReadOptions
from onp_core.reading.pipeline import open_source, to_sequences
from onp_core.reading.tables.default_shape import evident_shape, suggested_shape, wants_numbers
from onp_core.reading.tables.table import Table
from onp_core.symbols.discretize import discretize


def _filled_in(
    table: Table, options: ReadOptions, binning: Binning, control: Control
) -> ReadOptions:
    """Options that are enough to read the table keep their meaning. The rest is guessed."""
    evident = evident_shape(table, options, [])
    lacks_bins = (
        evident is not None
        and wants_numbers(table, evident, binning.as_numbers) is None
        and any(
            table.kinds[at] == "number"
            for at in table.indexes(evident.columns or ([evident.value] if evident.value else []))
        )
    )
    if evident is not None and not lacks_bins and options != ReadOptions():
        return options
    options = replace(options, attributes=options.attributes or (AUTO,))
    if evident is not None and (not lacks_bins or evident.columns or table.own_shape):
        return options
    if evident is not None:
        options = replace(options, value=evident.value)
    return suggested_shape(table, options, binning.as_numbers, control)


def read_by_guessing(
    path: PathLike, options: ReadOptions, binning: Binning, control: Control
) -> tuple[SequenceDatabase, ReadOptions]:
    """With the options that were used. Numbers with no bins get the automatic ones."""
    opened = open_source(read_source(path, control), options, binning.as_numbers, control)
    if isinstance(opened.content, Table):
        options = _filled_in(opened.content, options, binning, control)
    data = to_sequences(opened, options, binning.as_numbers, control)
    if binning.method is None and not isinstance(data, SequenceDatabase):
        binning = replace(binning, method="auto")
    return discretize(data, binning), options
