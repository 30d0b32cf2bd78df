"""Several series on one clock.

As read, they are the *steps*: a `Sequences` with a place for each time, and a `Lane` of values for
each column. Once binned they are *woven* into a database with a place for each known value:

    steps    9:00               9:10       9:20
    wind     14                 3          blank
    power    900                blank      0
    woven    wind:high power:on wind:low   power:off

Its `as_read` leads from each place to its step, and its `binned` has each column by itself.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.words import DAYS_A_MONTH, listed
from onp_core.model.attributes import Array
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.model.sequences import AsRead, Groups, Lane, Sequences, as_read

_DAY = 86_400e6


def lane_index(lanes: Sequence[Lane], name: str) -> int | None:
    """By its name, in any case, or else by its number in the table."""
    for same in (str, str.casefold):
        for at, lane in enumerate(lanes):
            if same(lane.name) == same(name):
                return at
    return next((at for at, lane in enumerate(lanes) if str(lane.number) == name), None)


def find_lane(data: Sequences, name: str) -> Lane:
    if (at := lane_index(data.lanes, name)) is not None:
        return data.lanes[at]
    chosen = f"it has {listed([each.name for each in data.lanes])}" if data.lanes else ""
    raise InputError(
        f"{quote_for_message(name)} is not among the columns that are read together"
        f"{chosen and '; '}{chosen}. Choose it with ",
        Mention("values"),
        ".",
    )


def some_steps(steps: Sequences, places: Array) -> dict[str, Any]:
    """The layout of only these steps. One that is left out ends its sequence, as a hole does."""
    layout = steps.layout() | {"as_read": AsRead(steps, places)}
    if len(places) == steps.size:
        return layout
    owners = steps.sequence_at(places)
    is_first = np.diff(owners, prepend=-1) > 0
    if not steps.skips_blanks:
        is_first[1:] |= np.diff(places) > 1
    starts = np.flatnonzero(is_first)
    sequences, (codes, first_steps, group_names) = owners[starts], steps.grouping
    first_steps = first_steps[sequences] + places[starts] - steps.offsets[sequences]
    return layout | {
        "offsets": np.append(starts, len(places)),
        "names": None if steps.names is None else unique_names(steps.names.gather(sequences)),
        "groups": Groups(codes[sequences], first_steps, group_names),
        "attributes": steps.attributes_of_part(places, sequences),
        **steps.moments_at(places),
    }


def lane_layout(steps: Sequences, lane: Lane, places: Array) -> dict[str, Any]:
    """That of one column by itself, at these steps."""
    return some_steps(steps, places) | {
        "values": lane.values[places] if lane.symbols is None else None,
        "quantity": lane.name,
        "lanes": (),
        "attributes": (),
        "notes": (),
        "reading": {},
    }


def alone(steps: Sequences, lane: Lane) -> Sequences:
    """One column as if it had been read by itself. Its `as_read` leads to the steps."""
    places = np.flatnonzero(lane.is_known)
    layout = lane_layout(steps, lane, places)
    if lane.symbols is None:
        return Sequences(**layout)
    return SequenceDatabase.from_codes(lane.values[places], lane.symbols, **layout)


def numbers_alone(steps: Sequences, lane: Lane) -> SequenceDatabase:
    """For what is judged on the numbers, and so needs no bins: every value is one symbol."""
    data = replace(alone(steps, lane), as_read=None)
    return SequenceDatabase(
        codes=np.zeros(data.size, np.int32), alphabet=(lane.name,), **data.layout()
    )


def codes_by_step(binned: SequenceDatabase) -> Array:
    """Of one column, with -1 where it has no symbol."""
    assert binned.as_read is not None
    codes = np.full(binned.as_read.data.size, -1, np.int32)
    codes[binned.as_read.places] = binned.codes
    return codes


def values_by_place(database: SequenceDatabase) -> Array:
    """Of woven data, with NaN for text."""
    assert database.as_read is not None
    values, lanes = np.full(database.size, np.nan), database.lane_of[database.codes]
    for at, lane in enumerate(database.lanes):
        if lane.symbols is None:
            values[lanes == at] = lane.values[database.as_read.places[lanes == at]]
    return values


def steps_of(data: Sequences) -> Array:
    """Each reading's step since its group began, counting holes."""
    groups = data.grouping
    beginnings = np.full(groups.codes.max() + 1, np.iinfo(np.int64).max)
    np.minimum.at(beginnings, groups.codes, groups.first_steps)
    ahead = groups.first_steps - beginnings[groups.codes] - data.offsets[:-1]
    return np.arange(data.size) + ahead.repeat(data.lengths)


def step_length(data: Sequences) -> int:
    """In microseconds: the usual time from one step to the next. With no clock it is a second."""
    steps = as_read(data)
    if steps.instants is None or steps.step:
        return max(round(1e6 * (steps.step or 1)), 1)
    waits = np.diff(steps.micros)
    return int(np.quantile(waits[waits > 0], 0.5, method="lower")) if (waits > 0).any() else 10**6


def months_a_step(data: Sequences) -> int:
    """It is 0 if a step is not of whole months."""
    days = step_length(data) / _DAY
    months = round(days / DAYS_A_MONTH)
    return months if abs(days - months * DAYS_A_MONTH) <= 2 else 0
