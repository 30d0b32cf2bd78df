"""A first guess at a table's shape, mostly from its names and first rows."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.words import number
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import NO, YES
from onp_core.reading.cells.markers import likely_markers
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.cells.paths import path_mark
from onp_core.reading.cells.time_values import DAY, UNKNOWN, Times
from onp_core.reading.every import Every
from onp_core.reading.options import ReadOptions, group_text
from onp_core.reading.sequences.sampling import find_grid
from onp_core.reading.sequences.totals import is_running_total
from onp_core.reading.tables.attribute_choice import named_indexes
from onp_core.reading.tables.group_column import (
    group_columns,
    has_recurring_group,
    is_case,
    row_name_column,
)
from onp_core.reading.tables.lifecycle import with_telling_transitions
from onp_core.reading.tables.milestones import milestone_columns, words_for_no_date
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.time_columns import first_times, time_columns
from onp_core.reading.tables.value_column import value_column

_PERIOD = re.compile(
    r"(?i)(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?"
    r"|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
    r"|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)(?![a-z])"
)
_LAG = re.compile(r"(?i)(?<![a-z])(?:lag|ago|prev(?:ious)?|prior|t ?minus)(?![a-z])|\(t-\d+\)")
_STEP_NAME = re.compile(r"(?i)(?:h|hr|he|hour|t|d|day|w|week|m|month|q)?[-_ .:#]+h?")
_LEAST_TOTALS = 20
_TOTAL = ["total|cum|count|meter|reading|register|stand|wh|energy|m3|yield|odo|bytes|octets"]


def guess_shape(
    table: Table,
    options: ReadOptions,
    as_numbers: bool | None = None,
    control: Control = UNWATCHED,
) -> ReadOptions:
    """`options` with a shape filled in. A time, group or value that they name stays."""
    if not (options.value or options.time) and (found := _case_by_row(table, options, as_numbers)):
        return found
    times = table.indexes(options.time) or time_columns(table)
    taken = {*times, *table.used_by(options)}
    taken.update(named_indexes(table, options.named_attributes))
    rest = [at for at in range(table.width) if at not in taken]
    filled = [at for at in rest if table.kinds[at] != "empty"]
    options = replace(options, time=options.time or _names(table, times))
    is_open = not (options.value or options.every)
    flags = [] if times or as_numbers or not is_open else _yes_no_columns(table, filled)
    run = [] if not is_open else _numbered_run(table, rest, bool(times))
    if flags and not (len(run) >= len(flags) and set(run).isdisjoint(flags)):
        return replace(options, flags=_names(table, flags))
    if run:
        return _with_markers(
            table, replace(options, columns=_earliest_first(_names(table, run))), run
        )
    return _value_by_row(table, options, times, filled, as_numbers, control)


def _case_by_row(table: Table, options: ReadOptions, as_numbers: bool | None) -> ReadOptions | None:
    """For a table of milestones, or one with a whole path in a cell."""
    if as_numbers or options.every:
        return None
    if pairs := _lists_of_pairs(table, options):
        return pairs
    name = row_name_column(table)
    group = options.group or (None if name is None else table.names[name])
    if steps := milestone_columns(table, options):
        missing = options.missing or words_for_no_date(table, steps)
        return replace(options, milestones=_names(table, steps), group=group, missing=missing)
    texts = (at for at, kind in enumerate(table.kinds) if kind in ("text", "number"))
    path = next((at for at in texts if path_mark(table.cells(at))), None)
    if path is None or has_recurring_group(table, options):
        return None
    group = options.group if path == name else group
    # Beside times and with no case, a path is more often a page or a category.
    is_event = not group and time_columns(table)
    return None if is_event else replace(options, value=table.names[path], group=group)


def _lists_of_pairs(table: Table, options: ReadOptions) -> ReadOptions | None:
    """For a series a row, with a list of times beside a list of values."""
    for time in (name for name in table.names if name.endswith(".time")):
        value = time.removesuffix("time") + "value"
        if value in table.names and table.head[0][table.index(value)].startswith("["):
            names = (
                name
                for at, name in enumerate(table.names)
                if name not in (time, value) and len(set(table.cells(at))) == len(table.head)
            )
            return replace(
                options, time=(time,), value=value, group=options.group or next(names, None)
            )
    return None


def _value_by_row(
    table: Table,
    options: ReadOptions,
    times: list[int],
    others: list[int],
    as_numbers: bool | None,
    control: Control,
) -> ReadOptions:
    groups = table.group_indexes(options)
    if not groups and len(others) > (not options.value):
        groups = group_columns(table, others, times, control)
    moments = next(iter(first_times(table, times, options)), None)
    is_series, rows_a_day = _rhythm(moments, options.period)
    has_cases = bool(groups) and is_case(table, groups[0])
    is_log = has_cases and not is_series
    # The dates of a busy log are evenly spaced too, but not those of each case.
    if is_series and has_cases and moments and options.period is None:
        is_series = _is_even_within(table, groups, moments)
    candidates = [at for at in others if at not in groups] or others or times or [0]
    values = table.value_indexes(options) or [
        value_column(table, candidates, times, is_series, is_log, as_numbers)
    ]
    names = _names(table, [at for at in groups if at not in values])
    guess = replace(
        options,
        value=options.value or table.names[values[0]],
        group=options.group or group_text(names),
        split=options.split or ("day" if not groups and 8 <= rows_a_day <= 2000 else None),
    )
    if len(values) > 1:
        return guess
    guess = _with_markers(table, guess, values)
    if is_series and moments and as_numbers is not False and _is_total(table, guess, moments):
        guess = replace(guess, differences=True)
    return guess if options.value else with_telling_transitions(table, guess, control)


def _names(table: Table, indexes: list[int]) -> tuple[str, ...]:
    return tuple(table.names[at] for at in indexes)


def _yes_no_columns(table: Table, indexes: list[int]) -> list[int]:
    flags = [at for at in indexes if {cell.lower() for cell in table.cells(at)} <= YES | NO | {""}]
    return flags if len(flags) >= 3 and 2 * len(flags) >= len(indexes) else []


def _numbered_run(table: Table, indexes: list[int], has_times: bool) -> list[int]:
    """The most columns named like PAY_1, PAY_2, PAY_3, or like months, if three or more."""
    runs: dict[str, list[int]] = {}
    for index in indexes:
        stem = re.sub(r"\d+", "#", _PERIOD.sub("#", table.names[index]))
        runs.setdefault(stem, []).append(index)
    # Beside a date, s1, s2 and s3 are more often three sensors than three moments.
    alike = [
        _of_one_kind(table, run)
        for stem, run in runs.items()
        if not has_times or (_STEP_NAME.fullmatch(stem) and len(run) >= 7)
    ]
    longest = max(alike, key=len, default=[])
    return longest if len(longest) >= 3 else []


def _earliest_first(names: tuple[str, ...]) -> tuple[str, ...]:
    """The file's order, unless the names say otherwise. PAY_0, PAY_2 could run either way."""
    numbers = [tuple(map(int, re.findall("[0-9]{1,9}", name))) for name in names]
    if all(map(_LAG.search, names)):
        runs_backwards = all(first < second for first, second in pairwise(numbers))
    else:
        start_with_years = all(each and 1800 <= each[0] <= 2200 for each in numbers)
        runs_backwards = start_with_years and all(a > b for a, b in pairwise(numbers))
    return names[::-1] if runs_backwards else names


