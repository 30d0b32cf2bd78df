"""The patterns under way at a point, and what they predict."""

import math
from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.base.setting import whole_number
from onp_core.base.words import percent
from onp_core.mining.match_rules import MatchRules, position_gap
from onp_core.mining.request import Request
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.prediction.evidence import Evidence, beginning
from onp_core.prediction.guesses import (
    SILENT,
    Lessons,
    by_patterns,
    has_calendar,
    horizon_words,
    hours_of_week,
)
from onp_core.prediction.history import known_part, learn, rebinned, up_to_time
from onp_core.results.sentence import quoted, stretch

_LEAST_CASES = 3


class Prediction(NamedTuple):
    pattern: Pattern
    symbol: str
    earliest: int
    latest: int | None
    """In positions after the point."""
    confidence: float
    cases: int
    """How many earlier cases the confidence is a share of."""


class Likeliest(NamedTuple):
    """What the patterns and the calendar predict together."""

    symbol: str
    confidence: float
    cases: int
    """How often they predicted it at this hour of the week, or at any if that is too seldom."""
    sentence: str


class Outlook(NamedTuple):
    history: SequenceDatabase
    rules: MatchRules
    predictions: list[Prediction]
    likeliest: Likeliest | None = None

    @property
    def distinct(self) -> list[Prediction]:
        """The first of those that predict the same with the same figures."""
        firsts: dict[object, Prediction] = {}
        for each in self.predictions:
            firsts.setdefault(each[1:], each)
        return list(firsts.values())

    def when(self, prediction: Prediction) -> str:
        return "in " + stretch(self.history, prediction.earliest, prediction.latest)


def place_of(database: SequenceDatabase, at: tuple[int, int] | None) -> int:
    """From a sequence and a position, both from 1. None is the end of the data."""
    if at is None:
        return database.size - 1
    sequence = whole_number(at[0], "The sequence", most=len(database)) - 1
    position = whole_number(at[1], "The position", most=int(database.lengths[sequence]))
    return int(database.offsets[sequence]) + position - 1


def _likeliest(
    patterns: list[Pattern], evidence: Evidence, point: int, control: Control
) -> Likeliest | None:
    history = evidence.database
    lessons = Lessons(history, MatchRules(evidence.gap), history, np.arange(history.size))
    own = by_patterns(patterns, evidence, evidence, control)
    guesses, hours = lessons.combined(own, lessons.by_time_of_week()), hours_of_week(history)
    is_alike = guesses[lessons.places] == guesses[point]
    at_this_hour = is_alike & (hours[lessons.places] == hours[point])
    came = lessons.were_right(guesses)[
        at_this_hour if at_this_hour.sum() >= _LEAST_CASES else is_alike
    ]
    if guesses[point] == SILENT or len(came) < _LEAST_CASES:
        return None
    symbol, confidence = history.alphabet[guesses[point]], float(came.mean())
    when = horizon_words(history, evidence.gap)
    sentence = (
        f"By all the patterns and the calendar together: {quoted(history, symbol)} in {when}, "
        f"as in {percent(confidence)} of {len(came):,} like cases."
    )
    return Likeliest(symbol, confidence, len(came), sentence)


def outlook(
    database: SequenceDatabase,
    request: Request,
    place: int,
    control: Control = UNWATCHED,
    with_calendar: bool = True,
) -> Outlook:
    """Bins, patterns and confidences all come from the data up to the point."""
    if not 0 <= place < database.size:
        raise InputError("The point lies outside the data.")
    position_gap(request.rules.gap, database, "Prediction")
    request.check(database)
    sequence = database.sequence_at(place)
    everywhere = np.arange(database.size)
    is_known = everywhere <= place
    if database.times is not None:
        is_own = is_known & (everywhere >= database.offsets[sequence])
        is_known = is_own | (
            up_to_time(database, database.times < database.times[place])
            & (database.sequence_at(everywhere) != sequence)
        )
    history = known_part(rebinned(database, is_known), is_known)
    point = int(is_known[:place].sum())
    first = point - (place - database.offsets[sequence])
    evidence = Evidence(history, request.rules)
    # Patterns say nothing about what follows the end of a day, or of any full-length sequence.
    room = math.inf if history.full_length is None else history.full_length - (point - first + 1)
    predictions = []
    learned = learn(history, request, control)
    for done, pattern in enumerate(learned):
        control.report("Looking for patterns under way", done, len(learned))
        ends = evidence.ends(beginning(pattern))
        absent = pattern.absent[-1]
        ends = ends[
            ends.searchsorted(max(first, point - evidence.high)) : ends.searchsorted(point + 1)
        ]
        ends = ends[evidence.outcome(ends, absent, pattern.symbols[-1])[0] > point]
        if len(ends):
            high = evidence.gap.high
            waited = point - int(ends[-1] if high is None else ends[0])
            confidence, cases = evidence.confidence(pattern, waited)
            earliest = max(evidence.low(absent) + 1 - waited, 1)
            latest = None if high is None else high + 1 - waited
            if cases >= _LEAST_CASES and confidence and earliest <= room:
                predictions.append(
                    Prediction(pattern, pattern.symbols[-1], earliest, latest, confidence, cases)
                )
    predictions.sort(
        key=lambda each: (-each.confidence, -each.cases, each.pattern.negations, str(each.pattern))
    )
    has_forecast = with_calendar and has_calendar(history) and evidence.gap.low < room
    likeliest = _likeliest(learned, evidence, point, control) if has_forecast else None
    return Outlook(history, request.rules, predictions, likeliest)
