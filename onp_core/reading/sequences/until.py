"""The end of observation, as the user gives it."""

from datetime import date, datetime, time

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.model.overview import time_text
from onp_core.model.sequences import Sequences
from onp_core.reading.cells.time_values import UNKNOWN, instants_in


def _moment(text: str) -> datetime | None:
    """A date alone includes its whole day."""
    try:
        return datetime.combine(date.fromisoformat(text), time.max)
    except ValueError:
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            return None


def instant_of(text: str, data: Sequences, zone: str | None) -> int:
    """From a time on the data's own clock to the scale of its `micros`."""
    moment = _moment(text.strip())
    if moment is None or moment.tzinfo is not None:
        raise InputError(
            Mention("until"),
            " must look like 2024-06-30 or 2024-06-30 18:00, by the data's own clock and with no "
            f"UTC offset, not {quote_for_message(text)}.",
        )
    if data.times is None:
        raise InputError(
            Mention("until"), " needs dates: name their column with ", Mention("time"), "."
        )
    leads = (np.datetime64(moment, "us") - data.times).view(np.int64)
    if leads.max() < 0:
        first = time_text(data, int(leads.argmax()))
        raise InputError(Mention("until", text), f" is before the data begins, on {first}.")
    if zone is not None:
        (instant,) = instants_in(zone, np.array([moment], "datetime64[us]"), "latest")
        if instant != UNKNOWN:
            return int(instant)
    nearest = np.abs(leads).argmin()  # the best guess at its offset from UTC
    return int(data.micros[nearest] + leads[nearest])
