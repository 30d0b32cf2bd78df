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
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import IDENTIFIER, NO, YES
from onp_core.reading.cells.markers import likely_markers
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.cells.time_values import DAY, UNKNOWN
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.sampling import find_grid
from onp_core.reading.tables.attribute_choice import named_indexes
from onp_core.reading.tables.group_column import group_column, is_case
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.time_columns import first_times, time_columns

# Each list holds patterns for a column's name, the most telling first.
_EVENT = ["^concept:name$", "^(activity|event|action|step|state|status|symbol)", "name$"]
_MEASURE = ["^(value|values|count|cnt|volume|total|close|reading)$"]
_NOT_A_MEASURE = [
    r"(^|[^a-z])(id|no|nr|index|instant|year|yr|lat|lon)$|latitude|longitude",
    r"^(quarter|month|week|weekday|day|hour|minute|(day|week).?of.?(year|month|week))$",
]
_PERIOD = re.compile(
    r"(?i)(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?"
    r"|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
    r"|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)(?![a-z])"
)
_LAG = re.compile(r"(?i)(?<![a-z])(?:lag|ago|prev(?:ious)?|prior|t ?minus)(?![a-z])|\(t-\d+\)")
_STEP_NAME = re.compile(r"(?i)(?:h|hr|he|hour|t|d|day|w|week|m|month|q)?[-_ .:#]+h?")


def guess_shape(
    table: Table,
    options: ReadOptions,
    as_numbers: bool | None = None,
    control: Control = UNWATCHED,
) -> ReadOptions:
    """`options` with a shape filled in. A time, group or value that they name stays."""
    times = table.indexes(options.time) or time_columns(table)
    taken = {*times, *table.indexes(options.named_columns)}
    taken.update(named_indexes(table, options.named_attributes))
    rest = [at for at in range(table.width) if at not in taken]
    filled = [at for at in rest if table.kinds[at] != "empty"]
    options = replace(options, time=options.time or _names(table, times))
    flags = [] if times or as_numbers or options.value else _yes_no_columns(table, filled)
    run = [] if options.value else _numbered_run(table, rest, bool(times))
    if flags and not (len(run) >= len(flags) and set(run).isdisjoint(flags)):
        return replace(options, flags=_names(table, flags))
    if run:
        return _with_markers(
            table, replace(options, columns=_earliest_first(_names(table, run))), run
        )
    group = table.index(options.group) if options.group else None
    if group is None and len(filled) > (not options.value):
        group = group_column(table, filled, times, control)
    is_series, rows_a_day = _rhythm(table, times, options)
    is_log = not is_series and (group is not None and is_case(table, group))
    events = _EVENT if times and not is_series else _EVENT[:2]
    candidates = [at for at in filled if at != group] or filled or [0]
    if options.value:
        value = table.index(options.value)
    else:
        value = _value(table, candidates, events, is_series, is_log, as_numbers)
    options = replace(
        options,
        value=table.names[value],
        group=options.group or (None if group in (None, value) else table.names[group or 0]),
        split=options.split or ("day" if group is None and 8 <= rows_a_day <= 2000 else None),
    )
    return _with_markers(table, options, [value])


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


def _value(
    table: Table,
    indexes: list[int],
    event_names: list[str],
    is_series: bool,
    is_log: bool,
    as_numbers: bool | None,
) -> int:
    numbers = [
        at
        for at in indexes
        if table.kinds[at] == "number" and not any(map(IDENTIFIER.fullmatch, table.cells(at)))
    ]
    texts = [at for at in indexes if at not in numbers and table.kinds[at] not in ("date", "clock")]
    # Neither what never changes nor what never comes again has patterns.
    varied = [at for at in texts if len(set(table.cells(at))) > 1]
    recurring = [at for at in varied if len(set(table.cells(at))) < len(table.head)]
    measures = [
        at
        for at in numbers
        if table.best_named([at], _NOT_A_MEASURE) is None and not _counts_rows(table, at)
    ]
    event = table.best_named(recurring or varied or texts, event_names)
    if event is None and recurring and (is_log or not measures):
        event = recurring[0]
    if numbers and (as_numbers or event is None or (is_series and measures)):
        return _measure(table, measures or numbers)
    return next(iter(varied or texts or indexes)) if event is None else event


def _counts_rows(table: Table, index: int) -> bool:
    """1, 2, 3 and so on, perhaps from the start again for each case."""
    cells = table.cells(index)
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    numbers = list(map(int, cells))
    rises = [after == before + 1 for before, after in pairwise(numbers)]
    fresh_starts = {after for after, rose in zip(numbers[1:], rises, strict=True) if not rose}
    is_named = table.best_named([index], [r"(^|[^a-z])(order|row|seq|sequence|position)$"])
    if is_named is not None and len(set(numbers)) == len(numbers):
        return True
    return fresh_starts <= {numbers[0]} & {0, 1} and 2 * sum(rises) >= len(rises)


def _measure(table: Table, numbers: list[int]) -> int:
    """What was measured tends to stand last and to vary."""
    named = table.best_named(numbers, _MEASURE)
    if named is not None:
        return named

    def likelihood(index: int) -> tuple[bool, bool, int]:
        counts = Counter(table.cells(index))
        varies = len(counts) > 10 and 2 * max(counts.values()) < counts.total()
        return varies, len(counts) > 1, index

    return max(numbers, key=likelihood)


def _with_markers(table: Table, options: ReadOptions, indexes: list[int]) -> ReadOptions:
    """Only negative ones that recur. 999 may be a price, so it is left to a note."""
    if options.missing or any(table.kinds[at] not in ("number", "empty") for at in indexes):
        return options
    cells = pl.Series([row[at] for row in table.head for at in indexes[:100]], dtype=pl.String)
    column = Column("", cells, pl.int_range(len(cells), eager=True))
    with suppress(InputError):
        values = read_numbers(column, Spelling(options.decimal, (), table.separator), [])
        found = [each for each, count in likely_markers(values).items() if each < 0 and count > 1]
        return replace(options, missing=tuple(map(number, found)))
    return options


def _rhythm(table: Table, indexes: list[int], options: ReadOptions) -> tuple[bool, float]:
    """Whether the first rows are evenly spaced in time, and how many there are a day."""
    for times in first_times(table, indexes, options)[:1]:
        times = times.take(np.unique(times.instants, return_index=True)[1])
        times = times.take(times.instants != UNKNOWN)
        grid = find_grid(times, np.ones(max(len(times.instants) - 1, 0), bool))
        days = 0 if times.clock is None else len(np.unique(times.clock // DAY))
        return bool(grid and grid.evenness >= 0.5), len(times.instants) / days if days > 2 else 0
    return False, 0
