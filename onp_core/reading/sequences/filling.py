"""The times of the values that are made up to fill holes."""

import numpy as np

from onp_core.model.database import Array
from onp_core.reading.cells.time_values import DAY, Times, local_clock
from onp_core.reading.sequences.sampling import Grid


def times_between(
    before: Times, after: Times, onward: Array, spans: Array, grid: Grid | None
) -> tuple[Array, Array | None]:
    """Instants and clock times, `onward` steps into holes that are `spans` steps wide."""
    share = onward / spans
    passed = ((after.instants - before.instants) * share).round().astype(np.int64)
    instants = before.instants + passed
    if before.clock is None or after.clock is None:
        return instants, None
    if grid is None or grid.step < DAY:
        zone = before.zone
        return instants, local_clock(instants, zone) if zone else before.clock + passed
    # From a day upwards, steps go by the calendar.
    days = (before.clock // DAY).view("datetime64[D]")
    if grid.months:
        last_days = (after.clock // DAY).view("datetime64[D]")
        later = _months_later(days, last_days, onward * grid.months)
        clock = before.clock + (later - days).view(np.int64) * DAY
    elif grid.skips_weekends:
        clock = before.clock + (np.busday_offset(days, onward) - days).view(np.int64) * DAY
    else:
        clock = before.clock + ((after.clock - before.clock) * share).round().astype(np.int64)
    instants = clock - (before.clock - before.instants)
    if before.zone:
        instants += clock - local_clock(instants, before.zone)
    return instants.clip(before.instants, after.instants), clock


def _months_later(days: Array, last_days: Array, months: Array) -> Array:
    """The same day of a later month. Between two ends of months, it is an end too."""
    month = days.astype("datetime64[M]")
    first, following = ((month + months + more).astype("datetime64[D]") for more in (0, 1))
    same_day = np.minimum(first + (days - month), following - 1)
    return np.where(_ends_month(days) & _ends_month(last_days), following - 1, same_day)


def _ends_month(days: Array) -> Array:
    return days.astype("datetime64[M]") != (days + 1).astype("datetime64[M]")
