"""Columns of lists: a row is a sequence, and lists beside it, such as times, go item by item."""

from __future__ import annotations

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.reading.cells.paths import path_mark, split_paths
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.lists import spread, without_itemsets
from onp_core.reading.tables.table import ROW, Table
from onp_core.reading.tables.typed import plain_items


def has_lists(frame: pl.DataFrame) -> bool:
    return any(kind == pl.List for kind in frame.dtypes)


def with_paths_as_lists(
    frame: pl.DataFrame, table: Table, options: ReadOptions, notes: list[str]
) -> pl.DataFrame:
    """Where rows are events already, "Home > Shoes" is the name of one, and stays whole."""
    values, groups = table.value_indexes(options), list(map(str, table.group_indexes(options)))
    if len(values) != 1 or frame[key := str(values[0])].dtype != pl.String:
        return frame
    mark = path_mark(table.cells(values[0]))
    if mark is None or (frame.n_unique(groups) < len(frame) if groups else options.time):
        return frame
    name = quote_for_message(table.names[values[0]])
    notes.append(
        Note(
            f"The cells of {name} were split into their steps. As categories they stay whole",
            "bins",
        )
    )
    return frame.with_columns(split_paths(frame[key], mark))


def one_item_a_row(
    frame: pl.DataFrame, table: Table, options: ReadOptions, notes: list[str]
) -> pl.DataFrame:
    """Plain cells are repeated for each item of their row."""
    names = {key: table.names[int(key)] for key, kind in frame.schema.items() if kind == pl.List}
    value = next(map(str, table.value_indexes(options)), None)
    if value is None or value not in names:
        raise InputError(
            f"Column {quote_for_message(next(iter(names.values())))} holds lists. They are read "
            "only if ",
            Mention("value"),
            " is a column of lists.",
        )
    lengths = frame[value].list.len().fill_null(0)
    limits.refuse_above(limits.SYMBOLS, int(lengths.cast(pl.Int64).sum()), "values")
    for key, name in names.items():
        if len(unequal := frame[ROW].filter(frame[key].list.len().fill_null(0) != lengths)):
            raise InputError(
                f"In row {unequal[0]:,}, the lists in {quote_for_message(names[value])} and "
                f"{quote_for_message(name)} are not equally long."
            )
    if not options.group:
        notes.append("Each row's list is a sequence")
    elif names.keys().isdisjoint(groups := list(map(str, table.group_indexes(options)))):
        _check_one_list_a_group(frame.select(groups).drop_nulls(), lengths, options, notes)
    items, owners = spread(frame[value])
    rows = frame[ROW].to_numpy()[owners]
    items, places = without_itemsets(items, rows, "Row", options.flatten, notes)
    beside = {key: spread(frame[key])[0].gather(places) for key in names if key != value}
    columns = {key: plain_items(each, names[key]) for key, each in {**beside, value: items}.items()}
    if has_lists(pl.DataFrame(columns)):
        raise InputError("Only the values may be lists of lists.")
    return frame.drop(names)[owners[places]].with_columns(**columns)


def _check_one_list_a_group(
    groups: pl.DataFrame, lengths: pl.Series, options: ReadOptions, notes: list[str]
) -> None:
    """Several lists in one sequence are itemsets, like a customer's baskets."""
    if groups.n_unique() == len(groups) or not (lengths > 1).any():
        return
    if not options.flatten:
        raise InputError(
            "A group has several lists, which makes them itemsets, and a position holds one "
            "symbol. Use ",
            Mention("flatten", True),
            " to put their items one after another.",
        )
    notes.append("The lists of each group were put one after another")
