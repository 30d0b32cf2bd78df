"""The shape to read when none was given, or a hint at one."""

from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.attribute_choice import named_indexes
from onp_core.reading.tables.guess import guess_shape
from onp_core.reading.tables.hint import asking_for_a_shape
from onp_core.reading.tables.lifecycle import with_one_row_an_activity, with_telling_transitions
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.time_columns import time_columns


def suggested_shape(
    table: Table, options: ReadOptions, as_numbers: bool | None, control: Control
) -> ReadOptions:
    """For someone who will look at it, or be told of it."""
    if table.own_shape is None:
        return guess_shape(table, options, as_numbers, control)
    own = table.own_shape(table, options, [])
    if not own.has_shape:
        return replace(own, value=guess_shape(table, options).value)
    return own if options.value else with_telling_transitions(table, own, control)


def wants_numbers(table: Table, options: ReadOptions, as_numbers: bool | None) -> bool | None:
    """A column that is declared to hold names is read so, unless numbers are asked for."""
    values = table.value_indexes(options)
    if as_numbers is None and values and (len(values) > 1 or values[0] in table.text_columns):
        return False
    return as_numbers


def with_shape(
    table: Table, options: ReadOptions, as_numbers: bool | None, notes: list[str], control: Control
) -> ReadOptions:
    if evident := evident_shape(table, options, notes):
        evident = _dates_as_milestones(table, evident) if as_numbers is None else evident
        return with_one_row_an_activity(table, evident, notes, control)
    guess = guess_shape(table, options, as_numbers, control)
    raise asking_for_a_shape(table, options, guess, as_numbers, control)


def _dates_as_milestones(table: Table, options: ReadOptions) -> ReadOptions:
    """Dates across a row are no symbols, unless categories are asked for."""
    kinds = {table.kinds[at] for at in table.indexes(options.columns)}
    if kinds - {"empty"} != {"date"} or options.time:
        return options
    return replace(options, columns=(), milestones=options.columns)


def evident_shape(table: Table, options: ReadOptions, notes: list[str]) -> ReadOptions | None:
    """A shape is assumed only where the table leaves no choice."""
    if table.own_shape is not None:
        options = table.own_shape(table, options, notes)
    if (options.counts_rows or options.values) and not (options.time or options.milestones):
        options = replace(options, time=tuple(table.names[at] for at in time_columns(table)))
    if options.has_shape:
        return options
    if not table.head:
        raise InputError("The table has a header but no rows.")
    time = options.time or tuple(table.names[at] for at in time_columns(table))
    taken = {*table.indexes(time), *table.used_by(options)}
    taken.update(named_indexes(table, options.named_attributes))
    left = {at for at, kind in enumerate(table.kinds) if kind != "empty"} - taken
    if len(left) == 1 and (not time or table.kinds[min(left)] != "date"):
        name = table.names[left.pop()]
        ordered = f", in order of {quote_for_message(time[0])}" if time else ""
        notes.append(f"Read the column {quote_for_message(name)}{ordered}")
        return replace(options, value=name, time=time)
    if not table.headers and not time and len({table.kinds[at] for at in left}) == 1:
        notes.append("Each row is a sequence")
        return replace(options, columns=tuple(table.names[at] for at in sorted(left)))
    return None
