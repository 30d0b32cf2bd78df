"""The shape to read when none was given, or a hint at one."""

from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.attribute_choice import named_indexes
from onp_core.reading.tables.guess import guess_shape
from onp_core.reading.tables.hint import asking_for_a_shape
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.time_columns import time_columns


def suggested_shape(
    table: Table, options: ReadOptions, as_numbers: bool | None, control: Control
) -> ReadOptions:
    """For someone who will look at it. Conditions are left to `with_shape`, which explains them."""
    if table.own_shape is None:
        return guess_shape(table, options, as_numbers, control)
    own = table.own_shape(table, options, [])
    return replace(own, where=options.where, value=own.value or guess_shape(table, options).value)


def wants_numbers(table: Table, options: ReadOptions, as_numbers: bool | None) -> bool | None:
    """A column that is declared to hold names is read so, unless numbers are asked for."""
    if as_numbers is None and options.value and table.index(options.value) in table.text_columns:
        return False
    return as_numbers


def with_shape(
    table: Table, options: ReadOptions, as_numbers: bool | None, notes: list[str], control: Control
) -> ReadOptions:
    if evident := evident_shape(table, options, notes):
        return evident
    guess = guess_shape(table, options, as_numbers, control)
    raise asking_for_a_shape(table, options, guess, as_numbers, control)


def evident_shape(table: Table, options: ReadOptions, notes: list[str]) -> ReadOptions | None:
    """A shape is assumed only where the table leaves no choice."""
    if table.own_shape is not None:
        options = table.own_shape(table, options, notes)
    if options.value or options.columns or options.flags:
        return options
    if not table.head:
        raise InputError("The table has a header but no rows.")
    time = options.time or tuple(table.names[at] for at in time_columns(table))
    others = [
        *time,
        *filter(None, [options.group]),
        *(each.partition("=")[0] for each in options.where),
    ]
    taken = {*table.indexes(others), *named_indexes(table, options.named_attributes)}
    left = {at for at, kind in enumerate(table.kinds) if kind != "empty"} - taken
    if len(left) == 1:
        name = table.names[left.pop()]
        ordered = f", in order of {quote_for_message(time[0])}" if time else ""
        notes.append(f"Read the column {quote_for_message(name)}{ordered}")
        return replace(options, value=name, time=time)
    if not table.headers and not time and len({table.kinds[at] for at in left}) == 1:
        notes.append("Each row is a sequence")
        return replace(options, columns=tuple(table.names[at] for at in sorted(left)))
    return None