def _of_one_kind(table: Table, run: list[int]) -> list[int]:
    """Without a label or a date in front. Columns that start empty or look odd stay."""
    kinds = Counter(table.kinds[at] for at in run if table.kinds[at] != "empty")
    if not kinds or kinds.most_common(1)[0][0] == "date":
        return []
    if table.headers and all(table.headers[0][at] for at in run):
        return run
    is_usual = [table.kinds[at] == kinds.most_common(1)[0][0] for at in run]
    return run[is_usual.index(True) : len(run) - is_usual[::-1].index(True)]


def _with_markers(table: Table, options: ReadOptions, indexes: list[int]) -> ReadOptions:
    """Only negative ones that recur. 999 may be a price, so it is left to a note."""
    if options.missing or any(table.kinds[at] not in ("number", "empty") for at in indexes):
        return options
    values = _first_numbers(table, options, indexes[:100])
    found = [each for each, count in likely_markers(values).items() if each < 0 and count > 1]
    return replace(options, missing=tuple(map(number, found)))


def _first_numbers(table: Table, options: ReadOptions, indexes: list[int]) -> Array:
    cells = pl.Series([row[at] for row in table.head for at in indexes], dtype=pl.String)
    column = Column("", cells, pl.int_range(len(cells), eager=True))
    with suppress(InputError):
        return read_numbers(column, Spelling(options.decimal, options.missing, table.separator), [])
    return np.full(len(cells), np.nan)


def _group_numbers(table: Table, indexes: list[int]) -> Array:
    keys = [table.cells(at) for at in indexes] or [[""] * len(table.head)]
    return np.unique(np.array(keys), axis=1, return_inverse=True)[1].ravel()


def _is_even_within(table: Table, indexes: list[int], times: Times) -> bool:
    """Whether most of the first rows come one step after the last of their group."""
    groups = _group_numbers(table, indexes)
    rows = np.lexsort((times.instants, groups))
    rows = rows[times.instants[rows] != UNKNOWN]
    gaps = times.take(rows).gaps()[np.diff(groups[rows]) == 0]
    if not len(gaps):
        return True
    step = np.median(gaps)
    return bool(np.mean(np.abs(gaps - step) < step / 9) >= 0.5)  # a month has 28 to 31 days


def _is_total(table: Table, options: ReadOptions, times: Times) -> bool:
    values = _first_numbers(table, options, table.value_indexes(options))
    groups = _group_numbers(table, table.group_indexes(options))
    rows = np.lexsort((times.instants, groups))
    rows = rows[~np.isnan(values[rows])]
    values, same_group = values[rows], np.diff(groups[rows]) == 0
    if len(rows) < _LEAST_TOTALS or not is_running_total(values, same_group):
        return False
    # A price index or a warming oven only rises too, but it never rests or starts again.
    is_named = table.best_named(table.value_indexes(options), _TOTAL) is not None
    return is_named or bool((np.diff(values)[same_group] <= 0).mean() > 0.02)


def _rhythm(times: Times | None, period: Every | None) -> tuple[bool, float]:
    """Whether the first rows are evenly spaced in time, and how many there are a day."""
    if times is None:
        return False, 0
    if period is not None:
        return True, DAY / period.micros if period.micros and times.clock is not None else 0
    times = times.take(np.unique(times.instants, return_index=True)[1])
    times = times.take(times.instants != UNKNOWN)
    grid = find_grid(times, np.ones(max(len(times.instants) - 1, 0), bool))
    days = 0 if times.clock is None else len(np.unique(times.clock // DAY))
    return bool(grid and grid.evenness >= 0.5), len(times.instants) / days if days > 2 else 0
