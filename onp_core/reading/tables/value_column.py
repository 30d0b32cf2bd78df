"""Which column of a table holds its events, or what was measured."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from onp_core.base import limits
from onp_core.reading.cells.kinds import IDENTIFIER
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.lifecycle import are_transitions
from onp_core.reading.tables.table import Table

_MOST_CODES = 12  # a number with so few values is a season, a weekday or a flag
# Each list holds patterns for a column's name, the most telling first.
_EVENT = ["^concept:name$", "^(activity|event|action|step|state|status|symbol)", "name$"]
_MEASURE = ["^(value|values|count|cnt|volume|total|close|reading)$"]
_NOT_A_MEASURE = [
    r"(^|[^a-z])(id|no|nr|index|instant|year|yr|lat|lon)$|latitude|longitude",
    r"^(quarter|month|week|weekday|day|hour|minute|(day|week).?of.?(year|month|week))$",
]
# These are mostly recorded beside the measure, as its circumstances or its forecast.
_BESIDE_THE_MEASURE = [
    r"temp(erature)?([^a-z]|$)|humid|pressure|dew|cloud|direction|^(t|rh|ah|hum)$"
    r"|theoretical|forecast|expected|predicted|target|^(open|high|low)$"
]


def _numbers(table: Table, indexes: Iterable[int]) -> list[int]:
    return [
        at
        for at in indexes
        if table.kinds[at] == "number" and not any(map(IDENTIFIER.fullmatch, table.cells(at)))
    ]


def _measures(table: Table, numbers: list[int]) -> list[int]:
    return [
        at
        for at in numbers
        if not table.is_named(at, _NOT_A_MEASURE) and not _counts_rows(table, at)
    ]


def series_beside(table: Table, options: ReadOptions) -> list[int]:
    """The column of values, and the other measures that are more than a few codes."""
    own, used = table.value_indexes(options), table.used_by(options)
    free = _numbers(table, (at for at in range(table.width) if at not in used)) if own else []
    varied = (at for at in _measures(table, free) if len(set(table.cells(at))) > _MOST_CODES)
    return sorted([*own, *varied])[: limits.SERIES]


def value_column(
    table: Table,
    indexes: list[int],
    times: list[int],
    is_series: bool,
    is_log: bool,
    as_numbers: bool | None,
) -> int:
    numbers = _numbers(table, indexes)
    texts = [at for at in indexes if at not in numbers and table.kinds[at] not in ("date", "clock")]
    # Neither what never changes nor what never comes again has patterns.
    varied = [at for at in texts if len(set(table.cells(at))) > 1]
    recurring = [at for at in varied if len(set(table.cells(at))) < len(table.head)]
    recurring = [at for at in recurring if not are_transitions(table.cells(at))] or recurring
    measures = _measures(table, numbers)
    # A number that never changes, as in a log of heartbeats, leaves the events to be mined.
    if recurring and not as_numbers and all(len(set(table.cells(at))) == 1 for at in measures):
        measures = []
    event_names = _EVENT if times and not is_series else _EVENT[:2]
    event = table.best_named(recurring or varied or texts, event_names)
    if event is None and recurring and (is_log or not measures):
        event = recurring[0]
    if numbers and (as_numbers or event is None or (is_series and measures)):
        return _measure(table, measures or numbers, times)
    return next(iter(varied or texts or indexes)) if event is None else event


def _counts_rows(table: Table, index: int) -> bool:
    """1, 2, 3 and so on, perhaps from the start again for each case."""
    cells = table.cells(index)
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    numbers = list(map(int, cells))
    rises = [after == before + 1 for before, after in pairwise(numbers)]
    fresh_starts = {after for after, rose in zip(numbers[1:], rises, strict=True) if not rose}
    is_named = table.is_named(index, [r"(^|[^a-z])(order|row|seq|sequence|position)$"])
    if is_named and len(set(numbers)) == len(numbers):
        return True
    return fresh_starts <= {numbers[0]} & {0, 1} and 2 * sum(rises) >= len(rises)


def _measure(table: Table, numbers: list[int], times: list[int]) -> int:
    """What was measured tends to vary, and to come first after the time, or else last."""
    named = table.best_named(numbers, _MEASURE)
    if named is not None:
        return named

    def likelihood(index: int) -> tuple[bool, ...]:
        counts = Counter(table.cells(index))
        varies = len(counts) > 10 and 2 * max(counts.values()) < counts.total()
        return varies, len(counts) > 1, not table.is_named(index, _BESIDE_THE_MEASURE)

    after_the_time = [at for at in numbers if times and at > max(times)]
    return max([*after_the_time, *reversed(numbers)], key=likelihood)
