"""Gap limits, in positions or in time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple, cast

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.words import number

UNITS = {
    "s": timedelta(seconds=1),
    "min": timedelta(minutes=1),
    "h": timedelta(hours=1),
    "d": timedelta(days=1),
    "w": timedelta(weeks=1),
}
UNIT_NOUNS = {"s": "second", "min": "minute", "h": "hour", "d": "day", "w": "week"}
MICROSECOND = timedelta(microseconds=1)
NO_TIME = timedelta(0)
# Times that deadlines are usually set at, from which gaps are suggested and tried.
ROUND_SPANS = tuple(
    count * UNITS[unit]
    for unit, counts in {
        "s": (1, 2, 5, 10, 30),
        "min": (1, 2, 5, 10, 15, 30),
        "h": (1, 2, 3, 6, 12),
        "d": (1, 2, 3, 5, 7, 14, 21, 30, 60, 90, 180, 365, 730, 1825),
    }.items()
    for count in counts
)

LONGEST_SPAN = timedelta(days=3_650_000)
_LIMIT = re.compile(r"(-?\d{1,18}(?:\.\d{1,9})?) ?([^\W\d]*)")
_UNIT_LIST = "s, min, h, d and w"


class Gap(NamedTuple):
    """How many positions may lie between two neighbouring symbols of a pattern.

    Attributes:
        low: The fewest. With 0, the symbols may stand side by side.
        high: The most, or None for no limit.

    Example:
        >>> print(onp_core.Gap(0, 2), onp_core.Gap(1, None))
        [0,2] [1,*]
    """

    low: int
    high: int | None

    def __str__(self) -> str:
        return f"[{self.low},{'*' if self.high is None else self.high}]"


@dataclass(frozen=True)
class ClockGap:
    """How much time may pass between two neighbouring symbols of a pattern.

    Attributes:
        low: The least. Some time must pass, even if this is 0.
        high: The most, or None for no limit.

    Example:
        >>> print(onp_core.Pattern.parse("order [30min,2d] pay").gap)
        [30min,2d]
    """

    low: timedelta
    high: timedelta | None
    units: tuple[str, str] = field(default=("", ""), compare=False, repr=False)
    """What each limit was typed in, so that 14d is not written back as 2w."""

    def __iter__(self) -> Iterator[timedelta | None]:
        return iter((self.low, self.high))

    def __str__(self) -> str:
        return f"[{','.join(self.texts)}]"

    @property
    def texts(self) -> tuple[str, str]:
        """The limits as they are typed. One of them always has a unit."""
        low = "".join(in_units(self.low, self.units[0]))
        if self.high is None:
            return low, "*"
        return low if self.low else "0", "".join(in_units(self.high, self.units[1]))


AnyGap = Gap | ClockGap
GapLimit = int | str | timedelta | None
GapLimits = tuple[GapLimit, GapLimit] | ClockGap
"""A gap as a caller gives it: (0, 2), ("0", "2d") or two timedeltas."""


def in_units(span: timedelta, unit: str = "") -> tuple[str, str]:
    """A count and its unit. Unless one is given, the largest that divides the span."""
    if unit not in UNITS:
        dividing = [name for name, size in UNITS.items() if span and not span % size]
        unit = dividing[-1] if dividing else "s"
    return np.format_float_positional(float(number(span / UNITS[unit])), trim="-"), unit


def shared_unit(gap: ClockGap) -> str:
    """One in which both limits are whole: as typed if that will do, or else the largest."""
    for unit in (*reversed(gap.units), *reversed(UNITS)):
        if unit in UNITS and not any(limit % UNITS[unit] for limit in gap if limit):
            return unit
    return "s"


def span_words(span: timedelta, unit: str = "") -> str:
    """Such as "an hour" or "90 days"."""
    count, unit = in_units(span, unit)
    if count == "1":
        return "an hour" if unit == "h" else f"a {UNIT_NOUNS[unit]}"
    return f"{count} {UNIT_NOUNS[unit]}s"


def reaching(distance: int | None, in_time: bool) -> AnyGap:
    """The gap from 0 that reaches so many microseconds or positions on. None is no limit."""
    if in_time:
        return ClockGap(NO_TIME, None if distance is None else distance * MICROSECOND)
    return Gap(0, None if distance is None else distance - 1)


def round_span(micros: float) -> timedelta:
    """The shortest round span that is at least so long, or else the longest."""
    return next((span for span in ROUND_SPANS if span // MICROSECOND >= micros), ROUND_SPANS[-1])


def _read_limit(given: object) -> tuple[int | timedelta | None, str]:
    """The limit, and the unit that it was typed with."""
    if isinstance(given, np.timedelta64):
        given = given.astype("timedelta64[us]").item() or NO_TIME
    if isinstance(given, timedelta):
        return timedelta(microseconds=given // MICROSECOND), ""  # a plain one, not pandas' own
    if isinstance(given, Integral):
        return int(given), ""
    if given is None or given in ("*", "any"):
        return None, ""
    found = _LIMIT.fullmatch(given.strip()) if isinstance(given, str) else None
    if found is None or (not found[2] and "." in found[1]):
        raise InputError(
            "The limits of ",
            Mention("gap"),
            " must be whole numbers, or times such as 30min and 2d, not "
            f"{quote_for_message(given)}.",
        )
    count, unit = found.groups()
    if not unit:
        return int(count), ""
    if unit not in UNITS:
        raise InputError(
            f"The gap has the unknown unit {quote_for_message(unit)}. The units are {_UNIT_LIST}.",
            setting="gap",
        )
    micros = round(Fraction(count) * (UNITS[unit] // MICROSECOND))
    return timedelta(microseconds=max(min(micros, 2**62), -1)), unit


def read_gap(given: Any) -> AnyGap:
    """Of the right kind, but perhaps with its limits the wrong way round."""
    if isinstance(given, ClockGap):
        return given
    try:
        first, second = [given] if isinstance(given, str) else given
    except (TypeError, ValueError):
        raise InputError(
            f"The gap must be a minimum and a maximum, not {given!r}.", setting="gap"
        ) from None
    low, low_unit = _read_limit(first)
    high, high_unit = _read_limit(second)
    if low is None:
        raise InputError("The gap needs a minimum, such as 0.", setting="gap")
    if isinstance(low, int) and not isinstance(high, timedelta):
        return Gap(low, high)
    if any(isinstance(limit, int) and limit for limit in (low, high)):
        raise InputError(
            f"The gap mixes positions and time: {first} and {second}. Give both limits a unit "
            f"({_UNIT_LIST}), or neither.",
            setting="gap",
        )
    low = low if isinstance(low, timedelta) else NO_TIME
    return ClockGap(low, NO_TIME if isinstance(high, int) else high, (low_unit, high_unit))


def is_reversed(gap: AnyGap) -> bool:
    low, high = cast(tuple[Any, Any], gap)
    return high is not None and bool(low > high)


def checked_gap(given: Any) -> AnyGap:
    gap = read_gap(given)
    if isinstance(gap, ClockGap):
        if max(gap.low, gap.high or NO_TIME) > LONGEST_SPAN:
            raise InputError(
                "A gap limit is at most 10,000 years. Leave the maximum open instead.",
                setting="gap",
            )
        low, high = gap.texts
        is_negative = min(gap.low, gap.high or NO_TIME) < NO_TIME
    else:
        low, high = map(str, gap)
        is_negative = gap.low < 0
    if is_negative:
        raise InputError(
            "The minimum gap must be 0 or more, and so must the maximum.", setting="gap"
        )
    if is_reversed(gap):
        raise InputError(
            f"The minimum gap ({low}) is above the maximum gap ({high}). Give the smaller one "
            "first.",
            setting="gap",
        )
    return gap
