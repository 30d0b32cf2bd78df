"""The rules of matching, which always travel as one value."""

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import (
    LONGEST_SPAN,
    MICROSECOND,
    NO_TIME,
    AnyGap,
    ClockGap,
    Gap,
    checked_gap,
)
from onp_core.model.lanes import months_a_step, step_length
from onp_core.model.pattern import Pattern

_MONTHS_TO_A_LEAP_YEAR = 48


@dataclass(frozen=True)
class MatchRules:
    """All that decides whether positions form an occurrence, besides the pattern's symbols."""

    gap: AnyGap
    empty_gaps: bool = False
    strong: tuple[str, ...] = ()
    """Symbols that no gap may contain."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "gap", checked_gap(self.gap))
        object.__setattr__(self, "strong", tuple(self.strong))

    def for_pattern(self, pattern: Pattern) -> "MatchRules":
        """With that pattern's own gap."""
        return replace(self, gap=pattern.gap)

    @property
    def position_gap(self) -> Gap:
        """For code that is never given a clock gap."""
        assert isinstance(self.gap, Gap)
        return self.gap

    @property
    def negated_low(self) -> int:
        """The fewest positions in a gap with a negation. A clock gap may always hold none."""
        if isinstance(self.gap, ClockGap):
            return 0
        return self.gap.low if self.empty_gaps else max(self.gap.low, 1)

    def check(self, database: SequenceDatabase) -> None:
        database.encode(self.strong)
        if isinstance(self.gap, ClockGap) and database.instants is None:
            raise _no_instants(self.gap, database)
        if isinstance(self.gap, Gap) and database.lanes:
            in_time = gap_in_time(self.gap, database)
            raise InputError(
                f"The gap {self.gap} counts positions, but several columns share each time. Give "
                f"it as a time, such as {in_time}, or ",
                Mention("gap", (in_time.texts[0], in_time.high and in_time.texts[1])),
                " for mining.",
            )


def position_gap(gap: AnyGap, database: SequenceDatabase, feature: str) -> Gap:
    """For a feature that cannot measure time. `feature` begins the message."""
    if database.lanes:
        raise InputError(
            f"{feature} cannot take several columns, whose gaps are times. Read one column at a "
            "time with ",
            Mention("value"),
            ".",
        )
    if isinstance(gap, ClockGap):
        raise InputError(
            f"{feature} cannot take a clock gap such as {gap}. Give the gap in positions, such as "
            "0 to 2.",
            setting="gap",
        )
    return gap


def gap_in_time(gap: Gap, database: SequenceDatabase) -> ClockGap:
    """For several series: the time that so many steps between two others take."""
    step, months = step_length(database) * MICROSECOND, months_a_step(database)

    def times_of(between: int) -> list[timedelta]:
        """Months differ in length, so this has each that they can have together."""
        steps = min(between + 1, LONGEST_SPAN // step)
        if not months:
            return [steps * step]
        firsts = np.arange(_MONTHS_TO_A_LEAP_YEAR).astype("M8[M]")
        spans = (firsts + steps * months).astype("M8[D]") - firsts.astype("M8[D]")
        return [min(span, LONGEST_SPAN) for span in spans.tolist()]

    high = None if gap.high is None else max(times_of(gap.high))
    return ClockGap(min(times_of(gap.low)) if gap.low else NO_TIME, high)


def _no_instants(gap: ClockGap, database: SequenceDatabase) -> InputError:
    if database.times is not None:
        return InputError(
            f"The gap {gap} measures time, but this project kept only the local clock. Import its "
            "file again.",
            setting="gap",
        )
    return InputError(
        f"The gap {gap} measures time, but the data has no times. Name their column with ",
        Mention("time"),
        ", or give the gap without a unit.",
        setting="gap",
    )
