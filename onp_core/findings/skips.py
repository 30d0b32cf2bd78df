"""Counting one statement about a step that usually comes: its occasions and its misses."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from onp_core.findings.evidence import LEAST_OCCASIONS, count_distinct, divergence
from onp_core.findings.rounds import Rounds
from onp_core.findings.timeline import NEVER, Timeline
from onp_core.model.database import Array

LEAST_MISSES = 5
MOST_MISSED = 0.25
_MOST_MISSED_BY_ORDER = 0.05
_LEAST_LACKING = 0.75
_MISSES_THAT_MATTER = 12
_ORDER_WORTH = 0.1
_WORTH_IN_A_ROUND = 0.4
_WORTH_OF_A_CHOICE = 0.3


class Shape(Enum):
    BETWEEN = "between"
    AFTER = "after"
    BEFORE = "before"


class Statement(NamedTuple):
    """After `anchor`, before it, or between it and `closer`, the step does not come."""

    shape: Shape
    anchor: int
    step: int
    closer: int | None = None
    window: int = NEVER


class Count(NamedTuple):
    misses: Array
    """The anchor's places."""
    reaches: Array
    """For each miss, the last place at which the step was due."""
    occasions: int
    rate: float
    """Of misses, among the occasions that were observed for their whole window."""
    independent: int
    """Occasions that wait for the same event count as one."""


@dataclass(frozen=True, eq=False)
class Skip:
    """A statement that passed every test. Its places are the database's."""

    statement: Statement
    starts: Array
    ends: Array
    """With `starts`, where the step was due in each miss."""
    rounds: Array
    is_whole_sequence: Array
    """For each miss, whether the step is nowhere in the sequence."""
    occasions: int
    chance: float
    lacking: int
    """In how many rounds of its misses the step is really lacking."""
    instead: tuple[int, ...]
    """Symbols that never go with the step, if most misses have one of them."""
    distance: float
    score: float

    @property
    def rate(self) -> float:
        return len(self.starts) / self.occasions


def count(timeline: Timeline, statement: Statement) -> Count:
    places = timeline.places_of(statement.anchor)
    found = timeline.next_place(statement.step, places)
    if statement.closer is not None:
        closers = timeline.next_place(statement.closer, places, strictly_later=True)
        is_closed = closers < timeline.ends(places)
        places, found, closers = places[is_closed], found[is_closed], closers[is_closed]
        is_missed = found >= timeline.ties_stop[closers]
        reaches, firsts = np.unique(closers[is_missed], return_index=True)
        occasions = count_distinct(closers)
        independent = min(occasions, count_distinct(found))
        rate = len(reaches) / max(occasions, 1)
        return Count(places[is_missed][firsts], reaches, occasions, rate, independent)
    window = statement.window
    delays = timeline.delays(places, found)
    is_absent = (delays > window) | (delays == NEVER)
    is_observed = timeline.room[places] >= (0 if window == NEVER else window)
    is_missed = is_absent & is_observed
    usual = int(np.median((found - places)[~is_absent])) if not is_absent.all() else 0
    misses = places[is_missed]
    return Count(
        misses=misses,
        reaches=np.minimum(misses + max(usual, 1), timeline.ends(misses) - 1),
        occasions=int((is_observed | ~is_absent).sum()),
        rate=len(misses) / max(int(is_observed.sum()), 1),
        independent=count_distinct(found[is_observed]),
    )


