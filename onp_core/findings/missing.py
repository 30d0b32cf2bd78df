"""Habits, and the occasions on which they were broken."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from onp_core.base.control import Control
from onp_core.findings.cut_edges import looks_cut
from onp_core.findings.deadlines import choose_window
from onp_core.findings.evidence import needed_evidence
from onp_core.findings.finding import Kind, Lead
from onp_core.findings.grouping import group_skips
from onp_core.findings.habits import MOST_ANCHORS, Habit, anchors_of, find_habits
from onp_core.findings.rounds import find_rounds
from onp_core.findings.skips import LEAST_MISSES, Shape, Skip, Statement, judge
from onp_core.findings.timeline import Timeline
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import shuffled_copies

_NEAREST = 5
_STRONGEST = 2
_NEARLY_ALWAYS = 0.92
_MOST_IN_A_ROUND = 30
_MOST_COPIES = 6
_MOSTLY_TIED = 0.25
_SYMBOLS_IN_COPIES = 60_000


class _Direction(NamedTuple):
    shape: Shape
    timeline: Timeline
    shuffled: list[Timeline]
    habits: dict[int, list[Habit]]
    """By their step."""
    is_cut: bool


def _worth_trying(habits: list[Habit]) -> list[Habit]:
    """The step's nearest neighbours, and the anchors that have it most surely."""
    nearest = sorted(habits, key=lambda habit: habit.distance)[:_NEAREST]
    strongest = sorted(habits, key=lambda habit: -habit.evidence)[:_STRONGEST]
    return list(dict.fromkeys([*nearest, *strongest]))


def _shuffled_codes(database: SequenceDatabase, timeline: Timeline) -> list[Array]:
    """Shuffled within each sequence or, where that would change little, across all of them.

    With dates only, a whole case may fall on one day, and then has no order to shuffle.
    """
    count = min(max(_SYMBOLS_IN_COPIES // database.size, 1), _MOST_COPIES)
    tied = timeline.ties_stop - timeline.ties_start - 1
    if np.mean(tied / np.maximum(database.lengths - 1, 1)[timeline.sequences]) > _MOSTLY_TIED:
        generator = np.random.default_rng(0)
        return [generator.permutation(database.codes) for _ in range(count)]
    copies = shuffled_copies(database, Shuffling(shuffle="plain"))
    return [copy.codes for copy in islice(copies, count)]


class SkipSearch:
    def __init__(self, database: SequenceDatabase, in_time: bool, control: Control) -> None:
        self.database = database
        self.control = control
        timelines = Timeline.of(database, in_time), Timeline.mirrored(database, in_time)
        copies = _shuffled_codes(database, timelines[0])
        shuffled = [[each.holding(codes) for codes in copies] for each in timelines]
        habits = [
            find_habits(timeline, its_copies[0], database.counts, control)
            for timeline, its_copies in zip(timelines, shuffled, strict=True)
        ]
        anchors = min(len(anchors_of(database.counts)), MOST_ANCHORS)
        tries = anchors * len(database.alphabet) * (anchors + 2 * len(timelines[0].windows))
        self._needed = needed_evidence(tries)
        firm = [
            [habit for habit in each if habit.is_usual and habit.evidence >= 2 * self._needed]
            for each in habits
        ]
        self.process = {code for each in firm for habit in each for code in habit[:2]}
        """The symbols that keep a firm order among themselves."""
        steps = {habit.step for each in firm for habit in each if habit.share >= _NEARLY_ALWAYS}
        self._directions = []
        for side, shape in enumerate((Shape.AFTER, Shape.BEFORE)):
            by_step = defaultdict(list)
            for habit in habits[side]:
                by_step[habit.step].append(habit)
            is_cut = looks_cut(timelines[side], firm[side], steps)
            self._directions.append(
                _Direction(shape, timelines[side], shuffled[side], by_step, is_cut)
            )

    @property
    def is_cut(self) -> tuple[bool, bool]:
        """Whether cases of a process run on past the data's end, and its start."""
        after, before = (bool(self.process) and each.is_cut for each in self._directions)
        return after, before

    def groups(self) -> list[list[Lead]]:
        """Best first. Each group is one finding, and then the statements that it stands for."""
        after, before = self._directions
        steps = sorted({*after.habits, *before.habits})
        skips: list[Skip] = []
        for done, step in enumerate(steps):
            self.control.report("Looking for skipped steps", done, len(steps))
            skips += filter(None, self._judged(step))
        grouped = group_skips(skips, after.timeline.sequences, self.control)
        return [list(map(self._lead, group)) for group in grouped]

    def _judged(self, step: int) -> Iterator[Skip | None]:
        after, before = self._directions
        related = sorted([*after.habits[step], *before.habits[step]], key=lambda h: -h.evidence)
        others = list(dict.fromkeys(habit.anchor for habit in related))[:_MOST_IN_A_ROUND]
        counts = self.database.counts
        alike = np.argsort(np.abs(counts - counts[step]), kind="stable")[:_MOST_IN_A_ROUND]
        rounds = find_rounds(after.timeline, step, {*others, *alike.tolist()} - {step})
        for shape, timeline, shuffled, habits, is_cut in self._directions:
            for habit in _worth_trying([habit for habit in habits[step] if habit.is_usual]):
                window = choose_window(timeline, habit.anchor, step, rounds, is_cut)
                if window is not None:
                    statement = Statement(shape, habit.anchor, step, window=window)
                    yield judge(statement, timeline, shuffled, rounds, habit.distance, self._needed)

        def near_a_miss(habits: list[Habit]) -> Iterator[Habit]:
            for habit in _worth_trying(habits):
                places = after.timeline.places_of(habit.anchor)
                if rounds.is_lacking[rounds.numbers[places]].sum() >= LEAST_MISSES:
                    yield habit

        closings = list(near_a_miss(before.habits[step]))
        for opening in near_a_miss(after.habits[step]):
            for closing in closings:
                if opening.anchor != closing.anchor:
                    statement = Statement(Shape.BETWEEN, opening.anchor, step, closing.anchor)
                    distance = (opening.distance + closing.distance) / 2
                    yield judge(
                        statement, after.timeline, after.shuffled, rounds, distance, self._needed
                    )

    def _lead(self, skip: Skip) -> Lead:
        shape, anchor, step, closer, window = skip.statement
        names = self.database.alphabet
        gap = self._directions[0].timeline.gap(window)
        compact = self.database.compact
        if closer is not None:
            pattern = Pattern((names[anchor], names[closer]), (names[step],), gap, compact)
        elif shape is Shape.AFTER:
            pattern = Pattern((names[anchor],), (), gap, compact, after=names[step])
        else:
            pattern = Pattern((names[anchor],), (), gap, compact, before=names[step])
        return Lead(Kind.MISSING, pattern, skip.chance, tuple(names[code] for code in skip.instead))
