"""What a rule of the clock has learned, so that new data is not judged by itself."""

from dataclasses import dataclass
from datetime import timedelta

HOURS_A_WEEK = 168
_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Level:
    """It holds from `since` until the next one begins. The earliest also holds before that."""

    usual: float
    limit: float
    """For a routine: the usual peak, and the least that keeps it; a dip's go the other way.

    For a stream: the events in an average hour, and how many a wait may leave out.
    """
    since: int | None = None
    """For a routine, days since 1970 or cycles from 0. For a stream, microseconds since 1970."""
    group: str | None = None
    """None for every group that has no levels of its own."""
    of: str | None = None
    """The routine after "unless" that it belongs to, as it is written."""


@dataclass(frozen=True)
class Response:
    """What one level of a cause usually brings of its effect."""

    cause: float
    usual: float
    limit: float | None = None
    """Less is a miss. None where the effect is not due."""
    group: str | None = None
    """None for every group that has no responses of its own."""


@dataclass(frozen=True)
class Usual:
    levels: tuple[Level, ...] = ()
    is_rise: bool = False
    """Whether a routine is measured from its own day's quiet hours, and not from zero."""
    week: tuple[float, ...] = ()
    """How busy a stream is in each hour from Monday 00:00, where 1 is average. Empty if even."""
    has_thin_edges: bool = False
    """Whether a stream is of cases, of which the first and last days of a file hold only some."""
    responses: tuple[Response, ...] = ()
    """For an answer, in place of levels."""


def at_least_every(span: timedelta) -> Usual:
    return Usual((Level(_HOUR / span, 1),))


def longest_wait(usual: Usual | None) -> timedelta | None:
    """The span that `at_least_every` was given, if that made it."""
    if usual is None or not usual.levels or not 1e-8 < usual.levels[0].usual < 1e9:
        return None
    span = timedelta(milliseconds=round(3_600_000 / usual.levels[0].usual))
    return span if span and usual == at_least_every(span) else None
