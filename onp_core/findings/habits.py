"""A quick look at which symbols usually come after which, to choose what is worth counting."""

from typing import NamedTuple

import numpy as np

from onp_core import kernels
from onp_core.base.control import Control
from onp_core.findings.evidence import LEAST_OCCASIONS, divergence
from onp_core.findings.timeline import Timeline
from onp_core.model.database import Array

MOST_ANCHORS = 400
_REACHES = (1, 2, 4, 8, 16, 64, 512)
_SAMPLED_OCCASIONS = 600
_LEAST_SHARE = 0.45
_LEAST_EVIDENCE = 5.0
_USUALLY = 0.7


class Habit(NamedTuple):
    """After the anchor, the step comes more often than in shuffled data."""

    anchor: int
    step: int
    share: float
    distance: float
    """Roughly how many events on, as a rung of the reaches tried."""
    evidence: float

    @property
    def is_usual(self) -> bool:
        return self.share >= _USUALLY


def _shares(timeline: Timeline, anchor: int) -> Array:
    """A row a reach: for each symbol, the share of the anchor's places that have it so near."""
    places = timeline.places_of(anchor)
    places = places[:: -(-len(places) // _SAMPLED_OCCASIONS)]
    ends = timeline.ends(places)
    totals = np.zeros((len(_REACHES), timeline.symbols), np.int64)
    for row, reach in enumerate(_REACHES):
        stops = np.minimum(timeline.ties_stop[places] + reach, ends)
        starts = np.maximum(timeline.ties_start[places], stops - 2 * _REACHES[-1])
        kernels.count_gaps_containing(timeline.codes, starts - 1, stops, totals[row])
    return totals / len(places)


def anchors_of(counts: Array) -> Array:
    """The symbols that occur often enough to have a habit, commonest first."""
    commonest = np.argsort(-counts, kind="stable")
    return commonest[counts[commonest] >= LEAST_OCCASIONS]


def find_habits(
    timeline: Timeline, shuffled: Timeline, counts: Array, control: Control
) -> list[Habit]:
    habits = []
    for anchor in anchors_of(counts)[:MOST_ANCHORS].tolist():
        control.check()
        real = _shares(timeline, anchor)
        chance = _shares(shuffled, anchor)
        is_habit = (real >= _LEAST_SHARE) & (1 - real < 0.85 * (1 - chance))
        is_habit[:, anchor] = False
        occasions = min(int(counts[anchor]), _SAMPLED_OCCASIONS)
        for step in np.flatnonzero(is_habit.any(axis=0)).tolist():
            rows = np.flatnonzero(is_habit[:, step])
            evidence = max(divergence(real[row, step], chance[row, step]) for row in rows)
            if evidence * occasions >= _LEAST_EVIDENCE:
                distance = float((1 - real[:, step] / real[-1, step]).sum())
                share = float(real[rows[-1], step])
                habits.append(Habit(anchor, step, share, distance, evidence * occasions))
    return habits
