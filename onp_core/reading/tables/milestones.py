"""Tables with a row a case and a date column a step. An empty cell is a step not taken."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.words import counted
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.kinds import kind_of
from onp_core.reading.cells.time_stand_ins import NO_DATE
from onp_core.reading.cells.time_values import DAY, UNKNOWN, Times
from onp_core.reading.cells.times import TimeReader
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.group_column import has_recurring_group, row_name_column
from onp_core.reading.tables.table import Table
from onp_core.reading.tables.time_columns import IN_DIGITS, possible_times

# Plans and birthdays are dates, but no steps.
_NO_EVENT = [
    r"(^|[^a-z])(due|dob|eta|etd)([^a-z]|$)|(?-i:Due)|deadline|birth|born|plann|expect|estimat"
    r"|target|promis|forecast|expir|valid.?(from|to|until)|updated|modified|exported|last.?(seen|view|log)"
]
_LIKE_A_DATE = [r"date|datum|time|(^|[^a-z])(at|on)$|ed$"]
_ACTIVITY = [r"^(concept:name|activity|event|action|step|task)([^a-z]?(name|type))?$"]
_DAY_NUMBER = re.compile(r"[34][0-9]{4}(?:\.[0-9]+)?")
_NEVER = re.compile(r"^0$|^9999[-1]|[./]9999|^1900-01-01|^0?1[./]0?1[./]1900")
_MOST_STEPS, _MOST_WORDS = 60, 3


def milestone_columns(table: Table, options: ReadOptions) -> list[int]:
    """In the order of the process; none unless the table looks like one of milestones."""
    kinds, columns = table.kinds, range(table.width)
    if table.best_named([at for at in columns if kinds[at] == "text"], _ACTIVITY) is not None:
        return []
    if has_recurring_group(table, options):
        return []
    possible = [at for at in columns if not table.is_named(at, _NO_EVENT)]
    written = [at for at in possible if kinds[at] == "date" or _words_among_dates(table, at)]
    dated = written or [at for at in possible if _may_be_dates_as_numbers(table, at)]
    words = words_for_no_date(table, dated)
    has_blanks = bool(words) or any(_is_blank(cell) for at in dated for cell in table.cells(at))
    signs = (len(dated) > 2) + has_blanks + (row_name_column(table) is not None)
    if not 1 < len(dated) <= _MOST_STEPS or signs < 2:
        return []
    leads = _usual_leads(table, dated, replace(options, missing=words))
    # Amounts can look like day numbers, but they do not keep to one order within a year.
    are_named_so = all(table.is_named(at, _LIKE_A_DATE) for at in dated)
    if not (written or ((has_blanks or are_named_so) and 0 < leads.max() < 365 * DAY)):
        return []
    in_turn = iter(dated[at] for at in _in_turn(leads))
    late = [at for at in possible if kinds[at] == "empty" and _may_be_a_late_step(table, at)]
    return [next(in_turn) if at in dated else at for at in sorted([*dated, *late])]


def _is_blank(cell: str) -> bool:
    return kind_of(cell) == "empty" or bool(re.match(NO_DATE, cell) or _NEVER.search(cell))


def _words_among_dates(table: Table, index: int) -> set[str]:
    """Such as "pending", if the column holds only dates and a few of these."""
    cells = {cell for cell in table.cells(index) if not _is_blank(cell)}
    others = {cell for cell in cells if kind_of(cell) != "date"}
    are_words = len(others) <= _MOST_WORDS and not re.search("[0-9]", "".join(others))
    return others if are_words and len(others) < len(cells) else set()


def words_for_no_date(table: Table, steps: list[int]) -> tuple[str, ...]:
    return tuple(sorted({word for at in steps for word in _words_among_dates(table, at)}))


def _in_turn(leads: Array) -> list[int]:
    """The file's order, but a step waits for those that usually come before it."""
    left, order = list(range(len(leads))), []
    while left:
        order.append(min(left, key=lambda step: np.count_nonzero(leads[left, step] > 0)))
        left.remove(order[-1])
    return order


def _may_be_dates_as_numbers(table: Table, index: int) -> bool:
    if table.kinds[index] != "number" or re.search(
        "[0-9]|(?i:(^|[^a-z])(id|no))$|I[dD]$", table.names[index]
    ):
        return False
    cells = [cell for cell in table.cells(index) if not _is_blank(cell)]
    return bool(cells) and any(
        all(map(shape.fullmatch, cells)) for shape in (_DAY_NUMBER, IN_DIGITS)
    )


def _usual_leads(table: Table, indexes: list[int], options: ReadOptions) -> Array:
    """By how long each step comes before each other, in the middle one of the first rows.

    Where rows that differ do not agree on which comes first, it is 0.
    """
    cells = pl.Series([cell for at in indexes for cell in table.cells(at)], dtype=pl.String)
    column = Column("", cells, pl.int_range(len(cells), eager=True))
    leads = np.zeros((len(indexes), len(indexes)))
    for times in possible_times([column], options)[:1]:
        moments = np.where(times.local == UNKNOWN, np.nan, times.local).reshape(len(indexes), -1)
        for first, second in combinations(range(len(indexes)), 2):
            apart = moments[second] - moments[first]
            apart = apart[
                np.abs(apart) >= (DAY if _has_bare_dates(moments[[first, second]]) else 1)
            ]
            if len(apart) and abs(np.sign(apart).mean()) > 0.5:
                leads[first, second] = np.median(apart)
    return leads - leads.T


def _has_bare_dates(moments: Array) -> bool:
    """Whether one of these columns has no clock times, so that a day's order is not known."""
    return not (moments % DAY > 0).any(axis=1).all()


def _may_be_a_late_step(table: Table, index: int) -> bool:
    """A rare step leaves its column empty at the top."""
    known = {kind_of(cell) for cell in table.cells(index)} - {"empty"}
    return known == {"date"} or (not known and table.is_named(index, _LIKE_A_DATE))


def read_milestones(columns: list[Column], reader: TimeReader, notes: list[str]) -> Times:
    """The times of all cells, row after row, and UNKNOWN for the steps that were not taken."""
    rows = len(columns[0].cells)
    name = next((each.name for each in columns if each.text().count()), None)
    if name is None:
        raise InputError("No step has a date.")
    if len({each.cells.dtype for each in columns}) > 1:
        columns = [each._replace(cells=each.text(), typed=None) for each in columns]
    # As one long column, so that all share the order of day and month.
    whole = Column.stacked(name, columns)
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


def _after_earlier_steps(times: Times, clock: Array) -> Times:
    """A date with no clock time does not put its step before the same day's earlier columns."""
    is_known = clock != UNKNOWN
    is_bare = ~(is_known & (clock % DAY != 0)).any(axis=0)
    instants = times.instants.reshape(clock.shape).copy()
    for step in np.flatnonzero(is_bare) if not is_bare.all() else ():
        is_same_day = clock[:, :step] // DAY == clock[:, [step]] // DAY
        latest = np.where(is_same_day, instants[:, :step], UNKNOWN).max(axis=1, initial=UNKNOWN)
        instants[:, step] = np.maximum(instants[:, step], latest)
    delays = instants.ravel() - times.instants
    return times._replace(instants=instants.ravel(), clock=clock.ravel() + delays)
