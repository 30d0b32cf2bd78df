"""Tables with a row a case and a date column a step. An empty cell is a step not taken."""

from __future__ import annotations

import numpy as np

from onp_core.base.errors import InputError
from onp_core.base.words import counted
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import kind_of
from onp_core.reading.cells.time_values import DAY, UNKNOWN, Times
from onp_core.reading.cells.times import TimeReader
from onp_core.reading.tables.group_column import row_name_column
from onp_core.reading.tables.table import Table

_NO_EVENT = [
    r"(^|[^a-z])(due|dob|eta|etd)([^a-z]|$)|(?-i:Due)|deadline|birth|born|plann|expect|estimat"
    r"|target|promis|forecast|expir|valid.?(from|to|until)|updated|modified|exported|last.?seen"
]
_LIKE_A_DATE = [r"date|datum|time|(^|[^a-z])(at|on)$|ed$"]
_ACTIVITY = [r"^(concept:name|activity|event|action|step|task)([^a-z]?(name|type))?$"]


def milestone_columns(table: Table) -> list[int]:
    """None unless the table looks like one of milestones. Plans and birthdays are no steps."""
    kinds, columns = table.kinds, range(table.width)
    if table.best_named([at for at in columns if kinds[at] == "text"], _ACTIVITY) is not None:
        return []
    steps = [
        at
        for at in columns
        if table.best_named([at], _NO_EVENT) is None
        and (kinds[at] == "date" or (kinds[at] == "empty" and _may_be_a_late_step(table, at)))
    ]
    dated = [at for at in steps if kinds[at] == "date"]
    has_blanks = any(kind_of(cell) == "empty" for at in dated for cell in table.cells(at))
    signs = (len(dated) > 2) + has_blanks + (row_name_column(table) is not None)
    return steps if len(dated) > 1 and signs >= 2 else []


def _may_be_a_late_step(table: Table, index: int) -> bool:
    """A rare step leaves its column empty at the top."""
    known = {kind_of(cell) for cell in table.cells(index)} - {"empty"}
    return known == {"date"} or (not known and table.best_named([index], _LIKE_A_DATE) is not None)


def read_milestones(columns: list[Column], reader: TimeReader, notes: list[str]) -> Times:
    """The times of all cells, row after row, and UNKNOWN for the steps that were not taken."""
    rows, filled = len(columns[0].cells), [each for each in columns if each.text().count()]
    if not filled:
        raise InputError("No step has a date.")
    if len({each.cells.dtype for each in columns}) > 1:
        columns = [each._replace(cells=each.text(), typed=None) for each in columns]
    # As one long column, so that all share the order of day and month.
    whole = Column.stacked(filled[0].name, columns)
    times = reader.read([whole], np.tile(np.arange(rows), len(columns)))
    times = times.take(np.arange(rows * len(columns)).reshape(-1, rows).T.ravel())
    if times.clock is not None:
        times = _after_earlier_steps(times, times.clock.reshape(rows, -1))
    lacking = int((times.instants == UNKNOWN).sum())
    notes.append(
        f"Each row is a case, and each date a step; {counted(lacking, 'cell')} with no date taken "
        "for steps that did not happen"
    )
    return times


def _after_earlier_steps(times: Times, clock: np.ndarray) -> Times:
    """A date with no clock time does not put its step before the same day's earlier columns."""
    is_known = clock != UNKNOWN
    is_bare = ~(is_known & (clock % DAY != 0)).any(axis=0)
    later = clock.copy()
    for step in np.flatnonzero(is_bare) if not is_bare.all() else ():
        is_same_day = later[:, :step] // DAY == clock[:, [step]] // DAY
        latest = np.where(is_same_day, later[:, :step], UNKNOWN).max(axis=1, initial=UNKNOWN)
        later[:, step] = np.maximum(clock[:, step], latest)
    return times._replace(instants=times.instants + (later - clock).ravel(), clock=later.ravel())
