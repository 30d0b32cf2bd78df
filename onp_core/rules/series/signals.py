"""A cause and its effect as two series of numbers, side by side."""

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import listed
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND
from onp_core.model.lanes import find_lane, lane_index, months_a_step, step_length, steps_of
from onp_core.model.scheduled import Answer
from onp_core.model.sequences import Lane, as_read
from onp_core.reading.cells.time_values import DAY

_BETWEEN_GROUPS = 1 << 36  # steps; further than any lag


class Paired(NamedTuple):
    """The steps at which the cause, a lag earlier, is known."""

    steps: Array
    causes: Array
    effects: Array
    """NaN where blank."""

    def take(self, rows: Array) -> "Paired":
        if rows.dtype == bool and rows.all():
            return self
        return Paired(self.steps[rows], self.causes[rows], self.effects[rows])


class Signals:
    """The columns of several series, by the names that an `Answer` gives them."""

    def __init__(self, database: SequenceDatabase) -> None:
        self.steps = steps = as_read(database)
        self.step = step_length(steps)
        """In microseconds."""
        self.months = months_a_step(steps)
        self.groups = steps.grouping.codes.repeat(steps.lengths)
        """By step. Those of one group stand together."""
        self.ticks = (
            steps_of(steps) + _BETWEEN_GROUPS * np.append(0, np.diff(self.groups) != 0).cumsum()
        )
        """They rise by one a step, counting holes."""

    def lane_and_value(self, name: str) -> tuple[Lane, str | None]:
        lanes = self.steps.lanes
        for lane in lanes if lane_index(lanes, name) is None else ():
            if lane.symbols is not None and name.startswith(lane.name + ":"):
                return lane, name[len(lane.name) + 1 :]
        column = name.rpartition(":")[0]
        if lane_index(lanes, name) is None and lane_index(lanes, column) is not None:
            raise InputError(
                f"{quote_for_message(column)} is judged by its numbers and not by its bins, so "
                f"name the column alone in place of {quote_for_message(name)}."
            )
        lane = find_lane(self.steps, name)
        if lane.symbols:
            raise InputError(
                f"{quote_for_message(name)} holds text: {listed(lane.symbols, 4)}. Name one of its "
                f"values, as in {quote_for_message(f'{lane.name}:{lane.symbols[0]}')}."
            )
        return lane, None

    def require(self, name: str) -> None:
        """Refuses a value of text that never stands in its column."""
        lane, value = self.lane_and_value(name)
        if lane.symbols and value not in lane.symbols:
            raise InputError(
                f"{quote_for_message(lane.name)} has no value {quote_for_message(value)}; it has "
                f"{listed(lane.symbols)}."
            )

    def can_call(self, answer: Answer, causes: Array) -> Array:
        """Any number may call for an effect. Text does so only as the pattern says."""
        if self.lane_and_value(answer.cause)[1] is not None:
            return np.asarray(causes != answer.without)
        if answer.without:
            raise InputError(
                f"{quote_for_message(answer.cause)} holds numbers, whose levels are found from the "
                "data. Leave out the ¬ before it."
            )
        return np.ones(len(causes), bool)

    def values(self, name: str) -> Array:
        """By step, with NaN for a blank. A value of text is 1 where it stands, and else 0."""
        lane, value = self.lane_and_value(name)
        if lane.symbols is None:
            return lane.values
        code = lane.symbols.index(value) if value in lane.symbols else -1
        return np.where(lane.is_known, lane.values == code, np.nan)

    def lag_of(self, steps: int) -> timedelta:
        lag = steps * self.step
        return timedelta(days=round(lag / DAY)) if self.months else lag * MICROSECOND

    def steps_in(self, lag: timedelta) -> int:
        return min(round(lag // MICROSECOND / self.step), _BETWEEN_GROUPS // 2)

    def paired(self, answer: Answer) -> Paired:
        causes, ticks = self.values(answer.cause), self.ticks
        if lag := self.steps_in(answer.lag):
            earlier = ticks.searchsorted(ticks - lag)
            causes = np.where(ticks[earlier] == ticks - lag, causes[earlier], np.nan)
        steps = np.flatnonzero(~np.isnan(causes))
        return Paired(steps, causes[steps], self.values(answer.effect)[steps])
