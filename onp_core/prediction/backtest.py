"""Mining the earlier part of the data and predicting the later part."""

from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.mining.match_rules import MatchRules, position_gap
from onp_core.mining.request import Request
from onp_core.model.database import Array, SequenceDatabase
from onp_core.prediction.evidence import Evidence
from onp_core.prediction.guesses import (
    SILENT,
    Lessons,
    by_patterns,
    came_true,
    has_calendar,
    horizon_words,
)
from onp_core.prediction.history import known_part, learn, rebinned, up_to_time

_LEAST_POINTS = 10
_LEVEL_WITHIN = 0.01
_COMBINED = "Patterns and calendar"


class Trial(NamedTuple):
    method: str
    coverage: float
    """The share of points at which it predicted."""
    accuracy: float
    """The share of its predictions that came true."""
    accuracy_on_shared: float
    """The same, on just the points at which positive patterns predicted."""


class Backtest(NamedTuple):
    trials: list[Trial]
    points: int
    verdict: str

    @property
    def winner(self) -> str | None:
        """The patterns or the best plain method; None if they are level or no pattern applies."""
        return _winner(self.trials)


def _earlier(database: SequenceDatabase, share: float) -> Array:
    if not 0 < share < 1:
        raise InputError(f"The earlier part must be a share between 0 and 1, not {share}.")
    cut = int(share * database.size)
    if database.times is None:
        return np.arange(database.size) < cut
    return up_to_time(database, database.times < np.partition(database.times, cut)[cut])


def run_backtest(
    database: SequenceDatabase, request: Request, share: float = 0.7, control: Control = UNWATCHED
) -> Backtest:
    """A prediction is right if its symbol comes at a distance that the gap allows."""
    gap = position_gap(request.rules.gap, database, "The back-test")
    request.check(database)
    is_earlier = _earlier(database, share)
    horizon = MatchRules(gap)
    points = np.flatnonzero(~is_earlier)
    points = points[Evidence(database, horizon).has_room(points)]
    if min(len(points), is_earlier.sum()) < _LEAST_POINTS:
        raise InputError(
            f"The data is too short to split: the earlier part has {int(is_earlier.sum()):,} "
            f"symbols and the later part {len(points):,} points with a whole gap after them. "
            f"Each needs {_LEAST_POINTS}."
        )
    database = rebinned(database, is_earlier)
    history = known_part(database, is_earlier)
    patterns = learn(history, request, control)
    lessons = Lessons(history, horizon, database, np.flatnonzero(is_earlier))
    past = Evidence(history, request.rules)
    whole = Evidence(database, request.rules)
    positive = [pattern for pattern in patterns if not pattern.negations]
    commonest = database.code_of[history.alphabet[history.counts.argmax()]]
    methods = {
        "All patterns": by_patterns(patterns, past, whole, control),
        "Positive patterns alone": by_patterns(positive, past, whole, control),
        "Markov table": lessons.most_often_next(database.codes),
        "Last value": database.codes,
        "Commonest symbol": np.full(database.size, commonest),
    }
    if has_calendar(database):
        calendar = lessons.by_time_of_week()
        methods[_COMBINED] = lessons.combined(methods["All patterns"], calendar)
        methods["Time of week"] = calendar
    judge = Evidence(database, horizon)
    is_shared = methods["Positive patterns alone"][points] != SILENT
    trials = []
    for method, guesses in methods.items():
        came = came_true(judge, points, guesses[points], database.alphabet)
        has_guess = guesses[points] != SILENT
        shares = (
            float(came[among].mean()) if among.any() else np.nan for among in (has_guess, is_shared)
        )
        trials.append(Trial(method, float(has_guess.mean()), *shares))
    ahead = horizon_words(database, gap)
    verdict = f"{len(points):,} points, {ahead} ahead. {_verdict(trials)}{_with_calendar(trials)}"
    return Backtest(trials, len(points), verdict)


def combined_of(trials: list[Trial]) -> Trial | None:
    """That of the patterns and the calendar together, if the data has a calendar."""
    return next((each for each in trials if each.method == _COMBINED), None)


def _with_calendar(trials: list[Trial]) -> str:
    combined = combined_of(trials)
    if combined is None or not trials[1].coverage:
        return ""
    right = combined.accuracy_on_shared
    return f" What next adds the calendar to the patterns, and gets {right:.1%}."


def _best_plain(trials: list[Trial]) -> Trial:
    return max(
        (each for each in trials[2:] if each.method != _COMBINED),
        key=lambda each: each.accuracy_on_shared,
    )


def _winner(trials: list[Trial]) -> str | None:
    every, rival = trials[0], _best_plain(trials)
    lead = every.accuracy_on_shared - rival.accuracy_on_shared
    if np.isnan(lead) or abs(lead) < _LEVEL_WITHIN:
        return None
    return every.method if lead > 0 else rival.method


def _verdict(trials: list[Trial]) -> str:
    every, positive = trials[:2]
    if not positive.coverage:
        return "The earlier part gave no pattern that applies. Lower minsup."
    rival = _best_plain(trials)
    outcome = {None: "Neither wins", every.method: "The patterns win"}.get(
        _winner(trials), "A plain method wins"
    )
    gain = 100 * (every.accuracy_on_shared - positive.accuracy_on_shared)
    effect = (
        "make no difference"
        if abs(gain) < 0.05
        else f"{'add' if gain > 0 else 'cost'} {abs(gain):.1f} points"
    )
    return (
        f"{outcome}. Where patterns predict, they are right {every.accuracy_on_shared:.1%} of the "
        f"time, and “{rival.method}” {rival.accuracy_on_shared:.1%}. Negative patterns {effect}."
    )
