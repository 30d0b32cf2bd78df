"""Dates in any other spelling that leaves no doubt, such as "March 3rd, 2024 at 5:00 pm".

dateutil reads them. It is slow, so it gets each different day and clock time once.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import datetime

import numpy as np

from onp_core.base.late import date_parser, pl
from onp_core.model.database import Array
from onp_core.reading.cells.kinds import MONTH_NAME
from onp_core.reading.cells.time_values import UNKNOWN

_CLOCK = r"(?i)\b[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]\.?m\.?)?"
# Two small numbers could be either way round, which dateutil would settle without a word.
_HAS_ONE_ORDER = re.compile(
    rf"(?i).*{MONTH_NAME}.*\d{{4}}|\d{{4}}(?:.*{MONTH_NAME}|\D(?:0?[1-9]|1[0-2])\D\d)"
)
_DEFAULTS = datetime(1970, 1, 1), datetime(1972, 3, 3)
_LONGEST = 80


def worded_dates(text: pl.Series, example: str) -> Array:
    """Microseconds or UNKNOWN. If the example cannot be read, no other cell is tried."""
    if len(text) > 1 and worded_dates(pl.Series([example]), example)[0] == UNKNOWN:
        return np.full(len(text), UNKNOWN)
    days = _each_once(text.str.replace(_CLOCK, " "), _day)
    clocks = _each_once(text.str.extract(_CLOCK, 0).fill_null("0:00"), _clock)
    return (days + clocks).fill_null(UNKNOWN).to_numpy(writable=True)


def _each_once(text: pl.Series, read: Callable[[str], datetime | None]) -> pl.Series:
    cells = text.drop_nulls().unique()
    found = pl.Series(list(map(read, cells)), dtype=pl.Datetime("us")).to_physical()
    return text.replace_strict(cells, found, default=None, return_dtype=pl.Int64)


def _day(text: str) -> datetime | None:
    """What the text leaves out is taken from the default, so two defaults show it."""
    if len(text) > _LONGEST or not _HAS_ONE_ORDER.match(text.strip()):
        return None
    first, second = (_parsed(text, default) for default in _DEFAULTS)
    return first if first == second else None


def _clock(text: str) -> datetime | None:
    return _parsed(text, _DEFAULTS[0])


def _parsed(text: str, default: datetime) -> datetime | None:
    try:
        return date_parser.parse(text, default=default, tzinfos=_refuse_zone)
    except (ValueError, ArithmeticError):
        return None


def _refuse_zone(name: str | None, offset: int | None) -> None:
    """Zones are taken off before, so this is something else."""
    if name or offset is not None:
        raise ValueError(name)
