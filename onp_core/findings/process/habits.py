"""A quick look at which symbols usually come after which, to choose what is worth checking."""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.base.control import Control
from onp_core.findings import thresholds
from onp_core.findings.process.cases import Cases
from onp_core.findings.significance import divergence, needed_evidence
from onp_core.mining import windows
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import reaching
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import shuffled_copies
from onp_core.rules.waits import Lookout


class Habit(NamedTuple):
    """After the anchor, or before it, the step comes more often than in shuffled data."""

    anchor: str
    step: str
    onward: bool
    share: float
    distance: float
    """Roughly how many events on, as a rung of the reaches tried."""
    evidence: float

    @property
    def is_usual(self) -> bool:
        return self.share >= thresholds.USUAL_SHARE


def nearest(habits: Iterable[Habit]) -> list[Habit]:
    return sorted(habits, key=lambda habit: habit.distance)[: thresholds.NEAREST_ANCHORS]


def anchors_of(counts: Array) -> Array:
    """The symbols that occur often enough to have a habit, commonest first."""
    commonest = np.argsort(-counts, kind="stable")
    return commonest[counts[commonest] >= thresholds.LEAST_OCCASIONS]


class Process:
    """What a log shows of its process. Its symbols are in canonical order."""

    def __init__(self, database: SequenceDatabase, in_time: bool, control: Control) -> None:
        self.database = database
        self.in_time = in_time
        self.control = control
        self.matcher = Matcher(database)
        self.lookout = lru_cache(thresholds.LOOKOUTS_KEPT)(self._lookout)
        count = min(max(thresholds.SYMBOLS_IN_COPIES // database.size, 1), thresholds.MOST_COPIES)
        copies = islice(shuffled_copies(database, Shuffling(shuffle="plain")), count)
        self.shuffled = list(map(Matcher, copies))
        anchors = anchors_of(database.counts)[: thresholds.MOST_ANCHORS]
        self.habits: list[Habit] = []
        for anchor in anchors:
            control.check()
            for onward in (True, False):
                self.habits += self._habits_of(database.alphabet[anchor], onward)
        shapes = len(anchors) + 2 * len(self.deadlines)
        self.needed_evidence = needed_evidence(len(anchors) * len(database.alphabet) * shapes)
        self.firm_habits = [
            habit
            for habit in self.habits
            if habit.is_usual and habit.evidence >= thresholds.FIRM_HABIT * self.needed_evidence
        ]

    @cached_property
    def firmness(self) -> dict[tuple[str, str], float]:
        """The evidence of each firm habit, by its anchor and its step."""
        rising = sorted(self.firm_habits, key=lambda habit: habit.evidence)
        return {(habit.anchor, habit.step): habit.evidence for habit in rising}

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.database, self.in_time, self.owners)

    @property
    def deadlines(self) -> Array:
        """The ladder of distances within which a step may be due."""
        return np.array(thresholds.CLOCK_DEADLINES if self.in_time else thresholds.STEP_DEADLINES)

    @cached_property
    def owners(self) -> Array:
        """Each place's sequence."""
        return np.arange(len(self.database)).repeat(self.database.lengths)

    def _lookout(self, anchor: str, onward: bool) -> Lookout:
        return Lookout(self.matcher, anchor, self.in_time, onward)

    def ties(self, places: Array) -> windows.Spans:
        return windows.ties(self.database, places, reaching(None, self.in_time))

    def _shares(self, matcher: Matcher, anchor: str, onward: bool) -> Array:
        """A row a reach: for each symbol, the share of the anchor's places that have it so near."""
        database, reaches = matcher.database, thresholds.HABIT_REACHES
        places = matcher.places_of(anchor)
        places = places[:: -(-len(places) // thresholds.OCCASIONS_SAMPLED)]
        tied, owners = self.ties(places), self.owners[places]
        totals = np.zeros((len(reaches), len(database.alphabet)), np.int64)
        for row, reach in enumerate(reaches):
            if onward:
                stops = np.minimum(tied.stops + reach, database.offsets[owners + 1])
                starts = np.maximum(tied.starts, stops - 2 * reaches[-1])
            else:
                starts = np.maximum(tied.starts - reach, database.offsets[owners])
                stops = np.minimum(tied.stops, starts + 2 * reaches[-1])
            kernels.count_gaps_containing(database.codes, starts - 1, stops, totals[row])
        return totals / len(places)

    def _habits_of(self, anchor: str, onward: bool) -> Iterator[Habit]:
        real = self._shares(self.matcher, anchor, onward)
        chance = self._shares(self.shuffled[0], anchor, onward)
        is_habit = (real >= thresholds.HABIT_SHARE) & (real > chance)
        is_habit[:, self.database.code_of[anchor]] = False
        occasions = min(len(self.matcher.places_of(anchor)), thresholds.OCCASIONS_SAMPLED)
        for step in np.flatnonzero(is_habit.any(axis=0)).tolist():
            rows = np.flatnonzero(is_habit[:, step])
            evidence = occasions * max(divergence(real[at, step], chance[at, step]) for at in rows)
            if evidence >= thresholds.HABIT_EVIDENCE:
                distance = float((1 - real[:, step] / real[-1, step]).sum())
                share = float(real[rows[-1], step])
                yield Habit(anchor, self.database.alphabet[step], onward, share, distance, evidence)
