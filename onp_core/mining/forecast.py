"""Telling the user, while a long run is young, how long it will take and what would help."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Advice, Control
from onp_core.base.errors import Mention
from onp_core.base.words import counted
from onp_core.kernels.waiting import working_seconds
from onp_core.mining.candidates import Batch
from onp_core.mining.miner import Miner, growing_bytes
from onp_core.mining.probe import Estimate, estimate_levels
from onp_core.mining.result import Stop
from onp_core.mining.settings import Settings
from onp_core.mining.support_counter import SupportCounter
from onp_core.model.database import Array

FIRST_LOOK_SECONDS = 2.0
BEARABLE_SECONDS = 10.0
_LOOK_AGAIN_AFTER = 6  # times as long
_SECONDS_TO_FIND_A_CURE = 1.0
_LEVELS_PROBED = 12
_LEAST_DECAY = 1.0  # a support cannot be above the data's size over the pattern's length


class Outlook(NamedTuple):
    """How a run will go. Work is candidates times their length, from the start of the run."""

    work_by_length: dict[int, float]
    """The work that is done when each of the lengths to come has been tried."""
    limit: Stop | None

    @property
    def work(self) -> float:
        return max(self.work_by_length.values(), default=0)


def about(seconds: float) -> str:
    """A time with no more digits than a forecast deserves."""
    units = ((86_400, "day"), (3_600, "hour"), (60, "minute"))
    size, unit = next((each for each in units if seconds >= 2 * each[0]), (1, "second"))
    amount = seconds / size
    return counted(int(round(amount, -1 if amount > 20 else 0)), unit)


class ForecastingMiner(Miner):
    def __init__(self, counter: SupportCounter, settings: Settings, control: Control) -> None:
        super().__init__(counter, settings, control)
        self._began = working_seconds()
        self._next_look = FIRST_LOOK_SECONDS
        self._work = self._finished_work = 0

    def grow(self, level: Batch) -> tuple[Batch, Array]:
        self._finished_work = self._work
        return super().grow(level)

    def count(self, terms: Array) -> Array:
        supports = super().count(terms)
        self._work += len(terms) * (len(self.levels) + 1)
        seconds = working_seconds() - self._began
        if seconds >= self._next_look:
            self._next_look = seconds * _LOOK_AGAIN_AFTER
            self._advise(seconds / self._work)
        return supports

    def _advise(self, pace: float) -> None:
        outlook = self.outlook(self.settings.minsup)
        left = pace * (outlook.work - self._work)
        if left < BEARABLE_SECONDS:
            return
        limit = "pattern" if outlook.limit == "patterns" else outlook.limit
        end = f", and then stop at the {limit} limit" if limit else ""
        parts: list[str | Mention] = [f"Mining will take about {about(left)} more{end}. "]
        bearable = BEARABLE_SECONDS / pace
        cures = []
        if minsup := self._quick_minsup(bearable):
            cures.append(Mention("minsup", minsup))
        if length := self._quick_length(outlook, bearable):
            cures.append(Mention("max_length", length))
        for number, cure in enumerate(cures):
            parts += [" or " if number else "With ", cure]
        parts.append(" it would take seconds. " if cures else "Raise minsup or narrow the gap. ")
        parts += [Mention("time_limit"), " stops it and keeps the finished lengths."]
        self.control.advise(Advice(tuple(parts)))

    def _quick_length(self, outlook: Outlook, bearable: float) -> int | None:
        whole = list(outlook.work_by_length.items())[:-1]
        longest = max([len(self.levels), *(length for length, work in whole if work <= bearable)])
        return longest if longest > 1 and self._finished_work <= bearable else None

    def _quick_minsup(self, bearable: float) -> int | None:
        """About the lowest that is quick, or the lowest that there was time to find."""
        deadline = working_seconds() + _SECONDS_TO_FIND_A_CURE
        slow, high = self.settings.minsup, int(self.levels[0].supports.max())
        quick = None
        while high > 1.3 * slow + 1 and working_seconds() < deadline:
            minsup = int(float(f"{math.sqrt(slow * high) + 1:.2g}"))
            outlook = self.outlook(minsup, bearable)
            if outlook.limit is None and outlook.work <= bearable:
                quick = high = minsup
            else:
                slow = minsup
        return quick

    def outlook(self, minsup: int, most_work: float = math.inf) -> Outlook:
        """For this run at its own minsup or a higher one, as far as `most_work`."""
        settings = self.settings
        sizes = [np.count_nonzero(level.supports >= minsup) for level in self.levels]
        patterns = float(sum(sizes))
        work = self._finished_work * patterns / sum(len(level.supports) for level in self.levels)
        kept_bytes = float(sum(8 * length * size for length, size in enumerate(sizes, 1)))
        work_by_length = {}
        for length, candidates, found, _ in self._levels_to_come(minsup):
            if length > (settings.max_length or length):
                break
            free = settings.max_memory_mb * 1024**2 - self.counter.scratch_bytes(length)
            room: dict[Stop, float] = {
                "patterns": settings.max_patterns - patterns,
                "memory": (free - kept_bytes) / growing_bytes(length),
            }
            limit = min(room, key=room.__getitem__)
            share = 1 if found <= room[limit] else max(room[limit], 0) / max(found, 1)
            work = work_by_length[length] = work + share * candidates * length
            if found > room[limit]:
                return Outlook(work_by_length, limit)
            if work > most_work:
                break
            patterns += found
            kept_bytes += 8 * length * found
        return Outlook(work_by_length, None)

    def _levels_to_come(self, minsup: int) -> Iterator[Estimate]:
        """Probed, and past that as wide as the last while the top support goes on falling."""
        tops = [int(level.supports.max()) for level in self.levels]
        probe = estimate_levels(self.counter, self.levels, self.negatable, minsup)
        last = None
        for last in islice(probe, _LEVELS_PROBED):
            self.control.check()
            tops.append(last.top_support)
            yield last
        if last is None or not last.patterns or last.length < len(self.levels) + _LEVELS_PROBED:
            return
        half = last.length // 2
        fall = math.log(tops[half - 1] / last.top_support, last.length / half)
        longest = last.length * (last.top_support / minsup) ** (1 / max(fall, _LEAST_DECAY))
        for length in range(last.length + 1, int(longest) + 1):
            yield last._replace(length=length)