def judge(
    statement: Statement,
    timeline: Timeline,
    shuffled: list[Timeline],
    rounds: Rounds,
    distance: float,
    needed: float,
) -> Skip | None:
    """The statement with its figures, if it is a habit that chance does not explain."""
    real = count(timeline, statement)
    if (
        len(real.misses) < LEAST_MISSES
        or real.occasions < LEAST_OCCASIONS
        or real.rate > MOST_MISSED
    ):
        return None
    anchors = timeline.in_database(real.misses)
    numbers = rounds.numbers[anchors]
    is_lacking = rounds.is_lacking[numbers]
    if timeline.in_time and statement.closer is not None:
        # On the log's last day, a step that usually ties with the closer may still come.
        is_lacking &= timeline.clock[real.reaches] < timeline.clock.max()
    lacking = int(is_lacking.sum())
    worth = 1.0
    if (
        lacking < _LEAST_LACKING * len(anchors)
        or len(np.unique(numbers[is_lacking])) < LEAST_MISSES
    ):
        if not _is_change_of_order(statement, timeline, real, real.misses[~is_lacking], distance):
            return None
        worth = _ORDER_WORTH
    chance = float(np.mean([count(copy, statement).rate for copy in shuffled]))
    strength = divergence(real.rate, chance)
    if real.rate >= chance / 2 or real.independent * strength < needed:
        return None
    is_whole_sequence = rounds.is_whole_sequence[numbers]
    instead = _alternatives(timeline, statement, real.misses[is_whole_sequence])
    if instead:
        worth *= _WORTH_OF_A_CHOICE
    if is_whole_sequence.mean() < 0.5:
        worth *= _WORTH_IN_A_ROUND
    edges = np.sort([anchors, timeline.in_database(real.reaches)], axis=0)
    order = edges[0].argsort(kind="stable")
    # A habit that is broken one time in five is more a choice than a rule.
    firmness = (1 - real.rate / (MOST_MISSED + 0.1)) ** 2
    worth *= min(len(anchors) / _MISSES_THAT_MATTER, 1)
    return Skip(
        statement=statement,
        starts=edges[0][order],
        ends=edges[1][order],
        rounds=numbers[order],
        is_whole_sequence=is_whole_sequence[order],
        occasions=real.occasions,
        chance=chance,
        lacking=len(np.unique(numbers[is_lacking])),
        instead=instead,
        distance=distance,
        score=worth * firmness * (real.independent * strength) ** 0.5,
    )


def _is_change_of_order(
    statement: Statement, timeline: Timeline, real: Count, misplaced: Array, distance: float
) -> bool:
    """Two neighbours of a firm habit swapped places. A repeated anchor is no swap."""
    if (
        statement.shape is not Shape.AFTER
        or statement.window != NEVER
        or real.rate > _MOST_MISSED_BY_ORDER
        or distance > 1.5
    ):
        return False
    places = timeline.places_of(statement.anchor)
    if np.mean(timeline.delays(places, timeline.next_place(statement.step, places)) == 0) > 0.25:
        return False  # tied events have no order
    anchors = np.bincount(timeline.sequences[places])
    swaps = int((anchors[timeline.sequences[misplaced]] == 1).sum())
    return swaps >= max(LEAST_MISSES, _LEAST_LACKING * len(real.misses))


def _alternatives(timeline: Timeline, statement: Statement, misses: Array) -> tuple[int, ...]:
    """Where a process chooses between steps, taking another is no skip."""
    sequences = np.unique(timeline.sequences[misses])
    if len(sequences) < LEAST_MISSES:
        return ()

    def holding(code: int) -> Array:
        flags = np.zeros(len(timeline.offsets) - 1, bool)
        flags[timeline.sequences[timeline.places_of(code)]] = True
        return flags

    is_usual = holding(statement.step) & holding(statement.anchor)
    places = np.flatnonzero(np.isin(timeline.sequences, sequences, kind="table"))
    counts = np.bincount(timeline.codes[places])
    others = []
    for code in np.argsort(-counts, kind="stable")[: min(np.count_nonzero(counts > 1), 50)]:
        has_it = holding(code)
        if 20 * np.count_nonzero(has_it & is_usual) <= np.count_nonzero(has_it[sequences]):
            others.append(int(code))
    replaced = count_distinct(timeline.sequences[places[np.isin(timeline.codes[places], others)]])
    return tuple(others) if 2 * replaced > len(sequences) else ()
